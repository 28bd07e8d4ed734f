package qbd.bench;

import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.DoubleFunction;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import qbd.BatchQbd;
import qbd.Level;
import qbd.Matrix;
import qbd.Qbd;

/** The models that the benchmarks solve. */
public final class Families {
    private Families() {}

    /** Full random blocks, at a load of about 0.9. */
    static Qbd dense(int n) {
        return dense(n, 0.9).build();
    }

    /** The same at any load. */
    public static Qbd.Builder dense(int n, double load) {
        SplittableRandom random = new SplittableRandom(1);
        DoubleFunction<Matrix> block = scale -> Matrix.of(n, n, (i, j) -> i == j ? 0 : scale * random.nextDouble());
        Matrix down = block.apply(1);
        Matrix up = block.apply(load);
        return Qbd.continuous().down(down).local(block.apply(1)).up(up);
    }

    /** Processors that break down and are repaired (Tran and Do, 2000), at load 0.9, with every boundary level. */
    static Qbd.Builder breakdown(int processors) {
        return breakdown(processors, 0.6 * processors, 1);
    }

    /** The same at any rates of arrival and of service. */
    public static Qbd.Builder breakdown(int processors, double arrivals, double service) {
        int n = processors + 1;
        Matrix local = Matrix.of(
                n,
                n,
                (i, j) -> i == j
                        ? 0
                        : (j == i + 1 ? 0.1 * (processors - i) : 0)
                                + (j == processors ? 0.1 : 0)
                                + (j == i - 1 ? 0.05 * i : 0)
                                + (j == 0 ? 0.05 : 0));
        IntFunction<Matrix> served = jobs -> Matrix.of(n, n, (i, j) -> i == j ? service * Math.min(i, jobs) : 0);
        List<Level> boundary = IntStream.range(0, processors)
                .mapToObj(jobs -> jobs == 0 ? Level.empty() : Level.empty().withDown(served.apply(jobs)))
                .toList();
        return Qbd.continuous()
                .down(served.apply(processors))
                .local(local)
                .up(Matrix.of(n, n, (i, j) -> i == j ? arrivals : 0))
                .boundary(boundary);
    }

    /** Two on-off sources that send packets of 192 cells (Wolfner and Telek), at a utilisation of 0.512. */
    static BatchQbd packets() {
        return packets(2, 192, 0.512);
    }

    /** Sources that turn on with probability 0.01 in a slot and off with 0.02, so that a third of them are active. */
    public static BatchQbd packets(int sources, int cells, double utilisation) {
        int n = sources + 1;
        double[][] active = new double[n][];
        for (int now = 0; now < n; now++) {
            double[] next = new double[n];
            next[0] = 1;
            for (int source = 0; source < sources; source++) {
                double on = source < now ? 0.98 : 0.01;
                for (int k = sources; k >= 0; k--) {
                    next[k] = next[k] * (1 - on) + (k > 0 ? next[k - 1] * on : 0);
                }
            }
            active[now] = next;
        }
        double each = 3 * utilisation / cells / sources;
        Matrix quiet = Matrix.of(n, n, (i, j) -> (1 - each * i) * active[i][j]);
        Matrix packet = Matrix.of(n, n, (i, j) -> each * i * active[i][j]);
        return BatchQbd.discrete()
                .jumps(Map.of(-1, quiet, cells - 1, packet))
                .boundary(List.of(Map.of(0, quiet, cells, packet)))
                .build();
    }

    /** Elhafsi and Molle's (2007) example 1: a queue that overflows to a group of links. All rates are 1. */
    public static Qbd sharedQueue(int phases, int lastLevel) {
        Matrix one = Matrix.of(phases, phases, (i, j) -> i == j ? 1 : 0);
        return Qbd.continuous()
                .down(one)
                .local(Matrix.of(phases, phases, (i, j) -> j == i - 1 ? 1 : 0))
                .up(one)
                .lastLevel(lastLevel)
                .top(Level.empty().withLocal(Matrix.of(phases, phases, (i, j) -> Math.abs(i - j) == 1 ? 1 : 0)))
                .build();
    }
}
