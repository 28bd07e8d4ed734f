package qbd.linalg.sparse;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import qbd.internal.CsrMatrix;
import qbd.linalg.kernels.Complex;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/**
 * The LU of −A without pivoting, where A is a complex combination of some sparse blocks. One pattern serves every
 * combination. With all its fill, pivots come from what the rows leak, and so keep their digits when A is nearly
 * singular. Without fill it is the incomplete LU. Several threads may factor and solve at once.
 */
public final class ComplexLu {
    private final List<CsrMatrix> blocks;
    private final int[] order;
    private final int[] place;
    private final boolean filled;

    /** The places left of the diagonal and right of it, by rows. */
    private final int[] lowerStart;

    private final int[] lower;
    private final int[] upperStart;
    private final int[] upper;

    /** With all the fill if that takes at most so many multiply-adds, and otherwise with none. */
    public static ComplexLu of(Workspace work, List<CsrMatrix> blocks, double mostWork) {
        CsrMatrix links = links(blocks);
        Links graph = Links.of(links, links, new double[links.rows()]);
        Dissection order = new Dissection(work, graph, new Neighbours(graph).coordinates(), new BitSet(), mostWork);
        if (order.isComplete()) {
            work.requireHeap(40 * order.entries(), "the factors of " + links.rows() + " unknowns");
        }
        return new ComplexLu(blocks, links, Optional.of(order).filter(Dissection::isComplete));
    }

    /** Without any blocks, so that the leaks are the pivots. */
    public static ComplexLu diagonal(int size) {
        return new ComplexLu(List.of(), new CsrMatrix.Builder(size, size).build(), Optional.empty());
    }

    /** The places of all blocks and of their transposes. */
    private static CsrMatrix links(List<CsrMatrix> blocks) {
        List<CsrMatrix> both = new ArrayList<>(blocks);
        blocks.forEach(block -> both.add(block.transposed()));
        int n = blocks.getFirst().rows();
        int[] start = new int[n + 1];
        int[] places =
                new int[both.stream().mapToInt(block -> block.endOf(n - 1)).sum()];
        int[] seenIn = new int[n];
        for (int i = 0, count = 0; i < n; start[++i] = count) {
            seenIn[i] = i + 1;
            for (CsrMatrix block : both) {
                for (int k = block.firstOf(i); k < block.endOf(i); k++) {
                    if (seenIn[block.target(k)] != i + 1) {
                        seenIn[block.target(k)] = i + 1;
                        places[count++] = block.target(k);
                    }
                }
            }
            Arrays.sort(places, start[i], count);
        }
        return new CsrMatrix(n, start, Arrays.copyOf(places, start[n]), Vectors.ones(start[n]));
    }

    public boolean isComplete() {
        return filled;
    }

    private ComplexLu(List<CsrMatrix> blocks, CsrMatrix links, Optional<Dissection> dissection) {
        this.blocks = blocks;
        int n = links.rows();
        filled = dissection.isPresent();
        order = filled ? dissection.get().order : IntStream.range(0, n).toArray();
        place = filled ? dissection.get().place : order;
        lowerStart = new int[n + 1];
        upperStart = new int[n + 1];
        visitPattern(links, (i, k) -> {
            lowerStart[i + 1]++;
            upperStart[k + 1]++;
        });
        for (int i = 0; i < n; i++) {
            lowerStart[i + 1] += lowerStart[i];
            upperStart[i + 1] += upperStart[i];
        }
        upper = new int[upperStart[n]];
        int[] next = upperStart.clone();
        visitPattern(links, (i, k) -> upper[next[k]++] = i);
        lower = new int[upper.length];
        System.arraycopy(lowerStart, 0, next, 0, n);
        for (int k = 0; k < n; k++) {
            for (int at = upperStart[k]; at < upperStart[k + 1]; at++) {
                lower[next[upper[at]]++] = k;
            }
        }
    }

    private interface Entry {
        void at(int row, int column);
    }

    /** A row's fill lies on the paths up the elimination tree from its links (Liu, 1990). */
    private void visitPattern(CsrMatrix links, Entry entry) {
        int[] parent = new int[order.length];
        int[] seenIn = new int[order.length];
        for (int i = 0; i < order.length; i++) {
            seenIn[i] = i;
            for (int link = links.firstOf(order[i]); link < links.endOf(order[i]); link++) {
                for (int k = place[links.target(link)]; k < i && seenIn[k] != i; k = filled ? parent[k] : i) {
                    seenIn[k] = i;
                    parent[k] = parent[k] == 0 ? i : parent[k];
                    entry.at(i, k);
                }
            }
        }
    }

    /** Whether the blocks lead from every vertex to every other. */
    public boolean isIrreducible() {
        int n = order.length;
        CsrMatrix.Builder all = new CsrMatrix.Builder(n, n);
        blocks.forEach(block -> block.forEach((i, j, _) -> all.add(i, j, 1)));
        CsrMatrix out = all.build();
        return Stream.of(out, out.transposed())
                .allMatch(links -> links.spread(0, new BitSet(), new int[n]).cardinality() == n);
    }

    /** Those of both factors. */
    public double entries() {
        return 2.0 * upper.length + order.length;
    }

    /** The complex ones of one factorisation. */
    public double multiplyAdds() {
        double sum = 0;
        for (int k = 0; k < order.length; k++) {
            double count = upperStart[k + 1] - upperStart[k];
            sum += count * count;
        }
        return sum;
    }

    /** One combination, whose diagonal is such that its rows sum to minus the leaks. */
    public final class Factors {
        /** Each has the two parts of its entries in turn. */
        private final double[] multipliers = new double[2 * lower.length];

        private final double[] onward = new double[2 * upper.length];
        private final double[] inversePivots = new double[2 * order.length];

        private Factors(List<Complex> weights, double[] leakRe, double[] leakIm) {
            double[] row = new double[2 * order.length];
            double[] leaks = new double[2 * order.length];
            double[] sizes = new double[order.length];
            for (int i = 0; i < order.length; i++) {
                leaks[2 * i] = leakRe[order[i]];
                leaks[2 * i + 1] = leakIm[order[i]];
                load(i, weights, row);
                Complex given = sum(row, lower, lowerStart, i)
                        .plus(sum(row, upper, upperStart, i))
                        .plus(new Complex(leaks[2 * i], leaks[2 * i + 1]));
                row[2 * i] = row[2 * i + 1] = 0;
                sizes[i] = Math.abs(leaks[2 * i]) + Math.abs(leaks[2 * i + 1]);
                eliminate(i, row, leaks, sizes);
                // Negative leaks can grow along a path until they cancel all digits, and dropped fill is not among the
                // leaks.
                Complex pivot = filled && sizes[i] <= Math.abs(given.re()) + Math.abs(given.im())
                        ? sum(row, upper, upperStart, i).plus(new Complex(leaks[2 * i], leaks[2 * i + 1]))
                        : given.minus(new Complex(row[2 * i], row[2 * i + 1]));
                double inverse = 1 / (pivot.re() * pivot.re() + pivot.im() * pivot.im());
                inversePivots[2 * i] = pivot.re() * inverse;
                inversePivots[2 * i + 1] = -pivot.im() * inverse;
                for (int at = upperStart[i]; at < upperStart[i + 1]; at++) {
                    onward[2 * at] = row[2 * upper[at]];
                    onward[2 * at + 1] = row[2 * upper[at] + 1];
                }
            }
        }

        private void load(int i, List<Complex> weights, double[] row) {
            for (int at = lowerStart[i]; at < lowerStart[i + 1]; at++) {
                row[2 * lower[at]] = row[2 * lower[at] + 1] = 0;
            }
            for (int at = upperStart[i]; at < upperStart[i + 1]; at++) {
                row[2 * upper[at]] = row[2 * upper[at] + 1] = 0;
            }
            for (int b = 0; b < blocks.size(); b++) {
                CsrMatrix block = blocks.get(b);
                Complex weight = weights.get(b);
                for (int at = block.firstOf(order[i]); at < block.endOf(order[i]); at++) {
                    int column = 2 * place[block.target(at)];
                    row[column] += weight.re() * block.rate(at);
                    row[column + 1] += weight.im() * block.rate(at);
                }
            }
        }

        private void eliminate(int i, double[] row, double[] leaks, double[] sizes) {
            for (int at = lowerStart[i]; at < lowerStart[i + 1]; at++) {
                int k = lower[at];
                double re = row[2 * k] * inversePivots[2 * k] - row[2 * k + 1] * inversePivots[2 * k + 1];
                double im = row[2 * k] * inversePivots[2 * k + 1] + row[2 * k + 1] * inversePivots[2 * k];
                // The pattern ignores directions, so one-way links leave many zeros.
                if (Math.abs(re) + Math.abs(im) > Vectors.TINY) {
                    multipliers[2 * at] = re;
                    multipliers[2 * at + 1] = im;
                    scatter(re, im, onward, upper, upperStart[k], upperStart[k + 1], row);
                    sizes[i] += (Math.abs(re) + Math.abs(im)) * sizes[k];
                    leaks[2 * i] += re * leaks[2 * k] - im * leaks[2 * k + 1];
                    leaks[2 * i + 1] += re * leaks[2 * k + 1] + im * leaks[2 * k];
                }
            }
        }

        /** For real weights. If no entry is negative, that makes −A an M-matrix. */
        public boolean hasPositivePivots() {
            for (int k = 0; k < order.length; k++) {
                if (!(inversePivots[2 * k] > 0)) {
                    return false;
                }
            }
            return true;
        }

        /** Overwrites a row with its product with the inverse of −A. */
        public void solveRow(double[] re, double[] im) {
            double[] x = new double[2 * order.length];
            for (int i = 0; i < order.length; i++) {
                x[2 * i] = re[order[i]];
                x[2 * i + 1] = im[order[i]];
            }
            for (int k = 0; k < order.length; k++) {
                double real = x[2 * k] * inversePivots[2 * k] - x[2 * k + 1] * inversePivots[2 * k + 1];
                x[2 * k + 1] = x[2 * k] * inversePivots[2 * k + 1] + x[2 * k + 1] * inversePivots[2 * k];
                x[2 * k] = real;
                scatter(real, x[2 * k + 1], onward, upper, upperStart[k], upperStart[k + 1], x);
            }
            for (int i = order.length - 1; i >= 0; i--) {
                scatter(x[2 * i], x[2 * i + 1], multipliers, lower, lowerStart[i], lowerStart[i + 1], x);
                re[order[i]] = x[2 * i];
                im[order[i]] = x[2 * i + 1];
            }
        }
    }

    /** Factors the sum of the blocks with these weights. Their diagonals are ignored. */
    public Factors factor(List<Complex> weights, double[] leakRe, double[] leakIm) {
        return new Factors(weights, leakRe, leakIm);
    }

    private static Complex sum(double[] row, int[] places, int[] start, int i) {
        double re = 0, im = 0;
        for (int at = start[i]; at < start[i + 1]; at++) {
            re += row[2 * places[at]];
            im += row[2 * places[at] + 1];
        }
        return new Complex(re, im);
    }

    private static void scatter(double re, double im, double[] entries, int[] places, int from, int to, double[] x) {
        for (int at = from; at < to; at++) {
            int j = 2 * places[at];
            double entryRe = entries[2 * at], entryIm = entries[2 * at + 1];
            x[j] += re * entryRe - im * entryIm;
            x[j + 1] += re * entryIm + im * entryRe;
        }
    }
}
