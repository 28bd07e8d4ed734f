package qbd.modeling.expressions;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import qbd.modeling.expressions.Expression.Op;

/**
 * Differentiates by one constant. At a corner or a step that the constant moves, such as in {@code min(L, c)} where L is c, the
 * result is NaN. A condition has the derivative 0 everywhere else.
 */
record Derivative(String constant) {
    /** For an operation on numbers. */
    static Map<String, Double> ofConstants(Expression whole) {
        Map<String, Double> derivatives = new HashMap<>();
        for (Expression part : whole.parts) {
            part.derivatives
                    .keySet()
                    .forEach(name -> derivatives.computeIfAbsent(
                            name,
                            _ -> new Derivative(name).of(whole).orElseThrow().at(new double[0])));
        }
        return derivatives.isEmpty() ? Map.of() : derivatives;
    }

    Optional<Expression> of(Expression e) {
        if (e.isConstant()) {
            return Optional.ofNullable(e.derivatives.get(constant)).map(derivative -> number(e, derivative));
        }
        List<Optional<Expression>> found = new ArrayList<>();
        for (Expression part : e.parts) {
            found.add(of(part));
        }
        return found.stream().allMatch(Optional::isEmpty) ? Optional.empty() : Optional.of(combine(e, found));
    }

    private static Expression combine(Expression e, List<Optional<Expression>> found) {
        Expression zero = number(e, 0);
        Expression x = e.parts[0];
        Expression y = e.parts[Math.min(1, e.parts.length - 1)];
        Optional<Expression> byX = found.get(0);
        Optional<Expression> byY = found.size() > 1 ? found.get(1) : Optional.empty();
        Expression dx = byX.orElse(zero);
        Expression dy = byY.orElse(zero);
        return switch (e.op) {
            case NEGATE -> node(Op.NEGATE, dx);
            case ADD -> sum(byX, byY);
            case MULTIPLY -> sum(byX.map(d -> node(Op.MULTIPLY, d, y)), byY.map(d -> node(Op.MULTIPLY, x, d)));
            case DIVIDE -> quotient(e, byX, byY);
            case POWER ->
                sum(
                        byX.map(d -> unlessZero(
                                d,
                                node(
                                        Op.MULTIPLY,
                                        node(Op.MULTIPLY, y, d),
                                        node(Op.POWER, x, node(Op.ADD, y, number(e, -1)))))),
                        byY.map(d -> unlessZero(e, node(Op.MULTIPLY, node(Op.MULTIPLY, e, d), node(Op.LOG, x)))));
            case LOG -> node(Op.DIVIDE, dx, x);
            case EXP -> node(Op.MULTIPLY, dx, e);
            case MIN -> node(Op.ADD, node(Op.IF, node(Op.LESS, x, y), dx, dy), tie(x, y, dx, dy));
            case MAX -> node(Op.ADD, node(Op.IF, node(Op.LESS, x, y), dy, dx), tie(x, y, dx, dy));
            case ENTRY -> zero;
            case FLOOR -> tie(x, e, dx, zero);
            case MOD -> {
                Expression ratio = node(Op.DIVIDE, x, y);
                Expression whole = node(Op.FLOOR, ratio);
                yield node(
                        Op.ADD,
                        sum(byX, byY.map(d -> node(Op.NEGATE, node(Op.MULTIPLY, d, whole)))),
                        tie(ratio, whole, quotient(ratio, byX, byY), zero));
            }
            case LESS, AT_MOST, EQUAL -> x.isCondition() ? sum(byX, byY) : tie(x, y, dx, dy);
            case NOT -> dx;
            case AND -> node(Op.ADD, dx, node(Op.IF, x, dy, zero));
            case OR -> node(Op.ADD, dx, node(Op.IF, x, zero, dy));
            case IF -> node(Op.ADD, dx, node(Op.IF, x, dy, found.get(2).orElse(zero)));
            case NUMBER, VARIABLE -> throw new IllegalStateException(e.op + " has no operands");
        };
    }

    private static Expression quotient(Expression e, Optional<Expression> byX, Optional<Expression> byY) {
        return node(Op.DIVIDE, sum(byX, byY.map(d -> node(Op.NEGATE, node(Op.MULTIPLY, e, d)))), e.parts[1]);
    }

    /** NaN where two sides are equal and move apart; 0 elsewhere. */
    private static Expression tie(Expression x, Expression y, Expression dx, Expression dy) {
        return node(
                Op.IF,
                node(Op.EQUAL, x, y),
                node(Op.IF, node(Op.EQUAL, dx, dy), number(x, 0), number(x, Double.NaN)),
                number(x, 0));
    }

    /** Keeps a factor of 0 from meeting an infinite one. */
    private static Expression unlessZero(Expression factor, Expression product) {
        return node(Op.IF, node(Op.EQUAL, factor, number(factor, 0)), number(factor, 0), product);
    }

    private static Expression sum(Optional<Expression> x, Optional<Expression> y) {
        return x.isPresent() && y.isPresent()
                ? node(Op.ADD, x.get(), y.get())
                : x.or(() -> y).orElseThrow();
    }

    private static Expression number(Expression near, double value) {
        return Expression.number(value, near.place());
    }

    /** Not folded, since folding differentiates. */
    private static Expression node(Op op, Expression... parts) {
        return new Expression(op, 0, false, parts[0].place(), parts);
    }
}
