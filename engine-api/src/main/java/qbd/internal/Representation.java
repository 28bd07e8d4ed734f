package qbd.internal;

import java.util.Locale;
import qbd.Matrix;

/** A distribution as a start and a matrix, whose closing vector is all ones. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Representation(double[] start, Matrix matrix) {
    /** The number in a queue or its sojourn time, with entries of any sign or of phase type. */
    public enum Kind {
        NUMBER_GEOMETRIC,
        NUMBER_PHASE_TYPE,
        SOJOURN_EXPONENTIAL,
        SOJOURN_PHASE_TYPE;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }
}
