package qbd.internal;

import java.util.Arrays;
import java.util.Optional;

/**
 * Some states of a chain, numbered from 0, with the transitions among them.
 *
 * @param members each one's number in the table
 * @param leaks the rate at which each leaves the others
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Subchain(
        StateTable table, int[] members, CsrMatrix transitions, double[] leaks, Optional<CsrMatrix> reversed) {
    public Subchain(StateTable table, int[] members, CsrMatrix transitions, double[] leaks) {
        this(table, members, transitions, leaks, Optional.empty());
    }

    /** The members are in order. The transposed transitions are shared if they are known, and all states are members. */
    public static Subchain of(StateTable table, CsrMatrix all, Optional<CsrMatrix> reversed, int[] members) {
        double[] leaks = new double[members.length];
        return new Subchain(
                table,
                members,
                members.length == all.rows() ? all : CsrMatrix.among(all, table.size(), members, leaks),
                leaks,
                reversed.filter(_ -> members.length == all.rows()));
    }

    /** A number for each state, and an estimate of its absolute error. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    public record Numbers(double[] values, double[] errors) {
        public static Numbers exact(double[] values) {
            return new Numbers(values, new double[values.length]);
        }

        /** These minus others. Infinity less infinity is NaN. */
        public Numbers less(Numbers others) {
            Numbers difference = exact(new double[values.length]);
            Arrays.setAll(difference.values, i -> values[i] - others.values[i]);
            Arrays.setAll(difference.errors, i -> errors[i] + others.errors[i]);
            return difference;
        }
    }

    /** What is done with a vector over time. */
    public enum Flow {
        /** A distribution is carried forward. */
        FORWARD,
        /** The same, and after its entries come the times spent in each state. It takes no implicit steps. */
        FORWARD_SUMMING,
        /** Each state gets the mean value of the state that it has come to. */
        BACKWARD,
        /** Each state gets the sum of that mean over the time. */
        INTEGRAL;

        public boolean isForward() {
            return this == FORWARD || this == FORWARD_SUMMING;
        }
    }

    /**
     * A vector after some time.
     *
     * @param relative the error of each entry beside itself
     * @param absolute a further error: of the sum for a distribution, and else of each entry
     * @param implicitStep the longest step that was taken by linear solves; 0 if there was none
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    public record Evolved(double[] values, double relative, double absolute, long steps, double implicitStep) {}
}
