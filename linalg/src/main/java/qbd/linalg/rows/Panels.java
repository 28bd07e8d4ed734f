package qbd.linalg.rows;

import java.util.Arrays;
import qbd.internal.DenseStorage;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;

/**
 * Copies parts of a matrix on the heap into a backend's memory, each row as a column. For twice the precision it cuts
 * each entry in two (Ozaki, Ogita, Oishi and Rump, 2012): heads are short multiples of one power of two, so that any
 * sum of their products is exact.
 *
 * @param starts where each row begins in its array
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Panels(double[][] high, double[][] low, int[] starts, int columns) {
    static Panels of(Rows rows) {
        return new Panels(rows.high, rows.low, new int[rows.count()], rows.columns());
    }

    /** The transpose of a full block, without a copy. */
    static Panels ofColumns(DenseStorage block) {
        double[][] high = new double[block.columns()][];
        double[][] low = new double[high.length][];
        int[] starts = new int[high.length];
        Arrays.fill(high, block.entries());
        Arrays.fill(low, Rows.PLAIN);
        Arrays.setAll(starts, j -> j * block.rows());
        return new Panels(high, low, starts, block.rows());
    }

    int count() {
        return high.length;
    }

    /** The part with this corner, and the shape of the target's transpose. */
    Dense copy(int row, int column, Dense into) {
        for (int i = 0; i < into.columns(); i++) {
            into.buffer().write(into.at(0, i), high[row + i], starts[row + i] + column, into.rows());
        }
        return into;
    }

    /** For products whose sums run along the rows. */
    void cutByRows(int row, int column, Dense heads, Dense tails) {
        double[] entries = new double[heads.rows()];
        double[] head = new double[entries.length];
        for (int i = 0; i < heads.columns(); i++) {
            read(row + i, column, entries);
            double rounder = rounder(Vectors.max(entries), entries.length);
            for (int j = 0; j < entries.length; j++) {
                double lead = (entries[j] + rounder) - rounder;
                entries[j] -= lead;
                head[j] = lead;
            }
            write(row + i, column, head, entries, i, heads, tails);
        }
    }

    /** For products whose sums run down the columns. */
    void cutByColumns(int column, Dense heads, Dense tails) {
        double[] entries = new double[heads.rows()];
        double[] head = new double[entries.length];
        double[] rounders = new double[entries.length];
        for (int i = 0; i < count(); i++) {
            read(i, column, entries);
            // The sum is at least the largest, and quicker to find.
            for (int j = 0; j < entries.length; j++) {
                rounders[j] += Math.abs(entries[j]);
            }
        }
        for (int j = 0; j < rounders.length; j++) {
            rounders[j] = rounder(rounders[j], 1);
        }
        for (int i = 0; i < count(); i++) {
            read(i, column, entries);
            for (int j = 0; j < entries.length; j++) {
                double lead = (entries[j] + rounders[j]) - rounders[j];
                entries[j] -= lead;
                head[j] = lead;
            }
            write(i, column, head, entries, i, heads, tails);
        }
    }

    private void read(int row, int column, double[] into) {
        System.arraycopy(high[row], starts[row] + column, into, 0, into.length);
    }

    private void write(int row, int column, double[] head, double[] tail, int to, Dense heads, Dense tails) {
        heads.write(to, head);
        if (low[row].length > 0) {
            System.arraycopy(low[row], column, head, 0, head.length);
            Vectors.addTo(tail, 1, head);
        }
        tails.write(to, tail);
    }

    /** Adding this and taking it away rounds to half the bits that a sum of so many terms of that size can spare. */
    private static double rounder(double largest, int terms) {
        int bits = (52 - (32 - Integer.numberOfLeadingZeros(terms - 1))) / 2;
        return Math.scalb(1.5, Math.getExponent(largest) + 53 - bits);
    }
}
