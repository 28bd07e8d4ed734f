package qbd.engine.sparse;

import qbd.Method;
import qbd.NotSolvedException;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/**
 * Bounds the error of any estimate of a stationary distribution. A small residual alone proves nothing where groups of states
 * rarely meet. But if h bounds the mean times to reach one state, all errors add up to at most 2 Σ |residual|·h.
 */
final class ErrorBound {
    private final Generator generator;
    private final double[] weights;

    /** The likelier the state, the tighter the bound. */
    ErrorBound(Workspace work, Generator generator, int state, Method method) {
        this.generator = generator;
        weights = new double[generator.size()];
        double miss = new Bicgstab(work, generator.out(), generator.exits(), state, Bicgstab.MAX_STEPS)
                .solve(Vectors.ones(weights.length), weights, Vectors::max, 0.2);
        if (!(miss < 1)) {
            throw new NotSolvedException(method
                    + " did not converge: some states reach the others too rarely to bound its error. Try sparse-lu");
        }
        Vectors.scale(weights, 2 / (1 - miss));
    }

    double ofResidual(double[] residual) {
        double bound = 0;
        for (int i = 0; i < weights.length; i++) {
            bound += Math.abs(residual[i]) * weights[i];
        }
        return bound;
    }

    /** The part of the bound that rounding may hide. */
    double floor(double[] pi) {
        double bound = 0;
        for (int i = 0; i < weights.length; i++) {
            bound += Vectors.EPSILON * pi[i] * generator.exits()[i] * weights[i];
        }
        return bound;
    }

    double of(double[] pi) {
        double bound = floor(pi);
        for (int i = 0; i < weights.length; i++) {
            bound += Math.abs(generator.in().times(i, pi) - pi[i] * generator.exits()[i]) * weights[i];
        }
        return bound;
    }
}
