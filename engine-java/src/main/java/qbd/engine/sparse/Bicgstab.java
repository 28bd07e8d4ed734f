package qbd.engine.sparse;

import java.util.Arrays;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/**
 * BiCGStab (van der Vorst, 1992) for a correction. It is preconditioned from the left, so that its residual resembles the
 * error, and each state counts by a weight.
 */
final class Bicgstab {
    /** A cycle that gains nothing in this many steps starts anew from the true residual. */
    private static final int MAX_IDLE = 300;

    private final Workspace work;
    private final double[] zeros;
    private final double[] shadow;
    private final double[] r;
    private final double[] p;
    private final double[] v;
    private final double[] t;
    private int cycles;

    /** How a cycle ended. Unless it has failed, its correction is worth taking. */
    record Outcome(boolean failed, boolean outOfSteps) {}

    Bicgstab(Workspace work, int size) {
        this.work = work;
        zeros = new double[size];
        shadow = new double[size];
        r = new double[size];
        p = new double[size];
        v = new double[size];
        t = new double[size];
    }

    /** Overwrites a residual with a correction that takes away all but this share of it. */
    Outcome correct(double[] residual, double[] weights, double share, Preconditioner steps, Patience patience) {
        Arrays.fill(r, 0);
        steps.improve(residual, r);
        double[] correction = residual;
        Arrays.fill(correction, 0);
        Vectors.fillWithNoise(shadow, cycles++);
        Arrays.setAll(shadow, i -> shadow[i] * weights[i]);
        System.arraycopy(r, 0, p, 0, r.length);
        double rho = Vectors.dot(shadow, r);
        double first = Math.sqrt(dot(r, r, weights));
        double least = first;
        double now = first;
        boolean allowed = true;
        int before = patience.steps();
        for (int idle = 0; now > share * first && idle < MAX_IDLE; idle = now <= least ? 0 : idle + 1) {
            allowed = patience.allowsStep(Math.log10(first / least), patience.steps() - before);
            if (!allowed) {
                break;
            }
            work.step("iterating", patience.steps(), 0);
            double alpha = rho / Vectors.dot(shadow, apply(steps, p, v));
            if (!Double.isFinite(alpha)) {
                break;
            }
            Vectors.addTo(correction, alpha, p);
            Vectors.addTo(r, -alpha, v);
            double omega = dot(apply(steps, r, t), r, weights) / dot(t, t, weights);
            omega = Double.isFinite(omega) ? omega : 0;
            Vectors.addTo(correction, omega, r);
            Vectors.addTo(r, -omega, t);
            double next = Vectors.dot(shadow, r);
            turn(next / rho * alpha / omega, omega);
            rho = next;
            now = Math.sqrt(dot(r, r, weights));
            least = Math.min(least, now);
        }
        patience.gain(least < first ? Math.log10(first / Math.max(least, share * first)) : 0);
        return new Outcome(!(now < first), !allowed);
    }

    private void turn(double beta, double omega) {
        for (int i = 0; i < p.length; i++) {
            p[i] = r[i] + beta * (p[i] - omega * v[i]);
        }
    }

    /** The preconditioned matrix takes a vector to what a step removes from it. */
    private double[] apply(Preconditioner steps, double[] x, double[] into) {
        System.arraycopy(x, 0, into, 0, x.length);
        steps.improve(zeros, into);
        for (int i = 0; i < x.length; i++) {
            into[i] = x[i] - into[i];
        }
        return into;
    }

    private static double dot(double[] x, double[] y, double[] weights) {
        double even = 0;
        double odd = 0;
        int i = 0;
        for (; i + 1 < x.length; i += 2) {
            even += x[i] * weights[i] * (y[i] * weights[i]);
            odd += x[i + 1] * weights[i + 1] * (y[i + 1] * weights[i + 1]);
        }
        return even + odd + (i < x.length ? x[i] * weights[i] * (y[i] * weights[i]) : 0);
    }
}
