package qbd.engine.dependent;

import java.util.List;
import java.util.Optional;
import java.util.function.LongFunction;
import qbd.InvalidInputException;
import qbd.Level;
import qbd.LevelDependentQbd;
import qbd.Matrix;
import qbd.NotSolvedException;
import qbd.engine.levels.Levels;
import qbd.engine.phases.Blocks;
import qbd.engine.phases.PhaseProcess;
import qbd.internal.Diagnostics;
import qbd.internal.Growth;
import qbd.linalg.factor.Gth;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/** How an infinite level-dependent chain is cut off, and how far that may go. */
public abstract class Truncation<T> implements Growth<T> {
    private static final int FIRST = 16;
    private static final long MAX_LEVELS = 1 << 20;

    /** The levels whose loads are averaged, so that rates which alternate are judged as a whole. */
    private static final int WINDOW = 12;

    /** The bounds that are tried beyond one truncation: as many as it has levels, and for few phases about 0.1 s more. */
    private static final double MORE_BOUNDS = 3e6;

    private final Workspace work;
    private final LongFunction<Level> levels;
    private final long limit;
    private final long base;
    private final Optional<LevelDependentQbd.Ranges> ranges;
    private int rounds;
    private long height;
    private long probed;
    private long bounded;
    private long rising;

    /** Whether some level had no blocks or no load, so that the bounds cannot go on. */
    private boolean stuck;

    private boolean probesFailed;

    /** Each truncation doubles the distance from the base. */
    protected Truncation(Workspace work, LevelDependentQbd model, long base) {
        this.work = work;
        this.base = base;
        ranges = model.ranges();
        levels = model::level;
        limit = Math.min(Integer.MAX_VALUE / 4, work.options().maxLevels().orElse(MAX_LEVELS));
    }

    /** The last level of the present truncation. */
    public final int height() {
        return (int) height;
    }

    @Override
    public final boolean grow() {
        long span = (long) FIRST << rounds;
        if (base + span / 2 >= limit || rounds == work.options().maxIterations().orElse(Integer.MAX_VALUE)) {
            return false;
        }
        rounds++;
        height = Math.min(limit, base + span);
        return true;
    }

    public final Settled<T> settle() {
        return settle(work.options().tolerance().orElse(USUAL_TOLERANCE));
    }

    /**
     * The local block of a level at which moves up are dropped. A phase that this would trap goes instead to the phases
     * in which the level is entered from above.
     */
    public Matrix closedLocal(long level) {
        Level top = levels.apply(level);
        Matrix local = top.local().orElseThrow();
        Gth gth = Gth.of(work, work.copy(local), Vectors.rowSums(top.down().orElseThrow()));
        gth.lu().free();
        double[] rates = Vectors.restricted(Vectors.scaled(Vectors.diagonal(local), -1), gth.closed());
        if (Vectors.max(rates) == 0) {
            return local;
        }
        Level above = levels.apply(level + 1);
        Levels.requireFit(top, above);
        Matrix back = above.down().orElseThrow();
        return work.release(work.copy(local)
                .addOuter(1, rates, Vectors.normalised(Vectors.times(Vectors.ones(back.rows()), back))));
    }

    /**
     * Not if the chain drifts up again far beyond this level, where a truncation cannot see it. Bounds on the rates prove
     * that as far as they can. Further out it is tried at doubling distances, for as long as the levels keep their size.
     */
    @Override
    public boolean confirms(T result) {
        try {
            if (rising <= height && !stuck) {
                ranges.ifPresent(known -> bound(known));
            }
        } catch (InvalidInputException | NotSolvedException _) {
            // Rates may overflow that far out. That is no fault of a chain that does not go there, but it ends the
            // proof.
            stuck = true;
        }
        try {
            for (probed = Math.max(probed, 2 * height); probed <= limit; probed *= 2) {
                double logLoad = logLoad(probed);
                if (Double.isNaN(logLoad)) {
                    break;
                }
                rising = logLoad >= 0 ? probed : rising;
            }
        } catch (InvalidInputException | NotSolvedException _) {
            probesFailed = true;
        }
        return rising <= height;
    }

    private void bound(LevelDependentQbd.Ranges known) {
        bounded = Math.max(bounded, height);
        double budget = 4.0 * (double) height
                + MORE_BOUNDS
                        / (300
                                + Math.pow(
                                        levels.apply(bounded)
                                                .local()
                                                .orElseThrow()
                                                .rows(),
                                        2));
        for (long width = bounded; bounded < limit && budget > 0; width += (width + 1) / 2) {
            if (known.between(bounded, bounded).isEmpty()) {
                rising = isRising(bounded) ? bounded + WINDOW : rising;
                bounded += WINDOW;
                width = WINDOW;
                continue;
            }
            DriftBound drift = new DriftBound(work, levels.apply(bounded));
            while (width > 0
                    && known.between(bounded, bounded + width - 1)
                            .filter(drift::driftsDown)
                            .isEmpty()) {
                width /= 2;
                budget--;
            }
            if (width == 0) {
                // Rates that alternate are judged as a whole.
                width = WINDOW;
                budget -= WINDOW;
                if (isRising(bounded)) {
                    rising = bounded + WINDOW;
                    return;
                }
            }
            bounded += width;
            budget--;
        }
    }

    private boolean isRising(long from) {
        double logLoad = logLoad(from);
        if (Double.isNaN(logLoad)) {
            throw new NotSolvedException("the levels from " + from + " on have no load");
        }
        return logLoad >= 0;
    }

    /** Says how far the drift beyond the truncation is known. */
    public final Diagnostics withDrift(Diagnostics found) {
        if (ranges.isEmpty()) {
            return found.noting("the drift beyond the cut was tried at doubling distances"
                    + (probesFailed ? ", below level " + probed : ""));
        }
        return bounded >= limit
                ? found
                : found.warning(List.of("the drift could be bounded only up to level " + bounded
                        + ", and was tried at doubling" + " distances beyond"
                        + (probesFailed ? ", until the rates failed at level " + probed : "")
                        + "; the result holds if no overload lies between or beyond those"));
    }

    private double logLoad(long from) {
        double sum = 0;
        for (long k = from; k < from + WINDOW; k++) {
            Blocks blocks = Blocks.of(levels.apply(k));
            if (blocks.down().columns() != blocks.size() || blocks.up().columns() != blocks.size()) {
                return Double.NaN;
            }
            sum += Math.log(new PhaseProcess(work, blocks.jumps()).load());
        }
        return sum;
    }

    protected final NotSolvedException unsettled(String evidence) {
        return new NotSolvedException(
                "the truncation did not converge within its limit of " + height + " levels: " + evidence
                        + (rising > 0 ? ", and the chain drifts up near level " + rising : "")
                        + ". The chain may be unstable; if it is not, raise the limit on levels");
    }
}
