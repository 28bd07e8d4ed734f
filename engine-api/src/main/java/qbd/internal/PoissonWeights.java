package qbd.internal;

import java.util.Arrays;
import java.util.function.LongToDoubleFunction;
import java.util.stream.LongStream;

/**
 * The Poisson probabilities that are not negligible, by recurrence from the mode (Fox and Glynn, 1988). They are listed
 * only once one near the mean is asked for, so a huge mean costs nothing until then. Not for several threads.
 */
public final class PoissonWeights {
    /** The cut for a sum whose other factors may span the whole range of a double. */
    public static final double ALL = 1e-300;

    private final double mean;
    private final double cut;
    private final long first;
    private long last;
    private double[] weights = new double[0];
    private double[] tails = new double[0];

    /** @param cut the share of the largest weight below which one is left out */
    public PoissonWeights(double mean, double cut) {
        this.mean = mean;
        this.cut = cut;
        // By the bounds of Chernoff and Bernstein.
        double exponent = -Math.log(cut);
        double spread = Math.sqrt(2 * exponent * mean);
        first = (long) Math.max(0, mean - spread);
        last = (long) (mean + spread + exponent + 2);
    }

    /** No later weight counts. It comes down a little when they are listed. */
    public long last() {
        return last;
    }

    /** Lists them now, so that {@link #last} is exact. */
    public PoissonWeights listed() {
        if (weights.length == 0) {
            int mode = (int) ((long) mean - first);
            double[] terms = new double[(int) (last - first) + 1];
            terms[mode] = 1;
            for (int i = mode; i > 0; i--) {
                terms[i - 1] = terms[i] * (double) (first + i) / mean;
            }
            int end = mode + 1;
            for (; end < terms.length && terms[end - 1] > cut * Math.min(1, mean); end++) {
                terms[end] = terms[end - 1] * mean / (double) (first + end);
            }
            double total = Arrays.stream(terms).sum();
            weights = Arrays.stream(terms, 0, end).map(term -> term / total).toArray();
            tails = sumsAfter(weights);
            last = first + end - 1;
        }
        return this;
    }

    public double at(long count) {
        return count < first || count > listed().last ? 0 : weights[(int) (count - first)];
    }

    /** The probability of a larger count. */
    public double above(long count) {
        if (count < first) {
            return 1;
        }
        return count > listed().last ? 0 : tails[(int) (count - first)];
    }

    /** The sum of {@link #above} over all larger counts. */
    public double aboveAfter(long count) {
        return count < first
                ? mean - (double) (count + 1)
                : LongStream.rangeClosed(count + 1, listed().last)
                        .mapToDouble(this::above)
                        .sum();
    }

    /** The weighted sum of these values, over the counts below a limit. */
    public double sum(LongToDoubleFunction value, long limit) {
        return limit <= first
                ? 0
                : LongStream.range(first, Math.min(limit, listed().last + 1))
                        .mapToDouble(count -> at(count) * value.applyAsDouble(count))
                        .sum();
    }

    /** For each index, the sum of the entries after it. */
    public static double[] sumsAfter(double[] terms) {
        double[] sums = new double[terms.length];
        for (int i = terms.length - 2; i >= 0; i--) {
            sums[i] = sums[i + 1] + terms[i + 1];
        }
        return sums;
    }
}
