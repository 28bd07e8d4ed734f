package qbd.internal;

import java.util.Arrays;
import java.util.IdentityHashMap;
import qbd.Matrix;

/** The row sums of the blocks that were last asked for. Levels that repeat share their blocks, so each is read once. */
public final class RowSums {
    private static final int MAX_KEPT = 256;
    private static final long MAX_ENTRIES = 1 << 24;

    private final IdentityHashMap<Matrix, double[]> kept = new IdentityHashMap<>();
    private long entries;

    public RowSums() {}

    /** The caller must not change the array. */
    public synchronized double[] of(Matrix block) {
        double[] sums = kept.get(block);
        if (sums == null) {
            // Blocks that a function makes anew for each level must not pile up here.
            if (kept.size() >= MAX_KEPT || (entries > MAX_ENTRIES && kept.size() > 4)) {
                kept.clear();
                entries = 0;
            }
            sums = sum(block);
            kept.put(block, sums);
            entries += (long) block.rows() * block.columns();
        }
        return sums;
    }

    /** Without keeping them. */
    public static double[] sum(Matrix block) {
        double[] ones = new double[block.columns()];
        Arrays.fill(ones, 1);
        return block.storage().multiply(ones);
    }
}
