package qbd.engine.methods;

import java.util.Optional;
import java.util.function.Function;
import qbd.Method;
import qbd.NotSolvedException;
import qbd.Options;
import qbd.Qbd;
import qbd.engine.distribution.Guarded;
import qbd.engine.levels.Balance;
import qbd.engine.lowrank.LowRankModel;
import qbd.internal.Cost;
import qbd.internal.Diagnostics;
import qbd.internal.Distribution;
import qbd.internal.Effort;
import qbd.internal.Engines;
import qbd.internal.Solved;
import qbd.internal.Survey;
import qbd.internal.Work;
import qbd.linalg.kernels.Workspace;

/** A small core in place of a model whose blocks up and down have low ranks. */
record LowRankMethod() implements SolutionMethod.OnTrial {
    /** The rates of a core are rounded, by about so many units. */
    private static final double CORE_ROUNDING = 4;

    /** With a larger error the default prefers dense blocks, while they are bearable. */
    private static final double GOOD_ERROR = 2e-12;

    @Override
    public Method name() {
        return Method.LOW_RANK_CORE;
    }

    @Override
    public Optional<String> suits(Survey model, Options options) {
        return Optional.of("the default for low-rank blocks up and down")
                .filter(_ -> model.hasStructure() && options.shift());
    }

    private LowRankModel channels(Qbd model, Options options) {
        boolean named = options.method() == name();
        return LowRankModel.of(model, named ? 2 * Engines.blockSize(model, name()) : model.phases() / 4)
                .orElseThrow(() -> new NotSolvedException("the low-rank core does not suit this model: "
                        + (named ? "too few of its levels repeat" : "its ranks are high")));
    }

    @Override
    public Solved<Distribution> solve(Problem problem, double budget) {
        Workspace work = problem.work;
        return problem.asQbd(model -> {
            LowRankModel lowRank = channels(model, work.options());
            lowRank.visit(work, problem.later, false);
            work.lap("channels");
            Solved<Distribution> core = Methods.onDenseBlocks(lowRank.core(), work, problem.later);
            Diagnostics.Accuracy own = core.diagnostics().accuracy();
            double error = own.error() + CORE_ROUNDING * own.inputSensitivity();
            if (work.options().method() == Method.AUTO && error > GOOD_ERROR && model.phases() <= PATIENT_PHASES) {
                throw new NotSolvedException("the low-rank core would lose digits this near load 1");
            }
            Distribution pi = Guarded.map(core.value(), lowRank::expand);
            double residual = Balance.atBoundary(pi, model);
            work.lap("check");
            return new Solved<>(
                    pi,
                    core.diagnostics()
                            .by(name(), "a core of " + lowRank.size() + " phases")
                            .with(new Diagnostics.Accuracy(
                                    Math.max(own.residual(), residual), error, own.inputSensitivity())));
        });
    }

    @Override
    public Survey.Structured trial(Problem problem, double budget) {
        LowRankModel lowRank = channels(problem.qbd(), problem.work.options());
        LowRankModel.Cost cost = lowRank.visit(problem.work, problem.later, true);
        return new Survey.Structured(
                name(),
                Double.NaN,
                lowRank.size(),
                1,
                cost.unknowns(),
                cost.multiplyAdds(),
                lowRank.size(),
                cost.bytes());
    }

    @Override
    public Cost cost(Survey model, Options options) {
        Survey.Structured trial =
                model.structured().orElse(new Survey.Structured(name(), Double.NaN, 2, 1, model.blockSize(), 0, 0, 0));
        Cost core = Methods.cost(
                Method.AUTO,
                model.withPhases(Math.ceilDiv(trial.size(), model.size().batch())),
                options);
        Function<Effort, Work> solve = core.solve().andThen(OnTrial.factoring(trial, 1)::and);
        return new Cost(
                0,
                core.effort(),
                effort -> solve.apply(effort).times(1 / effort.steps()),
                solve,
                OnTrial.footprint(model, trial.bytes() + core.memory().bytes()));
    }
}
