package qbd.analysis.delay;

import java.util.stream.IntStream;
import org.apache.commons.numbers.combinatorics.BinomialCoefficientDouble;
import qbd.internal.Quantile;

/** The distribution of a delay. */
public interface DelayLaw {
    boolean discrete();

    double moment(int order);

    /** The probability of a delay longer than this. */
    double tail(double time);

    /** One less that, but right beside itself where it is small. */
    double cumulative(double time);

    /** The same without the customers who gave up. */
    default double served(double time) {
        return cumulative(time);
    }

    /** The shortest time that a share p of the delays do not pass. */
    default double quantile(double p) {
        double found = Quantile.of(this::tail, this::cumulative, moment(1), p);
        // The search ends somewhere on the step.
        return discrete() ? Math.floor(found) : found;
    }

    default double variance() {
        return Math.max(0, moment(2) - moment(1) * moment(1));
    }

    /** A delay, and then a constant time. */
    record Longer(DelayLaw first, double time) implements DelayLaw {
        @Override
        public boolean discrete() {
            return false;
        }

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
            return isTooSoon(limit) ? 1 : first.tail(Math.max(0, limit - time));
        }

        @Override
        public double cumulative(double limit) {
            return isTooSoon(limit) ? 0 : first.cumulative(Math.max(0, limit - time));
        }

        /** The time is the inverse of a rate, and may have been rounded up. */
        private boolean isTooSoon(double limit) {
            return limit < time * (1 - 1e-15);
        }

        @Override
        public double quantile(double p) {
            return time + first.quantile(p);
        }
    }
}
