package qbd.engine.finite;

import java.util.Optional;
import java.util.function.LongFunction;
import java.util.function.UnaryOperator;
import qbd.Level;
import qbd.Matrix;
import qbd.Method;
import qbd.engine.checks.Acceptance;
import qbd.engine.distribution.Stretches;
import qbd.engine.levels.Balance;
import qbd.engine.levels.Chain;
import qbd.engine.levels.LevelReduction;
import qbd.engine.levels.Levels;
import qbd.engine.phases.Blocks;
import qbd.engine.phases.Drift;
import qbd.engine.phases.PhaseProcess;
import qbd.internal.Diagnostics;
import qbd.internal.Entrywise;
import qbd.internal.Solved;
import qbd.linalg.factor.WideGth;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/** The stationary distribution of a finite QBD by level reduction or folding. Neither subtracts. */
public record FiniteSolver(Workspace work) {
    /** A fold costs about as much as four levels, and a span's end as one. */
    private static final int FOLD_ABOVE = 40;

    /** A rate across a span is kept above this power of two, far enough down not to disturb the side that it leaves. */
    private static final int MIN_EXPONENT = -400;

    private static final double WELL_CONDITIONED = 1e3;

    /** A level of fewer phases takes about as much memory as one of these many. */
    private static final int MIN_COUNTED = 4;

    public static boolean isWorthFolding(long repeatingSpan) {
        return repeatingSpan > FOLD_ABOVE;
    }

    public Solved<Stretches> solve(Chain chain, boolean fold) {
        Optional<PhaseProcess> phases = chain.repeating().map(blocks -> new PhaseProcess(work, blocks.jumps()));
        double load = phases.map(PhaseProcess::load).orElse(Double.NaN);
        Skeleton.Run run = fold ? run(work, phases, 0, chain.last(), MIN_EXPONENT) : Skeleton.Run.NONE;
        Reduced reduced = solve(chain, run);
        Stretches pi = reduced.pi;
        boolean folded = reduced.folds > 0;
        double listed = (double) (chain.last() - (folded ? chain.repeatingSpan() : 0));
        double reach = phases.isEmpty() ? Math.sqrt(listed) : Math.min((double) chain.last(), 2 / Math.abs(1 - load));
        double error = Vectors.EPSILON * (16 + 4 * reduced.folds + listed / 2);
        if (folded
                && chain.repeatingSpan() > WELL_CONDITIONED
                && !(phases.orElseThrow().condition() <= WELL_CONDITIONED)) {
            error += 4 * byOtherRounding(chain, run, pi);
        }
        Diagnostics.Accuracy accuracy =
                new Diagnostics.Accuracy(residual(chain, pi), error, Vectors.EPSILON * Math.max(1, reach));
        work.lap("check");
        return new Solved<>(
                pi,
                Diagnostics.of(fold ? Method.FOLDING : Method.LEVEL_REDUCTION, reduced.folds, load, accuracy)
                        .noting(reduced.note)
                        .withStates(pi.states())
                        .warning(Acceptance.ofUnderflow(reduced.doubtful)));
    }

    private static double residual(Chain chain, Stretches pi) {
        Balance balance = Balance.ofQbd(pi, chain.levels(), chain.last());
        if (pi.stretches().size() == 1) {
            return balance.residual(0, chain.last(), true);
        }
        long middle = chain.firstRepeating() + chain.repeatingSpan() / 3;
        double atEnds = Math.max(
                balance.residual(0, chain.firstRepeating() + 1, true),
                balance.residual(chain.lastRepeating() - 1, chain.last(), true));
        return Math.max(atEnds, balance.residual(middle, middle, true));
    }

    private record Reduced(Stretches pi, int folds, String note, boolean doubtful) {}

    /** What to fold, with the drift if the phases have a single one. */
    public static Skeleton.Run run(
            Workspace work, Optional<PhaseProcess> phases, long from, long to, int leastExponent) {
        Optional<Drift> drift = phases.filter(process -> process.classes().size() == 1)
                .map(process ->
                        Drift.of(work, process.jumps(), process.classes().getFirst()));
        return new Skeleton.Run(from, to, drift, leastExponent);
    }

    private Reduced solve(Chain chain, Skeleton.Run run) {
        Skeleton skeleton = new Skeleton(work, chain, 0, chain.last(), run);
        if (skeleton.isStrained()) {
            int phases = chain.repeating().orElseThrow().size();
            if (WideGth.affords((double) chain.last(), Math.max(phases, MIN_COUNTED))) {
                Reduced plain = solve(chain, Skeleton.Run.NONE);
                return new Reduced(
                        plain.pi,
                        0,
                        "level by level, as some phases cross a span far more rarely than others",
                        plain.doubtful);
            }
        }
        if (skeleton.folds() > 0) {
            work.lap("folding");
        }
        LevelReduction.require(
                work, skeleton.count(), chain.repeating().map(Blocks::size).orElse(1), 3);
        LevelReduction reduction = new LevelReduction(work, skeleton::level, skeleton::original);
        reduction.eliminateBelow(skeleton.count() - 1);
        Stretches pi = skeleton.expand(reduction.descend(
                reduction.top(work.copy(reduction.current().local().orElseThrow()))));
        work.lap("levels");
        return new Reduced(pi, skeleton.folds(), "", skeleton.isStrained() || reduction.isDoubtful());
    }

    /** Groups of phases that rarely meet each have a drift of their own, whose rounding errors folding can enlarge. */
    private double byOtherRounding(Chain chain, Skeleton.Run run, Stretches pi) {
        Blocks blocks = chain.repeating().orElseThrow();
        Blocks rounded = blocks.scaled(Blocks.OTHER_UNIT);
        UnaryOperator<Matrix> scale = a -> Entrywise.scaled(a, Blocks.OTHER_UNIT);
        LongFunction<Level> levels = k -> {
            Level level = chain.levels().apply(k);
            return Levels.of(
                    level.down().map(scale),
                    scale.apply(level.local().orElseThrow()),
                    level.up().map(scale));
        };
        Optional<Drift> drift =
                run.drift().map(exact -> new Drift(exact.of(), Blocks.OTHER_UNIT * exact.rate(), exact.error()));
        Chain scaled =
                new Chain(levels, chain.last(), Optional.of(rounded), chain.firstRepeating(), chain.lastRepeating());
        Stretches again = solve(scaled, new Skeleton.Run(run.from(), run.to(), drift, run.leastExponent())).pi;
        double[] one = {pi.moment(1), pi.variance(), pi.probability(0), pi.probability(chain.last())};
        double[] other = {again.moment(1), again.variance(), again.probability(0), again.probability(chain.last())};
        return Vectors.maxRatio(Vectors.plus(one, -1, other), one);
    }
}
