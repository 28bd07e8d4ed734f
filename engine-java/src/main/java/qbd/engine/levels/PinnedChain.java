package qbd.engine.levels;

import qbd.NotSolvedException;
import qbd.internal.Perturbation;

/**
 * Finitely many numbered states of a chain, factored so as to tell what is accumulated from each until the chain comes to one of
 * them, the anchor, or a passage arrives. A transition past a cut counts as one to the anchor. With a likely state for the anchor,
 * the differences between neighbours keep their digits even where a passage takes ages.
 */
public interface PinnedChain {
    /** In place of a transition's target: the passage ends. */
    int ARRIVED = -1;
    /** It goes past a cut. */
    int CUT = -2;
    /** It is new, and leads where the chain was not solved. */
    int UNKNOWN = -3;

    /** Takes the derivative of a transition's rate. */
    interface Sink {
        void to(int parameter, double derivative, int target);
    }

    int size();

    int anchor();

    /** The entry of the anchor is what its excursions accumulate, for each unit of time that is spent in it. */
    double[] accumulated(double[] rates);

    /** The rate at which each state arrives. */
    double[] arriving();

    /** The rate at which each other state moves to the anchor, or past a cut. */
    double[] returning();

    boolean isAtCut(int state);

    void derivatives(int state, Perturbation derivatives, Sink sink);

    /** The relative error of what is accumulated. */
    double error();

    static NotSolvedException lost(String evidence) {
        return new NotSolvedException(
                "the derivatives lost their accuracy: " + evidence + ". A sweep shows the trend without them");
    }

    static NotSolvedException trapped() {
        return new NotSolvedException(
                "there are no derivatives: from some states the chain takes for ever, or longer than a double can tell");
    }
}
