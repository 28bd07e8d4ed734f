package qbd.engine.graded;

import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.numbers.core.DD;
import qbd.Matrix;
import qbd.engine.phases.Blocks;
import qbd.engine.phases.Jump;
import qbd.internal.CsrMatrix;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.sparse.Links;

/** The three repeating blocks on one sparse pattern, which has every place on the diagonal. */
final class SparseBlocks {
    final int size;
    final Pattern rows;
    final Pattern columns;

    /** The places of both. */
    final CsrMatrix linked;

    /** The rate down, the rate up, and that of all transitions, out of each phase. */
    final double[] falling;

    final double[] rising;
    final DD[] leaving;

    /** The diagonal of {@code local} is minus {@link #leaving}. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Pattern(CsrMatrix places, double[] down, double[] local, double[] up) {}

    /** The rates may have any sign, and the diagonal of the local block is ignored. */
    SparseBlocks(Blocks blocks) {
        size = blocks.size();
        falling = Vectors.rowSums(blocks.down());
        rising = Vectors.rowSums(blocks.up());
        leaving = new DD[size];
        Arrays.fill(leaving, DD.ZERO);
        CsrMatrix.Builder all = new CsrMatrix.Builder(size, size);
        IntStream.range(0, size).forEach(i -> all.add(i, i, 1));
        for (Jump jump : blocks.jumps()) {
            jump.block().forEachNonzero((i, j, rate) -> {
                all.add(i, j, 1);
                leaving[i] = jump.levels() == 0 && i == j ? leaving[i] : leaving[i].add(rate);
            });
        }
        CsrMatrix places = all.build();
        rows = pattern(places, blocks, false);
        columns = pattern(places.transposed(), blocks, true);
        CsrMatrix.Builder both = new CsrMatrix.Builder(size, size);
        places.forEach((i, j, _) -> {
            both.add(i, j, 1);
            both.add(j, i, 1);
        });
        linked = both.build();
    }

    private Pattern pattern(CsrMatrix places, Blocks blocks, boolean transposed) {
        Function<Matrix, double[]> values = block -> {
            double[] own = new double[places.values().length];
            block.forEachNonzero((i, j, rate) -> own[find(places, transposed ? j : i, transposed ? i : j)] = rate);
            return own;
        };
        double[] local = values.apply(blocks.local());
        for (int i = 0; i < size; i++) {
            local[find(places, i, i)] = -leaving[i].doubleValue();
        }
        return new Pattern(places, values.apply(blocks.down()), local, values.apply(blocks.up()));
    }

    private static int find(CsrMatrix places, int row, int column) {
        return Arrays.binarySearch(places.indices(), places.start()[row], places.start()[row + 1], column);
    }

    int longest() {
        return Math.max(rows.places.longestRow(), columns.places.longestRow());
    }

    /** Lists a line of down · a + local · b + up · c from some place on, and returns the new count. */
    static int list(
            Pattern lines,
            int line,
            double a,
            double b,
            double c,
            int offset,
            int[] places,
            double[] values,
            int count) {
        int next = count;
        for (int k = lines.places.start()[line]; k < lines.places.start()[line + 1]; k++) {
            places[next] = offset + lines.places.indices()[k];
            values[next++] = a * lines.down[k] + b * lines.local[k] + c * lines.up[k];
        }
        return next;
    }

    /** Minus the sum of a row of up / z + local + z · down, without the cancellation near z = 1. */
    double leak(int phase, double z) {
        return (1 - z) * (falling[phase] - rising[phase] / z);
    }

    /** The matrix up / z + local + z · down. */
    Links at(double z) {
        int longest = longest();
        return new Links() {
            @Override
            public int size() {
                return size;
            }

            @Override
            public int longest() {
                return longest;
            }

            @Override
            public int row(int row, int[] places, double[] values) {
                return list(rows, row, z, 1, 1 / z, 0, places, values, 0);
            }

            @Override
            public int column(int column, int[] places, double[] values) {
                return list(columns, column, z, 1, 1 / z, 0, places, values, 0);
            }

            @Override
            public double leak(int row) {
                return SparseBlocks.this.leak(row, z);
            }
        };
    }
}
