package qbd.analysis;

import java.util.Arrays;
import qbd.InvalidInputException;

/** A mean of independent samples, with its confidence interval by Student's t. */
public record Estimate(double value, double low, double high) {
    /**
     * {@return that of these samples}
     *
     * @throws InvalidInputException unless there are two or more, all finite, and the confidence lies between 0 and 1
     */
    public static Estimate of(double[] samples, double confidence) {
        if (samples.length < 2
                || !Arrays.stream(samples).allMatch(Double::isFinite)
                || !(confidence > 0 && confidence < 1)) {
            throw new InvalidInputException(
                    "an interval needs at least two finite values, and a confidence between 0 and 1");
        }
        return Intervals.of(samples.length, confidence).mean(samples);
    }

    /** {@return half the length of the interval} */
    public double halfWidth() {
        return (high - low) / 2;
    }

    Estimate within(double least, double most) {
        return new Estimate(Math.clamp(value, least, most), Math.max(least, low), Math.min(most, high));
    }
}
