package qbd.engine.fluid;

import java.util.Arrays;
import qbd.Method;
import qbd.NoStationaryDistributionException;
import qbd.NotSolvedException;
import qbd.internal.Diagnostics;
import qbd.internal.Flowing;
import qbd.internal.Indexed;
import qbd.internal.Solved;
import qbd.linalg.equations.Riccati;
import qbd.linalg.factor.Gth;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/**
 * How a fluid that moves at rate 1 comes back to a level. The matrices live in the workspace.
 *
 * @param psi from each rising phase, the falling one in which it does
 * @param k the exponent of the density
 * @param u the generator of the falling phases as the level drops
 */
public record Returns(Dense psi, Dense k, Dense u, int steps, double residual, double error) {
    /** The first p phases rise. */
    public static Returns of(Workspace work, Dense generator, double[] exits, int p) {
        int m = generator.rows() - p;
        generator.asGenerator(exits);
        Dense scratch = work.copy(generator);
        Riccati found = Riccati.solve(work, scratch, exits, p);
        work.free(scratch);
        Dense psi = found.x();
        Dense rising = generator.block(0, 0, p, p);
        Dense turnUp = generator.block(p, 0, m, p);
        Dense k = work.multiplyAdd(1, psi, turnUp, work.copy(rising));
        double[] leaving = Vectors.plus(Arrays.copyOfRange(exits, p, p + m), 1, turnUp.times(found.lost()));
        Dense u = work.multiplyAdd(1, turnUp, psi, work.copy(generator.block(p, p, m, m)))
                .asGenerator(leaving);
        double[] probe = new double[m];
        Vectors.fillWithNoise(probe, 0);
        double[] miss = Vectors.plus(generator.block(0, p, p, m).times(probe), 1, rising.times(psi.times(probe)));
        Vectors.addTo(miss, 1, psi.times(u.times(probe)));
        double[] sizes = Vectors.plus(generator.rowRange(0, p).absoluteRowSums(), 1, psi.times(u.absoluteRowSums()));

        // No entry is negative, so the rows' sums show what rounding has built up.
        double drift = Vectors.max(Vectors.plus(Vectors.plus(psi.rowSums(), 1, found.lost()), -1, Vectors.ones(p)));
        double error = 4 * drift + Vectors.EPSILON * (found.steps() + Math.sqrt(p + m));
        return new Returns(psi, k, u, found.steps(), Vectors.maxRatio(miss, sizes), error);
    }

    static Diagnostics diagnostics(int steps, double load, Diagnostics.Accuracy accuracy) {
        return Diagnostics.of(Method.RICCATI_DOUBLING, steps, load, accuracy)
                .noting("the one method for a fluid, and for the work of several classes");
    }

    public Solved<Returns> solved() {
        return new Solved<>(this, diagnostics(steps, Double.NaN, new Diagnostics.Accuracy(residual, error, 0)));
    }

    public Flowing.Fundamental kept() {
        return new Flowing.Fundamental(psi.toMatrix(), k.toMatrix(), u.toMatrix());
    }

    /** A row and its relative error. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Integral(double[] row, double error) {}

    /**
     * A row times the integral of exp(Kx), for a stable fluid. The diagonal of K is a difference, and is set anew: if ξ and u are
     * stationary for the generator and for U, then ξK = −drift · u · (the rates from falling to rising phases), a sum of terms of one sign.
     *
     * @param xi in any scale
     * @param drift its sum over the falling phases, less that over the rising ones
     */
    Integral integral(Workspace work, Dense generator, double[] xi, double drift, double[] start) {
        int p = k.rows();
        double[] weights = Arrays.copyOf(xi, p);
        double[] lowest = stationary(work, work.copy(u), "the phases in which the level falls");
        double[] deficits = Vectors.scaled(generator.block(p, 0, u.rows(), p).leftMultiply(lowest), drift);
        k.update((j, column) -> {
            if (weights[j] > Vectors.TINY) {
                column[j] = 0;
                column[j] = -(deficits[j] + Vectors.dot(weights, column)) / weights[j];
            }
        });
        Gth gth = Gth.weighted(work, work.transposed(k), deficits, weights);
        if (!gth.closed().isEmpty()) {
            throw new NotSolvedException("the solve lost its accuracy: the level comes down too rarely for a double");
        }
        double[] sum = Vectors.scaled(gth.lu().solveColumn(start), -1);
        // Transient phases have no such relation, and keep the rounding error of their diagonal.
        double[] rounded = Indexed.doubles(p, i -> weights[i] > Vectors.TINY ? 0 : sum[i] * generator.get(i, i));
        double amplified =
                Vectors.max(rounded) == 0 ? 0 : Vectors.sum(gth.lu().solveColumn(rounded)) / Vectors.sum(sum);
        gth.lu().free();
        Vectors.clip(sum);
        return new Integral(sum, Math.max(error, 16 * Vectors.EPSILON * Math.abs(amplified)));
    }

    /** The stationary distribution of a generator, which is overwritten. */
    static double[] stationary(Workspace work, Dense generator, String what) {
        Gth gth = Gth.of(work, generator, new double[generator.rows()]);
        if (gth.closed().cardinality() > 1) {
            throw new NoStationaryDistributionException(what + " fall into closed classes that do not communicate");
        }
        return gth.stationary();
    }
}
