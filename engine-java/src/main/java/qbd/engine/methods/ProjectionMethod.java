package qbd.engine.methods;

import java.util.DoubleSummaryStatistics;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import qbd.BatchQbd;
import qbd.Method;
import qbd.NotSolvedException;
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

    /** Between the levels of a group. Rounding then leaves the rarest its 12 digits. */
    private static final double MAX_SPREAD = 2e3;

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
        Solved<Distribution> found = problem.asQbd(model -> new ProjectionSolver(problem.work, problem.later)
                .solve(model, SHARE * budget, byOthers(problem.later, model)));
        if (problem.model instanceof BatchQbd batch) {
            requireAlike(found.value(), problem.qbd().phases() / batch.phases(), batch.lastLevel());
        }
        return found;
    }

    /** A level is right only beside the probability of its group. */
    private static void requireAlike(Distribution pi, int group, OptionalLong lastLevel) {
        long last = Math.min((long) pi.moment(1) + group - 1, lastLevel.orElse(Long.MAX_VALUE));
        DoubleSummaryStatistics levels = LongStream.rangeClosed(Math.max(0, last - group + 1), last)
                .mapToDouble(pi::probability)
                .summaryStatistics();
        if (levels.getMax() > MAX_SPREAD * levels.getMin()) {
            throw new NotSolvedException("projection does not suit this model: the levels that one jump spans differ"
                    + " too much in probability");
        }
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
