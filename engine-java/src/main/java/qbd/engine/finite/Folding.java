package qbd.engine.finite;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import qbd.Matrix;
import qbd.engine.distribution.FoldedLevels;
import qbd.engine.iterations.Censored;
import qbd.engine.phases.Blocks;
import qbd.engine.phases.Drift;
import qbd.internal.Memory;
import qbd.linalg.factor.Gth;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/**
 * Folding (Ye and Li, 1994), without subtraction: the repeating levels between two that are 2ʲ apart are censored, for
 * each j in turn.
 */
final class Folding {
    /** A block is rescaled once it has shrunk by this power of two. */
    private static final int RESCALED_BELOW = -150;

    /** A rate this far below the largest of its block is lost when it is squared. */
    private static final double STRAIN = 1e-100;

    /** Larger blocks have entries so small as a matter of course, and are judged by whole rows and columns. */
    private static final int JUDGED_BY_ENTRY = 16;

    private final Workspace work;
    private final Blocks blocks;
    private final Optional<Drift> drift;
    private final int leastExponent;
    private final List<Span> spans = new ArrayList<>();
    private final List<FoldedLevels.Halving> halvings = new ArrayList<>();
    private final Crossing up;
    private final Crossing down;
    private final Dense backToStart;
    private final Dense backToEnd;
    private FoldedLevels.Weights weights;
    private boolean strained;

    /**
     * Two levels that are 2^order apart, with those between censored.
     *
     * @param exponent the power of two by which all above it are too likely, since a rate was kept from underflowing
     * @param underflowed whether a rate was lost all the same
     */
    record Span(
            int order,
            Matrix up,
            Matrix down,
            Matrix backToStart,
            Matrix backToEnd,
            FoldedLevels.Weights weights,
            long exponent,
            boolean underflowed) {}

    /** The rates across a span in one direction: block · 2^exponent. */
    private static final class Crossing {
        Dense block;
        long exponent;

        Crossing(Dense block) {
            this.block = block;
        }

        double[] rates() {
            return Vectors.scaled(block.rowSums(), power(exponent));
        }
    }

    /**
     * Makes a span for each bit of the length.
     *
     * @param drift that of the phases, if they have one closed class
     * @param leastExponent rates across a span are raised to about this power of two, relative to the repeating ones
     */
    Folding(Workspace work, Blocks blocks, Optional<Drift> drift, long length, int leastExponent) {
        this.work = work;
        this.blocks = blocks;
        this.drift = drift;
        this.leastExponent = leastExponent;
        int n = blocks.size();
        int orders = 64 - Long.numberOfLeadingZeros(length);
        Memory.requireHeap(
                8.0 * n * n * (2 * orders + 5 * Long.bitCount(length)),
                "folding " + length + " levels of " + n + " phases");
        up = new Crossing(work.copy(blocks.up()));
        down = new Crossing(work.copy(blocks.down()));
        backToStart = work.take(n, n).clear();
        backToEnd = work.take(n, n).clear();
        weights = new FoldedLevels.Weights(Vectors.ones(n), new double[n]);
        double scale = Math.max(up.block.norm(), down.block.norm());
        for (int order = 0; order < orders; order++) {
            if (order > 0) {
                fold();
                keepFlux();
                keepInRange(up, scale);
                keepInRange(down, scale);
                strained |= isStrained(up.block) || isStrained(down.block);
                work.step("folding", order, orders - 1L);
            }
            if ((length >> order & 1) == 1) {
                spans.add(span(order));
            }
        }
        strained |= Math.min(up.exponent, down.exponent) < leastExponent && !phasesMeetWithinASpan();
        work.free(up.block, down.block, backToStart, backToEnd);
    }

    /** Whether one exponent for each block may have been too few, because some phases cross far more rarely than others. */
    boolean isStrained() {
        return strained;
    }

    /** If they do not, as periodic ones never do, some are reached only across a span, and a raised rate would count. */
    private boolean phasesMeetWithinASpan() {
        Gth gth = Gth.of(
                work, work.copy(blocks.local()).add(1, backToStart).add(1, backToEnd), new double[blocks.size()]);
        boolean meet = gth.closed().cardinality() == 1
                && Vectors.support(gth.stationary()).cardinality() == blocks.size();
        gth.lu().free();
        return meet;
    }

    private static boolean isStrained(Dense block) {
        int n = block.rows();
        if (n > JUDGED_BY_ENTRY) {
            return isSpread(block.rowSums()) || isSpread(block.leftMultiply(Vectors.ones(n)));
        }
        double[] entries = new double[n * n];
        block.buffer().read(0, entries, n * n);
        return isSpread(entries);
    }

    private static boolean isSpread(double[] rates) {
        double least = STRAIN * Vectors.max(rates);
        for (double rate : rates) {
            if (rate > 0 && rate < least) {
                return true;
            }
        }
        return false;
    }

    List<Span> spans() {
        return spans;
    }

    /** Entry j gives the middle level of a span of order j + 1. */
    List<FoldedLevels.Halving> halvings() {
        return halvings;
    }

    private void fold() {
        Gth gth = Gth.of(
                work,
                work.copy(blocks.local()).add(1, backToStart).add(1, backToEnd),
                Vectors.plus(up.rates(), 1, down.rates()));
        if (!gth.closed().isEmpty()) {
            throw Censored.trapped(gth);
        }
        Dense fromStart = gth.lu().solveRight(work.copy(up.block)).negate();
        Dense fromEnd = gth.lu().solveRight(work.copy(down.block)).negate();
        double both = power(up.exponent + down.exponent);
        if (both > 0) {
            work.multiplyAdd(both, fromStart, down.block, backToStart);
            work.multiplyAdd(both, fromEnd, up.block, backToEnd);
        }
        gth.lu().free();
        FoldedLevels.Halving halving = new FoldedLevels.Halving(square(up, fromStart), square(down, fromEnd), weights);
        halvings.add(halving);
        weights = halving.doubled();
    }

    /** Crosses twice as far, and returns the factor that did so at its true scale. */
    private Matrix square(Crossing crossing, Dense toMiddle) {
        Dense next = work.product(toMiddle, crossing.block);
        work.free(crossing.block);
        crossing.block = next;
        Matrix factor = work.release(crossing.exponent == 0 ? toMiddle : toMiddle.scale(power(crossing.exponent)));
        crossing.exponent *= 2;
        return factor;
    }

    /**
     * The net flow across a span equals the drift. Near load 1 a rounding error in that difference would double with
     * each fold, so it is put right each time.
     */
    private void keepFlux() {
        if (drift.isPresent() && up.exponent == 0 && down.exponent == 0) {
            double[] theta = drift.get().of().theta();
            double flowUp = Vectors.dot(theta, up.rates());
            double flowDown = Vectors.dot(theta, down.rates());
            if (flowUp < 4 * flowDown && flowDown < 4 * flowUp) {
                up.block.scale((flowDown - drift.get().rate()) / flowUp);
            }
        }
    }

    private static void keepInRange(Crossing crossing, double scale) {
        double norm = crossing.block.norm();
        int shrunk = Math.max(-1000, Math.getExponent(norm) - Math.getExponent(scale));
        if (norm > 0 && (shrunk < RESCALED_BELOW || crossing.exponent != 0)) {
            crossing.block.scale(power(-shrunk));
            crossing.exponent += shrunk;
        }
    }

    private Span span(int order) {
        long upKept = Math.max(up.exponent, leastExponent);
        long downKept = Math.max(down.exponent, leastExponent);
        return new Span(
                order,
                scaled(up.block, upKept),
                scaled(down.block, downKept),
                scaled(backToStart, 0),
                scaled(backToEnd, 0),
                weights,
                (upKept - up.exponent) - (downKept - down.exponent),
                Math.min(upKept, downKept) < -800);
    }

    private Matrix scaled(Dense block, long exponent) {
        return exponent == 0 ? work.keep(block) : work.release(work.copy(block).scale(power(exponent)));
    }

    private static double power(long exponent) {
        return Math.scalb(1.0, Math.clamp(exponent, -2000, 1023));
    }
}
