package qbd.modeling.expressions;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import qbd.internal.Indexed;
import qbd.modeling.text.Place;

/** A formula in a model's variables. Constants are already folded in. A condition is 1 where it holds, and 0 elsewhere. */
public final class Expression {
    private static final int DEEPEST = 1_000;
    private static final int LARGEST = 1_000_000;
    private static final double[] NO_TABLE = {};

    /** All other operations are written with these. */
    public enum Op {
        NUMBER,
        VARIABLE,
        NEGATE,
        ADD,
        MULTIPLY,
        DIVIDE,
        POWER,
        MIN,
        MAX,
        FLOOR,
        MOD,
        LOG,
        EXP,
        LESS,
        AT_MOST,
        EQUAL,
        NOT,
        AND,
        OR,
        IF,
        /** The entry of a table that its operand, which counts from 1, names. */
        ENTRY
    }

    final Op op;

    /** A number's value, or a variable's index. */
    final double value;

    final Expression[] parts;
    private final boolean condition;
    private final Place place;
    private final int depth;
    final long size;

    /** A number's derivative by each constant that went into it. */
    final Map<String, Double> derivatives;

    private final double[] table;

    Expression(Op op, double value, boolean condition, Place place, Expression... parts) {
        this(op, value, Map.of(), NO_TABLE, condition, place, parts);
    }

    private Expression(
            Op op,
            double value,
            Map<String, Double> derivatives,
            double[] table,
            boolean condition,
            Place place,
            Expression... parts) {
        this.table = table;
        this.derivatives = derivatives;
        this.op = op;
        this.value = value;
        this.condition = condition;
        this.place = place;
        this.parts = parts;
        depth = 1 + Arrays.stream(parts).mapToInt(part -> part.depth).max().orElse(0);
        size = 1 + Arrays.stream(parts).mapToLong(part -> part.size).sum();
        if (depth > DEEPEST || size > LARGEST) {
            throw place.fault("the expression passes the limit of "
                    + (depth > DEEPEST ? DEEPEST + " operations in a row" : LARGEST + " operations"));
        }
    }

    public static Expression number(double value, Place place) {
        return new Expression(Op.NUMBER, value, false, place);
    }

    public static Expression truth(boolean value, Place place) {
        return new Expression(Op.NUMBER, value ? 1 : 0, true, place);
    }

    public static Expression variable(int index, boolean condition, Place place) {
        return new Expression(Op.VARIABLE, index, condition, place);
    }

    /** The entry of a table that this variable, which counts from 1, names. */
    public Expression in(double[] entries, boolean isCondition) {
        return new Expression(Op.ENTRY, 0, Map.of(), entries, isCondition, place, this);
    }

    public static Expression of(Op op, Place place, Expression... parts) {
        boolean condition =
                switch (op) {
                    case LESS, AT_MOST, EQUAL, NOT, AND, OR -> true;
                    case IF -> parts[1].condition && parts[2].condition;
                    default -> false;
                };
        Expression whole = new Expression(op, 0, condition, place, parts);
        if (op == Op.MOD && parts[1].isConstant() && parts[1].value == 0) {
            // It is a fault only where it is reached.
            return whole;
        }
        if (whole.isDecidedByItsFirstPart()
                && !Arrays.stream(parts).allMatch(Expression::isConstant)
                && whole.lastVariable() < 0) {
            return op == Op.IF ? parts[parts[0].value != 0 ? 1 : 2] : parts[0];
        }
        return Arrays.stream(parts).allMatch(Expression::isConstant)
                ? new Expression(
                        Op.NUMBER, whole.at(new double[0]), Derivative.ofConstants(whole), NO_TABLE, condition, place)
                : whole;
    }

    private boolean isDecidedByItsFirstPart() {
        return switch (op) {
            case IF -> parts[0].isConstant();
            case AND -> parts[0].isConstant() && parts[0].value == 0;
            case OR -> parts[0].isConstant() && parts[0].value != 0;
            default -> false;
        };
    }

    public static Expression sum(List<Expression> terms, Place place) {
        return terms.isEmpty() ? number(0, place) : joined(Op.ADD, terms, place);
    }

    public static Expression all(List<Expression> conditions, Place place) {
        return conditions.isEmpty() ? truth(true, place) : joined(Op.AND, conditions, place);
    }

    /** A balanced tree, so that many terms do not nest deeply. */
    private static Expression joined(Op op, List<Expression> terms, Place place) {
        int half = terms.size() / 2;
        return half == 0
                ? terms.getFirst()
                : of(
                        op,
                        place,
                        joined(op, terms.subList(0, half), place),
                        joined(op, terms.subList(half, terms.size()), place));
    }

    /** The condition that the variables have these values. */
    public static Expression isState(int[] state, Place place) {
        return all(
                Indexed.list(
                        state.length, i -> of(Op.EQUAL, place, variable(i, false, place), number(state[i], place))),
                place);
    }

    public Expression negated() {
        return of(Op.NOT, place, this);
    }

    public Expression isPositive() {
        return of(Op.LESS, place, number(0, place), this);
    }

    /** This where a condition holds, and 0 elsewhere. */
    public Expression where(Expression guard) {
        return of(Op.IF, place, guard, this, number(0, place));
    }

    /** The same, as it is used at another place. */
    Expression usedAt(Place other) {
        return new Expression(op, value, derivatives, table, condition, other, parts);
    }

    /** This number as the value of a named constant. */
    Expression named(String name) {
        Map<String, Double> more = new HashMap<>(derivatives);
        more.put(name, 1.0);
        return new Expression(op, value, more, NO_TABLE, condition, place);
    }

    /** The derivative by a constant, which is NaN wherever there is none; empty if it is 0 everywhere. */
    public Optional<Expression> derivative(String constant) {
        return new Derivative(constant).of(this);
    }

    /** The derivatives of a number by the constants that went into it. */
    public Map<String, Double> derivatives() {
        return derivatives;
    }

    public Place place() {
        return place;
    }

    public boolean isCondition() {
        return condition;
    }

    public boolean isConstant() {
        return op == Op.NUMBER;
    }

    /** Whether it is this truth value, whatever the state. */
    public boolean isAlways(boolean truth) {
        return isConstant() && (value != 0) == truth;
    }

    public Expression asCondition() {
        if (!condition) {
            throw place.fault("expected a condition, such as x > 0, but this is a number");
        }
        return this;
    }

    public Expression asNumber() {
        if (condition) {
            throw place.fault("expected a number, but this is a condition; a range is written as two comparisons");
        }
        return this;
    }

    /** The value of an expression that may use constants only. */
    public double constant() {
        if (!isConstant() && lastVariable() < 0) {
            return at(new double[0]);
        }
        if (!isConstant() || !Double.isFinite(value)) {
            throw place.fault(
                    isConstant()
                            ? "this is " + value + ", not a finite number"
                            : "this may use constants only, and no variable");
        }
        return value;
    }

    /** Its value, or a fault that shows the state. */
    public double finiteAt(double[] state, List<String> variables) {
        double result = at(state);
        if (!Double.isFinite(result)) {
            throw place.fault("this is " + result + " where " + describe(state, variables));
        }
        return result;
    }

    public static String describe(double[] state, List<String> variables) {
        return IntStream.range(0, state.length)
                .mapToObj(i -> variables.get(i) + " = " + (long) state[i])
                .collect(Collectors.joining(", "));
    }

    public boolean holds(double[] state) {
        return at(state) != 0;
    }

    public double at(double[] state) {
        return switch (op) {
            case NUMBER -> value;
            case VARIABLE -> state[(int) value];
            case AND -> parts[0].holds(state) ? parts[1].at(state) : 0;
            case OR -> parts[0].holds(state) ? 1 : parts[1].at(state);
            case IF -> parts[parts[0].holds(state) ? 1 : 2].at(state);
            case MOD -> {
                // A comparison would swallow the NaN.
                double divisor = parts[1].operand(state);
                if (divisor == 0) {
                    throw place.fault("this takes a remainder after division by 0");
                }
                yield apply(parts[0].operand(state), divisor);
            }
            default -> apply(parts[0].operand(state), parts.length == 1 ? 0 : parts[1].operand(state));
        };
    }

    /** Most operands are leaves, which are worth no call. */
    private double operand(double[] state) {
        return op == Op.NUMBER ? value : op == Op.VARIABLE ? state[(int) value] : at(state);
    }

    double apply(double x, double y) {
        return switch (op) {
            case NEGATE -> 0 - x;
            case ADD -> x + y;
            case MULTIPLY -> x * y;
            case DIVIDE -> x / y;
            case POWER -> Math.pow(x, y);
            case MIN -> Math.min(x, y);
            case MAX -> Math.max(x, y);
            case FLOOR -> Math.floor(x);
            case MOD -> x - y * Math.floor(x / y);
            case LOG -> Math.log(x);
            case EXP -> Math.exp(x);
            case LESS -> x < y ? 1 : 0;
            case AT_MOST -> x <= y ? 1 : 0;
            case EQUAL -> x == y ? 1 : 0;
            case NOT -> x == 0 ? 1 : 0;
            case ENTRY -> table[(int) x - 1];
            default -> throw new IllegalStateException(op + " has no operands of its own");
        };
    }

    /** Whether it may take a remainder after division by 0 in some state. */
    public boolean mayFail() {
        return (op == Op.MOD && !(parts[1].isConstant() && parts[1].value != 0))
                || Arrays.stream(parts).anyMatch(Expression::mayFail);
    }

    /** The conditions that must all hold for this one to. */
    public Stream<Expression> conjuncts() {
        return op == Op.AND ? Arrays.stream(parts).flatMap(Expression::conjuncts) : Stream.of(this);
    }

    /** The highest index of a variable in it, or −1. */
    public int lastVariable() {
        return op == Op.VARIABLE
                ? (int) value
                : Arrays.stream(parts).mapToInt(Expression::lastVariable).max().orElse(-1);
    }

    /** The number that this condition says a variable is equal to. */
    public OptionalDouble fixes(int variable) {
        return IntStream.range(0, op == Op.EQUAL ? 2 : 0)
                .filter(i -> parts[i].op == Op.VARIABLE && parts[i].value == variable && parts[1 - i].isConstant())
                .mapToDouble(i -> parts[1 - i].value)
                .findFirst();
    }

    /** Whether it is just this variable. */
    public boolean isVariable(int variable) {
        return op == Op.VARIABLE && value == variable;
    }
}
