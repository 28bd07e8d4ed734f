package qbd.internal;

import java.util.function.DoubleUnaryOperator;
import qbd.NotSolvedException;

/** Inverts a distribution with few evaluations, since the logarithm of its tail is nearly straight. */
public final class Quantile {
    /** Below this a probability is taken from the distribution function, since 1 less the tail would cancel. */
    public static final double SMALL = 0.01;

    /** The search ends at this relative width, a little above the rounding error of a tail. */
    private static final double PRECISION = 1e-13;

    /** After so many steps of the Illinois rule the function is taken to have a jump, which bisection finds. */
    private static final int MAX_SECANT_STEPS = 30;

    /** A probability that is this far from the goal counts as no further, so that its logarithm stays finite. */
    private static final double FAR = 1e-6;

    private Quantile() {}

    /** The least x whose cumulative probability is at least p. The bracket always has p between its two ends. */
    static double of(Law law, double p) {
        double mean = law.moment(1);
        DoubleUnaryOperator shortfall = p < SMALL
                ? x -> -Math.log(Math.max(law.cumulative(x) / p, FAR))
                : x -> Math.log(Math.max(law.tail(x) / (1 - p), FAR));
        double low = 0;
        double atLow = shortfall.applyAsDouble(0);
        if (atLow <= 0) {
            return 0;
        }
        double high = Math.max(p < SMALL ? mean : mean * (1 + atLow), Double.MIN_NORMAL);
        double atHigh = shortfall.applyAsDouble(high);
        while (atHigh > 0) {
            low = high;
            atLow = atHigh;
            high *= 2;
            atHigh = shortfall.applyAsDouble(high);
        }
        for (int step = 0, side = 0; high - low > PRECISION * high + Double.MIN_NORMAL; step++) {
            double x = step > MAX_SECANT_STEPS ? (low + high) / 2 : low + (high - low) * atLow / (atLow - atHigh);
            double value = shortfall.applyAsDouble(x);
            if (Double.isNaN(value)) {
                throw new NotSolvedException("the search for the " + p + " quantile lost its accuracy");
            }
            if (Math.abs(value) < PRECISION * (p < SMALL ? 1 : p)) {
                return x;
            }
            if (value > 0) {
                low = x;
                atLow = value;
                atHigh /= side > 0 ? 2 : 1;
            } else {
                high = x;
                atHigh = value;
                atLow /= side < 0 ? 2 : 1;
            }
            side = value > 0 ? 1 : -1;
        }
        return high;
    }
}
