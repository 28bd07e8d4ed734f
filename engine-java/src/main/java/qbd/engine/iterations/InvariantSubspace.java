package qbd.engine.iterations;

import qbd.Method;
import qbd.internal.Kernel;
import qbd.internal.Work;
import qbd.linalg.factor.Lu;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Workspace;

/**
 * Akar and Sohraby (1997). A Cayley transform takes the inside of the unit circle to the left half-plane, and Newton's
 * iteration for the matrix sign function then gives the projection on G's subspace.
 */
public final class InvariantSubspace implements Iteration {
    private static final Work INVERSE =
            Work.of(1, Kernel.LU).and(1, Kernel.SOLVE_LEFT).onBlocksOf(2);
    public static final Scheme SCHEME = Scheme.of(
                    Method.INVARIANT_SUBSPACE,
                    InvariantSubspace::new,
                    Scheme.Convergence.SIGN_FUNCTION,
                    INVERSE.and(7, Kernel.PASS, 2),
                    INVERSE.and(1, Kernel.LU).and(1, Kernel.SOLVE_RIGHT).and(1, Kernel.PRODUCT))
            .with(Scheme.Held.PENCIL, Scheme.Needs.SHIFT);

    private static final double SCALED_ABOVE = 1e-2;

    private final Workspace work;
    private final Companion pencil;
    private final Dense sign;
    private final QuadraticStop stop = new QuadraticStop();
    private double change = 1;

    public InvariantSubspace(Workspace work, Shift blocks) {
        this.work = work;
        pencil = Companion.of(work, blocks);
        sign = work.copy(pencil.a()).add(1, pencil.b());
        Lu.pivoted(work, pencil.a().add(-1, pencil.b())).solveLeft(sign);
    }

    @Override
    public double step() {
        Dense inverse =
                Lu.pivoted(work, pencil.a().copy(sign)).solveLeft(pencil.b().identity());
        double scale = change > SCALED_ABOVE ? Math.sqrt(inverse.norm() / sign.norm()) : 1;
        Dense correction = inverse.scale(0.5 / scale).add(scale / 2 - 1, sign);
        change = correction.norm() / sign.add(1, correction).norm();
        return stop.after(change);
    }

    @Override
    public Dense censored() {
        return pencil.censored(pencil.a().copy(sign).addToDiagonal(-1).columnRange(0, pencil.phases()));
    }

    @Override
    public boolean doubles() {
        return true;
    }

    @Override
    public void free() {
        work.free(pencil.a(), pencil.b(), sign);
    }
}
