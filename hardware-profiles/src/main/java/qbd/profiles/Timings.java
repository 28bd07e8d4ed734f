package qbd.profiles;

import java.util.List;

/** Repeated timings of one thing. A busy spell only ever slows it, so the quicker ones count. */
final class Timings {
    private Timings() {}

    private static double quantile(List<Double> seconds, double share) {
        return seconds.stream().sorted().toList().get((int) Math.round(share * (seconds.size() - 1)));
    }

    static double lowerQuartile(List<Double> seconds) {
        return quantile(seconds, 0.25);
    }

    static double median(List<Double> values) {
        return quantile(values, 0.5);
    }

    /** Half of the distance between the quartiles, as a share of the median. */
    static double spread(List<Double> seconds) {
        return (quantile(seconds, 0.75) - lowerQuartile(seconds)) / 2 / median(seconds);
    }
}
