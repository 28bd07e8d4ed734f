package qbd.engine;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import qbd.Matrix;

/** Small matrices in 80-digit arithmetic, for reference values that share no code with the engine. */
public final class Decimals {
    public static final MathContext DIGITS = new MathContext(80);

    public final BigDecimal[][] a;
    /** Kept, since every level of a reference needs the same powers. */
    private Decimals square;

    public Decimals(int rows, int columns) {
        a = new BigDecimal[rows][columns];
        for (BigDecimal[] row : a) {
            Arrays.fill(row, BigDecimal.ZERO);
        }
    }

    public static Decimals of(Matrix matrix) {
        return new Decimals(matrix.rows(), matrix.columns()).map((i, j) -> new BigDecimal(matrix.get(i, j)));
    }

    public static Decimals identity(int n) {
        return new Decimals(n, n).map((i, j) -> i.equals(j) ? BigDecimal.ONE : BigDecimal.ZERO);
    }

    public Decimals map(BiFunction<Integer, Integer, BigDecimal> entry) {
        Decimals result = new Decimals(a.length, a[0].length);
        for (int i = 0; i < a.length; i++) {
            for (int j = 0; j < a[0].length; j++) {
                BigDecimal value = entry.apply(i, j);
                // Repeated squaring would overflow the exponent.
                result.a[i][j] = value.scale() - value.precision() > 2000 ? BigDecimal.ZERO : value;
            }
        }
        return result;
    }

    public Decimals plus(Decimals other) {
        return map((i, j) -> a[i][j].add(other.a[i][j], DIGITS));
    }

    public Decimals times(BigDecimal factor) {
        return map((i, j) -> a[i][j].multiply(factor, DIGITS));
    }

    public Decimals negated() {
        return map((i, j) -> a[i][j].negate());
    }

    public Decimals times(Decimals other) {
        return new Decimals(a.length, other.a[0].length).map((i, j) -> {
            BigDecimal[] terms = new BigDecimal[other.a.length];
            Arrays.setAll(terms, k -> a[i][k].multiply(other.a[k][j]));
            return sum(terms);
        });
    }

    /** Rounding costs more than the arithmetic, so it is done once. Terms far below the last digit are left out. */
    private static BigDecimal sum(BigDecimal[] terms) {
        double largest =
                Arrays.stream(terms).mapToDouble(Decimals::magnitude).max().orElseThrow();
        return Arrays.stream(terms)
                .filter(term -> magnitude(term) > largest - 2 * DIGITS.getPrecision())
                .reduce(BigDecimal::add)
                .orElse(BigDecimal.ZERO)
                .round(DIGITS);
    }

    private static double magnitude(BigDecimal x) {
        return x.signum() == 0 ? Double.NEGATIVE_INFINITY : x.unscaledValue().bitLength() * Math.log10(2) - x.scale();
    }

    /** This row vector times a power. */
    public Decimals timesPower(Decimals base, long exponent) {
        Decimals result = this;
        Decimals power = base;
        for (long left = exponent; left > 0; left >>= 1) {
            result = (left & 1) == 1 ? result.times(power) : result;
            power = left > 1 ? power.squared() : power;
        }
        return result;
    }

    private Decimals squared() {
        if (square == null) {
            square = times(this);
        }
        return square;
    }

    /** Gauss-Jordan without pivoting, which suits generators and keeps their zeros. */
    public Decimals inverse() {
        int n = a.length;
        BigDecimal[][] left = map((i, j) -> a[i][j]).a;
        Decimals right = identity(n);
        for (int k = 0; k < n; k++) {
            for (int i = 0; i < n; i++) {
                BigDecimal factor = left[i][k].divide(left[k][k], DIGITS);
                for (int j = 0; j < n && i != k && factor.signum() != 0; j++) {
                    left[i][j] = j == k ? BigDecimal.ZERO : left[i][j].subtract(factor.multiply(left[k][j]), DIGITS);
                    right.a[i][j] = right.a[i][j].subtract(factor.multiply(right.a[k][j]), DIGITS);
                }
            }
        }
        return right.map((i, j) -> right.a[i][j].divide(left[i][i], DIGITS));
    }

    public BigDecimal rowSum(int row) {
        return Arrays.stream(a[row]).reduce(BigDecimal.ZERO, (x, y) -> x.add(y, DIGITS));
    }

    public BigDecimal sum() {
        return IntStream.range(0, a.length).mapToObj(this::rowSum).reduce(BigDecimal.ZERO, (x, y) -> x.add(y, DIGITS));
    }

    public double[] row(int row) {
        return Arrays.stream(a[row]).mapToDouble(BigDecimal::doubleValue).toArray();
    }

    /** The stationary vector of this generator, whose last state must be recurrent, with 1 for that state. */
    public Decimals nullVector() {
        int last = a.length - 1;
        Decimals leaky = map((i, j) -> i == last && j == last ? a[i][j].subtract(BigDecimal.ONE) : a[i][j]);
        Decimals inverse = leaky.inverse();
        return new Decimals(1, a.length).map((_, j) -> inverse.a[last][j].negate());
    }
}
