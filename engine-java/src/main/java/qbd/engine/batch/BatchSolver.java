package qbd.engine.batch;

import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import qbd.BatchQbd;
import qbd.Matrix;
import qbd.Method;
import qbd.NotSolvedException;
import qbd.engine.checks.Acceptance;
import qbd.engine.distribution.Stretches;
import qbd.engine.infinite.Stability;
import qbd.engine.iterations.Driver;
import qbd.engine.iterations.Newton;
import qbd.engine.iterations.Stepper;
import qbd.engine.levels.Balance;
import qbd.engine.phases.Drift;
import qbd.engine.phases.Jump;
import qbd.engine.phases.PhaseProcess;
import qbd.internal.Diagnostics;
import qbd.internal.Distribution;
import qbd.internal.Solved;
import qbd.internal.Survey;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Runner;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/** An infinite model with jumps, solved without building the blocks that would make it a QBD. */
public record BatchSolver(Workspace work, Runner later) {
    /** With a worse condition the shift is unlikely to give 12 digits. */
    private static final double WORST_CONDITION = 3e3;

    private static final int NEWTON_STEPS = 40;
    private static final int MAX_POLISHING = 8;
    private static final double GOOD_CHANGE = 1e-13;

    /** Shorter batches are solved as quickly on regrouped blocks. */
    private static final int SHORTEST_BATCH = 4;

    /** G or R, with its error in the norm and in single entries. */
    private record Fundamental(Dense matrix, int steps, double error, double errorInEntries) {}

    /** Newton's step costs n⁴/3 for n phases, and a step on K regrouped levels 19/3 K³n³. */
    public static boolean suitsNewton(Survey model) {
        double shorter = model.size().counterBatch();
        double batch = Math.ceil(model.size().batch() / shorter);
        return model.form() == Survey.Form.BATCHES
                && !model.isFinite()
                && batch >= SHORTEST_BATCH
                && shorter * model.phases() <= 8 * batch * batch * batch;
    }

    /**
     * Solves by Newton's iteration or by batch substitution.
     *
     * @throws NotSolvedException also where only regrouped blocks can solve the model, or say why it has no solution
     */
    public Solved<Distribution> solve(BatchQbd given, Method method) {
        Regrouping groups = Regrouping.toOneSided(given);
        BatchQbd model = groups.asBatch();
        boolean guarded = work.options().method() == Method.AUTO;
        OneSided chain = prepare(model, method, guarded);
        Fundamental solved = method == Method.NEWTON ? byNewton(chain, guarded) : bySubstitution((RisingBatches) chain);
        work.lap("iteration");
        Stretches pi = chain.distribution(solved.matrix);
        work.lap("boundary");
        double more = 2 * chain.drift.error()
                + Vectors.EPSILON * (16 + 2.0 * (model.longestJumpUp() + model.longestJumpDown()));
        double residual = new Balance(pi, model::jumps, Long.MAX_VALUE, model.longestJumpUp(), model.longestJumpDown())
                .residual(0, model.boundaryLevels() + model.longestJumpUp() + 1L, guarded);
        work.lap("check");
        return new Solved<>(
                groups.size() == 1 ? pi : groups.ungroup(pi),
                diagnostics(method, chain, solved, residual).withError(solved.error + more));
    }

    private static Diagnostics diagnostics(Method method, OneSided chain, Fundamental solved, double residual) {
        return Diagnostics.of(
                        method,
                        solved.steps,
                        chain.phases.load(),
                        new Diagnostics.Accuracy(residual, solved.error, chain.drift.sensitivity()))
                .warning(Acceptance.ofRareStates(solved.errorInEntries, solved.error));
    }

    /** G if the batches go up, and R if they go down. The jumps the other way must be single steps. */
    public Solved<Matrix> fundamental(BatchQbd model) {
        boolean guarded = work.options().method() == Method.AUTO;
        OneSided chain = prepare(model, Method.NEWTON, guarded);
        Fundamental solved = byNewton(chain, guarded);
        work.lap("iteration");
        double residual = Change.of(solved.matrix, chain.improve(solved.matrix)).inNorm();
        work.lap("check");
        return new Solved<>(work.release(solved.matrix), diagnostics(Method.NEWTON, chain, solved, residual));
    }

    /** Leaves the stopping to a watch, which gets the method and a way to its distribution after any step. */
    public Stretches watched(BatchQbd given, Method method, BiFunction<Stepper, Supplier<Stretches>, Stretches> watch) {
        Regrouping groups = Regrouping.toOneSided(given);
        OneSided chain = prepare(groups.asBatch(), method, false);
        Function<Dense, Stretches> distribution = solved -> groups.ungroup(chain.distribution(solved));
        if (method == Method.NEWTON) {
            Newton newton = new Newton(work, chain.equation());
            return watch.apply(newton, () -> distribution.apply(chain.fromSolution(newton.solution())));
        }
        BatchSubstitution iteration = new BatchSubstitution(work, chain.model.jumps());
        return watch.apply(
                iteration,
                () -> distribution.apply(
                        ((RisingBatches) chain).passage(iteration.censored().clip())));
    }

    private OneSided prepare(BatchQbd model, Method method, boolean guarded) {
        boolean rising = model.longestJumpDown() == 1;
        if (method == Method.BATCH_SUBSTITUTION && !rising) {
            throw Acceptance.notFor(
                    method, "its batches go down rather than up", Method.NEWTON, Method.CYCLIC_REDUCTION);
        }
        PhaseProcess phases = new PhaseProcess(work, Jump.all(model));
        if (phases.classes().size() > 1
                || model.jumps().lastKey() < 1
                || model.jumps().firstKey() > -1
                || (guarded && !(phases.isIrreducible() && phases.condition() <= WORST_CONDITION))) {
            throw new NotSolvedException(
                    method
                            + " would lose its accuracy: the phases are stiff or do not all communicate. Try the default method");
        }
        Drift drift = Drift.of(work, phases.jumps(), phases.classes().getFirst());
        if (!drift.isDownward()) {
            throw Stability.unstable(drift.of(), phases);
        }

        work.lap("stability");

        return rising
                ? new RisingBatches(work, model, phases, drift, later)
                : new FallingBatches(work, model, phases, drift, later);
    }

    /** Newton's iteration is right relative to the largest entries; substitution then mends the small ones. */
    private Fundamental byNewton(OneSided chain, boolean guarded) {
        Newton newton = new Newton(work, chain.equation());
        int steps = Driver.run(work, Method.NEWTON, newton, NEWTON_STEPS).steps();
        Dense estimate = chain.fromSolution(newton.solution());
        newton.free();
        double good = Math.max(GOOD_CHANGE, work.options().tolerance().orElse(0));
        for (int round = 1; ; round++) {
            Dense next = chain.improve(estimate);
            Change change = Change.of(estimate, next);
            work.free(estimate);
            estimate = next;
            if (change.inEntries() <= good || (round == MAX_POLISHING && !guarded)) {
                double slowness = magnification(chain);
                double error = Math.min(change.inEntries(), good)
                        + Math.max(change.inNorm(), Vectors.EPSILON) * (guarded ? Math.sqrt(slowness) : slowness);
                return new Fundamental(estimate, steps, error, change.inEntries());
            }
            if (round == MAX_POLISHING) {
                throw new NotSolvedException("newton lost the accuracy of small entries");
            }
        }
    }

    private Fundamental bySubstitution(RisingBatches chain) {
        BatchSubstitution iteration = new BatchSubstitution(work, chain.model.jumps());
        Driver.Outcome outcome = Driver.run(work, Method.BATCH_SUBSTITUTION, iteration);

        Dense g = chain.passage(iteration.censored().clip());
        iteration.free();
        Change change = Change.of(g, chain.improve(g));
        double slowness =
                Math.min(outcome.slowness() * chain.model.longestJumpUp(), chain.n * chain.phases.condition());
        // Even after few steps, subtraction magnifies the rounding, and the sum over the levels does so again.
        double rounding = Vectors.EPSILON * magnification(chain) / (1 - chain.phases.load());
        double error = Math.max(change.inNorm(), Vectors.EPSILON) * slowness + rounding;
        return new Fundamental(g, outcome.steps(), error, change.inEntries());
    }

    private static double magnification(OneSided chain) {
        return Math.min(chain.phases.condition(), 30 / (1 - chain.phases.load()));
    }

    /** The relative change of a matrix. */
    private record Change(double inNorm, double inEntries) {
        static Change of(Dense before, Dense after) {
            double[] old = new double[after.rows()];
            double[] now = new double[after.rows()];
            double largest = 0;
            double inEntries = 0;
            for (int j = 0; j < after.columns(); j++) {
                before.read(j, old);
                after.read(j, now);
                double[] difference = Vectors.plus(now, -1, old);
                largest = Math.max(largest, Vectors.max(difference));
                inEntries = Math.max(inEntries, Vectors.maxRatio(difference, Vectors.plus(now, 1, old)));
            }
            return new Change(largest / after.norm(), inEntries);
        }
    }
}
