package qbd.engine.sparse;

import java.util.Arrays;
import qbd.internal.Memory;
import qbd.linalg.factor.Lu;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/**
 * Stewart's lopsided simultaneous iteration (King, 1979, section 3.2) on the uniformised chain. Only the dominant vector of the
 * interaction matrix is wanted, so the other trial vectors are kept orthonormal rather than turned into eigenvectors.
 */
final class Stewart implements Relaxation {
    /** Just off the eigenvalue 1, for one step of inverse iteration. */
    private static final double SHIFT = 1e-14;

    private final Workspace work;
    private final Generator generator;
    private final double step;
    private final double[][] trials;
    private double[] spare;

    Stewart(Workspace work, Generator generator, double[] start) {
        this.work = work;
        this.generator = generator;
        int n = start.length;
        step = 0.99 / Vectors.max(generator.exits());
        Memory.requireHeap(8.0 * n * (trials(n) + 3), "Stewart's trial vectors");
        trials = new double[trials(n)][n];
        spare = new double[n];
        trials[0] = start.clone();
        for (int k = 1; k < trials.length; k++) {
            // Noise on rare states would outweigh their probability, and take long to fade.
            Vectors.fillWithNoise(trials[k], k);
            for (int i = 0; i < n; i++) {
                trials[k][i] *= start[i] + Vectors.EPSILON;
            }
        }
        orthonormalise();
    }

    /** As the thesis chooses them. */
    private static int trials(int states) {
        return Math.min(states, Math.clamp(states / 10, 3, 10));
    }

    @Override
    public void step() {
        for (int k = 0; k < trials.length; k++) {
            double[] old = trials[k];
            for (int i = 0; i < old.length; i++) {
                spare[i] = old[i] + step * netFlow(old, i);
            }
            trials[k] = spare;
            spare = old;
        }
    }

    private double netFlow(double[] x, int state) {
        return generator.in().times(state, x) - x[state] * generator.exits()[state];
    }

    private void orthonormalise() {
        for (int k = 0; k < trials.length; k++) {
            for (int pass = 0; pass < 2; pass++) {
                for (int j = 0; j < k; j++) {
                    Vectors.addTo(trials[k], -Vectors.dot(trials[j], trials[k]), trials[j]);
                }
                double norm = Math.sqrt(Vectors.dot(trials[k], trials[k]));
                Vectors.scale(trials[k], norm > Vectors.TINY ? 1 / norm : 0);
            }
        }
    }

    /** The interaction analysis. */
    @Override
    public double[] estimate() {
        orthonormalise();
        int m = trials.length;
        Dense interaction = work.take(m, m).update((k, column) -> {
            Arrays.setAll(spare, i -> step * netFlow(trials[k], i));
            Arrays.setAll(column, j -> Vectors.dot(trials[j], spare) - (j == k ? SHIFT : 0));
        });
        Lu lu = Lu.pivoted(work, interaction);
        double[] weights = new double[m];
        weights[0] = 1;
        for (int round = 0; round < 3; round++) {
            weights = lu.solveColumn(weights);
            Vectors.scale(weights, 1 / Vectors.max(weights));
        }
        lu.free();
        double[] pi = new double[spare.length];
        for (int k = 0; k < m; k++) {
            Vectors.addTo(pi, weights[k], trials[k]);
        }
        Vectors.scale(pi, Math.signum(Vectors.sum(pi)));
        Vectors.clip(pi);
        return Vectors.normalised(pi);
    }

    @Override
    public double work() {
        return trials.length * (generator.transitions() + (2.0 + trials.length / 4.0) * spare.length);
    }

    @Override
    public double bytes() {
        return 8.0 * spare.length * (trials.length + 3);
    }
}
