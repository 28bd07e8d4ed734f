package qbd.engine.projection;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import qbd.Matrix;
import qbd.internal.CsrMatrix;
import qbd.internal.Kernel;
import qbd.linalg.factor.KroneckerSolver;
import qbd.linalg.kernels.Complex;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;
import qbd.linalg.rows.Multiplier;
import qbd.linalg.rows.Operator;
import qbd.linalg.rows.Rows;
import qbd.linalg.sparse.ComplexLu;

/** The kernels of a projection's rounds, on rows and blocks of size n like those of a solve. Each tells how many calls it was. */
public record RoundKernels(Workspace work, Multiplier multiplier, int n) {
    private static final double LOAD = 0.99;

    /** So many factors are made at once, as in a round. */
    private static final int INVERSES = 4;

    private static Rows noise(int count, int columns, double scale) {
        SplittableRandom random = new SplittableRandom(count);
        Rows rows = Rows.zeros(count, columns, false);
        for (int i = 0; i < count; i++) {
            Arrays.setAll(rows.row(i), _ -> scale * random.nextDouble());
        }
        return rows;
    }

    private Matrix plane() {
        int side = (int) Math.sqrt(n);
        return Matrix.ofDiagonals(
                n,
                Map.of(
                        1,
                        Vectors.ones(n - 1),
                        -1,
                        Vectors.ones(n - 1),
                        side,
                        Vectors.ones(n - side),
                        -side,
                        Vectors.ones(n - side)));
    }

    public DoubleSupplier call(Kernel kernel) {
        return switch (kernel) {
            case ROWS -> product(Matrix.of(n, n, (i, j) -> 1 + i + j), 1);
            case SPARSE_PRODUCT ->
                product(plane(), Kernel.FEW_ROWS * plane().storage().terms() / n);
            case BASIS -> basis();
            case SPARSE_FACTOR -> factors();
            case SCHUR -> schur();
            case SMALL_MODEL -> smallModel();
            default -> throw new IllegalArgumentException(kernel + " is no part of a round");
        };
    }

    private DoubleSupplier product(Matrix block, double calls) {
        Operator operator = Operator.of(block.storage());
        Rows rows = noise(Kernel.FEW_ROWS, n, 1);
        return () -> {
            multiplier.thenReuse(() -> {
                operator.addProduct(multiplier, rows, multiplier.zeros(rows.count(), n));
                return List.of();
            });
            return calls;
        };
    }

    private DoubleSupplier basis() {
        Subspace space = new Subspace(multiplier, List.of(), Vectors.ones(n));
        Rows rows = noise(Kernel.FEW_ROWS, n, 1);
        Rows span = noise(Kernel.DIRECTIONS, n, 1e-9);
        return () -> {
            space.outside(rows, span);
            return 1;
        };
    }

    private DoubleSupplier factors() {
        CsrMatrix links = plane().storage().toCsr();
        ComplexLu lu = ComplexLu.of(work, List.of(links), Double.MAX_VALUE);
        return () -> {
            work.kernels()
                    .share(INVERSES, (_, _, _) -> lu.factor(List.of(Complex.ONE), Vectors.ones(n), Vectors.ones(n)));
            return INVERSES * (lu.multiplyAdds() + 2 * lu.entries()) / n;
        };
    }

    private DoubleSupplier schur() {
        Rows entries = noise(2 * n, n, 1);
        double[][] re = new double[n][];
        double[][] im = new double[n][];
        Arrays.setAll(re, entries::row);
        Arrays.setAll(im, i -> entries.row(n + i));
        return () -> {
            work.kernels()
                    .share(
                            INVERSES,
                            (_, _, _) ->
                                    new KroneckerSolver(List.of(new KroneckerSolver.Factor(re, im, Vectors.ones(n)))));
            return INVERSES;
        };
    }

    private DoubleSupplier smallModel() {
        Rows down = noise(n, n, 1);
        Rows up = down.scaled(LOAD);
        Rows local = noise(n, n, 1);
        for (int i = 0; i < n; i++) {
            local.row(i)[i] -= (2 + LOAD) * Vectors.sum(down.row(i));
        }
        return () -> SmallRate.of(work, multiplier, down, local, up, Long.MAX_VALUE)
                .squares()
                .size();
    }
}
