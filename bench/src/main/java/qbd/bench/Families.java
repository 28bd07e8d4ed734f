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
final class Families {
    private Families() {}

    /** Full random blocks, at a load of about 0.9. */
    static Qbd dense(int n) {
        SplittableRandom random = new SplittableRandom(1);
        DoubleFunction<Matrix> block = scale -> Matrix.of(n, n, (i, j) -> i == j ? 0 : scale * random.nextDouble());
        Matrix down = block.apply(1);
        Matrix up = block.apply(0.9);
        return Qbd.continuous().down(down).local(block.apply(1)).up(up).build();
    }

    /** Processors that break down and are repaired (Tran and Do, 2000), at load 0.9, with every boundary level. */
    static Qbd.Builder breakdown(int processors) {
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
        IntFunction<Matrix> served = jobs -> Matrix.of(n, n, (i, j) -> i == j ? Math.min(i, jobs) : 0);
        List<Level> boundary = IntStream.range(0, processors)
                .mapToObj(jobs -> jobs == 0 ? Level.empty() : Level.empty().withDown(served.apply(jobs)))
                .toList();
        return Qbd.continuous()
                .down(served.apply(processors))
                .local(local)
                .up(Matrix.of(n, n, (i, j) -> i == j ? 0.6 * processors : 0))
                .boundary(boundary);
    }

    /** Two on-off sources that send packets of 192 cells (Wolfner and Telek), at a utilisation of 0.512. */
    static BatchQbd packets() {
        double on = 0.01;
        double off = 0.02;
        double[][] sources = {
            {(1 - on) * (1 - on), 2 * on * (1 - on), on * on},
            {off * (1 - on), (1 - off) * (1 - on) + off * on, (1 - off) * on},
            {off * off, 2 * off * (1 - off), (1 - off) * (1 - off)}
        };
        Matrix quiet = Matrix.of(3, 3, (i, j) -> (1 - 0.004 * i) * sources[i][j]);
        Matrix packet = Matrix.of(3, 3, (i, j) -> 0.004 * i * sources[i][j]);
        return BatchQbd.discrete()
                .jumps(Map.of(-1, quiet, 191, packet))
                .boundary(List.of(Map.of(0, quiet, 192, packet)))
                .build();
    }
}
