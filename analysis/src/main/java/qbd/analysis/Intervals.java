package qbd.analysis;

import java.util.Arrays;
import org.apache.commons.numbers.core.Sum;
import org.apache.commons.statistics.distribution.TDistribution;
import qbd.internal.Indexed;

/** Takes samples to estimates. Finding the quantile of Student's t is slow, so it is kept. */
record Intervals(double quantile) {
    static Intervals of(int samples, double confidence) {
        return new Intervals(
                samples < 2
                        ? Double.NaN
                        : TDistribution.of(samples - 1.0).inverseSurvivalProbability((1 - confidence) / 2));
    }

    Estimate mean(double[] samples) {
        double mean = Sum.of(samples).getAsDouble() / samples.length;
        double squares =
                Arrays.stream(samples).map(x -> (x - mean) * (x - mean)).sum();
        double half = quantile * Math.sqrt(squares / (samples.length - 1) / samples.length);
        return new Estimate(mean, mean - half, mean + half);
    }

    /** The ratio of two means, by the delta method. */
    Estimate ratio(double[] tops, double[] bottoms) {
        double bottom = mean(bottoms).value();
        double ratio = mean(tops).value() / bottom;
        return mean(Indexed.doubles(tops.length, i -> ratio + (tops[i] - ratio * bottoms[i]) / bottom));
    }
}
