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

    /** The parts of sparse blocks, and their entries for each phase, likewise. */
    private static final double TERMS = 4;

    private static final double ENTRIES = 10;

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
        Optional<Survey.Structured> tried = model.structured().filter(each -> each.method() == name());
        Survey.Structured trial = tried.orElse(new Survey.Structured(name(), Double.NaN, ROUNDS, 3, 0, 0, 0, 0));
        Work all = tried.isPresent()
                ? model.tried()
                : new Expense(model.blockSize(), 0, TERMS, ENTRIES * model.blockSize()).usual(ROUNDS);
        Work round = all.times(1.0 / trial.size());
        return new Cost(
                0,
                Effort.steps(trial.size() / trial.doubt(), trial.size() * trial.doubt()),
                _ -> round,
                effort -> round.times(effort.steps()),
                OnTrial.footprint(model, trial.bytes()));
    }
}
