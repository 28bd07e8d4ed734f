package qbd.linalg.kernels;

import java.util.Arrays;
import qbd.internal.CsrMatrix;
import qbd.internal.Memory;

/**
 * A sparse matrix for many products, with each row padded to groups of four entries. A product is then one long loop,
 * where a short loop for each row would cost more than its arithmetic.
 */
public final class FourAtATime {
    private final int[] firstGroup;
    private final int[] rows;
    private final int[] columns;
    private final double[] values;

    /** The matrix over a divisor, with this diagonal added. */
    public FourAtATime(CsrMatrix matrix, double divisor, double[] diagonal) {
        int n = matrix.rows();
        firstGroup = new int[n + 1];
        for (int i = 0; i < n; i++) {
            firstGroup[i + 1] = firstGroup[i] + (matrix.endOf(i) - matrix.firstOf(i)) / 4 + 1;
        }
        Memory.requireHeap(
                firstGroup[n] > Integer.MAX_VALUE / 4 ? Double.MAX_VALUE : 52.0 * firstGroup[n],
                "the steps of " + n + " states");
        rows = new int[firstGroup[n]];
        columns = new int[4 * rows.length];
        values = new double[columns.length];
        for (int i = 0; i < n; i++) {
            Arrays.fill(rows, firstGroup[i], firstGroup[i + 1], i);
            int at = 4 * firstGroup[i];
            Arrays.fill(columns, at, 4 * firstGroup[i + 1], i);
            values[at++] = diagonal[i];
            for (int transition = matrix.firstOf(i); transition < matrix.endOf(i); transition++) {
                columns[at] = matrix.target(transition);
                values[at++] = matrix.rate(transition) / divisor;
            }
        }
    }

    public int terms() {
        return values.length;
    }

    /** Some rows of the product with a vector that is not negative, without the numbers near underflow, which are slow. */
    public void multiply(double[] x, double[] into, int from, int to) {
        Arrays.fill(into, from, to, 0);
        for (int group = firstGroup[from], end = firstGroup[to]; group < end; group++) {
            int k = 4 * group;
            double sum = (values[k] * x[columns[k]] + values[k + 1] * x[columns[k + 1]])
                    + (values[k + 2] * x[columns[k + 2]] + values[k + 3] * x[columns[k + 3]]);
            if (sum > Vectors.TINY) {
                into[rows[group]] += sum;
            }
        }
    }
}
