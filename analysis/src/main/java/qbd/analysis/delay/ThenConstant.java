package qbd.analysis.delay;

import java.util.stream.IntStream;
import org.apache.commons.numbers.combinatorics.BinomialCoefficientDouble;
import qbd.internal.Law;

/** A delay, and then a constant time. */
record ThenConstant(Law first, double time) implements Law {
    /** The time is the inverse of a rate, and may have been rounded up by this share. */
    private static final double ROUNDING = 1e-15;

    @Override
    public double moment(int order) {
        return IntStream.rangeClosed(0, order)
                .mapToDouble(k -> BinomialCoefficientDouble.value(order, k)
                        * Math.pow(time, order - k)
                        * (k == 0 ? 1 : first.moment(k)))
                .sum();
    }

    @Override
    public double variance() {
        return first.variance();
    }

    @Override
    public double tail(double limit) {
        return limit < time * (1 - ROUNDING) ? 1 : first.tail(Math.max(0, limit - time));
    }

    @Override
    public double cumulative(double limit) {
        return limit < time * (1 - ROUNDING) ? 0 : first.cumulative(Math.max(0, limit - time));
    }

    @Override
    public double quantile(double p) {
        return time + first.quantile(p);
    }
}
