package qbd;

import qbd.internal.Law;

/** The distribution of a time or an amount. It may be 0 with some probability. Immutable. */
public abstract class RandomVariable {
    private final Law law;

    /** For qbd's own modules. */
    @SuppressWarnings("exports")
    protected RandomVariable(Law law) {
        this.law = law;
    }

    /** For qbd's own modules; its type is not exported, and may change. */
    @SuppressWarnings("exports")
    public final Law law() {
        return law;
    }

    /** {@return the mean} */
    public double mean() {
        return moment(1);
    }

    /** {@return the variance} */
    public double variance() {
        return law.variance();
    }

    /**
     * {@return the mean of its power} The order runs from 1 to 10; in discrete time to 4, and in a
     * {@link ContinuousDistribution} to 20.
     *
     * @throws InvalidInputException if the order is out of its range
     */
    public double moment(int order) {
        return law.moment(requireOrder(order, law.highestOrder()));
    }

    static int requireOrder(int order, int highest) {
        if (order < 1 || order > highest) {
            throw new InvalidInputException("the order of a moment runs from 1 to " + highest + ", not " + order);
        }
        return order;
    }

    /**
     * {@return the same number}
     *
     * @throws InvalidInputException if it is negative or not finite
     */
    protected static double requirePoint(double x) {
        if (!(x >= 0 && x < Double.POSITIVE_INFINITY)) {
            throw new InvalidInputException("a time or a level must be finite and at least 0, not " + x);
        }
        return x;
    }

    /**
     * {@return the probability of a larger value} For a class that others can overtake it is right to about 1e-9, and
     * not relative to itself. In a queue's delay, a value below 1e-12 of that at 0 may have few digits right.
     *
     * @throws InvalidInputException if x is negative or not finite
     * @throws NotSolvedException if it cannot be found that accurately
     */
    public double tail(double x) {
        return Math.clamp(law.tail(requirePoint(x)), 0, 1);
    }

    /**
     * {@return the probability of this value or a smaller one} Unlike 1 − {@link #tail}, it keeps its digits where it is
     * small.
     *
     * @throws InvalidInputException if x is negative or not finite
     * @throws NotSolvedException if it cannot be found accurately
     */
    public double cumulative(double x) {
        return Math.clamp(law.cumulative(requirePoint(x)), 0, 1);
    }

    /**
     * {@return the least value that it stays within with probability p}
     *
     * @throws InvalidInputException unless p is strictly between 0 and 1
     * @throws NotSolvedException if the tail is not accurate enough there
     */
    public double quantile(double p) {
        return law.quantile(requireShare(p));
    }

    static double requireShare(double p) {
        if (!(p > 0 && p < 1)) {
            throw new InvalidInputException("a quantile needs a probability strictly between 0 and 1, not " + p);
        }
        return p;
    }
}
