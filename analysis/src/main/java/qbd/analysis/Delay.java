package qbd.analysis;

import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import qbd.InvalidInputException;
import qbd.NotSolvedException;
import qbd.Stationary;
import qbd.analysis.delay.CheckedDelay;
import qbd.analysis.delay.DelayLaw;
import qbd.modeling.ModelSource;
import qbd.modeling.description.Description;

/**
 * The distribution of a customer's waiting or sojourn time, in steps for a discrete model. Its mean is checked against Little's
 * law. Finding it fails with a {@link NotSolvedException} where that would take more than some seconds.
 */
public final class Delay {
    private static final int HIGHEST_ORDER = 10;

    private final DelayLaw law;

    private final List<String> warnings;
    private final Optional<String> assumption;

    private final Optional<DoubleUnaryOperator> serviceLevel;

    private Delay(CheckedDelay found, Optional<DoubleUnaryOperator> serviceLevel) {
        this.serviceLevel = serviceLevel;
        law = found.law();
        assumption = found.assumption();
        warnings = found.warnings();
    }

    /**
     * {@return the time before service starts, in a queue in Kendall's notation, of those who get in}
     *
     * @throws qbd.InvalidInputException unless the source is in Kendall's notation
     * @throws qbd.NotSolvedException if that would take more than some seconds
     */
    public static Delay waiting(ModelSource source, Stationary pi) {
        Description queue = source.withChain().description();
        CheckedDelay wait = CheckedDelay.waiting(queue, pi);
        return new Delay(wait, Optional.of(time -> CheckedDelay.serviceLevel(queue, pi, time, wait::law)));
    }

    /**
     * {@return the time from arrival to departure} Any model but a queue in Kendall's notation is read as one whose
     * customers arrive with the moves up, and leave in the same order with the moves down.
     *
     * @throws qbd.InvalidInputException unless the level moves by one at a time
     * @throws qbd.NotSolvedException if that would take more than some seconds
     */
    public static Delay sojourn(ModelSource source, Stationary pi) {
        return new Delay(CheckedDelay.sojourn(source.withChain().description(), pi), Optional.empty());
    }

    /** {@return what was assumed of the customers, where the model does not say} */
    public Optional<String> assumption() {
        return assumption;
    }

    /** {@return reasons to doubt that assumption} */
    public List<String> warnings() {
        return warnings;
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
     * {@return the mean of its power, from 1 to 10, or in discrete time to 4}
     *
     * @throws qbd.InvalidInputException if an argument is out of its range
     */
    public double moment(int order) {
        int highest = law.discrete() ? 4 : HIGHEST_ORDER;
        if (order < 1 || order > highest) {
            throw new InvalidInputException(
                    "the order of a delay's moment runs from 1 to " + highest + ", not " + order);
        }
        return law.moment(order);
    }

    /**
     * {@return the probability that it is longer than this} A value below 1e-12 of that at time 0 may have few digits
     * right.
     *
     * @throws qbd.InvalidInputException if an argument is out of its range
     */
    public double tail(double time) {
        return law.tail(required(time));
    }

    /**
     * {@return the share of all arrivals whose service starts within this time} Those who are turned away or give up are not among them.
     *
     * @throws qbd.InvalidInputException unless this is a waiting time, and the time is finite and at least 0
     */
    public double serviceLevel(double time) {
        return serviceLevel
                .orElseThrow(() -> new InvalidInputException("a service level belongs to the waiting time"))
                .applyAsDouble(required(time));
    }

    private static double required(double time) {
        if (!(time >= 0 && time < Double.POSITIVE_INFINITY)) {
            throw new InvalidInputException("a time must be finite and at least 0, not " + time);
        }
        return time;
    }

    /**
     * {@return the shortest time that it stays within with probability p, for p strictly between 0 and 1}
     *
     * @throws qbd.InvalidInputException if an argument is out of its range
     */
    public double quantile(double p) {
        if (!(p > 0 && p < 1)) {
            throw new InvalidInputException("a quantile needs a probability strictly between 0 and 1, not " + p);
        }
        return law.quantile(p);
    }
}
