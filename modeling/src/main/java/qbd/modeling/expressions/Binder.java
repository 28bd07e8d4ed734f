package qbd.modeling.expressions;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import qbd.modeling.expressions.Expression.Op;
import qbd.modeling.syntax.ModelsParser;
import qbd.modeling.text.Faults;
import qbd.modeling.text.Place;

/** Turns a parsed expression into an {@link Expression}, and checks that numbers and conditions stand where they may. */
record Binder(
        Syntax syntax,
        BiFunction<String, Place, Expression> names,
        Function<ModelsParser.ExpressionContext, Optional<Expression>> own) {
    static final List<String> FUNCTIONS =
            List.of("min", "max", "floor", "ceil", "round", "abs", "mod", "pow", "sqrt", "exp", "log");

    Expression bind(ModelsParser.ExpressionContext tree) {
        // A long sum nests to the left, which is walked without recursion.
        Deque<ModelsParser.BinaryContext> pending = new ArrayDeque<>();
        ModelsParser.ExpressionContext first = tree;
        for (; first instanceof ModelsParser.BinaryContext binary; first = binary.expression(0)) {
            pending.push(binary);
        }
        Expression result = operand(first);
        boolean afterImplication = false;
        Expression premise = result;
        Expression conclusion = result;
        for (ModelsParser.BinaryContext binary : pending) {
            String sign = binary.op.getText().toLowerCase(Locale.ROOT);
            Expression right = bind(binary.expression(1));
            // Grouped to the right, a => b => c is a & b => c.
            premise = afterImplication && sign.equals("=>") ? binary("&", premise, conclusion, result.place()) : result;
            conclusion = right;
            afterImplication = syntax.asPrism() && sign.equals("=>");
            result = binary(sign, premise, right, result.place());
        }
        return result;
    }

    private Expression operand(ModelsParser.ExpressionContext tree) {
        Place at = syntax.place(tree.getStart());
        return switch (tree) {
            case ModelsParser.NumberContext _ -> Expression.number(Double.parseDouble(tree.getText()), at);
            case ModelsParser.TruthContext truth -> Expression.truth(truth.TRUE() != null, at);
            case ModelsParser.BracketsContext brackets -> bind(brackets.expression());
            case ModelsParser.CallContext call -> call(call.NAME().getText(), call.expression(), at);
            case ModelsParser.PrefixContext prefix ->
                switch (prefix.op.getText()) {
                    case "+" -> bind(prefix.expression());
                    case "-" -> signed(prefix.expression(), true, at);
                    default -> not(bind(prefix.expression()), at);
                };
            case ModelsParser.ChoiceContext choice ->
                Expression.of(
                        Op.IF,
                        at,
                        bind(choice.expression(0)).asCondition(),
                        bind(choice.expression(1)),
                        bind(choice.expression(2)));
            default -> own.apply(tree).orElseGet(() -> names.apply(tree.getText(), at));
        };
    }

    /** The grammar takes the power before the sign, so for PRISM the sign is moved to the base. */
    private Expression signed(ModelsParser.ExpressionContext tree, boolean negative, Place at) {
        if (syntax.asPrism()
                && tree instanceof ModelsParser.PrefixContext inner
                && inner.op.getText().equals("-")) {
            return signed(inner.expression(), !negative, at);
        }
        if (syntax.asPrism()
                && tree instanceof ModelsParser.BinaryContext power
                && power.op.getText().equals("^")) {
            return binary("^", signed(power.expression(0), negative, at), bind(power.expression(1)), at);
        }
        return negative ? Expression.of(Op.NEGATE, at, bind(tree)) : bind(tree);
    }

    private static Expression not(Expression condition, Place at) {
        return Expression.of(Op.NOT, at, condition.asCondition());
    }

    private static Expression binary(String sign, Expression x, Expression y, Place at) {
        return switch (sign) {
            case "+" -> Expression.of(Op.ADD, at, x, y);
            case "-" -> Expression.of(Op.ADD, at, x, Expression.of(Op.NEGATE, at, y));
            case "*" -> Expression.of(Op.MULTIPLY, at, x, y);
            case "/" -> Expression.of(Op.DIVIDE, at, x, y);
            case "^" -> Expression.of(Op.POWER, at, x, y);
            case "<" -> Expression.of(Op.LESS, at, x.asNumber(), y.asNumber());
            case "<=" -> Expression.of(Op.AT_MOST, at, x.asNumber(), y.asNumber());
            case ">" -> binary("<", y, x, at);
            case ">=" -> binary("<=", y, x, at);
            case "=", "==" -> Expression.of(Op.EQUAL, at, x, x.isCondition() ? y.asCondition() : y.asNumber());
            case "!=", "<>" -> not(binary("=", x, y, at), at);
            case "<=>" -> binary("=", x.asCondition(), y, at);
            case "=>" -> binary("|", not(x, at), y, at);
            case "&", "&&", "and" -> Expression.of(Op.AND, at, x.asCondition(), y.asCondition());
            default -> Expression.of(Op.OR, at, x.asCondition(), y.asCondition());
        };
    }

    private Expression call(String given, List<ModelsParser.ExpressionContext> trees, Place at) {
        String name = given.toLowerCase(Locale.ROOT);
        if (name.equals("func") && trees.size() > 1) {
            return call(trees.getFirst().getText(), trees.subList(1, trees.size()), at);
        }
        if (!FUNCTIONS.contains(name)) {
            throw at.fault("unknown function \"" + given + "\"; " + Faults.suggestion(given, FUNCTIONS));
        }
        List<Expression> arguments = trees.stream().map(this::bind).toList();
        int least = name.matches("mod|pow") ? 2 : 1;
        int most = name.matches("min|max") ? Integer.MAX_VALUE : name.equals("log") ? 2 : least;
        if (arguments.size() < least || arguments.size() > most) {
            throw at.fault(name + " takes " + least + (most == least ? "" : most == 2 ? " or 2" : " or more")
                    + " arguments, not " + arguments.size());
        }
        Expression x = arguments.getFirst();
        Expression y = arguments.getLast();
        return switch (name) {
            case "min", "max" ->
                arguments.stream()
                        .reduce((a, b) -> Expression.of(name.equals("min") ? Op.MIN : Op.MAX, at, a, b))
                        .orElseThrow();
            case "floor" -> Expression.of(Op.FLOOR, at, x);
            case "ceil" -> Expression.of(Op.NEGATE, at, Expression.of(Op.FLOOR, at, Expression.of(Op.NEGATE, at, x)));
            case "round" -> Expression.of(Op.FLOOR, at, Expression.of(Op.ADD, at, x, Expression.number(0.5, at)));
            case "abs" -> Expression.of(Op.MAX, at, x, Expression.of(Op.NEGATE, at, x));
            case "mod" -> Expression.of(Op.MOD, at, x, y);
            case "pow" -> Expression.of(Op.POWER, at, x, y);
            case "sqrt" -> Expression.of(Op.POWER, at, x, Expression.number(0.5, at));
            case "exp" -> Expression.of(Op.EXP, at, x);
            default ->
                arguments.size() == 1
                        ? Expression.of(Op.LOG, at, x)
                        : Expression.of(Op.DIVIDE, at, Expression.of(Op.LOG, at, x), Expression.of(Op.LOG, at, y));
        };
    }
}
