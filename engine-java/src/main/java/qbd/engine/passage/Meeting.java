package qbd.engine.passage;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import qbd.Level;
import qbd.NotSolvedException;
import qbd.engine.finite.FiniteSolver;
import qbd.engine.finite.Skeleton;
import qbd.engine.levels.Chain;
import qbd.engine.levels.Levels;
import qbd.engine.levels.Sweep;
import qbd.engine.phases.PhaseProcess;
import qbd.linalg.factor.Gth;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/**
 * Mean passage times in a finite chain. The levels below the start and those above it are censored towards it, each
 * carrying the time spent there, until one level is left. Nothing is subtracted.
 */
final class Meeting {
    /** Rates across a span are left to underflow, since the times would then be out of range too. */
    private static final int MIN_EXPONENT = -2000;

    private static final double LONGEST = 1e290;

    private final Workspace work;
    private final Chain chain;
    private final long lowest;
    private final long highest;
    private final Skeleton.Run run;
    private final double @Nullable [] timeAtTop;
    private boolean underflowed;

    /** A well that is entered too rarely for a double still counts, if it is as deep. */
    private boolean beyondRange;

    private int folds;

    /**
     * The passage to this level.
     *
     * @param timeAtTop the time that passes for each unit spent on the last level, if levels above it were censored
     */
    Meeting(Workspace work, Chain chain, long target, boolean upward, boolean fold, double @Nullable [] timeAtTop) {
        this.work = work;
        this.chain = chain;
        this.timeAtTop = timeAtTop;
        lowest = upward ? 0 : target + 1;
        highest = upward ? target - 1 : chain.last();
        run = fold
                ? FiniteSolver.run(
                        work,
                        chain.repeating().map(blocks -> new PhaseProcess(work, blocks.jumps())),
                        lowest,
                        highest,
                        MIN_EXPONENT)
                : Skeleton.Run.NONE;
    }

    int folds() {
        return folds;
    }

    /** The levels that it goes through one at a time. */
    double listedLevels() {
        long folded = Math.min(run.to(), chain.lastRepeating()) - Math.max(run.from(), chain.firstRepeating());
        return (double) (highest - lowest - Math.max(0, folded));
    }

    double[] timesFrom(long start) {
        Level level = chain.levels().apply(start);
        Dense local = work.copy(level.local().orElseThrow());
        int n = local.rows();
        Totals totals = new Totals(new double[n], ownTime(start, n), new double[n]);
        censor(new Skeleton(work, chain, lowest, start, part(run.from(), start - 1)), false, local, totals);
        censor(new Skeleton(work, chain, start, highest, part(start + 1, run.to())), true, local, totals);

        Gth gth = Gth.of(work, local, totals.leaving());
        double[] trapped = gth.lu().solveColumn(Vectors.plus(totals.trapping(), 1, gth.addedExits()));
        double[] times = Vectors.scaled(gth.lu().solveColumn(totals.time()), -1);
        work.free(local);
        for (int i = 0; i < n; i++) {
            if (beyondRange || (trapped[i] == 0 ? !(times[i] < LONGEST) : underflowed || Double.isNaN(trapped[i]))) {
                throw new NotSolvedException(
                        "the mean passage time, or that from a state on the way, passes the limit of a double's range; choose levels that are closer");
            }
            times[i] = trapped[i] == 0 ? times[i] : Double.POSITIVE_INFINITY;
        }
        return times;
    }

    /** How far the times miss their own equations, given those from the neighbouring levels, which are found afresh. */
    double residual(long start, double[] times) {
        Level level = chain.levels().apply(start);
        double[] net = ownTime(start, times.length);
        double[] scale = net.clone();
        Levels.transitions(level).forEach((jump, block) -> {
            boolean inside = start + jump >= lowest && start + jump <= highest;
            double[] there = jump == 0 ? times : inside ? timesFrom(start + jump) : new double[block.columns()];
            for (int j = 0; j < there.length; j++) {
                for (int i = 0; i < net.length; i++) {
                    if (block.get(i, j) > 0 && Double.isFinite(times[i]) && (jump != 0 || i != j)) {
                        net[i] += block.get(i, j) * (there[j] - times[i]);
                        scale[i] += block.get(i, j) * times[i];
                    }
                }
            }
        });
        Arrays.setAll(net, i -> Double.isFinite(times[i]) ? net[i] : 0);
        return Vectors.maxRatio(net, scale);
    }

    private double[] ownTime(long level, int phases) {
        return level == chain.last() && timeAtTop != null ? timeAtTop.clone() : Vectors.ones(phases);
    }

    private Skeleton.Run part(long from, long to) {
        return new Skeleton.Run(Math.max(from, run.from()), Math.min(to, run.to()), run.drift(), MIN_EXPONENT);
    }

    /** For each phase of the start: the rate of leaving for good, the time that passes, and the rate of being trapped. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Totals(double[] leaving, double[] time, double[] trapping) {}

    private void censor(Skeleton side, boolean fromAbove, Dense local, Totals totals) {
        int top = side.count() - 1;
        folds = Math.max(folds, side.folds());
        underflowed |= side.underflowed() || side.isStrained();
        Sweep sweep = new Sweep(work, fromAbove ? Levels.reversed(side::level, top) : side::level);
        double[] time = new double[sweep.lost().length];
        double[] trapping = new double[time.length];
        Dense last = null;
        while (sweep.height() < top) {
            boolean atTop = fromAbove && sweep.height() == 0 && highest == chain.last();
            Vectors.addTo(
                    time,
                    1,
                    atTop && timeAtTop != null
                            ? timeAtTop
                            : side.time(fromAbove ? top - sweep.height() : sweep.height(), time.length));
            double[] here = trapping;
            Dense descent = sweep.advance(gth -> Vectors.addTo(here, 1, gth.addedExits()));
            time = descent.times(time);
            beyondRange |= !(Vectors.max(time) < LONGEST) || (underflowed && Vectors.max(trapping) > 0);
            trapping = descent.times(trapping);
            underflowed |= Arrays.stream(sweep.lost()).anyMatch(rate -> rate > 0 && rate < Vectors.TINY);
            if (last != null) {
                work.free(last);
            }
            last = descent;
            work.step("levels", sweep.height(), top);
        }
        sweep.addReturns(local);
        Vectors.addTo(totals.leaving(), 1, sweep.lost());
        Vectors.addTo(totals.time(), 1, time);
        Vectors.addTo(totals.trapping(), 1, trapping);
        if (last != null) {
            work.free(last);
        }
    }
}
