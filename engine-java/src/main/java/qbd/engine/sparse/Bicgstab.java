package qbd.engine.sparse;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import qbd.NotSolvedException;
import qbd.internal.CsrMatrix;
import qbd.internal.Memory;
import qbd.internal.Text;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/**
 * Solves exits[i]·x[i] − Σ rates[i][j]·x[j] = b[i], with one state held at 0, by BiCGStab (van der Vorst, 1992) and symmetric
 * Gauss–Seidel sweeps.
 */
final class Bicgstab {
    static final int MAX_STEPS = 20_000;

    /** A cycle that gains nothing in this many steps starts anew from the true residual. */
    private static final int PATIENCE = 300;

    private final Workspace work;
    private final CsrMatrix rows;
    private final double[] exits;
    private final int held;
    private final int limit;
    private final double[] shadow;
    private final double[] p;
    private final double[] v;
    private final double[] t;
    private final double[] z;
    private final double[] residual;
    private int steps;

    /** @param held −1 for none */
    Bicgstab(Workspace work, CsrMatrix rows, double[] exits, int held, int limit) {
        this.limit = limit;
        this.work = work;
        this.rows = rows;
        this.exits = exits;
        this.held = held;
        Memory.requireHeap(80.0 * rows.rows(), "an iteration on " + rows.rows() + " states");
        shadow = new double[rows.rows()];
        p = shadow.clone();
        v = shadow.clone();
        t = shadow.clone();
        z = shadow.clone();
        residual = shadow.clone();
    }

    int steps() {
        return steps;
    }

    /** Improves x until the size of its residual is at most the goal, or shrinks no more, and returns that size. */
    double solve(double[] b, double[] x, ToDoubleFunction<double[]> size, double goal) {

        double[] trial = x.clone();
        double best = size.applyAsDouble(residual(b, x));
        for (int failures = 0; best > goal && failures < 3; ) {
            if (steps >= limit) {
                throw new NotSolvedException("bicgstab did not converge in " + steps + " iterations: it reached "
                        + Text.number(best, 2) + ". Allow more iterations, or try sparse-lu");
            }
            cycle(residual(b, trial), trial, size, goal / 2);
            double reached = size.applyAsDouble(residual(b, trial));
            failures = reached < best / 2 ? 0 : failures + 1;
            if (reached < best) {
                best = reached;
                System.arraycopy(trial, 0, x, 0, x.length);
            } else if (!Double.isFinite(reached)) {
                trial = x.clone();
            }
        }
        return best;
    }

    private double[] residual(double[] b, double[] x) {
        double[] r = times(x, residual);
        Arrays.setAll(r, i -> i == held ? 0 : b[i] - r[i]);
        return r;
    }

    private void cycle(double[] r, double[] x, ToDoubleFunction<double[]> size, double goal) {
        int n = r.length;
        Vectors.fillWithNoise(shadow, steps);
        System.arraycopy(r, 0, p, 0, n);
        double rho = Vectors.dot(shadow, r);
        double least = size.applyAsDouble(r);
        // The residual that the recurrence carries parts from the true one at about this size.
        double floor = 1e-14 * least;
        for (int idle = 0; least > Math.max(goal, floor) && idle < PATIENCE && steps < limit; idle++) {
            work.step("bicgstab", ++steps, 0);
            double alpha = rho / Vectors.dot(shadow, times(precondition(p, z), v));
            if (!Double.isFinite(alpha)) {
                return;
            }
            Vectors.addTo(x, alpha, z);
            Vectors.addTo(r, -alpha, v);
            times(precondition(r, z), t);
            double omega = Vectors.dot(t, r) / Vectors.dot(t, t);
            if (!Double.isFinite(omega)) {
                return;
            }
            Vectors.addTo(x, omega, z);
            Vectors.addTo(r, -omega, t);
            double next = Vectors.dot(shadow, r);
            Vectors.addTo(p, -omega, v);
            Vectors.scale(p, next / rho * alpha / omega);
            Vectors.addTo(p, 1, r);
            rho = next;
            double now = size.applyAsDouble(r);
            idle = now < least ? 0 : idle;
            least = Math.min(least, now);
        }
    }

    private double[] times(double[] x, double[] into) {
        for (int i = 0; i < x.length; i++) {
            into[i] = i == held ? 0 : exits[i] * x[i] - rows.times(i, x);
        }
        return into;
    }

    /** One sweep up from 0, and one down. */
    private double[] precondition(double[] b, double[] z) {
        Arrays.fill(z, 0);
        for (int i = 0; i < z.length; i++) {
            z[i] = i == held ? 0 : (b[i] + rows.times(i, z)) / exits[i];
        }
        for (int i = z.length - 1; i >= 0; i--) {
            z[i] = i == held ? 0 : (b[i] + rows.times(i, z)) / exits[i];
        }
        return z;
    }
}
