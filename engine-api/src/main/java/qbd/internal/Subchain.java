package qbd.internal;

/**
 * Some states of a chain, numbered from 0, with the transitions among them.
 *
 * @param members each one's number in the table
 * @param leaks the rate at which each leaves the others
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Subchain(StateTable table, int[] members, CsrMatrix transitions, double[] leaks) {
    public static Subchain of(StateTable table, TransitionList all, int[] members) {
        double[] leaks = new double[members.length];
        return new Subchain(table, members, CsrMatrix.among(all, table.size(), members, leaks), leaks);
    }

    /** A number for each state, and an estimate of its absolute error. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    public record Numbers(double[] values, double[] errors) {
        public static Numbers exact(double[] values) {
            return new Numbers(values, new double[values.length]);
        }
    }

    /** What is done with a vector over time. */
    public enum Flow {
        /** A distribution is carried forward. */
        FORWARD,
        /** Each state gets the mean value of the state that it has come to. */
        BACKWARD,
        /** Each state gets the sum of that mean over the time. */
        INTEGRAL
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
