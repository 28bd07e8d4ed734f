package qbd.modeling.fitting;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import org.apache.commons.statistics.distribution.ContinuousDistribution;
import qbd.internal.Indexed;
import qbd.internal.PoissonWeights;

/**
 * A distribution in bins of equal ratio, so that a fit costs the same for any number of samples.
 *
 * @param edges the upper end of each bin
 * @param centres the mean within each. The first starts at 0, and counts as its upper end, lest a fit be stiff
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Shape(double[] edges, double[] centres, double[] weights) {
    private static final int BINS = 160;
    private static final double LOWEST = 0.01;

    private static double[] edges(double from, double to) {
        return Indexed.doubles(BINS, i -> from * Math.pow(to / from, i / (BINS - 1.0)));
    }

    static Shape of(double[] times, double mean) {
        DoubleSummaryStatistics range = Arrays.stream(times).summaryStatistics();
        Shape shape = new Shape(
                edges(Math.max(LOWEST * mean, range.getMin()), range.getMax()), new double[BINS], new double[BINS]);
        for (double time : times) {
            int bin = shape.bin(time);
            shape.weights[bin] += 1.0 / times.length;
            shape.centres[bin] += time / times.length;
        }
        Arrays.setAll(
                shape.centres,
                i -> i > 0 && shape.weights[i] > 0 ? shape.centres[i] / shape.weights[i] : shape.edges[i]);
        return shape;
    }

    static Shape of(ContinuousDistribution law, double mean) {
        double[] edges = edges(
                Math.max(LOWEST * mean, law.inverseCumulativeProbability(1e-6)), law.inverseSurvivalProbability(1e-6));
        return new Shape(
                edges,
                Indexed.doubles(BINS, i -> Math.sqrt(edges[Math.max(0, i - 1)] * edges[i])),
                Indexed.doubles(BINS, i -> law.probability(i == 0 ? 0 : edges[i - 1], edges[i])));
    }

    int bin(double time) {
        int found = Arrays.binarySearch(edges, time);
        return Math.min(BINS - 1, found < 0 ? -found - 1 : found);
    }

    /** The probability above each edge. */
    public double[] tails() {
        return PoissonWeights.sumsAfter(weights);
    }

    /** The largest difference between the two distribution functions. */
    double distance(Mixture fit) {
        double[] tails = tails();
        return Indexed.max(BINS, i -> Math.abs(tails[i] - fit.tail(edges[i])));
    }
}
