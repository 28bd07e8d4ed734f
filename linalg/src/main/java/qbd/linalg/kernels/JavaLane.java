package qbd.linalg.kernels;

import java.util.Arrays;
import qbd.spi.Kernels.Side;
import qbd.spi.Kernels.Triangle;

/** The Java kernels of one thread. */
final class JavaLane extends Lane {
    private static final int LEAF = 16;

    private final PackedProduct product;
    private final double[] given = new double[LEAF];
    private final double[][] inverted = new double[LEAF][LEAF];

    JavaLane(PackedProduct product) {
        super(LEAF, 8, HeapBuffer::new);
        this.product = product;
    }

    @Override
    protected void multiply(double alpha, Dense a, Dense b, Dense c, boolean add) {
        product.multiply(alpha, a, b, c, add);
    }

    @Override
    protected void substitute(Side side, Triangle triangle, Dense t, Dense b) {
        double[] ts = HeapBuffer.arrayOf(t);
        double[] bs = HeapBuffer.arrayOf(b);
        int n = t.rows();
        boolean upper = triangle == Triangle.UPPER;
        if (side == Side.LEFT) {
            for (int j = 0; j < b.columns(); j++) {
                for (int step = 0; step < n; step++) {
                    int k = upper ? n - 1 - step : step;
                    int from = upper ? 0 : k + 1;
                    if (upper) {
                        bs[b.at(k, j)] /= ts[t.at(k, k)];
                    }
                    PackedProduct.addScaled(bs, b.at(from, j), -bs[b.at(k, j)], ts, t.at(from, k), n - 1 - step);
                }
            }
            return;
        }
        for (int step = 0; step < n; step++) {
            int j = upper ? step : n - 1 - step;
            int from = upper ? 0 : j + 1;
            int column = t.at(from, j);
            for (int i = 0; i < b.rows(); i++) {
                double entry = bs[b.at(i, j)];
                int row = b.at(i, from);
                for (int k = 0; k < step; k++) {
                    entry -= bs[row + k * b.stride()] * ts[column + k];
                }
                bs[b.at(i, j)] = upper ? entry / ts[t.at(j, j)] : entry;
            }
        }
    }

    /** Column by column, each from those before it, which are already inverted. */
    @Override
    protected void invert(Triangle triangle, Dense t, Dense inverse) {
        boolean upper = triangle == Triangle.UPPER;
        int n = t.rows();
        for (int step = 0; step < n; step++) {
            int j = upper ? step : n - 1 - step;
            t.read(j, given);
            double[] column = inverted[j];
            Arrays.fill(column, 0);
            column[j] = upper ? 1 / given[j] : 1;
            int k = upper ? 0 : j + 1;
            int end = upper ? j : n;
            double scale = -column[j];
            // Such short loops cost more to start than to run, so each takes four columns.
            for (; k + 4 <= end; k += 4) {
                double[] a = inverted[k], b = inverted[k + 1], c = inverted[k + 2], d = inverted[k + 3];
                double fa = scale * given[k],
                        fb = scale * given[k + 1],
                        fc = scale * given[k + 2],
                        fd = scale * given[k + 3];
                for (int i = upper ? 0 : k; i < (upper ? k + 4 : n); i++) {
                    column[i] += (fa * a[i] + fb * b[i]) + (fc * c[i] + fd * d[i]);
                }
            }
            for (; k < end; k++) {
                Vectors.addTo(column, scale * given[k], inverted[k], upper ? 0 : k, upper ? k + 1 : n);
            }
            inverse.write(j, column);
        }
    }
}
