package qbd.analysis;

import qbd.Method;
import qbd.profiles.Prediction;

/** How a method fared in a {@link Comparison}. */
public sealed interface MethodOutcome {
    /** {@return the one that was tried} */
    Method method();

    /** {@return what it was expected to take; for one that does not apply, what the default was} */
    Prediction predicted();

    /**
     * It gave a mean level.
     *
     * @param firstPhase the seconds spent on the repeating levels' matrices
     * @param secondPhase those spent on the rest of the distribution
     * @param checkSeconds those of its checks, which belong to neither
     * @param rate its multiply-adds a second; NaN where they cannot be counted
     * @param predictedSeconds for the iterations that it took, with the checks of a whole solve
     * @param remark what sets this row apart, if anything
     */
    record Solved(
            Method method,
            Prediction predicted,
            int iterations,
            double firstPhase,
            double secondPhase,
            double checkSeconds,
            double predictedSeconds,
            double rate,
            long bytes,
            double residual,
            double meanLevel,
            double relativeBias,
            boolean withinBias,
            String remark)
            implements MethodOutcome {
        /** {@return those of both phases} */
        public double seconds() {
            return firstPhase + secondPhase;
        }
    }

    /** It refused, or ran out of time. */
    record Unsolved(Method method, Prediction predicted, boolean outOfTime, String why) implements MethodOutcome {}
}
