package qbd.modeling.expressions;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import qbd.modeling.expressions.Expression.Op;

/**
 * What can be proved of an expression as one variable rises from a state and the others stay: that for the next
 * {@code length} steps it is this polynomial in the number of steps.
 *
 * @param coefficients from the constant one up; none if it varies in some other way
 * @param length infinite if it stays so for good
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Piece(double[] coefficients, double length) {
    private static final double FOR_GOOD = Double.POSITIVE_INFINITY;
    /** Each threshold in an expression takes a few pieces. */
    public static final int MAX_PIECES = 400;

    private static final int HIGHEST_DEGREE = 16;
    private static final double[] UNKNOWN = {};

    public Piece {
        int size = coefficients.length;
        while (size > 1 && coefficients[size - 1] == 0) {
            size--;
        }
        boolean usable = size <= HIGHEST_DEGREE + 1
                && (size == 1 || Arrays.stream(coefficients).allMatch(Double::isFinite));
        coefficients = usable ? Arrays.copyOf(coefficients, size) : UNKNOWN;
    }

    public static Piece of(Expression expression, double[] state, int rising) {
        return new Rising(state, rising).piece(expression);
    }

    /** The steps for which an expression is sure to stay positive, zero or negative, as it is now. */
    public static double signLength(Expression expression, double[] state, int rising) {
        return new Rising(state, rising).signLength(expression);
    }

    /** The farthest step at which a comparison within an expression turns, of those that are linear from this state on. */
    public static double lastTurn(Expression expression, double[] state, int rising) {
        double last = Arrays.stream(expression.parts)
                .mapToDouble(part -> lastTurn(part, state, rising))
                .max()
                .orElse(0);
        if (List.of(Op.LESS, Op.AT_MOST, Op.EQUAL, Op.MIN, Op.MAX).contains(expression.op)) {
            Piece gap = of(expression.parts[0], state, rising).plus(-1, of(expression.parts[1], state, rising));
            return gap.degree() == 1 ? Math.max(last, Math.abs(gap.coefficients[0] / gap.coefficients[1])) : last;
        }
        return last;
    }

    /** An expression is one polynomial for good, once the variable has risen by so many steps. */
    public record Lasting(double after, int degree) {}

    /** Empty if that cannot be proved. */
    public static Optional<Lasting> lasting(Expression expression, double[] from, int rising) {
        double[] state = from.clone();
        for (int count = 0; count < MAX_PIECES; count++) {
            Piece piece = of(expression, state, rising);
            if (piece.length == FOR_GOOD) {
                return Optional.of(new Lasting(state[rising] - from[rising], piece.degree()))
                        .filter(found -> found.degree >= 0);
            }
            state[rising] += piece.length + 1;
        }
        return Optional.empty();
    }

    /** −1 if it is no polynomial. */
    public int degree() {
        return coefficients.length - 1;
    }

    public double after(double steps) {
        double value = 0;
        for (int i = degree(); i >= 0; i--) {
            value = value * steps + coefficients[i];
        }
        return value;
    }

    private static Piece constant(double value, double length) {
        return new Piece(new double[] {value}, length);
    }

    private Piece within(double most) {
        return new Piece(coefficients, Math.min(length, most));
    }

    private Piece plus(double factor, Piece other) {
        double[] sum = degree() < 0 || other.degree() < 0
                ? UNKNOWN
                : Arrays.copyOf(coefficients, Math.max(degree(), other.degree()) + 1);
        for (int i = 0; i < sum.length && i <= other.degree(); i++) {
            sum[i] += factor * other.coefficients[i];
        }
        return new Piece(sum, Math.min(length, other.length));
    }

    private Piece times(Piece other) {
        double[] product = degree() < 0 || other.degree() < 0 ? UNKNOWN : new double[degree() + other.degree() + 1];
        for (int i = 0; i <= degree(); i++) {
            for (int j = 0; j <= other.degree(); j++) {
                product[i + j] += coefficients[i] * other.coefficients[j];
            }
        }
        return new Piece(product, Math.min(length, other.length));
    }

    private double signLength() {
        if (degree() <= 0) {
            return degree() == 0 ? length : 0;
        }
        double now = coefficients[0];
        if (now != 0 && Arrays.stream(coefficients).allMatch(each -> each * Math.signum(now) >= 0)) {
            return length;
        }
        // It stops short of a root, which rounding may move.
        return degree() == 1 ? Math.clamp(Math.floor(-now / coefficients[1] * (1 - 1e-12)) - 1, 0, length) : 0;
    }

    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Rising(double[] state, int variable) {
        Piece piece(Expression e) {
            return switch (e.op) {
                case NUMBER -> constant(e.value, FOR_GOOD);
                case VARIABLE -> new Piece(new double[] {e.at(state), (int) e.value == variable ? 1 : 0}, FOR_GOOD);
                case IF -> piece(e.parts[e.parts[0].holds(state) ? 1 : 2]).within(piece(e.parts[0]).length);
                default ->
                    combine(e, piece(e.parts[0]), e.parts.length == 1 ? constant(0, FOR_GOOD) : piece(e.parts[1]));
            };
        }

        private Piece combine(Expression e, Piece x, Piece y) {
            double both = Math.min(x.length, y.length);
            if (e.op == Op.AND || e.op == Op.OR) {
                // An operand that decides needs no help from the other.
                double decisive = e.op == Op.AND ? 0 : 1;
                double length =
                        Math.max(x.after(0) == decisive ? x.length : -1, y.after(0) == decisive ? y.length : -1);
                return constant(length < 0 ? 1 - decisive : decisive, length < 0 ? both : length);
            }
            if (x.degree() == 0 && y.degree() == 0) {
                return constant(e.apply(x.after(0), y.after(0)), both);
            }
            return switch (e.op) {
                case NEGATE -> y.plus(-1, x);
                case ADD -> x.plus(1, y);
                case MULTIPLY -> x.times(y);
                case DIVIDE ->
                    new Piece(
                            y.degree() == 0
                                    ? Arrays.stream(x.coefficients)
                                            .map(c -> c / y.after(0))
                                            .toArray()
                                    : UNKNOWN,
                            both);
                case POWER -> power(x, y);
                case FLOOR ->
                    Arrays.stream(x.coefficients).skip(1).allMatch(c -> c == Math.rint(c)) && x.degree() > 0
                            ? x.plus(1, constant(Math.floor(x.after(0)) - x.after(0), FOR_GOOD))
                            : new Piece(UNKNOWN, both);
                case LESS, AT_MOST, EQUAL -> constant(e.at(state), x.plus(-1, y).signLength());
                case MIN, MAX ->
                    x.degree() < 0 || y.degree() < 0
                            ? new Piece(UNKNOWN, both)
                            : (x.after(0) < y.after(0) == (e.op == Op.MIN) ? x : y)
                                    .within(x.plus(-1, y).signLength());
                default -> new Piece(UNKNOWN, both);
            };
        }

        private static Piece power(Piece base, Piece exponent) {
            double k = exponent.degree() == 0 ? exponent.after(0) : -1;
            if (k < 0 || k > HIGHEST_DEGREE || k != Math.rint(k)) {
                return new Piece(UNKNOWN, Math.min(base.length, exponent.length));
            }
            return Collections.nCopies((int) k, base).stream().reduce(constant(1, exponent.length), Piece::times);
        }

        double signLength(Expression e) {
            Piece piece = piece(e);
            if (piece.degree() >= 0) {
                return piece.signLength();
            }
            Expression first = e.parts.length > 0 ? e.parts[0] : e;
            return switch (e.op) {
                case EXP -> FOR_GOOD;
                case NEGATE -> signLength(first);
                case POWER -> first.at(state) > 0 ? signLength(first) : 0;
                case MULTIPLY, DIVIDE -> Math.min(signLength(first), signLength(e.parts[1]));
                case ADD, MIN, MAX ->
                    first.at(state) >= 0 && e.parts[1].at(state) >= 0
                            ? Math.min(signLength(first), signLength(e.parts[1]))
                            : 0;
                case IF -> Math.min(piece(first).length, signLength(e.parts[first.holds(state) ? 1 : 2]));
                default -> 0;
            };
        }
    }
}
