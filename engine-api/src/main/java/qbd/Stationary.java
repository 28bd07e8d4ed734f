package qbd;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;
import qbd.internal.Diagnostics;
import qbd.internal.Distribution;

/**
 * A stationary distribution. Where levels repeat, moments and tails are closed forms over all of them. A model that was
 * truncated, as {@link Report#truncatedAt} tells, is right only to its tolerance, and has no states beyond the cut. A
 * probability too small for a double is 0. Safe to share between threads.
 */
public final class Stationary {
    static final int MAX_ORDER = 16;

    private final Distribution distribution;
    private final Report report;

    private final Model model;

    Stationary(Model model, Distribution distribution, Report report) {
        this.model = model;
        this.distribution = distribution;
        this.report = report;
    }

    /**
     * {@return the probability of each phase at this level; none beyond the last level, or that of a truncation}
     *
     * @throws InvalidInputException if the level is negative
     */
    public double[] level(long level) {
        return distribution.level(valid(level));
    }

    /**
     * {@return the probability of this level}
     *
     * @throws InvalidInputException if the level is negative
     */
    public double probability(long level) {
        return distribution.probability(valid(level));
    }

    /**
     * {@return the probability of all levels above this one}
     *
     * @throws InvalidInputException if the level is negative
     */
    public double tail(long level) {
        return distribution.above(valid(level));
    }

    /**
     * {@return the same to within an absolute error, which far out in a large model is much quicker}
     *
     * @throws InvalidInputException if the level is negative
     */
    public double tail(long level, double tolerance) {
        if (!(tolerance >= 0)) {
            throw new InvalidInputException("a tolerance must be at least 0, not " + tolerance);
        }
        return distribution.above(valid(level), tolerance);
    }

    /**
     * {@return the probability of this level and all below it}
     *
     * @throws InvalidInputException if the level is negative
     */
    public double cumulative(long level) {
        return distribution.upTo(valid(level));
    }

    /**
     * {@return the lowest level whose {@link #cumulative} probability is at least {@code p}, for p strictly between 0
     * and 1}
     *
     * @throws InvalidInputException if an argument is out of its range
     */
    public long quantile(double p) {
        return new Consistency(distribution, report.errorEstimate()).quantile(RandomVariable.requireShare(p));
    }

    /**
     * {@return the probability of each phase, over all levels} Levels of different sizes are added up by the phase's
     * number.
     */
    public double[] phaseMarginal() {
        return distribution.phaseMarginal(0);
    }

    /** {@return the same over this level and all above it} */
    public double[] phaseMarginal(long fromLevel) {
        return distribution.phaseMarginal(valid(fromLevel));
    }

    /** {@return the mean of the level} */
    public double meanLevel() {
        return distribution.moment(1);
    }

    /** {@return the variance of the level} */
    public double levelVariance() {
        return new Consistency(distribution, report.errorEstimate()).variance();
    }

    /**
     * {@return the mean of the level to this power, from 0 to 16}
     *
     * @throws InvalidInputException if an argument is out of its range
     */
    public double moment(int order) {
        if (order < 0 || order > MAX_ORDER) {
            throw new InvalidInputException("the order of a moment runs from 0 to " + MAX_ORDER + ", not " + order);
        }
        return distribution.moment(order);
    }

    /** {@return the factor by which the tail shrinks per level in the limit; 0 where the levels end} */
    public double decayRate() {
        return distribution.decayRate();
    }

    /**
     * {@return the share of the arrivals that a finite model loses, a batch counting by its size; 0 in an infinite
     * one} Empty if nothing arrives, or the blocks do not tell what arrives at the last level.
     */
    public OptionalDouble lossProbability() {
        return Loss.probability(model, distribution);
    }

    /**
     * {@return the long-run mean of a reward}
     *
     * @throws NotSolvedException if it does not converge
     */
    public double mean(Reward reward) {
        return reward.meanUnder(distribution);
    }

    /**
     * {@return the state of a {@link SparseChain} that an entry of {@link #level} is for}
     *
     * @throws InvalidInputException unless the model is a sparse chain
     */
    public int[] state(long level, int phase) {
        return states().get(level, phase);
    }

    /**
     * {@return the long-run mean of a function of a {@link SparseChain}'s states} For its accuracy see {@link
     * SparseChain#withQuantity}.
     *
     * @throws InvalidInputException unless the model is a sparse chain
     */
    public double meanOf(ToDoubleFunction<int[]> function) {
        Diagnostics.States states = states();
        return distribution.mean((level, phase) -> function.applyAsDouble(states.get(level, phase)), 0, 0);
    }

    /**
     * {@return the probability of a {@link SparseChain}'s state; 0 outside the truncation}
     *
     * @throws InvalidInputException unless the model is a sparse chain
     */
    public double probabilityOf(int... state) {
        return states().probability(state);
    }

    /** {@return the bounds that {@link Method#TWEEDIE} gives; empty after any other method} */
    public Optional<Bounds> bounds() {
        return report.found.extent().ratios().map(Bounds::new);
    }

    private Diagnostics.States states() {
        return report.found
                .extent()
                .table()
                .orElseThrow(() -> new InvalidInputException("only the states of a sparse chain are vectors"));
    }

    /** {@return how it was solved} */
    public Report report() {
        return report;
    }

    private static long valid(long level) {
        return Edges.existing(level, Edges.NONE);
    }
}
