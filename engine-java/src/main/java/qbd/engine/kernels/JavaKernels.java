package qbd.engine.kernels;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ForkJoinTask;
import java.util.function.Supplier;
import qbd.spi.Memory;

/** The kernels in pure Java, on the heap. Large calls are split over the common fork-join pool. */
public final class JavaKernels implements Kernels {
    /** The multiply-adds that repay waking a thread. */
    private static final double WORK_PER_THREAD = 1 << 21;

    private static final int PANEL = 8;

    private final int threads;
    private final Supplier<Tile> tile;
    private final List<Lane> lanes = new ArrayList<>();

    public JavaKernels(int threads) {
        this(threads, () -> Best.TILE);
    }

    JavaKernels(int threads, Supplier<Tile> tile) {
        this.threads = threads;
        this.tile = tile;
    }

    /** Says whether vector code runs, without the cost of loading it. */
    public static String description() {
        return Tile.hasVectors()
                ? "Vector API"
                : "scalar code; start Java with --add-modules jdk.incubator.vector for vector code";
    }

    @Override
    public Buffer allocate(int entries) {
        return new HeapBuffer(entries);
    }

    @Override
    public void requireMemory(double bytes, String what) {
        Memory.requireHeap(bytes, what);
    }

    @Override
    public void multiply(double alpha, Dense a, Dense b, Dense c, boolean add) {
        double work = (double) c.rows() * c.columns() * a.columns();
        if (threads == 1 || work < 2 * WORK_PER_THREAD) {
            lane(0).product.multiply(alpha, a, b, c, add);
        } else if (c.rows() >= 64 * threads || c.rows() >= c.columns()) {
            split(
                    c.rows(),
                    work,
                    (lane, from, count) ->
                            lane.product.multiply(alpha, a.rowRange(from, count), b, c.rowRange(from, count), add));
        } else {
            split(
                    c.columns(),
                    work,
                    (lane, from, count) -> lane.product.multiply(
                            alpha, a, b.columnRange(from, count), c.columnRange(from, count), add));
        }
    }

    @Override
    public void solve(Side side, Triangle triangle, Dense factors, Dense b) {
        boolean left = side == Side.LEFT;
        double work = (double) b.rows() * b.columns() * factors.rows();
        split(
                left ? b.columns() : b.rows(),
                work,
                (lane, from, count) -> lane.solver.solve(
                        side, triangle, factors, left ? b.columnRange(from, count) : b.rowRange(from, count)));
    }

    @Override
    public void factor(Dense a, int[] pivots) {
        factor(a, pivots, 0);
    }

    /** Toledo's recursion on a tall panel whose corner is at {@code first} on the whole matrix's diagonal. */
    private void factor(Dense a, int[] pivots, int first) {
        int width = a.columns();
        if (width <= PANEL || a.rows() <= 2 * PANEL) {
            factorPanel(a, pivots, first);
            return;
        }
        int head = (width / 2 + PANEL - 1) / PANEL * PANEL;
        int rest = width - head;
        int below = a.rows() - head;
        factor(a.columnRange(0, head), pivots, first);
        a.columnRange(head, rest).swapRows(pivots, first, head);
        solve(Side.LEFT, Triangle.UNIT_LOWER, a.block(0, 0, head, head), a.block(0, head, head, rest));
        Dense trailing = a.block(head, head, below, rest);
        multiply(-1, a.block(head, 0, below, head), a.block(0, head, head, rest), trailing, true);
        factor(trailing, pivots, first + head);
        a.block(head, 0, below, head).swapRows(pivots, first + head, rest);
    }

    private static void factorPanel(Dense a, int[] pivots, int first) {
        int height = a.rows();
        double[][] columns = new double[a.columns()][height];
        for (int j = 0; j < columns.length; j++) {
            a.read(j, columns[j]);
        }
        for (int k = 0; k < columns.length; k++) {
            double[] multipliers = columns[k];
            int best = k;
            double largest = 0;
            for (int i = k; i < height; i++) {
                if (Math.abs(multipliers[i]) > largest) {
                    largest = Math.abs(multipliers[i]);
                    best = i;
                }
            }
            pivots[first + k] = first + best;
            for (double[] column : columns) {
                Vectors.swap(column, k, best);
            }
            double pivot = multipliers[k];
            for (int i = k + 1; i < height && pivot != 0; i++) {
                multipliers[i] /= pivot;
            }
            for (int j = k + 1; j < columns.length; j++) {
                double[] column = columns[j];
                double factor = column[k];
                for (int i = k + 1; i < height; i++) {
                    column[i] -= factor * multipliers[i];
                }
            }
        }
        for (int j = 0; j < columns.length; j++) {
            a.write(j, columns[j]);
        }
    }

    @Override
    public boolean schur(Dense a, Dense q) {
        return JavaSchur.schur(a, q);
    }

    @Override
    public boolean qz(Pencil pencil) {
        return JavaSchur.qz(pencil);
    }

    @Override
    public int reorder(Pencil pencil, boolean[] first) {
        return JavaSchur.reorder(pencil, first);
    }

    private void split(int size, double work, Share share) {
        int parts = (int) Math.min(Math.min(threads, work / WORK_PER_THREAD), size / 16.0);
        if (parts <= 1) {
            share.run(lane(0), 0, size);
            return;
        }
        int each = Math.ceilDiv(size, 16 * parts) * 16;
        List<ForkJoinTask<?>> tasks = new ArrayList<>();
        for (int start = 0; start < size; start += each) {
            Lane lane = lane(tasks.size());
            int from = start;
            tasks.add(ForkJoinTask.adapt(() -> share.run(lane, from, Math.min(each, size - from))));
        }
        ForkJoinTask.invokeAll(tasks);
    }

    private Lane lane(int index) {
        while (lanes.size() <= index) {
            PackedProduct product = new PackedProduct(tile);
            lanes.add(new Lane(product, new JavaSolve(product)));
        }
        return lanes.get(index);
    }

    /** The buffers of one thread. */
    private record Lane(PackedProduct product, JavaSolve solver) {}

    private interface Share {
        void run(Lane lane, int from, int count);
    }

    private static final class Best {
        static final Tile TILE = Tile.hasVectors() ? VectorTile.best() : new ScalarTile();
    }
}
