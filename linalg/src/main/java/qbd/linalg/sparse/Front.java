package qbd.linalg.sparse;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import qbd.linalg.kernels.Buffer;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.FullKernels;

/**
 * The dense matrix in which one node is eliminated, by rows, with each row's leak in one more column. A pivot is the sum of the rest
 * of its row, so nothing is subtracted unless an entry is negative. Small fronts stay in plain loops, and large ones give their
 * updates to the backend's product.
 */
final class Front {
    /** With fewer rows left, or fewer pivots, copying for a product costs more than it gains. */
    private static final int MIN_REST = 56;

    private static final int MIN_PIVOTS = 12;

    /** The rows of one product. */
    private static final int CHUNK = 512;

    double[][] rows = new double[0][];

    private final FullKernels memory;
    private final int largest;
    private double[] inverses = new double[0];
    private int size;
    private @Nullable Buffer scratch;

    Front(FullKernels memory, int largest) {
        this.memory = memory;
        this.largest = largest;
    }

    void clear(int newSize) {
        size = newSize;
        if (size > rows.length) {
            // Growing by small steps would leave much garbage.
            int room = size > largest / 3 ? largest : size + size / 2;
            rows = new double[room][room + 1];
            inverses = new double[room];
            return;
        }
        for (int i = 0; i < size; i++) {
            Arrays.fill(rows[i], 0, size + 1, 0);
        }
    }

    /**
     * Leaves multipliers below the diagonal, and pivots on it.
     *
     * @return the first row whose pivot is 0, or −1
     */
    int eliminate(int pivots, FullKernels.Product product) {
        int panel = size > 400 ? 64 : 32;
        for (int from = 0; from < pivots; from += panel) {
            int to = Math.min(pivots, from + panel);
            for (int i = from; i < to; i++) {
                double[] row = rows[i];
                reduce(row, from, i, size + 1);
                double pivot = 0;
                for (int j = i + 1; j <= size; j++) {
                    pivot += row[j];
                }
                if (!(Math.abs(pivot) >= Double.MIN_NORMAL)) {
                    return i;
                }
                row[i] = pivot;
                inverses[i] = 1 / pivot;
            }
            boolean large = size - to >= MIN_REST && to - from >= MIN_PIVOTS;
            for (int i = to; i < size; i++) {
                reduce(rows[i], from, to, large ? to : size + 1);
            }
            if (large) {
                update(from, to, product);
            }
        }
        return -1;
    }

    /** Adds the multiples of some pivot rows to a row, up to a column. Four at a time spare most of the traffic to memory. */
    private void reduce(double[] row, int from, int to, int end) {
        int k = from;
        for (; k + 4 <= to; k += 4) {
            double[] a = rows[k];
            double[] b = rows[k + 1];
            double[] c = rows[k + 2];
            double fa = row[k] * inverses[k];
            double fb = (row[k + 1] + fa * a[k + 1]) * inverses[k + 1];
            double fc = (row[k + 2] + fa * a[k + 2] + fb * b[k + 2]) * inverses[k + 2];
            double fd = (row[k + 3] + fa * a[k + 3] + fb * b[k + 3] + fc * c[k + 3]) * inverses[k + 3];
            row[k] = fa;
            row[k + 1] = fb;
            row[k + 2] = fc;
            row[k + 3] = fd;
            if (fa != 0 || fb != 0 || fc != 0 || fd != 0) {
                add(row, k + 4, end, fa, a, fb, b, fc, c, fd, rows[k + 3]);
            }
        }
        for (; k < to; k++) {
            double factor = row[k] * inverses[k];
            row[k] = factor;
            double[] pivotRow = rows[k];
            for (int j = factor == 0 ? end : k + 1; j < end; j++) {
                row[j] += factor * pivotRow[j];
            }
        }
    }

    private static void add(
            double[] row,
            int from,
            int to,
            double fa,
            double[] a,
            double fb,
            double[] b,
            double fc,
            double[] c,
            double fd,
            double[] d) {
        for (int j = from; j < to; j++) {
            row[j] += (fa * a[j] + fb * b[j]) + (fc * c[j] + fd * d[j]);
        }
    }

    /** Rows here are columns to the product, so it sees everything transposed. */
    private void update(int from, int to, FullKernels.Product product) {
        int depth = to - from;
        int width = size + 1 - to;
        int needed = width * depth + (depth + width) * Math.min(CHUNK, width);
        if (scratch == null || scratch.length() < needed) {
            free();
            scratch = memory.allocate(2 * needed);
        }
        DoubleBuffer all = scratch.view(0, needed);
        Dense upper = Dense.over(scratch, width, depth);
        for (int k = 0; k < depth; k++) {
            all.put(upper.at(0, k), rows[from + k], to, width);
        }
        for (int first = to; first < size; first += CHUNK) {
            int count = Math.min(CHUNK, size - first);
            Dense lower = new Dense(scratch, width * depth, depth, count, depth);
            Dense rest = new Dense(scratch, (width + count) * depth, width, count, width);
            for (int i = 0; i < count; i++) {
                all.put(lower.at(0, i), rows[first + i], from, depth).put(rest.at(0, i), rows[first + i], to, width);
            }
            product.addTo(upper, lower, rest);
            for (int i = 0; i < count; i++) {
                all.get(rest.at(0, i), rows[first + i], to, width);
            }
        }
    }

    void free() {
        if (scratch != null) {
            scratch.free();
            scratch = null;
        }
    }
}
