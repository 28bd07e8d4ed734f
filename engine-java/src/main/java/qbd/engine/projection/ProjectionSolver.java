package qbd.engine.projection;

import java.util.List;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import qbd.Level;
import qbd.Method;
import qbd.NoStationaryDistributionException;
import qbd.NotSolvedException;
import qbd.Qbd;
import qbd.engine.distribution.Guarded;
import qbd.engine.distribution.Stretches;
import qbd.engine.levels.Balance;
import qbd.engine.levels.Chain;
import qbd.engine.phases.Blocks;
import qbd.internal.Diagnostics;
import qbd.internal.Distribution;
import qbd.internal.Solved;
import qbd.internal.Survey;
import qbd.internal.Text;
import qbd.linalg.kernels.Runner;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;
import qbd.linalg.rows.Multiplier;

/**
 * The stationary distribution of a QBD in a few directions of its phases, without R and without any product of two blocks.
 * Each figure is held against an earlier round's. One that fails comes from a deeper search, or at last from another method.
 */
public record ProjectionSolver(Workspace work, Runner later) {
    /** The relative error that a figure may have. */
    static final double ERROR = 5e-13;

    /** That which is accepted, with a warning, where dense blocks would take long. */
    private static final double WORST_ERROR = 5e-11;

    private static final int LARGEST_FOR_DENSE = 2_000;

    /** How near 1 a load may be, if it is known exactly and if it is not. */
    private static final double MIN_GAP = 1e-9;

    private static final double INEXACT_GAP = 1e-3;

    static NotSolvedException notFor(String why) {
        return new NotSolvedException("projection does not suit this model: " + why);
    }

    /**
     * Solves, or refuses with the reason.
     *
     * @param seconds about the time after which it gives up
     * @param other a solve by another method, for figures that are too rare
     */
    public Solved<Distribution> solve(Qbd model, double seconds, Supplier<Distribution> other) {
        return solve(model, seconds, false, deeper(later, model, seconds, other));
    }

    /** Static, so that a result does not keep its workspace alive. */
    private static Supplier<Distribution> deeper(
            Runner later, Qbd model, double seconds, Supplier<Distribution> other) {
        return () -> {
            try {
                return later.run(work -> new ProjectionSolver(work, later)
                        .solve(model, seconds, true, other)
                        .value());
            } catch (NotSolvedException _) {
                return other.get();
            }
        };
    }

    private Solved<Distribution> solve(Qbd model, double seconds, boolean deep, Supplier<Distribution> careful) {
        try (Multiplier multiplier = new Multiplier(work)) {
            Setting setting = setting(multiplier, model, seconds);
            // A boundary level's full block is a copy, which is worth making only once.
            Level gate = model.level(model.boundaryLevels() - 1L);
            LongFunction<Level> levels = level -> level == model.boundaryLevels() - 1L ? gate : model.level(level);
            Frame frame = Frame.of(
                    work, model, levels, setting.rates(), model.lastLevel().isPresent() && setting.load() > 1);
            work.lap("boundary");
            double goal = Math.max(ERROR, work.options().tolerance().orElse(0));
            Rounds.Result result = new Rounds(work, multiplier, setting, frame, goal, deep).run();
            Projection last = result.last().solution();
            Connection.require(
                    frame,
                    Blocks.of(model),
                    Vectors.indexOfMax(last.directions().phases(last.bottom().getLast())));

            Decay decay = new Decay(model, later, setting.corrector(), result);
            Stretches quick = last.levels(frame, false, decay);
            Stretches check = result.check().solution().levels(frame, true, decay);
            double error = error(model, result, quick, check, goal);
            double residual = Balance.ofQbd(quick, levels, model.lastLevel().orElse(Long.MAX_VALUE))
                    .residual(model.boundaryLevels() - 1L, model.boundaryLevels(), false);
            work.lap("check");
            double sensitivity = Vectors.EPSILON * last.rising().rate.scale();
            return new Solved<>(
                    new Guarded(quick, check, 1, error, false, careful),
                    Diagnostics.of(
                                    Method.PROJECTION,
                                    result.last().number(),
                                    result.last().load(),
                                    new Diagnostics.Accuracy(residual, error, sensitivity))
                            .noting(last.directions().basis().count() + " directions, corrected by "
                                    + setting.corrector().description()
                                    + "; a state is right beside its level's probability")
                            .warning(
                                    error > 2 * goal
                                            ? List.of("the projection settled to only about " + (int) -Math.log10(error)
                                                    + " digits")
                                            : List.of()));
        }
    }

    private double error(Qbd model, Rounds.Result result, Stretches quick, Stretches check, double goal) {
        double change = result.change();
        if (model.boundaryLevels() > 1 || model.lastLevel().isPresent()) {
            double[] moments = {quick.moment(1), quick.variance()};
            double[] others = {check.moment(1), check.variance()};
            change = Math.max(change, Vectors.maxRatio(Vectors.plus(moments, -1, others), moments));
        }
        boolean lastHope = model.phases() > LARGEST_FOR_DENSE || work.options().method() == Method.PROJECTION;
        if (!(change <= goal || (lastHope && 2 * change <= WORST_ERROR))) {
            throw notFor("its figures would have a relative error of " + Text.number(change, 1));
        }
        return change <= goal ? goal : 2 * change;
    }

    private Setting setting(Multiplier multiplier, Qbd model, double seconds) {
        if (model.lastLevel().isPresent() && Chain.of(model).repeatingSpan() < 2) {
            throw notFor("too few of its levels repeat");
        }
        Setting setting = Setting.of(work, multiplier, Blocks.of(model), seconds);
        double load = setting.load();
        boolean exact = setting.corrector().isExact();
        if (model.lastLevel().isEmpty() && load > 1 + (exact ? MIN_GAP : INEXACT_GAP)) {
            throw new NoStationaryDistributionException(
                    "the load is " + Text.number(load, exact ? 12 : 3)
                            + ", and a stationary distribution needs one below 1",
                    load);
        }
        if (!(load > 0 && load < (model.lastLevel().isEmpty() ? 1 - MIN_GAP : Double.MAX_VALUE))) {
            throw notFor("its load is " + Text.number(load, exact ? 12 : 3));
        }
        return setting;
    }

    /** What a solve will take, from its first rounds. The work is booked to the workspace. */
    public Survey.Structured survey(Qbd model, double seconds) {
        try (Multiplier multiplier = new Multiplier(work)) {
            Setting setting = setting(multiplier, model, seconds);
            // Censoring a boundary can take most of a solve, and changes the rounds little.
            boolean censored = End.projected(model::phases, model.boundaryLevels()) < model.boundaryLevels();
            Qbd plain = censored ? withoutBoundary(model) : model;
            Frame frame = Frame.of(
                    work,
                    plain,
                    plain::level,
                    setting.rates(),
                    model.lastLevel().isPresent() && setting.load() > 1);
            double goal = Math.max(ERROR, work.options().tolerance().orElse(0));
            if (censored) {
                End.bookCensoring(work, model);
            }
            return new Rounds(work, multiplier, setting, frame, goal, false).trial();
        }
    }

    private static Qbd withoutBoundary(Qbd model) {
        Qbd.Builder plain = Qbd.continuous()
                .down(model.down())
                .local(model.local())
                .up(model.up())
                .boundary(List.of(Level.empty().withLocal(model.local().plus(model.down()))));
        model.lastLevel()
                .ifPresent(last -> plain.lastLevel(last)
                        .top(Level.empty().withLocal(model.local().plus(model.up()))));
        return plain.build();
    }
}
