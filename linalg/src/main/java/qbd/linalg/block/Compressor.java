package qbd.linalg.block;

import java.util.Arrays;
import java.util.Optional;
import qbd.internal.Indexed;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;
import qbd.spi.Kernels;

/**
 * Finds the numerical rank of a block, and its factors. The block times random columns is factored with row pivots; the
 * pivots fall to rounding once the rank is used up, and the pivot rows then span all others (Dong and Martinsson, 2023).
 * The random numbers are seeded, so that runs repeat.
 */
public final class Compressor {
    /** The small pivots that must follow the last large one. */
    private static final int SPARE = 6;

    /** The rounding error of a sample, in units of that of its largest entry. */
    private static final double NOISE = 48;

    /** A pivot this large, relative to the first, is still far above rounding when squared. */
    private static final double FAR = 1e-4;

    private final Workspace work;
    private final int most;
    private final Dense random;
    private double negligible;
    private int filled;
    private boolean farFromLowRank;

    public Compressor(Workspace work, int size) {
        this.work = work;
        most = LowRank.mostRank(size) + SPARE;
        random = work.take(size, most);
    }

    /** The block in fewer columns, if it has so low a rank once rows of a negligible length are left out. */
    public Optional<LowRank> compressed(Operand block, double negligibleLength) {
        negligible = negligibleLength;
        int width = block instanceof LowRank lowRank ? lowRank.rank() : estimateRank(((Full) block).entries());
        if (block instanceof LowRank ? width <= 2 * SPARE : width > most - SPARE) {
            return Optional.empty();
        }
        Optional<LowRank> compressed =
                factor(block, Math.min(most, block instanceof LowRank ? width : width + width / 8 + 2 * SPARE));
        return compressed.isEmpty() && block instanceof Full ? factor(block, most) : compressed;
    }

    /** Whether the last full block that it saw is unlikely to be of low rank even when its singular values have squared. */
    public boolean isFarFromLowRank() {
        return farFromLowRank;
    }

    /** The rank of a small sum of the block's parts: at most its own, and usually just that, for one pass over it. */
    private int estimateRank(Dense block) {
        Dense small = folded(block, most);
        // A low rank shows in a still smaller sum, which spares most of the work.
        int few = most / 4;
        int rank = few > 2 * SPARE ? rankOf(folded(small, few)) : few;
        if (rank > few - SPARE) {
            return rankOf(small);
        }
        work.free(small);
        return rank;
    }

    /** The sum of a matrix's square tiles of this size, with unrelated weights. */
    private Dense folded(Dense block, int size) {
        int n = block.rows();
        Dense tall = work.take(n, size).clear();
        Dense small = work.take(size, size).clear();
        for (int at = 0; at < n; at += size) {
            int count = Math.min(size, n - at);
            tall.columnRange(0, count).add(Math.cos(at), block.columnRange(at, count));
        }
        for (int at = 0; at < n; at += size) {
            int count = Math.min(size, n - at);
            small.rowRange(0, count).add(Math.cos(1 + at), tall.rowRange(at, count));
        }
        work.free(tall);
        return small;
    }

    /** Frees the matrix. */
    private int rankOf(Dense small) {
        int size = small.rows();
        Dense mixed = work.product(small, random(size).rowRange(0, size));
        work.factor(mixed, new int[size]);
        int rank = rank(mixed);
        double late = Math.abs(mixed.get(size - SPARE, size - SPARE));
        farFromLowRank = late > FAR * Math.abs(mixed.get(0, 0)) && late * FAR * FAR > negligible;
        work.free(small, mixed);
        return rank;
    }

    private Optional<LowRank> factor(Operand block, int width) {
        int n = block.size();
        Dense sample = block.times(random(width));
        int[] pivots = new int[width];
        work.factor(sample, pivots);
        int rank = rank(sample);
        if (rank > width - SPARE) {
            work.free(sample);
            return Optional.empty();
        }
        int[] order = Indexed.ints(n, i -> i);
        for (int k = 0; k < width; k++) {
            int kept = order[k];
            order[k] = order[pivots[k]];
            order[pivots[k]] = kept;
        }
        Dense right = block.rows(Arrays.copyOf(order, rank));
        work.solve(Kernels.Side.LEFT, Kernels.Triangle.UNIT_LOWER, sample.block(0, 0, rank, rank), right);
        double[] lower = new double[n];
        Dense left = work.take(n, rank).update((j, column) -> {
            sample.read(j, lower);
            Arrays.fill(lower, 0, j, 0);
            lower[j] = 1;
            for (int i = 0; i < n; i++) {
                column[order[i]] = lower[i];
            }
        });
        work.free(sample);
        return Optional.of(new LowRank(work, left, right));
    }

    private int rank(Dense factors) {
        double largest = 0;
        int rank = 0;
        for (int k = 0; k < factors.columns(); k++) {
            double pivot = Math.abs(factors.get(k, k));
            largest = Math.max(largest, pivot);
            // Elimination lets the rounding errors grow.
            rank = pivot <= Math.max(negligible, (NOISE + k / 2.0) * Vectors.EPSILON * largest) ? rank : k + 1;
        }
        return rank;
    }

    private Dense random(int width) {
        double[] column = new double[random.rows()];
        for (; filled < width; filled++) {
            Vectors.fillWithNoise(column, filled);
            random.write(filled, column);
        }
        return random.columnRange(0, width);
    }

    public void free() {
        work.free(random);
    }
}
