package qbd.linalg.sparse;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import qbd.Matrix;
import qbd.Options;
import qbd.internal.CsrMatrix;
import qbd.linalg.factor.Lu;
import qbd.linalg.kernels.JavaKernels;
import qbd.linalg.kernels.Workspace;

class SparseLuTest {
    private static final BitSet FIRST = BitSet.valueOf(new long[] {1});

    private static <T> T onTwoThreads(Function<Workspace, T> job) {
        try (JavaKernels kernels = new JavaKernels(2);
                Workspace work = new Workspace(kernels, Options.defaults())) {
            return job.apply(work);
        }
    }

    private static Dissection order(Links links, List<int[]> coordinates, double mostWork) {
        return onTwoThreads(work -> new Dissection(work, links, coordinates, FIRST, mostWork));
    }

    /** Its null vector is 2 to the power −(x + 2y). */
    private static Links grid(int width, int height) {
        CsrMatrix.Builder entries = new CsrMatrix.Builder(width * height, width * height);
        for (int i = 0; i < width * height; i++) {
            if (i % width > 0) {
                entries.add(i, i - 1, 2);
                entries.add(i - 1, i, 1);
            }
            if (i >= width) {
                entries.add(i, i - width, 4);
                entries.add(i - width, i, 1);
            }
        }
        return Links.of(entries.build(), new double[width * height]);
    }

    private static List<int[]> coordinates(int width, int height) {
        return List.of(
                IntStream.range(0, width * height).map(i -> i % width).toArray(),
                IntStream.range(0, width * height).map(i -> i / width).toArray());
    }

    @Property(tries = 20, seed = "1")
    void aNullVectorIsAccurateComponentwise(
            @ForAll @IntRange(min = 2, max = 200) int width,
            @ForAll @IntRange(min = 1, max = 200) int height,
            @ForAll boolean guided) {
        Links links = grid(width, height);
        Dissection order = order(links, guided ? coordinates(width, height) : List.of(), Double.MAX_VALUE);
        assertArrayEquals(
                IntStream.range(0, width * height).toArray(),
                Arrays.stream(order.order).sorted().toArray());
        double[] x = onTwoThreads(work -> new SparseLu(work, links, order, SparseLu.Keep.LEAST)
                .spread(work, new double[] {1})
                .values());
        for (int i = 0; i < x.length; i++) {
            assertEquals(1, Math.scalb(x[i], i % width + 2 * (i / width)), 1e-13);
        }
    }

    /** With hubs, parts that are not linked, and entries of both signs. */
    @Property(tries = 40, seed = "2")
    void solvesAgreeWithADenseFactorisation(
            @ForAll long seed,
            @ForAll @IntRange(min = 1, max = 300) int n,
            @ForAll @IntRange(max = 3) int links,
            @ForAll boolean hub) {
        SplittableRandom random = new SplittableRandom(seed);
        CsrMatrix.Builder entries = new CsrMatrix.Builder(n, n);
        for (int k = 0; k < links * n; k++) {
            int row = random.nextInt(n);
            int column = hub && k % 2 == 0 ? 0 : random.nextInt(n);
            entries.add(row, column, row == column ? 0 : random.nextDouble(-0.2, 1));
        }
        CsrMatrix a = entries.build();
        double[] leaks = random.doubles(n, 2, 3).toArray();
        double[] sums = a.rowSums();
        double[] b = random.doubles(n).toArray();
        Links matrix = Links.of(a, leaks);
        onTwoThreads(work -> {
            Lu dense =
                    Lu.pivoted(work, work.copy(Matrix.of(n, n, (i, j) -> i == j ? leaks[i] + sums[i] : -a.get(i, j))));
            SparseLu lu = new SparseLu(
                    work,
                    matrix,
                    new Dissection(work, matrix, List.of(), new BitSet(), Double.MAX_VALUE),
                    SparseLu.Keep.BOTH_FACTORS);
            assertArrayEquals(dense.solveRow(b), lu.solveRow(b), 1e-12);
            assertArrayEquals(dense.solveColumn(b), lu.solveColumn(b, 0), 1e-12);
            Matrix inverse = dense.solveLeft(work.take(n, n).identity()).toMatrix();
            assertArrayEquals(
                    IntStream.range(0, n).mapToDouble(i -> inverse.get(i, i)).toArray(), lu.inverseDiagonal(), 1e-13);
            return lu;
        });
    }

    /** George (1973) counts 829/84 k³ multiplications for a symmetric grid of k x k elements, where a band takes k⁴. */
    @Test
    void aGridIsCutAlongItsLinesAndAHopelessOneIsGivenUp() {
        assertTrue(
                order(grid(200, 200), coordinates(200, 200), Double.MAX_VALUE).multiplyAdds() < 2 * 829.0 / 84 * 8e6);
        assertFalse(order(grid(200, 200), List.of(), 1e6).isComplete());
    }
}
