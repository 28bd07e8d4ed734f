package qbd.internal;

import java.util.Optional;
import qbd.Matrix;

/** The distribution of a time or an amount, as an engine gives it. */
public interface Law {
    double moment(int order);

    double tail(double x);

    /** One less the tail, but right beside itself where that is small. */
    double cumulative(double x);

    /** The absolute error that tails have beyond the solve's relative one. */
    default double tailError() {
        return 0;
    }

    /** The probability of outlasting an Erlang time with this mean. */
    double erlangTail(double mean, int stages);

    Optional<PhaseType> phaseType();

    /** Its start may sum to less than 1. The rates have no diagonal. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record PhaseType(double[] start, Matrix rates, double[] exits) {}
}
