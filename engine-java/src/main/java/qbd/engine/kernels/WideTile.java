package qbd.engine.kernels;

import jdk.incubator.vector.DoubleVector;

/** Two vectors by eight columns, for the 32 registers of AVX-512. */
final class WideTile extends VectorTile {
    @Override
    public int columns() {
        return 8;
    }

    @Override
    public void multiply(
            int depth, double[] a, int aAt, double[] b, int bAt, int bStride, double[] c, int cAt, int cStride) {
        DoubleVector zero = DoubleVector.zero(SPECIES);
        DoubleVector top0 = zero, low0 = zero;
        DoubleVector top1 = zero, low1 = zero;
        DoubleVector top2 = zero, low2 = zero;
        DoubleVector top3 = zero, low3 = zero;
        DoubleVector top4 = zero, low4 = zero;
        DoubleVector top5 = zero, low5 = zero;
        DoubleVector top6 = zero, low6 = zero;
        DoubleVector top7 = zero, low7 = zero;
        for (int p = 0; p < depth; p++) {
            DoubleVector top = DoubleVector.fromArray(SPECIES, a, aAt + p * 2 * LANES);
            DoubleVector low = DoubleVector.fromArray(SPECIES, a, aAt + p * 2 * LANES + LANES);
            DoubleVector factor = DoubleVector.broadcast(SPECIES, b[bAt + p]);
            top0 = multiplyAdd(top, factor, top0);
            low0 = multiplyAdd(low, factor, low0);
            factor = DoubleVector.broadcast(SPECIES, b[bAt + bStride + p]);
            top1 = multiplyAdd(top, factor, top1);
            low1 = multiplyAdd(low, factor, low1);
            factor = DoubleVector.broadcast(SPECIES, b[bAt + 2 * bStride + p]);
            top2 = multiplyAdd(top, factor, top2);
            low2 = multiplyAdd(low, factor, low2);
            factor = DoubleVector.broadcast(SPECIES, b[bAt + 3 * bStride + p]);
            top3 = multiplyAdd(top, factor, top3);
            low3 = multiplyAdd(low, factor, low3);
            factor = DoubleVector.broadcast(SPECIES, b[bAt + 4 * bStride + p]);
            top4 = multiplyAdd(top, factor, top4);
            low4 = multiplyAdd(low, factor, low4);
            factor = DoubleVector.broadcast(SPECIES, b[bAt + 5 * bStride + p]);
            top5 = multiplyAdd(top, factor, top5);
            low5 = multiplyAdd(low, factor, low5);
            factor = DoubleVector.broadcast(SPECIES, b[bAt + 6 * bStride + p]);
            top6 = multiplyAdd(top, factor, top6);
            low6 = multiplyAdd(low, factor, low6);
            factor = DoubleVector.broadcast(SPECIES, b[bAt + 7 * bStride + p]);
            top7 = multiplyAdd(top, factor, top7);
            low7 = multiplyAdd(low, factor, low7);
        }
        store(top0, low0, c, cAt);
        store(top1, low1, c, cAt + cStride);
        store(top2, low2, c, cAt + 2 * cStride);
        store(top3, low3, c, cAt + 3 * cStride);
        store(top4, low4, c, cAt + 4 * cStride);
        store(top5, low5, c, cAt + 5 * cStride);
        store(top6, low6, c, cAt + 6 * cStride);
        store(top7, low7, c, cAt + 7 * cStride);
    }
}
