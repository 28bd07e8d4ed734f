package qbd.analysis;

import qbd.RandomVariable;

import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import qbd.InvalidInputException;
import qbd.NotSolvedException;
import qbd.Stationary;
import qbd.analysis.delay.CheckedDelay;
import qbd.modeling.ModelSource;
import qbd.modeling.description.Description;

/**
 * The distribution of a customer's waiting or sojourn time, in steps for a discrete model. Its mean is checked against Little's
 * law. Finding it fails with a {@link NotSolvedException} where that would take more than some seconds.
 */
public final class Delay extends RandomVariable {

    private final List<String> warnings;
    private final Optional<String> assumption;

    private final Optional<DoubleUnaryOperator> serviceLevel;

    private Delay(CheckedDelay found, Optional<DoubleUnaryOperator> serviceLevel) {
        super(found.law()); this.serviceLevel = serviceLevel;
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

    /**
 * {@return the share of all arrivals whose service starts within this time} Those who are turned away or give up are not among them.
     *
     * @throws qbd.InvalidInputException unless this is a waiting time, and the time is finite and at least 0
     */
    public double serviceLevel(double time) {
        return serviceLevel
                .orElseThrow(() -> new InvalidInputException("a service level belongs to the waiting time"))
                .applyAsDouble(requirePoint(time)); }
}
