package qbd.engine.methods;

import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import qbd.BatchQbd;
import qbd.LevelDependentQbd;
import qbd.Model;
import qbd.NoStationaryDistributionException;
import qbd.Qbd;
import qbd.engine.batch.Regrouping;
import qbd.engine.distribution.Guarded;
import qbd.engine.infinite.Stability;
import qbd.engine.levels.Chain;
import qbd.engine.phases.Jump;
import qbd.engine.phases.PhaseClass;
import qbd.engine.phases.PhaseProcess;
import qbd.internal.Distribution;
import qbd.internal.Solved;
import qbd.internal.Survey;
import qbd.linalg.kernels.Runner;
import qbd.linalg.kernels.Workspace;

/** A model, with what its methods work on. */
public final class Problem {
    final Model model;
    final Workspace work;
    final Runner later;
    final Survey outline;
    private @Nullable Regrouping groups;
    private @Nullable Qbd regrouped;

    /** @param later runs the queries of a result */
    public Problem(Model model, Workspace work, Runner later) {
        this(model, work, later, Surveyor.outline(model));
    }

    private Problem(Model model, Workspace work, Runner later, Survey outline) {
        this.model = model;
        this.work = work;
        this.later = later;
        this.outline = outline;
    }

    /** As if they had no end. */
    public static Problem ofRepeatingLevels(Model model, Workspace work, Runner later) {
        Survey whole = Surveyor.outline(model);
        return new Problem(model, work, later, Survey.of(whole.form(), Survey.Extent.INFINITE, whole.size(), false));
    }

    /** The repeating levels, in groups that no jump passes. */
    Qbd qbd() {
        if (model instanceof Qbd qbd) {
            return qbd;
        }
        if (regrouped == null) {
            groups = Regrouping.toQbd((BatchQbd) model, 0);
            regrouped = groups.asQbd();
            work.lap("regrouping");
        }
        return regrouped;
    }

    /** Solves {@link #qbd}, and gives the distribution of the model's own levels. */
    Solved<Distribution> asQbd(Function<Qbd, Solved<Distribution>> solver) {
        Qbd qbd = qbd();
        Regrouping joined = groups;
        if (joined == null) {
            return solver.apply(qbd);
        }
        String how = joined.size() == 1 ? "" : "on groups of " + joined.size() + " levels";
        try {
            return solver.apply(qbd)
                    .<Distribution>map(pi -> Guarded.map(pi, joined::ungroup))
                    .with(found -> found.noting(how));
        } catch (NoStationaryDistributionException e) {
            throw how.isEmpty() ? e : inOwnRates(how, e);
        }
    }

    /** The same for a solver of finite chains, which need not repeat. */
    Solved<Distribution> asFiniteChain(Function<Chain, Solved<Distribution>> solver) {
        return model instanceof LevelDependentQbd dependent
                ? solver.apply(Chain.of(dependent))
                : asQbd(qbd -> {
                    work.require(3.0 * qbd.phases() * qbd.phases(), "a solve with " + qbd.phases() + " phases");
                    return solver.apply(Chain.of(qbd));
                });
    }

    /** A group's rates are not those that the user gave. */
    private NoStationaryDistributionException inOwnRates(String how, NoStationaryDistributionException refusal) {
        if (model.lastLevel().isEmpty()) {
            PhaseProcess phases = new PhaseProcess(work, Jump.all((BatchQbd) model));
            for (PhaseClass each : phases.classes()) {
                if (each.up() >= each.down() * (1 - 1e-14)) {
                    return Stability.unstable(each, phases);
                }
            }
        }
        return new NoStationaryDistributionException(how + ", " + refusal.getMessage());
    }
}
