package qbd.engine.kernels;

import qbd.engine.kernels.Kernels.Side;
import qbd.engine.kernels.Kernels.Triangle;

/** Java triangular solves on one thread, halved until nearly all the work is in products. */
final class BlockedSolve {
    private static final int LEAF = 16;

    /** With fewer right-hand sides than this, inverting a leaf does not pay. */
    private static final int MANY = 16;

    private final PackedProduct product;
    private final Buffer inverse = new HeapBuffer(LEAF * LEAF);
    private Buffer copy = new HeapBuffer(0);

    BlockedSolve(PackedProduct product) {
        this.product = product;
    }

    void solve(Side side, Triangle triangle, Dense t, Dense b) {
        int n = t.rows();
        boolean left = side == Side.LEFT;
        int sides = left ? b.columns() : b.rows();
        if (sides < 4 || (n <= LEAF && (sides < MANY || n < 8))) {
            substitute(side, triangle, t, b);
        } else if (n <= LEAF) {
            multiplyByInverse(side, triangle, t, b);
        } else {
            int head = Math.max(LEAF, n / 2 / LEAF * LEAF);
            int rest = n - head;
            boolean headFirst = left == (triangle == Triangle.UNIT_LOWER);
            Dense headOfB = left ? b.rowRange(0, head) : b.columnRange(0, head);
            Dense restOfB = left ? b.rowRange(head, rest) : b.columnRange(head, rest);
            Dense headOfT = t.block(0, 0, head, head);
            Dense restOfT = t.block(head, head, rest, rest);
            Dense link = triangle == Triangle.UPPER ? t.block(0, head, head, rest) : t.block(head, 0, rest, head);
            Dense first = headFirst ? headOfB : restOfB;
            Dense second = headFirst ? restOfB : headOfB;
            solve(side, triangle, headFirst ? headOfT : restOfT, first);
            product.multiply(-1, left ? link : first, left ? first : link, second, true);
            solve(side, triangle, headFirst ? restOfT : headOfT, second);
        }
    }

    private void multiplyByInverse(Side side, Triangle triangle, Dense t, Dense b) {
        Dense inverted = Dense.over(inverse, t.rows(), t.rows()).identity();
        substitute(Side.LEFT, triangle, t, inverted);
        if (copy.length() < b.rows() * b.columns()) {
            copy = new HeapBuffer(b.rows() * b.columns());
        }
        Dense given = Dense.over(copy, b.rows(), b.columns()).copy(b);
        product.multiply(1, side == Side.LEFT ? inverted : given, side == Side.LEFT ? given : inverted, b, false);
    }

    private static void substitute(Side side, Triangle triangle, Dense t, Dense b) {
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
