package qbd.engine.iterations;

import java.util.Optional;
import qbd.Method;
import qbd.internal.Kernel;
import qbd.internal.Work;
import qbd.linalg.factor.Lu;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/** Neuts' iteration R ← −(up + R² down) local⁻¹, from R = 0. */
public final class SubstitutionOnR implements Iteration {
    public static final Scheme SCHEME = Scheme.of(
            Method.SUBSTITUTION_R,
            SubstitutionOnR::new,
            Scheme.Convergence.LINEAR_IN_R,
            Work.of(2, Kernel.PRODUCT).and(4, Kernel.PASS),
            Work.of(1, Kernel.LU).and(2, Kernel.SOLVE_RIGHT).and(1, Kernel.PRODUCT));

    private final Workspace work;
    private final Shift blocks;
    private final Dense constant;
    private final Dense factor;
    private Dense r;

    public SubstitutionOnR(Workspace work, Shift blocks) {
        this.work = work;
        this.blocks = blocks;
        Lu local = Lu.pivoted(work, blocks.local());
        constant = local.solveRight(blocks.up()).scale(-1);
        factor = local.solveRight(blocks.down()).scale(-1);
        local.free();
        r = work.copy(constant).clear();
    }

    @Override
    public double step() {
        Dense last = r;
        Dense square = work.product(r, r);
        r = work.multiplyAdd(1, square, factor, work.copy(constant));
        double change = Vectors.maxRatio(last.add(-1, r).absoluteRowSums(), r.absoluteRowSums());
        work.free(last, square);
        return change;
    }

    @Override
    public Dense censored() {
        Dense down = blocks.down();
        Dense censored = work.multiplyAdd(1, r, down, blocks.local());
        work.free(down);
        return censored;
    }

    @Override
    public Optional<Dense> rate() {
        return blocks.movesR() ? Optional.empty() : Optional.of(work.copy(r));
    }

    @Override
    public boolean doubles() {
        return false;
    }

    @Override
    public void free() {
        work.free(constant, factor, r);
    }
}
