package qbd.analysis;

import qbd.InvalidInputException;

/**
 * Whether a queue in Kendall's notation is simulated, and how closely.
 *
 * @param precision the half-width of an interval that is aimed at, as a share of its figure
 * @param seed the same one gives the same result, on any number of threads
 * @param confidence of the intervals
 */
public record Sampling(Sampling.When when, double precision, long seed, double confidence) {
    /** Only where an exact answer would take too long, to half a percent, with intervals at 95%. */
    public static final Sampling USUAL = new Sampling(When.IF_NEEDED, 0.005, 1, 0.95);

    /** When to simulate. */
    public enum When {
        /** A queue that has no exact answer in bearable time is refused. */
        NEVER,
        IF_NEEDED,
        /** Even where there is an exact answer, which for a G is that of a fit. */
        ALWAYS
    }

    /** Throws {@link InvalidInputException} if a number is out of its range. */
    public Sampling {
        if (!(precision >= 1e-4 && precision <= 0.5) || !(confidence > 0 && confidence < 1)) {
            throw new InvalidInputException(
                    "the precision lies between 0.0001 and 0.5, and the confidence between 0 and 1");
        }
    }

    /** {@return the same at other times} */
    public Sampling with(When other) {
        return new Sampling(other, precision, seed, confidence);
    }
}
