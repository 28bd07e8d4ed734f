package qbd;

import java.util.Optional;
import qbd.internal.Law;
import qbd.internal.Quantile;
import qbd.internal.RowSums;

/** The distribution of a time or of an amount of fluid. It may be 0 with some probability. Immutable. */
public final class ContinuousDistribution {
    private static final int HIGHEST_ORDER = 20;

    private final Law law;

    ContinuousDistribution(Law law) {
        this.law = law;
    }

    /** {@return the mean} */
    public double mean() {
        return moment(1);
    }

    /** {@return the variance} */
    public double variance() {
        return Math.max(0, moment(2) - Math.pow(mean(), 2));
    }

    /**
     * {@return the mean of its power, from 1 to 20}
     *
     * @throws InvalidInputException if the order is out of its range
     */
    public double moment(int order) {
        return law.moment(requireOrder(order));
    }

    static int requireOrder(int order) {
        if (order < 1 || order > HIGHEST_ORDER) {
            throw new InvalidInputException("the order of a moment runs from 1 to " + HIGHEST_ORDER + ", not " + order);
        }
        return order;
    }

    static double requirePoint(double x) {
        if (!(x >= 0 && x < Double.POSITIVE_INFINITY)) {
            throw new InvalidInputException("a time or a level must be finite and at least 0, not " + x);
        }
        return x;
    }

    /**
     * {@return the probability of a larger value} For a class that others can overtake it is right to about 1e-9, and not relative to itself.
     *
     * @throws InvalidInputException if x is negative or not finite
     * @throws NotSolvedException if it cannot be found that accurately
     */
    public double tail(double x) {
        return Math.clamp(law.tail(requirePoint(x)), 0, 1);
    }

    /**
     * {@return the probability of this value or a smaller one} Unlike 1 − {@link #tail}, it keeps its digits where it is small.
     *
     * @throws InvalidInputException if x is negative or not finite
     * @throws NotSolvedException if it cannot be found accurately
     */
    public double cumulative(double x) {
        return Math.clamp(law.cumulative(requirePoint(x)), 0, 1);
    }

    /**
     * {@return the probability that it is larger than an Erlang time with this mean} That nears the tail as the stages grow.
     *
     * @throws InvalidInputException unless the mean is at least 0, and there are 1 to 5000 stages
     */
    public double erlangTail(double mean, int stages) {
        if (stages < 1 || stages > 5_000) {
            throw new InvalidInputException("an Erlang time takes 1 to 5000 stages, not " + stages);
        }
        return requirePoint(mean) == 0 ? tail(0) : Math.clamp(law.erlangTail(mean, stages), 0, 1);
    }

    /**
     * {@return the least value that it stays within with probability p}
     *
     * @throws InvalidInputException unless p is strictly between 0 and 1
     * @throws NotSolvedException if the tail is not accurate enough there
     */
    public double quantile(double p) {
        if (!(p > 0 && p < 1)) {
            throw new InvalidInputException("a quantile needs a probability strictly between 0 and 1, not " + p);
        }
        if (law.phaseType().isEmpty() && Math.min(p, 1 - p) < 1e-5) {
            throw new NotSolvedException(
                    "for a class that others can overtake, quantiles reach from 0.00001 to 0.99999");
        }
        return Quantile.of(this::tail, this::cumulative, mean(), p);
    }

    /** {@return its start as a phase-type distribution, unless it is none} What that lacks of 1 is the probability of 0. */
    public Optional<double[]> phaseTypeStart() {
        return law.phaseType().map(form -> form.start().clone());
    }

    /** {@return the generator of that distribution} */
    public Optional<Matrix> phaseTypeGenerator() {
        return law.phaseType().map(form -> {
            double[] moves = RowSums.sum(form.rates());
            return Matrix.of(
                    moves.length,
                    moves.length,
                    (i, j) -> i == j
                            ? -(moves[i] + form.exits()[i])
                            : form.rates().get(i, j));
        });
    }
}
