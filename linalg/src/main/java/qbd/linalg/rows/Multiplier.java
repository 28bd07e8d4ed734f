package qbd.linalg.rows;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import qbd.internal.DenseStorage;
import qbd.internal.Interruption;
import qbd.linalg.kernels.Buffer;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.FullKernels;
import qbd.linalg.kernels.Workspace;

/**
 * Products of {@link Rows} on a backend, a cached panel at a time. In twice the precision each takes three of the
 * backend's, and is right to about 74 bits beside the sizes of its rows and columns.
 */
public final class Multiplier implements AutoCloseable {
    private static final int PANEL_ENTRIES = 1 << 15;
    private static final int DEPTH = 512;
    private static final int HEIGHT = 128;
    private static final int PARTS = 8;

    /** The blocks of rows that share one copy of the other factor's panel. */
    private static final int MAX_SHARING = 4;

    /** The multiply-adds that repay another thread, on the backend and outside it. */
    private static final double SHARED_PRODUCT = 4e5;

    private static final double SHARED_PASS = 4e3;

    private final Workspace work;
    private final Scratch shared = new Scratch();
    private final Scratch[] lanes;
    private final RowPool pool = new RowPool();
    private boolean twice;

    /** Adds the image of one row to another. Low parts are empty where the precision is plain. */
    interface RowMap {
        void addTo(double[] x, double[] xLow, double[] y, double[] yLow);
    }

    /** The backend's memory that one thread uses again and again. */
    private final class Scratch {
        private final List<Buffer> buffers = new ArrayList<>();
        private int used;

        Scratch reset() {
            used = 0;
            return this;
        }

        Dense take(int rows, int columns) {
            if (used == buffers.size()) {
                buffers.add(work.kernels().allocate(rows * columns));
            } else if (buffers.get(used).length() < rows * columns) {
                buffers.set(used, work.kernels().allocate(rows * columns * 3 / 2))
                        .free();
            }
            return Dense.over(buffers.get(used++), rows, columns);
        }

        Dense turned(Dense matrix) {
            return take(/* rows= */ matrix.columns(), /* columns= */ matrix.rows())
                    .copyTransposed(matrix);
        }
    }

    public Multiplier(Workspace work) {
        this.work = work;
        lanes = new Scratch[work.kernels().lanes()];
        Arrays.setAll(lanes, _ -> new Scratch());
    }

    public boolean isTwice() {
        return twice;
    }

    /** All later products have twice the precision. */
    public void doublePrecision() {
        twice = true;
    }

    /** Runs a job in plain precision. */
    public <T> T plainly(Supplier<T> job) {
        boolean before = twice;
        twice = false;
        try {
            return job.get();
        } finally {
            twice = before;
        }
    }

    public Rows times(Rows a, Rows b) {
        return times(a, b, twice);
    }

    public Rows plainTimes(Rows a, Rows b) {
        return times(a, b, false);
    }

    private Rows times(Rows a, Rows b, boolean exactly) {
        int count = a.count();
        int depth = b.count();
        if (count == 0 || depth == 0) {
            return Rows.zeros(count, b.columns(), exactly);
        }
        Rows product = pool.take(count, b.columns(), exactly);
        Panels right = Panels.of(b);
        Dense whole = Panels.of(a).copy(0, 0, shared.reset().take(depth, count));
        Dense heads = exactly ? shared.take(depth, count) : whole;
        Dense tails = exactly ? shared.take(depth, count) : whole;
        if (exactly) {
            Panels.of(a).cutByRows(0, 0, heads, tails);
        }
        int least = (double) count * depth * b.columns() * (exactly ? 3 : 1) < SHARED_PRODUCT ? 1 : 2;
        int parts = Math.max(least, Math.ceilDiv(b.columns(), Math.max(2 * HEIGHT, PANEL_ENTRIES / depth)));
        int width = Math.ceilDiv(b.columns(), 8 * parts) * 8;
        share(Math.ceilDiv(b.columns(), width), (lane, part, kernel) -> {
            int from = part * width;
            int wide = Math.min(width, b.columns() - from);
            Scratch own = lanes[lane].reset();
            Dense panel = own.take(wide, depth);
            Dense sum = own.take(wide, count).clear();
            if (!exactly) {
                kernel.addTo(right.copy(0, from, panel), whole, sum);
                double[] row = new double[wide];
                for (int i = 0; i < count; i++) {
                    sum.read(i, row);
                    System.arraycopy(row, 0, product.high[i], from, wide);
                }
                return;
            }
            Dense panelTails = own.take(wide, depth);
            Dense rest = own.take(wide, count).clear();
            right.cutByColumns(from, panel, panelTails);
            kernel.addTo(panel, heads, sum);
            kernel.addTo(panel, tails, rest);
            kernel.addTo(panelTails, whole, rest);
            double[] row = new double[wide];
            double[] low = new double[wide];
            for (int i = 0; i < count; i++) {
                sum.read(i, row);
                rest.read(i, low);
                Twice.settle(row, low);
                System.arraycopy(row, 0, product.high[i], from, wide);
                System.arraycopy(low, 0, product.low[i], from, wide);
            }
        });
        return product;
    }

    /** a·bᵀ. */
    public Rows timesTransposed(Rows a, Rows b) {
        return a.count() > b.count()
                ? innerProducts(b, Panels.of(a), twice)
                : innerProducts(a, Panels.of(b), twice).transposed();
    }

    public Rows plainTimesTransposed(Rows a, Rows b) {
        return innerProducts(a, Panels.of(b), false).transposed();
    }

    Rows times(Rows a, DenseStorage block) {
        return innerProducts(a, Panels.ofColumns(block), twice).transposed();
    }

    /** many · fewᵀ. The parts do not depend on the threads, and so neither does the rounding. */
    private Rows innerProducts(Rows few, Panels many, boolean exactly) {
        int count = few.count();
        if (count == 0 || many.count() == 0) {
            return Rows.zeros(many.count(), count, exactly);
        }
        int tall = HEIGHT * Math.clamp(many.count() / HEIGHT / PARTS * 2L, 1, MAX_SHARING);
        int blocks = Math.ceilDiv(many.count(), tall);
        int panels = Math.ceilDiv(few.columns(), DEPTH);
        int groups = Math.clamp(PARTS / blocks, 1, panels);
        Rows[] sums = new Rows[blocks * groups];
        share(sums.length, (lane, part, kernel) -> {
            int first = part / groups * tall;
            int height = Math.min(tall, many.count() - first);
            Rows total = Rows.zeros(exactly ? height : 0, count, true);
            Dense rest = lanes[lane].reset().take(count, height).clear();
            for (int panel = part % groups; panel < panels; panel += groups) {
                Scratch own = lanes[lane].reset();
                own.take(count, height);
                if (exactly) {
                    addExactly(own, kernel, few, many, first, panel * DEPTH, total, rest);
                } else {
                    addPlainly(own, kernel, few, many, first, panel * DEPTH, rest);
                }
            }
            sums[part] = exactly ? total.add(1, Rows.ofColumns(rest)) : Rows.ofColumns(rest);
        });
        List<Rows> byBlock = new ArrayList<>();
        for (int part = 0; part < sums.length; part++) {
            if (part % groups == 0) {
                byBlock.add(sums[part]);
            } else {
                byBlock.getLast().add(1, sums[part]);
            }
        }
        return Rows.stack(byBlock);
    }

    /** Adds the inner products over the panel at one column, for the rows from the first on, to the columns of a sum. */
    private static void addPlainly(
            Scratch own, FullKernels.Product kernel, Rows few, Panels many, int first, int column, Dense sum) {
        int depth = Math.min(DEPTH, few.columns() - column);
        Dense left = own.turned(Panels.of(few).copy(0, column, own.take(depth, few.count())));
        Dense right = own.take(depth, Math.min(HEIGHT, sum.columns()));
        for (int row = 0; row < sum.columns(); row += HEIGHT) {
            int height = Math.min(HEIGHT, sum.columns() - row);
            kernel.addTo(
                    left, many.copy(first + row, column, right.columnRange(0, height)), sum.columnRange(row, height));
        }
    }

    /** The same, where the exact products of the heads go to the rows of a total, and the others to the rest. */
    private static void addExactly(
            Scratch own,
            FullKernels.Product kernel,
            Rows few,
            Panels many,
            int first,
            int column,
            Rows total,
            Dense rest) {
        int depth = Math.min(DEPTH, few.columns() - column);
        Dense given = Panels.of(few).copy(0, column, own.take(depth, few.count()));
        Dense whole = own.turned(given);
        Dense givenTails = own.take(depth, few.count());
        Panels.of(few).cutByRows(0, column, given, givenTails);
        Dense heads = own.turned(given);
        Dense tails = own.turned(givenTails);
        int most = Math.min(HEIGHT, rest.columns());
        Dense right = own.take(depth, most);
        Dense rightTails = own.take(depth, most);
        Dense exact = own.take(few.count(), most);
        double[] products = new double[few.count()];
        for (int row = 0; row < rest.columns(); row += HEIGHT) {
            int height = Math.min(HEIGHT, rest.columns() - row);
            Dense rightHeads = right.columnRange(0, height);
            many.cutByRows(first + row, column, rightHeads, rightTails.columnRange(0, height));
            kernel.addTo(heads, rightHeads, exact.clear().columnRange(0, height));
            kernel.addTo(tails, rightHeads, rest.columnRange(row, height));
            kernel.addTo(whole, rightTails.columnRange(0, height), rest.columnRange(row, height));
            for (int i = 0; i < height; i++) {
                exact.read(i, products);
                Twice.add(total.high[row + i], total.low[row + i], products);
            }
        }
    }

    /** Runs a job for each row of a matrix, on all threads if they are long. */
    void forEachRow(Rows rows, IntConsumer job) {
        int parts = (double) rows.count() * rows.columns() < SHARED_PASS ? 1 : rows.count();
        share(parts, (_, part, _) -> {
            for (int i = part; i < rows.count(); i += parts) {
                job.accept(i);
            }
        });
    }

    /** In the precision of its products. */
    public Rows zeros(int count, int columns) {
        Rows rows = pool.take(count, columns, twice);
        forEachRow(rows, i -> {
            Arrays.fill(rows.high[i], 0);
            Arrays.fill(rows.low[i], 0);
        });
        return rows;
    }

    /** A copy of some rows in that precision, with each column multiplied or divided by its factor. */
    public Rows scaled(Rows rows, double[] factors, boolean divide) {
        return scale(zeros(rows.count(), rows.columns()).place(0, 0, rows), factors, divide);
    }

    /** The same in place. */
    public Rows scale(Rows rows, double[] factors, boolean divide) {
        forEachRow(rows, i -> {
            if (divide) {
                Twice.divide(rows.high[i], rows.low[i], factors);
            } else {
                Twice.multiply(rows.high[i], rows.low[i], factors);
            }
        });
        return rows;
    }

    /** Runs a job, and then uses the long rows that it made again, except for those that it returns. */
    public List<Rows> thenReuse(Supplier<List<Rows>> job) {
        return pool.lend(job);
    }

    private void share(int parts, FullKernels.Part job) {
        Interruption.check();
        work.kernels().share(parts, job);
    }

    @Override
    public void close() {
        shared.buffers.forEach(Buffer::free);
        for (Scratch lane : lanes) {
            lane.buffers.forEach(Buffer::free);
        }
    }
}
