package qbd.engine.methods;

import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import qbd.Method;
import qbd.NotSolvedException;
import qbd.Options;
import qbd.Qbd;
import qbd.engine.batch.Regrouping;
import qbd.engine.distribution.Guarded;
import qbd.engine.graded.GradedSolver;
import qbd.internal.Cost;
import qbd.internal.Distribution;
import qbd.internal.Effort;
import qbd.internal.Solved;
import qbd.internal.Survey;
import qbd.internal.Work;
import qbd.linalg.kernels.Runner;

/** Graded levels, for large sparse blocks. */
record GradedMethod() implements SolutionMethod.OnTrial {

    @Override
    public Method name() {
        return Method.GRADED_LEVELS;
    }

    @Override
    public Optional<String> suits(Survey model, Options options) {
        return Optional.of("the default for large sparse blocks").filter(_ -> model.hasStructure() && options.shift());
    }

    private static int period(Qbd model, Options options) {
        if (options.method() == Method.AUTO && !GradedSolver.isSparseEnough(model)) {
            throw new NotSolvedException("graded levels do not suit this model: its rows have many entries");
        }
        return GradedSolver.period(model);
    }

    @Override
    public Solved<Distribution> solve(Problem problem, double budget) {
        GradedSolver solver = new GradedSolver(problem.work, problem.later);
        return problem.asQbd(model -> {
            int period = period(model, problem.work.options());
            if (period == 1) {
                return solver.solve(model, budget, onDenseBlocks(problem.later, model));
            }
            Regrouping groups = Regrouping.by(model, period);
            Qbd grouped = groups.asQbd();
            return solver.solve(grouped, budget, onDenseBlocks(problem.later, grouped))
                    .<Distribution>map(pi -> Guarded.map(pi, groups::ungroup))
                    .with(found -> found.noting("on groups of " + period + " levels, as the phases are periodic"));
        });
    }

    /** For a figure that is too rare for graded levels. Static, so that a result does not keep its workspace alive. */
    private static Supplier<Distribution> onDenseBlocks(Runner later, Qbd model) {
        return () -> {
            if (model.phases() > 2 * PATIENT_PHASES) {
                throw OnTrial.tooRare("graded levels", model);
            }
            return later.run(work -> Methods.onDenseBlocks(model, work, later).value());
        };
    }

    @Override
    public Survey.Structured trial(Problem problem, double budget) {
        Qbd model = problem.qbd();
        int period = period(model, problem.work.options());
        return GradedSolver.survey(
                problem.work, period == 1 ? model : Regrouping.by(model, period).asQbd(), budget);
    }

    @Override
    public Cost cost(Survey model, Options options) {
        int nodes = 2 * Survey.Structured.PROBE_NODES;
        Survey.Structured trial = model.structured()
                .orElse(new Survey.Structured(name(), Double.NaN, nodes, 1, nodes * model.blockSize(), 0, 0, 0));
        Function<Effort, Work> solve = effort -> OnTrial.factoring(trial, effort.steps() / trial.size());
        return new Cost(
                0,
                Effort.iterations(0.85 * trial.size(), 1.2 * trial.size()),
                effort -> solve.apply(effort).times(1 / effort.steps()),
                solve,
                OnTrial.footprint(model, trial.bytes()));
    }
}
