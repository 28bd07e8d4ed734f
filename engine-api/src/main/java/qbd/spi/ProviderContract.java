package qbd.spi;

import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import qbd.spi.Kernels.Side;
import qbd.spi.Kernels.Triangle;

/** The tests that a {@link Provider} must pass. They need no test framework, and take a second or so. */
public final class ProviderContract {
    private static final int[] SIZES = {1, 2, 7, 16, 33, 130};

    private final Kernels kernels;
    private final SplittableRandom random = new SplittableRandom(1);

    private ProviderContract(Kernels kernels) {
        this.kernels = kernels;
    }

    /**
     * Compares a provider's kernels with plain loops, at awkward sizes and inside larger matrices.
     *
     * @param provider the one to test
     * @throws AssertionError at the first rule that it breaks
     */
    public static void verify(Provider provider) {
        require(
                provider.name().matches("[a-z][a-z0-9-]*") && !provider.name().equals("auto"),
                "the name is a word in lower case");
        require(provider.obstacle().isEmpty(), "it can run here");
        for (int threads : new int[] {1, 2}) {
            Object token = new Object();
            require(
                    token.equals(provider.withKernels(threads, kernels -> {
                        new ProviderContract(kernels).run();
                        return token;
                    })),
                    "it returns the job's result");
        }
        try {
            provider.withKernels(1, _ -> {
                throw new ArithmeticException();
            });
        } catch (ArithmeticException _) {
            return;
        }
        require(false, "it throws what the job throws");
    }

    private static void require(boolean holds, String rule) {
        if (!holds) {
            throw new AssertionError("the provider breaks this rule: " + rule);
        }
    }

    private void run() {
        for (int n : SIZES) {
            factor(n, n);
            factor(2 * n + 1, n);
            for (int m : SIZES) {
                multiply(n, m, SIZES[random.nextInt(SIZES.length)]);
                for (Triangle triangle : Triangle.values()) {
                    solve(Side.LEFT, triangle, n, m);
                    solve(Side.RIGHT, triangle, n, m);
                }
            }
        }
    }

    private void multiply(int rows, int depth, int columns) {
        // Rows of very different sizes show any method that mixes them.
        Framed a = new Framed(rows, depth, random::nextDouble);
        for (int k = 0; k < depth; k++) {
            a.set(0, k, 1e-100 * a.get(0, k));
        }
        Framed b = new Framed(depth, columns, random::nextDouble);
        Framed c = new Framed(rows, columns, () -> Double.NaN);
        kernels.multiply(3, a, b, c, false);
        kernels.multiply(-2, a, b, c, true);
        c.requireEqual(a.times(b), 1e-12, 0, "each entry of a product has componentwise accuracy");
    }

    private void factor(int rows, int columns) {
        Framed given = new Framed(rows, columns, () -> random.nextDouble(-1, 1));
        Framed a = given.copy();
        int[] pivots = new int[columns];
        kernels.factor(a, pivots);
        for (int k = 0; k < columns; k++) {
            require(pivots[k] >= k && pivots[k] < rows, "pivots are counted from 0");
            for (int j = 0; j < columns; j++) {
                double kept = given.get(k, j);
                given.set(k, j, given.get(pivots[k], j));
                given.set(pivots[k], j, kept);
            }
        }
        a.requireFrame();
        given.requireEqual(
                a.part(Triangle.UNIT_LOWER).times(a.part(Triangle.UPPER)),
                0,
                1e-12,
                "LU is the matrix with its rows swapped");
    }

    private void solve(Side side, Triangle triangle, int n, int sides) {
        Framed factors = new Framed(n, n, () -> random.nextDouble(-1, 1) / n);
        for (int i = 0; i < n; i++) {
            factors.set(i, i, 2);
        }
        Framed x =
                side == Side.LEFT ? new Framed(n, sides, random::nextDouble) : new Framed(sides, n, random::nextDouble);
        Framed b = side == Side.LEFT ? factors.part(triangle).times(x) : x.times(factors.part(triangle));
        kernels.solve(side, triangle, factors, b);
        b.requireEqual(x, 0, 1e-12, "a solve undoes a product with the triangle");
    }

    /** A matrix inside a border of NaN, which shows any read or write outside it. */
    private static final class Framed implements View {
        private final int rows;
        private final int columns;
        private final double[] all;

        Framed(int rows, int columns, DoubleSupplier entries) {
            this.rows = rows;
            this.columns = columns;
            all = new double[stride() * (columns + 2)];
            Arrays.fill(all, Double.NaN);
            for (int k = 0; k < rows * columns; k++) {
                set(k % rows, k / rows, entries.getAsDouble());
            }
        }

        @Override
        public int rows() {
            return rows;
        }

        @Override
        public int columns() {
            return columns;
        }

        @Override
        public int stride() {
            return rows + 3;
        }

        @Override
        public MemorySegment memory() {
            return MemorySegment.ofArray(all).asSlice(8L * (stride() + 1), 8L * ((columns - 1L) * stride() + rows));
        }

        @Override
        public double get(int row, int column) {
            return all[row + 1 + (column + 1) * stride()];
        }

        @Override
        public void set(int row, int column, double value) {
            all[row + 1 + (column + 1) * stride()] = value;
        }

        Framed copy() {
            Framed copy = new Framed(rows, columns, () -> 0);
            System.arraycopy(all, 0, copy.all, 0, all.length);
            return copy;
        }

        Framed part(Triangle triangle) {
            boolean upper = triangle == Triangle.UPPER;
            Framed part = new Framed(upper ? columns : rows, columns, () -> 0);
            for (int j = 0; j < columns; j++) {
                for (int i = upper ? 0 : j; i < (upper ? j + 1 : rows); i++) {
                    part.set(i, j, !upper && i == j ? 1 : get(i, j));
                }
            }
            return part;
        }

        Framed times(Framed other) {
            Framed product = new Framed(rows, other.columns, () -> 0);
            for (int j = 0; j < other.columns; j++) {
                for (int k = 0; k < columns; k++) {
                    for (int i = 0; i < rows; i++) {
                        product.set(i, j, product.get(i, j) + get(i, k) * other.get(k, j));
                    }
                }
            }
            return product;
        }

        void requireEqual(Framed expected, double relative, double absolute, String rule) {
            for (int k = 0; k < rows * columns; k++) {
                double wanted = expected.get(k % rows, k / rows);
                require(Math.abs(get(k % rows, k / rows) - wanted) <= relative * Math.abs(wanted) + absolute, rule);
            }
            requireFrame();
        }

        void requireFrame() {
            require(
                    Arrays.stream(all).filter(Double::isNaN).count() == all.length - (long) rows * columns,
                    "nothing outside a view changes");
        }
    }
}
