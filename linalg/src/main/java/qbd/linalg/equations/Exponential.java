package qbd.linalg.equations;

import java.util.Arrays;
import qbd.Matrix;
import qbd.internal.Interruption;
import qbd.internal.PoissonWeights;
import qbd.internal.Uniformisation;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/** A row vector times exp(A·t), for a dense generator whose states may also leave it. Only nonnegative terms are added. */
public final class Exponential {
    /** Up to so many steps, and one more for each state, the vector is quicker to step than the matrix to square. */
    private static final double FEW_STEPS = 64;

    /** An entry that takes many steps to reach keeps its digits down to this size. */
    private static final double CUT = 1e-40;

    /** The vector may shrink by e to the number of steps, and the cut with it, as far as a double goes. */
    private static final double MAX_DECAY = 600;

    private Exponential() {}

    /** Steps the vector if that is quicker, and else squares a short step. The diagonal of the rates is ignored. */
    public static double[] apply(Workspace work, double[] row, Matrix rates, double[] exits, double time) {
        return work.thenFree(() -> {
            Dense step = work.copy(rates);
            double rate = uniformise(step, exits);
            if (rate * time == 0) {
                return row.clone();
            }
            return rate * time < FEW_STEPS + row.length
                    ? new Uniformisation(row, Uniformisation.Step.of(step::leftMultiply))
                            .after(new PoissonWeights(rate * time, CUT * Math.exp(-Math.min(rate * time, MAX_DECAY))))
                    : squared(work, step, Vectors.scaled(exits, 1 / rate), rate * time)
                            .staying()
                            .leftMultiply(row);
        });
    }

    /** For each state, the probability of having left by this time, however small it is. */
    public static double[] absorbed(Workspace work, Matrix rates, double[] exits, double time) {
        return work.thenFree(() -> {
            Dense step = work.copy(rates);
            double rate = uniformise(step, exits);
            return rate * time == 0
                    ? new double[exits.length]
                    : squared(work, step, Vectors.scaled(exits, 1 / rate), rate * time)
                            .left();
        });
    }

    /** Turns rates into the probabilities of one step, and returns the rate of the steps. */
    private static double uniformise(Dense rates, double[] exits) {
        double rate = rates.asGenerator(exits).fastest();
        rates.addToDiagonal(rate).scale(1 / rate);
        return rate;
    }

    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Power(Dense staying, double[] left) {}

    private static Power squared(Workspace work, Dense step, double[] exits, double steps) {
        int n = step.rows();
        int squarings = Math.max(0, Math.getExponent(steps) + 4);
        double mean = Math.scalb(steps, -squarings);
        Dense power = work.take(n, n).identity();
        Dense spare = work.take(n, n);
        double[] left = new double[n];
        double ofLeaving = 1;
        // Horner's rule, on the matrix with one more state for all that has left.
        for (int k = 14; k > 0; k--) {
            left = Vectors.scaled(Vectors.plus(step.times(left), ofLeaving, exits), mean / k);
            ofLeaving = 1 + mean / k * ofLeaving;
            power.copy(work.multiply(mean / k, step, power, spare)).addToDiagonal(1);
        }
        power.scale(Math.exp(-mean));
        Vectors.scale(left, Math.exp(-mean));
        for (int k = 0; k < squarings; k++) {
            Interruption.check();
            left = Vectors.plus(left, 1, power.times(left));
            power.copy(work.multiply(1, power, power, spare));
            keepMass(power, left);
        }
        return new Power(power, left);
    }

    /** Otherwise each squaring would double the error of a row's sum. */
    private static void keepMass(Dense power, double[] left) {
        double[] factors = power.rowSums();
        Arrays.setAll(factors, i -> left[i] < 0.5 ? (1 - left[i]) / factors[i] : 1);
        power.scaleRows(factors);
    }
}
