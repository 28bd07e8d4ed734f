package qbd.engine.iterations;

import qbd.Method;
import qbd.internal.Kernel;
import qbd.internal.Work;
import qbd.linalg.factor.Lu;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/** Successive substitution on G (Tran and Do, 2000, Fig. 1), or the same sequence stopped by the change in U. */
public final class Substitution implements Iteration {
    public static final Scheme ON_G = scheme(Method.SUBSTITUTION, true);
    public static final Scheme ON_U = scheme(Method.SUBSTITUTION_U, false);

    private final Workspace work;
    private final Shift blocks;
    private final boolean onG;
    private final Dense down;
    private final Dense local;
    private final Dense up;
    private Dense u;
    private Dense g;

    public Substitution(Workspace work, Shift blocks, boolean onG) {
        this.work = work;
        this.blocks = blocks;
        this.onG = onG;
        down = blocks.down();
        local = blocks.local();
        up = blocks.up();
        u = work.copy(local);
        g = work.options().start().map(blocks::start).orElseGet(this::passage);
    }

    private Dense passage() {
        Lu lu = Lu.pivoted(work, work.copy(u));
        Dense passage = lu.solveLeft(work.copy(down)).scale(-1);
        lu.free();
        return passage;
    }

    private static Scheme scheme(Method name, boolean onG) {
        Work solve = Work.of(1, Kernel.LU).and(1, Kernel.SOLVE_LEFT);
        return Scheme.of(
                name,
                (work, blocks) -> new Substitution(work, blocks, onG),
                Scheme.Convergence.LINEAR_IN_G,
                solve.and(1, Kernel.PRODUCT).and(4, Kernel.PASS),
                solve);
    }

    @Override
    public double step() {
        Dense lastU = u;
        Dense lastG = g;
        u = work.multiplyAdd(1, up, g, work.copy(local));
        g = passage();
        double left;
        if (!onG) {
            left = blocks.relative(lastU.add(-1, u).absoluteRowSums());
        } else if (blocks.kind() == Shift.Kind.NONE
                && blocks.phases().load() <= 1
                && work.options().start().isEmpty()) {
            left = Vectors.max(Vectors.plus(Vectors.ones(g.rows()), -1, g.rowSums()));
        } else {
            left = lastG.add(-1, g).norm();
        }
        work.free(lastU, lastG);
        return left;
    }

    @Override
    public Dense censored() {
        return work.copy(u);
    }

    @Override
    public boolean doubles() {
        return false;
    }

    @Override
    public void free() {
        work.free(down, local, up, u, g);
    }
}
