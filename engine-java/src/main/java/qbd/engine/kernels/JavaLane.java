package qbd.engine.kernels;

import qbd.engine.kernels.Kernels.Side;
import qbd.engine.kernels.Kernels.Triangle;

/** The Java kernels of one thread. */
final class JavaLane extends Lane {
    private final PackedProduct product;

    JavaLane(PackedProduct product) {
        super(16, 8, HeapBuffer::new);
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
}
