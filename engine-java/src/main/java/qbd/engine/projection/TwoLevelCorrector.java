package qbd.engine.projection;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import qbd.Matrix;
import qbd.engine.phases.Blocks;
import qbd.internal.CsrMatrix;
import qbd.linalg.kernels.Complex;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;
import qbd.linalg.sparse.Aggregates;

/**
 * Incomplete factors, and between two uses of them a corrector for groups of phases. The factors miss the errors that are
 * alike in neighbouring phases, and the groups find just those. If the groups' own factors would fill, they are grouped again.
 */
final class TwoLevelCorrector implements Corrector {
    /** Groups have about two to this power of phases. */
    private static final int PAIRINGS = 3;

    private final SparseCorrector fine;
    private final List<CsrMatrix> blocks;
    private final double[][] moving;
    private final Aggregates groups;
    private final Corrector coarse;

    /** The blocks are down, local and up. */
    static Corrector of(Workspace work, SparseCorrector fine, List<CsrMatrix> blocks, double seconds) {
        int n = blocks.getFirst().rows();
        CsrMatrix.Builder all = new CsrMatrix.Builder(n, n);
        blocks.forEach(block -> block.forEach((i, j, rate) -> all.add(i, j, i == j ? 0 : rate)));
        CsrMatrix out = all.build();
        double[] weights = fine.stationary(work);
        Arrays.setAll(weights, i -> Math.max(weights[i], PhaseWeights.RAREST));
        Aggregates groups = Aggregates.of(out, out.transposed(), weights, Aggregates.NONE, PAIRINGS);
        return Arrays.stream(groups.owners()).anyMatch(owner -> owner == Aggregates.NONE)
                ? fine
                : new TwoLevelCorrector(work, fine, blocks, groups, seconds);
    }

    private TwoLevelCorrector(
            Workspace work, SparseCorrector fine, List<CsrMatrix> blocks, Aggregates groups, double seconds) {
        this.fine = fine;
        this.groups = groups;
        this.blocks = blocks.stream()
                .map(block -> block.withDiagonal(new double[block.rows()]).toCsr())
                .toList();
        moving = this.blocks.stream().map(CsrMatrix::rowSums).toArray(double[][]::new);
        Blocks joined = new Blocks(joined(blocks.getFirst()), joined(this.blocks.get(1)), joined(blocks.getLast()));
        coarse = SparseCorrector.of(work, joined, seconds, false);
    }

    private Matrix joined(CsrMatrix block) {
        CsrMatrix between = groups.ratesInto(block, new double[groups.count()]).transposed();
        double[] within = Vectors.plus(groups.means(block.rowSums()), -1, between.rowSums());
        Vectors.clip(within);
        return Matrix.ofStorage(between.withDiagonal(within));
    }

    @Override
    public Inverse inverse(Blend blend) {
        Inverse smoother = fine.inverse(blend);
        Inverse grouped = coarse.inverse(blend);
        List<Complex> weights = List.of(blend.down(), Complex.ONE, blend.up());
        double[][] diagonal = fine.leaks(blend);
        for (int b = 0; b < blocks.size(); b++) {
            Vectors.addTo(diagonal[0], weights.get(b).re(), moving[b]);
            Vectors.addTo(diagonal[1], weights.get(b).im(), moving[b]);
        }
        return (re, im) -> {
            double[][] given = {re.clone(), im.clone()};
            double[][] x = {re, im};
            smoother.solveRow(re, im);
            double[][] left = residual(given, x, weights, diagonal);
            double[][] sums = {groups.sums(left[0]), groups.sums(left[1])};
            grouped.solveRow(sums[0], sums[1]);
            groups.addShares(sums[0], re);
            groups.addShares(sums[1], im);
            left = residual(given, x, weights, diagonal);
            smoother.solveRow(left[0], left[1]);
            Vectors.addTo(re, 1, left[0]);
            Vectors.addTo(im, 1, left[1]);
        };
    }

    /** Each complex row has its real and its imaginary part. */
    private double[][] residual(double[][] given, double[][] x, List<Complex> weights, double[][] diagonal) {
        double[] re = given[0].clone();
        double[] im = given[1].clone();
        for (int i = 0; i < re.length; i++) {
            re[i] -= x[0][i] * diagonal[0][i] - x[1][i] * diagonal[1][i];
            im[i] -= x[0][i] * diagonal[1][i] + x[1][i] * diagonal[0][i];
        }
        for (int b = 0; b < blocks.size(); b++) {
            Complex weight = weights.get(b);
            blocks.get(b)
                    .addLeftProduct(Vectors.plus(Vectors.scaled(x[0], weight.re()), -weight.im(), x[1]), 0, 1, re, 0);
            blocks.get(b)
                    .addLeftProduct(Vectors.plus(Vectors.scaled(x[1], weight.re()), weight.im(), x[0]), 0, 1, im, 0);
        }
        return new double[][] {re, im};
    }

    @Override
    public double[] stationary(Workspace work) {
        double[] theta = new double[groups.owners().length];
        groups.addShares(coarse.stationary(work), theta);
        return theta;
    }

    @Override
    public OptionalDouble decayRate() {
        return OptionalDouble.empty();
    }

    @Override
    public boolean isExact() {
        return false;
    }

    @Override
    public boolean isIrreducible() {
        return false;
    }

    @Override
    public double factoring() {
        return fine.factoring() + coarse.factoring();
    }

    @Override
    public double solving() {
        return 4 * fine.solving() + coarse.solving();
    }

    @Override
    public double bytes() {
        return fine.bytes() + coarse.bytes() + 16.0 * groups.owners().length;
    }

    @Override
    public String description() {
        return fine.description() + " and groups of phases";
    }
}
