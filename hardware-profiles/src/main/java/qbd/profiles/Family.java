package qbd.profiles;

import java.util.Arrays;
import java.util.Map;
import java.util.SplittableRandom;
import qbd.Matrix;
import qbd.Model;
import qbd.Qbd;
import qbd.SparseChain;

/** The models that calibrations and benchmarks solve. Each follows from its size and a seed, on every machine. */
enum Family {
    /** Full random blocks. */
    FULL,
    /** The same with a million levels. */
    BUFFERED,
    /** Two stations in a row, of which the first is the level, and stops while the second is full. */
    LINE,
    /** Three such stations, so that the phases form a square with this side. */
    PLANE,
    /** One server, and so many on-off sources that all differ: the blocks are Kronecker sums. */
    SOURCES,
    /** Two stations with this many places each, as one sparse chain. */
    CHAIN;

    private static final double LOAD = 0.9;
    private static final double HEAVY_LOAD = 0.98;

    Model model(int size, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        return switch (this) {
            case FULL -> full(size, random).build();
            case BUFFERED -> full(size, random).lastLevel(1_000_000).build();
            case LINE -> fed(shift(size, 1, 1 + 3.0 / size), shift(size, -1, 1), HEAVY_LOAD);
            case PLANE ->
                fed(
                        Matrix.kronecker(shift(size, 1, 1.2), Matrix.identity(size)),
                        Matrix.kronecker(shift(size, -1, 1.1), shift(size, 1, 1))
                                .plus(Matrix.kronecker(Matrix.identity(size), shift(size, -1, 1.05))),
                        HEAVY_LOAD);
            case SOURCES -> sources(size, random);
            case CHAIN -> chain(size);
        };
    }

    private static Qbd.Builder full(int n, SplittableRandom random) {
        Matrix down = Matrix.of(n, n, (_, _) -> 0.5 + random.nextDouble());
        return Qbd.continuous()
                .down(down)
                .local(Matrix.of(n, n, (i, j) -> i == j ? 0 : random.nextDouble()))
                .up(Matrix.of(n, n, (i, j) -> LOAD * down.get(i, n - 1 - j)));
    }

    private static Matrix shift(int n, int offset, double rate) {
        double[] rates = new double[n - Math.abs(offset)];
        Arrays.fill(rates, rate);
        return Matrix.ofDiagonals(n, Map.of(offset, rates));
    }

    private static Qbd fed(Matrix down, Matrix local, double arrivals) {
        return Qbd.continuous()
                .down(down)
                .local(local)
                .up(shift(down.rows(), 0, arrivals))
                .build();
    }

    private static Qbd sources(int count, SplittableRandom random) {
        Matrix local = Matrix.diagonal(0);
        Matrix up = Matrix.diagonal(0);
        double mean = 0;
        for (int source = 0; source < count; source++) {
            double on = random.nextDouble(0.02, 0.2);
            double off = on * random.nextDouble(1, 4);
            double peak = random.nextDouble(0.5, 2);
            local = sum(Matrix.of(new double[] {0, on}, new double[] {off, 0}), local);
            up = sum(Matrix.diagonal(0, peak), up);
            mean += peak * on / (on + off);
        }
        return Qbd.continuous()
                .down(shift(up.rows(), 0, mean / LOAD))
                .local(local)
                .up(up)
                .build();
    }

    private static Matrix sum(Matrix outer, Matrix inner) {
        return Matrix.kronecker(outer, Matrix.identity(inner.rows()))
                .plus(Matrix.kronecker(Matrix.identity(outer.rows()), inner));
    }

    private static SparseChain chain(int places) {
        return SparseChain.finite(new int[2], (state, sink) -> {
            if (state[0] < places) {
                sink.to(1, state[0] + 1, state[1]);
            }
            if (state[0] > 0 && state[1] < places) {
                sink.to(1.01, state[0] - 1, state[1] + 1);
            }
            if (state[1] > 0) {
                sink.to(1.02, state[0], state[1] - 1);
            }
        });
    }
}
