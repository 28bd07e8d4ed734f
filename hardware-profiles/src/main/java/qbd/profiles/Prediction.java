package qbd.profiles;

import java.util.OptionalDouble;
import qbd.Method;

/**
 * What a method is expected to take on one backend.
 *
 * @param steps its iterations, folds or levels
 * @param seconds those of the first solve in a new process, as a command runs it
 * @param warmSeconds those of a later one in the same process
 * @param bytes its peak memory, beyond the model's
 * @param largestBlock the most phases that would fit, in a model of the same shape; 0 without dense blocks
 * @param printedStep the multiply-adds of a step that its paper prints, if it does
 * @param printedBytes likewise its memory
 */
public record Prediction(
        Method method,
        Rates rates,
        Range steps,
        double stepSeconds,
        double stepMultiplyAdds,
        Range seconds,
        Range warmSeconds,
        double bytes,
        double modelBytes,
        boolean fits,
        int largestBlock,
        OptionalDouble printedStep,
        OptionalDouble printedBytes) {
    /** A number that is not known exactly. */
    public record Range(double least, double likely, double most) {}
}
