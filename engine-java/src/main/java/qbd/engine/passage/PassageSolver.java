package qbd.engine.passage;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import qbd.BatchQbd;
import qbd.LevelDependentQbd;
import qbd.Method;
import qbd.Model;
import qbd.NoStationaryDistributionException;
import qbd.Qbd;
import qbd.QbdException;
import qbd.SparseChain;
import qbd.engine.batch.Regrouping;
import qbd.engine.checks.Acceptance;
import qbd.engine.dependent.Truncation;
import qbd.engine.finite.FiniteSolver;
import qbd.engine.infinite.Stability;
import qbd.engine.iterations.Route;
import qbd.engine.levels.Chain;
import qbd.engine.phases.Blocks;
import qbd.engine.phases.Drift;
import qbd.engine.phases.Reachability;
import qbd.engine.sparse.SparsePassage;
import qbd.internal.Diagnostics;
import qbd.internal.Growth;
import qbd.internal.Solved;
import qbd.internal.Text;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/** Mean first passage times in any model, which is first made a finite QBD. */
public record PassageSolver(Workspace work) {
    private static final String NOT_THESE = "it does not find these passage times";

    public Solved<double[]> solve(Model model, long from, long to) {
        return switch (model) {
            case SparseChain chain -> new SparsePassage(work, chain, from, to).times();
            case BatchQbd batch -> {
                // A group starts just where the passage ends, so reaching that group is reaching or passing the level.
                Regrouping groups = Regrouping.toQbd(batch, to > from ? to : to + 1);
                yield solve(groups.asQbd(), groups.groupOf(from), groups.groupOf(to))
                        .map(times -> groups.part(times, from));
            }
            case Qbd qbd -> ofRepeating(qbd, from, to);
            case LevelDependentQbd dependent -> {
                Acceptance.requireOneOf(work.options().method(), NOT_THESE, Method.LEVEL_REDUCTION);
                Solved<double[]> times = to > from || dependent.lastLevel().isPresent()
                        ? finish(
                                new Meeting(work, Chain.of(dependent), to, to > from, false, null),
                                from,
                                0,
                                Double.NaN,
                                0)
                        : fallInTruncations(dependent, from, to);
                yield by(false, times);
            }
        };
    }

    private Solved<double[]> ofRepeating(Qbd model, long from, long to) {
        Method asked = work.options().method();
        Acceptance.requireOneOf(asked, NOT_THESE, Method.LEVEL_REDUCTION, Method.FOLDING);
        Chain chain = Chain.of(model);
        long highest = to > from || model.lastLevel().isEmpty() ? Math.max(from, to) : chain.last();
        boolean fold = asked == Method.FOLDING
                || (asked == Method.AUTO
                        && FiniteSolver.isWorthFolding(
                                Math.min(chain.lastRepeating(), highest) - chain.firstRepeating()));
        return by(
                fold,
                to > from || model.lastLevel().isPresent()
                        ? finish(new Meeting(work, chain, to, to > from, fold, null), from, 0, Double.NaN, 0)
                        : fallInInfinite(model, from, to, fold));
    }

    private Solved<double[]> by(boolean fold, Solved<double[]> times) {
        String usual = fold ? "the default for many repeating levels" : "the default where few levels repeat";
        return times.with(found -> found.by(fold ? Method.FOLDING : Method.LEVEL_REDUCTION, found.reason())
                .because(work.options().method() == Method.AUTO ? usual : "asked for"));
    }

    /** All levels above one repeating level are censored by G, and the time spent there comes from R. */
    private Solved<double[]> fallInInfinite(Qbd model, long from, long to, boolean fold) {
        int first = model.boundaryLevels();
        Stability stable;
        try {
            stable = Stability.require(
                    work,
                    Blocks.of(model),
                    () -> Reachability.repeatingPhases(model::level, first, (int) Math.min(from, first)));
        } catch (NoStationaryDistributionException e) {
            throw new NoStationaryDistributionException(
                    "the mean time down is infinite: " + e.getMessage(),
                    e.load().orElse(Double.NaN));
        }

        Route.Result result =
                Route.subtractionFree("passage times need it").run(work, stable.blocks(), stable.phases());

        double[] timeAtTop =
                Vectors.plus(Vectors.rowSums(stable.sum(work, result.censored())), 1, Vectors.ones(model.phases()));
        double sensitivity =
                stable.drifts().stream().mapToDouble(Drift::sensitivity).max().orElse(0);
        work.lap("iteration");
        Chain chain = new Chain(
                level -> level < first ? model.level(level) : stable.blocks().asLevel(),
                Long.MAX_VALUE,
                Optional.of(stable.blocks()),
                first,
                Long.MAX_VALUE);
        return finish(
                new Meeting(
                        work,
                        chain.endingAt(
                                Math.max(from + 1, first),
                                result.censored().block().toMatrix()),
                        to,
                        false,
                        fold,
                        timeAtTop),
                from,
                result.outcome().steps(),
                stable.phases().load(),
                sensitivity);
    }

    private Solved<double[]> fallInTruncations(LevelDependentQbd model, long from, long to) {
        var truncation = new Truncation<Meeting>(work, model, from) {
            @Override
            public Optional<Round<Meeting>> solve() {
                Meeting meeting = new Meeting(
                        work, Chain.of(model).endingAt(height(), closedLocal(height())), to, false, false, null);
                return Optional.of(Round.of(meeting, meeting.timesFrom(from), 0));
            }

            @Override
            public QbdException unsettled(double change) {
                return unsettled("the mean time last changed by a share of " + Text.number(change, 2));
            }
        };
        Growth.Settled<Meeting> settled = truncation.settle();
        return finish(settled.result(), from, settled.rounds(), Double.NaN, 0)
                .with(found -> truncation.withDrift(
                        found.withError(found.error() + settled.error()).truncatedAt(truncation.height(), 0)));
    }

    /** @param steps those that were taken before */
    private Solved<double[]> finish(Meeting meeting, long from, int steps, double load, double sensitivity) {
        double[] times = meeting.timesFrom(from);
        int iterations = steps + meeting.folds();
        work.lap("levels");
        double residual = meeting.residual(from, times);
        double range = Math.abs(
                Math.log(Arrays.stream(times).filter(Double::isFinite).max().orElse(1)));
        Diagnostics.Accuracy accuracy = new Diagnostics.Accuracy(
                residual,
                residual + Vectors.EPSILON * (16 + 4 * iterations + meeting.listedLevels() + 4 * range),
                Math.max(sensitivity, Vectors.EPSILON * (1 + range)));
        work.lap("check");
        List<String> warnings = Arrays.stream(times).anyMatch(Double::isInfinite)
                ? List.of("from some phases the level may never be reached, so their mean time is infinite")
                : List.of();
        return new Solved<>(
                times,
                Diagnostics.of(Method.LEVEL_REDUCTION, iterations, load, accuracy)
                        .warning(warnings));
    }
}
