package qbd.analysis;

import java.util.List;
import java.util.Optional;
import qbd.InvalidInputException;
import qbd.NotSolvedException;
import qbd.RandomVariable;
import qbd.Stationary;
import qbd.analysis.delay.CheckedDelay;
import qbd.analysis.means.SolvedModel;
import qbd.internal.Law;
import qbd.modeling.ModelSource;

/**
 * The distribution of a customer's waiting or sojourn time, in steps for a discrete model. Its mean is checked against Little's
 * law. Finding it fails with a {@link NotSolvedException} where that would take more than some seconds.
 */
public final class Delay extends RandomVariable {

    final Law law;
    private final CheckedDelay found;
    private final Optional<SolvedModel> queue;

    /** @param queue if this is its waiting time */
    Delay(CheckedDelay found, Optional<SolvedModel> queue) {
        super(found.law());
        law = found.law();
        this.found = found;
        this.queue = queue;
    }

    /**
     * {@return the time before service starts, in a queue in Kendall's notation, of those who get in}
     *
     * @throws qbd.InvalidInputException unless the source is in Kendall's notation
     * @throws qbd.NotSolvedException if that would take more than some seconds
     */
    public static Delay waiting(ModelSource source, Stationary pi) {
        return Evaluation.given(source, pi).waiting();
    }

    /**
     * {@return the time from arrival to departure} See {@link Evaluation#sojourn}.
     *
     * @throws qbd.InvalidInputException unless the level moves by one at a time
     * @throws qbd.NotSolvedException if that would take more than some seconds
     */
    public static Delay sojourn(ModelSource source, Stationary pi) {
        return Evaluation.given(source, pi).sojourn();
    }

    /** {@return what was assumed of the customers, where the model does not say} */
    public Optional<String> assumption() {
        return found.assumption();
    }

    /** {@return reasons to doubt that assumption} */
    public List<String> warnings() {
        return found.warnings();
    }

    /**
     * {@return the share of all arrivals whose service starts within this time} Those who are turned away or give up are not among them.
     *
     * @throws qbd.InvalidInputException unless this is a waiting time, and the time is finite and at least 0
     */
    public double serviceLevel(double time) {
        return CheckedDelay.serviceLevel(
                queue.orElseThrow(() -> new InvalidInputException("a service level belongs to the waiting time")),
                requirePoint(time),
                () -> law);
    }
}
