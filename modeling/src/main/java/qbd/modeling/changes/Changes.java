package qbd.modeling.changes;

import qbd.Reward;

/** Changes of a model's rates, of either sign, for each of some parameters: its derivatives, or a perturbation. */
public interface Changes {
    /** Takes the change of one transition. NaN marks a parameter by which there is no derivative. */
    interface Sink {
        /** A transition is new if its rate is 0 now. The array is good only for the call. */
        void to(int parameter, double change, boolean isNew, double[] target);
    }

    /** The transitions out of the state that has these values of the variables. */
    void from(double[] state, Sink sink);

    /** By how much a variable must rise from this state until the changes stay the same; infinite if that is not proved. */
    double steadyAfter(double[] state, int rising);

    /** The change of {@link Reward#offered}, or of {@link Reward#lost}, in a source that tells what arrives. */
    default Reward.Rate arrivals(int parameter, boolean lost) {
        return (_, _) -> 0;
    }
}
