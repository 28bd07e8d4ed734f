package qbd.engine.iterations;

import java.util.List;
import qbd.Method;
import qbd.internal.Kernel;
import qbd.internal.Work;
import qbd.linalg.equations.Sylvester;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Workspace;

/** Newton's iteration on A₀ + A₁X + A₂X² + … = 0, from X = 0. For a QBD the Aᵢ are down, local and up, and X is G. */
public final class Newton implements Iteration {
    /** The first step starts from 0, and needs no doubling. */
    public static final Scheme SCHEME = new Scheme(
            Method.NEWTON,
            Newton::of,
            Scheme.Convergence.NEWTON,
            effort -> Work.of(1, Kernel.LU)
                    .and(2, Kernel.SOLVE_LEFT)
                    .and(2 + 4 * effort.doublings(), Kernel.PRODUCT)
                    .and(10 + 4 * effort.doublings(), Kernel.PASS),
            effort -> Work.of(2 - 4 * effort.doublings(), Kernel.PRODUCT),
            new Scheme.Held(11, 12, 15, 3),
            Scheme.Needs.NOTHING);

    private final Workspace work;
    private final Dense coefficients;
    private final Dense x;
    private final QuadraticStop stop = new QuadraticStop();
    private final int n;

    /** Takes over the coefficients, which stand side by side. */
    public Newton(Workspace work, Dense coefficients) {
        this.work = work;
        this.coefficients = coefficients;
        n = coefficients.rows();
        x = work.take(n, n).clear();
    }

    public static Newton of(Workspace work, Shift blocks) {
        List<Dense> each = List.of(blocks.down(), blocks.local(), blocks.up());
        int n = each.getFirst().rows();
        Dense coefficients = work.take(n, 3 * n);
        for (int i = 0; i < 3; i++) {
            coefficients.columnRange(i * n, n).copy(each.get(i));
            work.free(each.get(i));
        }
        return new Newton(work, coefficients);
    }

    @Override
    public double step() {
        Dense partial = horner();
        Dense correction = partial.columnRange(0, n);
        Sylvester.solve(work, partial.columnRange(n, partial.columns() - n), x, correction);
        double size = correction.norm();
        x.add(-1, correction);
        work.free(partial);
        return stop.after(size == 0 ? 0 : size / Math.max(1, x.norm()));
    }

    /** Aᵢ + Aᵢ₊₁X + … for each i. The first is the residual, and the others make up its derivative. */
    private Dense horner() {
        Dense partial = work.copy(coefficients);
        for (int at = partial.columns() - 2 * n; at >= 0; at -= n) {
            work.multiplyAdd(1, partial.columnRange(at + n, n), x, partial.columnRange(at, n));
        }
        return partial;
    }

    /** X after the steps so far. */
    public Dense solution() {
        return x;
    }

    @Override
    public Dense censored() {
        Dense partial = horner();
        Dense censored = work.copy(partial.columnRange(n, n));
        work.free(partial);
        return censored;
    }

    @Override
    public boolean doubles() {
        return true;
    }

    @Override
    public void free() {
        work.free(coefficients, x);
    }
}
