package qbd.engine.projection;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import qbd.engine.phases.Blocks;
import qbd.engine.phases.DecayRate;
import qbd.engine.phases.Jump;
import qbd.internal.CsrMatrix;
import qbd.internal.DenseStorage;
import qbd.internal.Storage;
import qbd.linalg.kernels.Complex;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;
import qbd.linalg.sparse.ComplexLu;

/**
 * Sparse factors of the blocks: complete where they fill little, and else incomplete. Full blocks give their larger
 * entries, or only their diagonal if no few entries stand out.
 */
final class SparseCorrector implements Corrector {
    /** The share of a phase's rate below which an entry of a full block is dropped. */
    private static final double THIN = 6e-5;

    /** The most entries in a row that are kept, and the least share of all rates that they must carry. */
    private static final int MAX_LINKS = 160;

    private static final double MIN_KEPT = 0.75;

    /** The most multiply-adds of complete factors, for each phase and for each second that a solve may take. */
    private static final double MAX_WORK = 2e4;

    private static final double WORK_OF_A_SECOND = 5e7;

    /** Each phase leaks this share of its rate, so that no blend is singular. Inexact residuals need more. */
    private static final double SHIFT = 1e-26;

    private static final double INEXACT_SHIFT = 1e-11;
    private static final double SAME = 1e-13;

    /** Fewer phases are too close together to gain from groups. */
    private static final int MIN_GROUPED = 200;

    private final ComplexLu lu;
    private final Kind kind;
    private final double[] falling;
    private final double[] rising;
    private final double[] leaving;

    /** The rates down and up that keep the phase. */
    private final double[] straightDown;

    private final double[] straightUp;

    private enum Kind {
        COMPLETE,
        THINNED,
        INCOMPLETE,
        DIAGONAL
    }

    private SparseCorrector(Blocks blocks, double[][] sums, ComplexLu lu, Kind kind) {
        this.lu = lu;
        this.kind = kind;
        falling = sums[0];
        leaving = sums[1];
        rising = sums[2];
        straightDown = Vectors.diagonal(blocks.down());
        straightUp = Vectors.diagonal(blocks.up());
    }

    /** @param whole whether these are a model's own blocks, and not ones that only stand for them */
    static Corrector of(Workspace work, Blocks blocks, double seconds, boolean whole) {
        int n = blocks.size();
        double[][] sums = new double[3][];
        work.share(
                "structure",
                sums.length,
                (_, k, _) -> sums[k] = Vectors.rowSums(blocks.jumps().get(k).block()));
        // The diagonal of a censored block is not set.
        double[] leaving = sums[1];
        Vectors.addTo(leaving, -1, Vectors.diagonal(blocks.local()));
        Vectors.addTo(leaving, 1, Vectors.plus(sums[0], 1, sums[2]));
        List<CsrMatrix> listed = new ArrayList<>();
        boolean thinned = false;
        for (Jump jump : blocks.jumps()) {
            Storage block = jump.block().storage();
            if (block instanceof DenseStorage full && full.sparse().isEmpty()) {
                thinned = true;
                thinned(full, leaving).ifPresent(listed::add);
            } else if (block.terms() <= (double) MAX_LINKS * n) {
                listed.add(block.toCsr());
            }
        }
        if (listed.size() < 3 || (thinned && !carriesMost(listed, blocks, leaving))) {
            return new SparseCorrector(blocks, sums, ComplexLu.diagonal(n), Kind.DIAGONAL);
        }
        ComplexLu lu = ComplexLu.of(work, listed, Math.min(MAX_WORK * n, WORK_OF_A_SECOND * seconds));
        if (lu.isComplete()) {
            return new SparseCorrector(blocks, sums, lu, whole && !thinned ? Kind.COMPLETE : Kind.THINNED);
        }
        SparseCorrector incomplete = new SparseCorrector(blocks, sums, lu, Kind.INCOMPLETE);
        return n < MIN_GROUPED ? incomplete : TwoLevelCorrector.of(work, incomplete, listed, seconds);
    }

    /** It ends as soon as the columns so far hold too many. */
    private static Optional<CsrMatrix> thinned(DenseStorage block, double[] leaving) {
        int n = leaving.length;
        double[] entries = block.entries();
        double[] least = Vectors.scaled(leaving, THIN);
        CsrMatrix.Builder kept = new CsrMatrix.Builder(n, n);
        for (int j = 0; j < n; j++) {
            for (int i = 0; i < n; i++) {
                if (entries[i + j * n] > least[i] && i != j) {
                    kept.add(i, j, entries[i + j * n]);
                }
            }
            if (kept.size() > 4.0 * n + (double) MAX_LINKS * j) {
                return Optional.empty();
            }
        }
        return Optional.of(kept.build());
    }

    private static boolean carriesMost(List<CsrMatrix> kept, Blocks blocks, double[] leaving) {
        double[] left = Vectors.plus(Vectors.diagonal(blocks.down()), 1, Vectors.diagonal(blocks.up()));
        double[] changing = Vectors.plus(leaving, -1, left);
        double[] carried = new double[leaving.length];
        kept.forEach(block -> block.forEach((i, j, rate) -> carried[i] += i == j ? 0 : rate));
        return IntStream.range(0, carried.length)
                        .filter(i -> carried[i] >= MIN_KEPT * changing[i])
                        .count()
                >= MIN_KEPT * carried.length;
    }

    @Override
    public Inverse inverse(Blend blend) {
        double[][] leaks = leaks(blend);
        return lu.factor(List.of(blend.down(), Complex.ONE, blend.up()), leaks[0], leaks[1])::solveRow;
    }

    /** Their real and their imaginary parts. */
    double[][] leaks(Blend blend) {
        double[] re = new double[leaving.length];
        double[] im = new double[leaving.length];
        for (int i = 0; i < re.length; i++) {
            Complex leak = kind == Kind.DIAGONAL ? diagonal(blend, i) : blend.leak(falling[i], rising[i]);
            re[i] = leak.re() + (isExact() ? SHIFT : INEXACT_SHIFT) * leaving[i];
            im[i] = leak.im();
        }
        return new double[][] {re, im};
    }

    @Override
    public boolean isIrreducible() {
        return isExact() && lu.isIrreducible();
    }

    @Override
    public OptionalDouble decayRate() {
        return isIrreducible() ? OptionalDouble.of(DecayRate.byPivots(lu, falling, rising)) : OptionalDouble.empty();
    }

    /** All that changes the phase leaks too. */
    private Complex diagonal(Blend blend, int phase) {
        return blend.leak(falling[phase], rising[phase])
                .plus(blend.down().times(falling[phase] - straightDown[phase]))
                .plus(blend.up().times(rising[phase] - straightUp[phase]))
                .plus(new Complex(leaving[phase] - falling[phase] - rising[phase], 0));
    }

    /** By inverse iteration from two starts, which separate closed classes would share out differently. */
    @Override
    public double[] stationary(Workspace work) {
        Inverse inverse = inverse(Blend.PHASES);
        double[] one = Vectors.ones(leaving.length);
        double[] other = new double[one.length];
        Vectors.fillWithNoise(other, 1);
        other = Vectors.plus(one, 0.5, other);
        int steps = kind == Kind.COMPLETE || kind == Kind.THINNED ? 2 : 1;
        for (int step = 0; step < steps; step++) {
            inverse.solveRow(one, other);
            one = Vectors.normalised(one);
            other = Vectors.normalised(other);
        }
        if (isExact() && !(Vectors.max(Vectors.plus(one, -1, other)) <= SAME * Vectors.max(one))) {
            throw ProjectionSolver.notFor("its phases may fall into closed classes that do not communicate");
        }
        return one;
    }

    @Override
    public boolean isExact() {
        return kind == Kind.COMPLETE;
    }

    @Override
    public double factoring() {
        return (kind == Kind.DIAGONAL ? 0 : lu.multiplyAdds()) + 2 * lu.entries();
    }

    @Override
    public double solving() {
        return lu.entries() + 2.0 * leaving.length;
    }

    @Override
    public double bytes() {
        return 16 * lu.entries();
    }

    @Override
    public String description() {
        return switch (kind) {
            case COMPLETE -> "sparse factors";
            case THINNED -> "factors of the larger rates";
            case INCOMPLETE -> "incomplete factors";
            case DIAGONAL -> "the diagonal";
        };
    }
}
