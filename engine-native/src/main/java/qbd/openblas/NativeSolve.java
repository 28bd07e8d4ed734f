package qbd.openblas;

import qbd.engine.kernels.BlockedSolve;
import qbd.engine.kernels.Buffer;
import qbd.engine.kernels.Dense;
import qbd.engine.kernels.Kernels;
import qbd.engine.kernels.Kernels.Side;
import qbd.engine.kernels.Kernels.Triangle;

/** OpenBLAS's dtrsm reaches only half the rate of its dgemm, so it gets just the small triangles. */
final class NativeSolve extends BlockedSolve {
    private final Kernels kernels;

    NativeSolve(Kernels kernels) {
        super(64, 16);
        this.kernels = kernels;
    }

    @Override
    protected Buffer allocate(int entries) {
        return kernels.allocate(entries);
    }

    @Override
    protected void multiply(double alpha, Dense a, Dense b, Dense c, boolean add) {
        kernels.multiply(alpha, a, b, c, add);
    }

    @Override
    protected void substitute(Side side, Triangle triangle, Dense t, Dense b) {
        Blas.trsm(side == Side.LEFT, triangle == Triangle.UPPER, t, b);
    }
}
