package qbd.engine.graded;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntBinaryOperator;
import qbd.NotSolvedException;
import qbd.engine.levels.SparseLevels;
import qbd.internal.CsrMatrix;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.sparse.Links;

/**
 * The boundary levels, and then a node at each end of each length, as one sparse matrix that is never stored. A step between levels is
 * a finite element of length 1, integrated at its midpoint, and such an element of any length answers to its neighbour as the endless
 * levels do (Guddati and Tassoulas, 2000). Rows balance, but some rates are negative.
 */
final class GradedSystem implements Links {
    final SparseLevels edge;
    final SparseBlocks blocks;
    final Lengths lengths;

    /** The number of the first node's first phase. */
    final int start;

    private final CsrMatrix edgeColumns;
    private final int longest;

    /** By node, the factors of down, local and up in its rows: to the node before, to itself, and to the next. */
    private final double[][] factors;

    /** By node, the levels that it stands for. */
    private final double[] widths;

    GradedSystem(SparseLevels edge, SparseBlocks blocks, Lengths lengths) {
        this.edge = edge;
        this.blocks = blocks;
        this.lengths = lengths;
        start = edge.lastStart();
        int m = lengths.count();
        if (start + (m + 1.0) * blocks.size > Integer.MAX_VALUE - 16) {
            throw new NotSolvedException("graded levels would pass the limit of " + Integer.MAX_VALUE + " unknowns");
        }
        edgeColumns = edge.rates().transposed();
        longest = 3 * blocks.longest() + Math.max(edge.rates().longestRow(), edgeColumns.longestRow());
        factors = new double[m + 1][9];
        widths = new double[m + 1];
        add(0, 0, 0.25, -0.25, 0.5, 0.5);
        for (int k = 0; k < m; k++) {
            double h = lengths.length(k).doubleValue();
            add(k, 0, h / 4, -0.25 / h, -0.5, h / 2);
            add(k, 1, h / 4, 0.25 / h, 0.5, 0);
            add(k + 1, -1, h / 4, 0.25 / h, -0.5, 0);
            add(k + 1, 0, h / 4, -0.25 / h, 0.5, h / 2);
        }
        add(m, 0, 0.5, 0, 0, 0.5);
    }

    /** Adds multiples of up + local + down, of up − local + down, and of up − down. */
    private void add(int node, int step, double sum, double spread, double drift, double width) {
        int at = 3 * (step + 1);
        factors[node][at] += (sum + spread - drift) * lengths.z();
        factors[node][at + 1] += sum - spread;
        factors[node][at + 2] += (sum + spread + drift) / lengths.z();
        widths[node] += width;
    }

    @Override
    public int size() {
        return start + factors.length * blocks.size;
    }

    @Override
    public int longest() {
        return longest;
    }

    @Override
    public int row(int row, int[] places, double[] values) {
        return list(row, edge.rates(), blocks.rows, false, places, values);
    }

    @Override
    public int column(int column, int[] places, double[] values) {
        return list(column, edgeColumns, blocks.columns, true, places, values);
    }

    @Override
    public int neighbours(int vertex, int[] places, int[] spare, double[] values) {
        int n = blocks.size;
        if (vertex < start + n) {
            return Links.super.neighbours(vertex, places, spare, values);
        }
        int phase = (vertex - start) % n;
        int own = vertex - phase;
        boolean last = own + n == size();
        int[] indices = blocks.linked.indices();
        int count = 0;
        for (int k = blocks.linked.start()[phase], end = blocks.linked.start()[phase + 1]; k < end; k++) {
            int beside = own + indices[k];
            places[count++] = beside - n;
            places[count++] = beside;
            places[count++] = last ? beside : beside + n;
        }
        return count;
    }

    private int list(
            int line, CsrMatrix ofEdge, SparseBlocks.Pattern lines, boolean transposed, int[] places, double[] values) {
        int n = blocks.size;
        int count = line < start + n ? ofEdge.copyRow(line, places, values) : 0;
        if (line >= start) {
            int node = (line - start) / n;
            int phase = line - start - node * n;
            for (int other = Math.max(0, node - 1); other <= Math.min(factors.length - 1, node + 1); other++) {
                double[] of = factors[transposed ? other : node];
                int at = 3 * (transposed ? node - other + 1 : other - node + 1);
                count = SparseBlocks.list(
                        lines, phase, of[at], of[at + 1], of[at + 2], start + other * n, places, values, count);
            }
        }
        return count;
    }

    @Override
    public double leak(int row) {
        if (row < start || lengths.z() == 1) {
            return 0;
        }
        int node = (row - start) / blocks.size;
        int phase = (row - start) % blocks.size;
        // The first node's transitions down reach the boundary, which is not scaled.
        return widths[node] * blocks.leak(phase, lengths.z())
                - (node == 0 ? (1 - lengths.z()) * blocks.falling[phase] : 0);
    }

    /** The level or the node of each unknown, and each coordinate of its phase. */
    List<int[]> coordinates(List<int[]> ofPhases) {
        List<int[]> all = new ArrayList<>(List.of(coordinate((level, _) -> level)));
        ofPhases.forEach(values -> all.add(coordinate((_, phase) -> values[Math.min(phase, values.length - 1)])));
        return all;
    }

    private int[] coordinate(IntBinaryOperator ofLevelAndPhase) {
        int[] values = Arrays.copyOf(edge.coordinate(ofLevelAndPhase), size());
        for (int node = 1, at = start + blocks.size; at < values.length; node++) {
            for (int phase = 0; phase < blocks.size; phase++) {
                values[at++] = ofLevelAndPhase.applyAsInt(edge.levels() - 1 + node, phase);
            }
        }
        return values;
    }

    double[] node(double[] x, int node) {
        return Arrays.copyOfRange(x, start + node * blocks.size, start + (node + 1) * blocks.size);
    }

    /** The amplitude that is left at the last node, which is the error of the cut, beside the largest. */
    double reflected(double[] x) {
        double[] sizes = new double[factors.length];
        for (int node = 0, at = start; node < sizes.length; node++) {
            for (int end = at + blocks.size; at < end; at++) {
                sizes[node] += Math.abs(x[at]);
            }
        }
        return sizes[sizes.length - 1] == 0 ? 0 : sizes[sizes.length - 1] / Vectors.max(sizes);
    }
}
