package qbd.internal;

import java.util.Optional;
import qbd.Matrix;

/** The distribution of a time or an amount, behind a {@link qbd.RandomVariable}, which documents the methods. */
public interface Law {
    double moment(int order);

    double tail(double x);

    double cumulative(double x);

    default double variance() {
        return Math.max(0, moment(2) - Math.pow(moment(1), 2));
    }

    default double quantile(double p) {
        return Quantile.of(this, p);
    }

    default int highestOrder() {
        return 10;
    }

    /** For a wait: the same as {@link #cumulative}, without the customers who gave up. */
    default double served(double time) {
        return cumulative(time);
    }

    /** The law of a fluid's level, or of a delay that comes from one. */
    interface OfFluid extends Law {
        int HIGHEST_ORDER = 20;

        @Override
        default int highestOrder() {
            return HIGHEST_ORDER;
        }

        /** The probability of outlasting an Erlang time with this mean. */
        double erlangTail(double mean, int stages);

        Optional<PhaseType> phaseType();
    }

    /** Its start may sum to less than 1. The rates have no diagonal. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record PhaseType(double[] start, Matrix rates, double[] exits) {}
}
