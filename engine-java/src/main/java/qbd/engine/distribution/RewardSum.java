package qbd.engine.distribution;

import java.util.Arrays;
import org.apache.commons.numbers.core.Sum;
import qbd.InvalidInputException;
import qbd.NotSolvedException;
import qbd.Reward;
import qbd.internal.Interruption;
import qbd.linalg.kernels.Vectors;

/** Sums a reward over a stretch: state by state until it is a polynomial, and in closed form from there. */
record RewardSum(Reward.Rate rate, int degree, long fromLevel) {
    private static final long MAX_LEVELS = 10_000_000;

    double over(Stretch stretch) {
        long start = Math.max(fromLevel, stretch.first());
        boolean closedForm = !stretch.isListed() && stretch.last() - start > degree;
        long lastListed = closedForm ? start - 1 : stretch.last();
        if (lastListed - stretch.first() > MAX_LEVELS) {
            throw new NotSolvedException("the reward would be summed level by level past the limit of " + MAX_LEVELS
                    + " levels; use tail or cumulative for a threshold that far out");
        }
        Sum sum = Sum.create();
        for (long level = stretch.first(); level <= lastListed; level++) {
            Interruption.check();
            double[] phases = stretch.level(level);
            for (int phase = 0; phase < phases.length; phase++) {
                sum.add(phases[phase] > 0 ? phases[phase] * reward(level, phase) : 0);
            }
        }
        if (closedForm) {
            double[][] sums = stretch.binomialSums(start, degree);
            int[] phases = Vectors.support(sums[0]).stream().toArray();
            requirePolynomials(start, stretch.last(), phases);
            double room = (double) Math.min(stretch.last() - start, 1L << 53) / (degree + 1);
            for (int phase : phases) {
                long reach = degree == 0 ? 0 : (long) Math.min(sums[1][phase] / sums[0][phase], room);
                double[] coefficients = Binomials.fit(steps -> reward(start + steps, phase), degree, reach);
                for (int i = 0; i < coefficients.length; i++) {
                    sum.addProduct(coefficients[i], sums[i][phase]);
                }
            }
        }
        return sum.getAsDouble();
    }

    /** Goes level by level, since a reward may have to build a level's blocks. */
    private void requirePolynomials(long start, long last, int[] phases) {
        double[][] values = new double[phases.length][degree + 1];
        for (int i = 0; i <= degree; i++) {
            for (int k = 0; k < phases.length; k++) {
                values[k][i] = reward(start + i, phases[k]);
            }
        }
        double[][] coefficients = Arrays.stream(values).map(Binomials::through).toArray(double[][]::new);
        for (long ahead = degree + 1L; ahead <= Math.min(last - start, 1L << 40); ahead += 1 + ahead / 2) {
            Interruption.check();
            double[] binomials = Binomials.of((double) ahead, degree);
            double rounding = Math.scalb(64 * Vectors.EPSILON, degree) * Vectors.sum(binomials);
            for (int k = 0; k < phases.length; k++) {
                double miss = Vectors.dot(coefficients[k], binomials) - reward(start + ahead, phases[k]);
                if (Math.abs(miss) > rounding * Vectors.max(values[k])) {
                    throw new InvalidInputException("the reward is no polynomial of degree " + degree + " from level "
                            + fromLevel + " on: see level " + (start + ahead) + ", phase " + (phases[k] + 1));
                }
            }
        }
    }

    private double reward(long level, int phase) {
        double reward = rate.at(level, phase);
        if (!Double.isFinite(reward)) {
            throw new InvalidInputException(
                    "the reward at level " + level + ", phase " + (phase + 1) + " is " + reward);
        }
        return reward;
    }
}
