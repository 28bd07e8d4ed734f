package qbd.engine.methods;

import java.util.Optional;
import java.util.function.Supplier;
import qbd.Method;
import qbd.Options;
import qbd.Qbd;
import qbd.engine.projection.Expense;
import qbd.engine.projection.ProjectionSolver;
import qbd.internal.Cost;
import qbd.internal.Distribution;
import qbd.internal.Effort;
import qbd.internal.Solved;
import qbd.internal.Survey;
import qbd.internal.Work;
import qbd.linalg.kernels.Runner;

/** A projection onto a few directions of the phases, for large blocks of any structure. */
record ProjectionMethod() implements SolutionMethod.OnTrial {
    /** The budget is half of the next method's time, and it gives up after a quarter. */
    private static final double SHARE = 0.5;

    /** A typical solve, for want of a trial. */
    private static final int ROUNDS = 10;

    private static final double ENTRIES_OF_A_PHASE = 3e4;

    @Override
    public Method name() {
        return Method.PROJECTION;
    }

    @Override
    public Optional<String> suits(Survey model, Options options) {
        return Optional.of("the default for large blocks")
                .filter(_ -> model.blockSize() >= Surveyor.MIN_STRUCTURED && options.shift());
    }

    @Override
    public Solved<Distribution> solve(Problem problem, double budget) {
        return problem.asQbd(model -> new ProjectionSolver(problem.work, problem.later)
                .solve(model, SHARE * budget, byOthers(problem.later, model)));
    }

    /** Static, so that a result does not keep its workspace alive. */
    private static Supplier<Distribution> byOthers(Runner later, Qbd model) {
        return () ->
                later.run(work -> Methods.withoutProjection(model, work, later).value());
    }

    @Override
    public Survey.Structured trial(Problem problem, double budget) {
        return new ProjectionSolver(problem.work, problem.later).survey(problem.qbd(), SHARE * budget);
    }

    @Override
    public Cost cost(Survey model, Options options) {
        Survey.Structured trial = model.structured()
                .filter(each -> each.method() == name())
                .orElse(new Survey.Structured(
                        name(), Double.NaN, ROUNDS, ENTRIES_OF_A_PHASE * model.blockSize(), 0, 0, 0));
        Work round = new Expense(trial.multiplyAdds(), trial.unknowns()).work().times(1.0 / trial.size());
        return new Cost(
                0,
                Effort.iterations(0.3 * trial.size(), 3.0 * trial.size()),
                _ -> round,
                effort -> round.times(effort.steps()),
                OnTrial.footprint(model, trial.bytes()));
    }
}
