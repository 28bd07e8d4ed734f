package qbd.engine.projection;

import java.util.Arrays;
import java.util.Optional;
import qbd.Matrix;
import qbd.internal.Bisection;
import qbd.internal.Indexed;
import qbd.linalg.factor.Gth;
import qbd.linalg.factor.KroneckerSolver;
import qbd.linalg.kernels.Complex;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/**
 * A small part of the phase that moves whatever the others do, and adds its own rates down and up to theirs. Only the sums
 * over all components are rates, so the diagonals here may be negative.
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Component(double[][] down, double[][] local, double[][] up) {
    /** Rare phases are scaled as if they had this probability. */
    private static final double RAREST = 1e-16;

    private static final double NARROWEST = 0x1p-120;

    int size() {
        return local.length;
    }

    /** Minus its part of a blend. */
    KroneckerSolver.Factor factor(Blend blend, double[] theta, double shift) {
        double[][] re = new double[size()][size()];
        double[][] im = new double[size()][size()];
        double[] scale = new double[size()];
        for (int i = 0; i < size(); i++) {
            Complex diagonal = blend.leak(Vectors.sum(down[i]), Vectors.sum(up[i]));
            for (int j = 0; j < size(); j++) {
                if (j != i) {
                    Complex rate = blend.down()
                            .times(down[i][j])
                            .plus(blend.up().times(up[i][j]))
                            .plus(new Complex(local[i][j], 0));
                    re[i][j] = -rate.re();
                    im[i][j] = -rate.im();
                    diagonal = diagonal.plus(rate);
                }
            }
            re[i][i] = diagonal.re() + shift;
            im[i][i] = diagonal.im();
            scale[i] = Math.sqrt(Math.max(theta[i], RAREST));
        }
        return new KroneckerSolver.Factor(re, im, scale);
    }

    /** Empty if it has several closed classes. */
    Optional<double[]> stationary(Workspace work) {
        Dense rates = work.copy(Matrix.of(size(), size(), (i, j) -> down[i][j] + local[i][j] + up[i][j]));
        Gth gth = Gth.of(work, rates, new double[size()]);
        double[] theta = gth.stationary();
        work.free(rates);
        return Optional.of(theta).filter(_ -> gth.closed().cardinality() == 1);
    }

    /** The largest eigenvalue of U / z + L + zD, over 1 − z. It lies between the sums of the rows, and pivots tell where. */
    double growth(double z) {
        double[] sums = Indexed.doubles(size(), i -> Vectors.sum(up[i]) / z - Vectors.sum(down[i]));
        double low = Arrays.stream(sums).min().orElseThrow();
        double high = Arrays.stream(sums).max().orElseThrow();
        return Bisection.edge(
                low,
                high,
                shift -> hasPositivePivots(z, sums, shift),
                (below, above) -> above - below
                        > Math.max(Math.ulp(Math.abs(above) + Math.abs(below)), NARROWEST * (high - low)));
    }

    private boolean hasPositivePivots(double z, double[] sums, double shift) {
        double[][] rates = new double[size()][size() + 1];
        for (int i = 0; i < size(); i++) {
            for (int j = 0; j < size(); j++) {
                rates[i][j] = z * down[i][j] + local[i][j] + up[i][j] / z;
            }
            rates[i][size()] = (1 - z) * (shift - sums[i]);
        }
        for (int k = 0; k < size(); k++) {
            double pivot = Arrays.stream(rates[k], k + 1, size() + 1).sum();
            if (!(pivot > 0)) {
                return false;
            }
            for (int i = k + 1; i < size(); i++) {
                Vectors.addTo(rates[i], rates[i][k] / pivot, rates[k], k + 1, size() + 1);
            }
        }
        return true;
    }
}
