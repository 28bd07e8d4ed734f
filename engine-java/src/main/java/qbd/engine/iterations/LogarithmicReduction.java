package qbd.engine.iterations;

import qbd.Method;
import qbd.internal.Kernel;
import qbd.internal.Work;
import qbd.linalg.factor.Lu;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/** Latouche and Ramaswami (1993), as in Tran and Do (2000), Fig. 2. */
public final class LogarithmicReduction implements Iteration {
    public static final Scheme SCHEME = Scheme.of(
            Method.LOGARITHMIC_REDUCTION,
            LogarithmicReduction::new,
            Scheme.Convergence.DOUBLING,
            Work.of(1, Kernel.LU)
                    .and(2, Kernel.SOLVE_LEFT)
                    .and(6, Kernel.PRODUCT)
                    .and(2, Kernel.PASS),
            Work.of(1, Kernel.LU).and(2, Kernel.SOLVE_LEFT).and(1, Kernel.PRODUCT));

    private final Workspace work;
    private final Shift blocks;
    private final Dense g;
    private Dense rise;
    private Dense fall;
    private Dense risen;
    private int steps;

    public LogarithmicReduction(Workspace work, Shift blocks) {
        this.work = work;
        this.blocks = blocks;
        Lu local = Lu.pivoted(work, blocks.local());
        rise = local.solveLeft(blocks.up()).scale(-1);
        fall = local.solveLeft(blocks.down()).scale(-1);
        local.free();
        g = work.copy(fall);
        risen = work.copy(rise);
    }

    @Override
    public double step() {
        Dense stay = work.multiply(-1, rise, fall, work.take(g.rows(), g.rows()));
        Lu lu = Lu.pivoted(work, work.multiplyAdd(-1, fall, rise, stay).addToDiagonal(1));
        rise = lu.solveLeft(timesAndFree(rise, rise));
        fall = lu.solveLeft(timesAndFree(fall, fall));
        lu.free();
        work.multiplyAdd(1, risen, fall, g);
        risen = timesAndFree(risen, rise);
        // Unshifted, the norm of risen is the paper's |e − Ge|, without its rounding error.
        return blocks.normsDecide(++steps) ? risen.norm() * fall.norm() : Vectors.max(risen.times(fall.rowSums()));
    }

    private Dense timesAndFree(Dense a, Dense b) {
        Dense product = work.product(a, b);
        work.free(a);
        return product;
    }

    @Override
    public Dense censored() {
        return blocks.censored(g);
    }

    @Override
    public boolean doubles() {
        return true;
    }

    @Override
    public void free() {
        work.free(g, rise, fall, risen);
    }
}
