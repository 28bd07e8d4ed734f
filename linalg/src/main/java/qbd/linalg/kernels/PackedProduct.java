package qbd.linalg.kernels;

import java.util.function.Supplier;

/** The Java product on one thread: panels of a are packed to stay in cache, and b is read where it lies. */
final class PackedProduct {
    private static final int DEPTH = 256;
    private static final int HEIGHT = 192;

    /** Below this height or width, plain loops beat packing, and the vector classes need not even be loaded. */
    private static final int MIN_HEIGHT = 13;

    private static final int MIN_WIDTH = 3;

    private final Supplier<Tile> tiles;
    private double[] packed = new double[0];
    private double[] edgeOfB = new double[0];
    private double[] edgeOfC = new double[0];

    PackedProduct(Supplier<Tile> tiles) {
        this.tiles = tiles;
    }

    void multiply(double alpha, Dense a, Dense b, Dense c, boolean add) {
        if (!add) {
            c.clear();
        }
        if (c.columns() < MIN_WIDTH || (c.rows() < MIN_HEIGHT && (c.rows() < 4 || a.columns() < 32))) {
            byLoops(alpha, a, b, c);
            return;
        }
        Tile tile = tiles.get();
        for (int p = 0; p < a.columns(); p += DEPTH) {
            int depth = Math.min(DEPTH, a.columns() - p);
            for (int i = 0; i < c.rows(); i += HEIGHT) {
                int height = Math.min(HEIGHT, c.rows() - i);
                pack(tile, alpha, a.block(i, p, height, depth));
                sweep(tile, b.rowRange(p, depth), c.rowRange(i, height));
            }
        }
    }

    private static void byLoops(double alpha, Dense a, Dense b, Dense c) {
        double[] as = HeapBuffer.arrayOf(a);
        double[] bs = HeapBuffer.arrayOf(b);
        double[] cs = HeapBuffer.arrayOf(c);
        for (int j = 0; j < c.columns(); j++) {
            for (int p = 0; p < a.columns(); p++) {
                addScaled(cs, c.at(0, j), alpha * bs[b.at(p, j)], as, a.at(0, p), c.rows());
            }
        }
    }

    static void addScaled(double[] y, int yAt, double factor, double[] x, int xAt, int count) {
        for (int i = 0; i < count && factor != 0; i++) {
            y[yAt + i] += factor * x[xAt + i];
        }
    }

    private void pack(Tile tile, double alpha, Dense a) {
        int tileRows = tile.rows();
        int depth = a.columns();
        int whole = a.rows() - a.rows() % tileRows;
        if (packed.length < (whole + tileRows) * depth) {
            packed = new double[(whole + tileRows) * depth];
        }
        double[] as = HeapBuffer.arrayOf(a);
        for (int p = 0; p < depth; p++) {
            int from = a.at(0, p);
            for (int i = 0; i < whole; i += tileRows) {
                tile.pack(alpha, as, from + i, packed, i * depth + p * tileRows);
            }
            for (int i = 0; i < tileRows && whole < a.rows(); i++) {
                packed[whole * depth + p * tileRows + i] = whole + i < a.rows() ? alpha * as[from + whole + i] : 0;
            }
        }
    }

    private void sweep(Tile tile, Dense b, Dense c) {
        int depth = b.rows();
        int tileRows = tile.rows();
        int tileColumns = tile.columns();
        double[] cs = HeapBuffer.arrayOf(c);
        for (int j = 0; j < c.columns(); j += tileColumns) {
            int width = Math.min(tileColumns, c.columns() - j);
            boolean padded = width < tileColumns;
            double[] bs = padded ? pad(b, j, tileColumns) : HeapBuffer.arrayOf(b);
            int bAt = padded ? 0 : b.at(0, j);
            int bStride = padded ? depth : b.stride();
            for (int i = 0; i < c.rows(); i += tileRows) {
                int height = Math.min(tileRows, c.rows() - i);
                if (height == tileRows && !padded) {
                    tile.multiply(depth, packed, i * depth, bs, bAt, bStride, cs, c.at(i, j), c.stride());
                    continue;
                }
                if (edgeOfC.length == 0) {
                    edgeOfC = new double[tileRows * tileColumns];
                }
                for (int k = 0; k < width; k++) {
                    System.arraycopy(cs, c.at(i, j + k), edgeOfC, k * tileRows, height);
                }
                tile.multiply(depth, packed, i * depth, bs, bAt, bStride, edgeOfC, 0, tileRows);
                for (int k = 0; k < width; k++) {
                    System.arraycopy(edgeOfC, k * tileRows, cs, c.at(i, j + k), height);
                }
            }
        }
    }

    /** The last columns of b, in room for a whole tile. What stands beyond them gives results that are dropped. */
    private double[] pad(Dense b, int first, int tileColumns) {
        if (edgeOfB.length < tileColumns * b.rows()) {
            edgeOfB = new double[tileColumns * b.rows()];
        }
        for (int j = first; j < b.columns(); j++) {
            System.arraycopy(HeapBuffer.arrayOf(b), b.at(0, j), edgeOfB, (j - first) * b.rows(), b.rows());
        }
        return edgeOfB;
    }
}
