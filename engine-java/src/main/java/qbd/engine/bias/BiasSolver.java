package qbd.engine.bias;

import java.util.List;
import java.util.function.UnaryOperator;
import qbd.BatchQbd;
import qbd.Matrix;
import qbd.Method;
import qbd.Model;
import qbd.Qbd;
import qbd.engine.batch.BatchSolver;
import qbd.engine.batch.Regrouping;
import qbd.engine.distribution.GeometricTail;
import qbd.engine.distribution.ListedLevels;
import qbd.engine.distribution.MatrixRecurrence;
import qbd.engine.distribution.Recurrence;
import qbd.engine.distribution.Stretches;
import qbd.engine.finite.TwoSided;
import qbd.engine.infinite.Etaqa;
import qbd.engine.infinite.InfiniteSolver;
import qbd.engine.iterations.Iteration;
import qbd.engine.iterations.Route;
import qbd.engine.iterations.Scheme;
import qbd.engine.iterations.Stepper;
import qbd.engine.levels.Balance;
import qbd.engine.levels.Chain;
import qbd.engine.levels.ScaledLevels;
import qbd.engine.phases.Blocks;
import qbd.engine.phases.PhaseProcess;
import qbd.internal.BiasRule;
import qbd.internal.Diagnostics;
import qbd.internal.Solved;
import qbd.linalg.factor.Lu;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Runner;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/** The distribution that an iteration gives when a {@link BiasRule} stops it. Each R is used just as it stands. */
public final class BiasSolver {
    private final Workspace work;
    private final Runner later;
    private final Scheme scheme;
    private final BiasWatch watch;

    public BiasSolver(Workspace work, Runner later, Scheme scheme, BiasRule rule) {
        this.work = work;
        this.later = later;
        this.scheme = scheme;
        watch = new BiasWatch(work, scheme.name(), rule);
    }

    public Solved<Double> mean(Model model) {
        if (model instanceof Qbd qbd) {
            return mean(solve(qbd, UnaryOperator.identity()), scheme.name(), watch, model);
        }
        Regrouping groups = Regrouping.toQbd((BatchQbd) model, 0);
        Qbd regrouped = groups.asQbd();
        work.lap("regrouping");
        return mean(solve(regrouped, groups::ungroup), scheme.name(), watch, model);
    }

    /** The same for a method that works on single levels. */
    public static Solved<Double> meanOfBatches(BatchSolver solver, BatchQbd model, Method method, BiasRule rule) {
        BiasWatch watch = new BiasWatch(solver.work(), method, rule);
        return mean(solver.watched(model, method, watch::run), method, watch, model);
    }

    private static Solved<Double> mean(Stretches pi, Method method, BiasWatch watch, Model model) {
        long last = model.lastLevel().orElse(Long.MAX_VALUE);
        Balance balance = model instanceof BatchQbd batch
                ? new Balance(pi, batch::jumps, last, batch.longestJumpUp(), batch.longestJumpDown())
                : Balance.ofQbd(pi, ((Qbd) model)::level, last);
        long boundary = model instanceof BatchQbd batch
                ? (long) batch.boundaryLevels() + batch.longestJumpUp()
                : ((Qbd) model).boundaryLevels();
        double residual = last < Long.MAX_VALUE ? balance.residualOfWhole() : balance.residual(0, boundary + 1, false);
        Diagnostics.Accuracy accuracy = new Diagnostics.Accuracy(residual, Double.NaN, Double.NaN);
        return new Solved<>(pi.moment(1), Diagnostics.of(method, watch.steps(), Double.NaN, accuracy));
    }

    private Stretches solve(Qbd model, UnaryOperator<Stretches> ungroup) {
        Side rising = side(Blocks.of(model));
        if (model.lastLevel().isEmpty()) {
            return watch.run(rising.iteration(), () -> ungroup.apply(geometric(model, rising)));
        }
        Side falling = side(Blocks.of(model).reversed());
        work.lap("iteration");
        TwoSided form = new TwoSided(work, Chain.of(model));
        work.lap("boundary");
        Stepper both = new Stepper() {
            @Override
            public double step() {
                return Math.max(rising.iteration().step(), falling.iteration().step());
            }

            @Override
            public boolean doubles() {
                return rising.iteration().doubles();
            }
        };
        return watch.run(both, () -> {
            ScaledLevels levels = form.asPrinted(work.release(rate(rising)), work.release(rate(falling)));
            return ungroup.apply(new Stretches(List.of(new ListedLevels(0, levels.normalised()))));
        });
    }

    private record Side(Blocks blocks, PhaseProcess phases, Iteration iteration) {}

    private Side side(Blocks blocks) {
        work.lap("iteration");
        PhaseProcess phases = new PhaseProcess(work, blocks.jumps());
        work.lap("stability");
        Route route = Route.plan(scheme, work.options(), phases, InfiniteSolver.WORST_CONDITION)
                .getFirst();
        return new Side(blocks, phases, route.start(work, blocks, phases));
    }

    private Dense rate(Side side) {
        return side.iteration()
                .rate()
                .orElseGet(() -> over(side.blocks().up(), side.iteration().censored()));
    }

    /** −up·block⁻¹. The block is freed. */
    private Dense over(Matrix up, Dense block) {
        Lu lu = Lu.pivoted(work, block);
        Dense rate = lu.solveRight(work.copy(up)).negate();
        lu.free();
        return rate;
    }

    /** A level's local block, with the returns that this rate matrix brings from the next. */
    private Dense censored(Qbd model, int level, Dense rate) {
        Dense down = work.copy(model.level(level + 1L).down().orElseThrow());
        Dense block = work.multiplyAdd(
                1, rate, down, work.copy(model.level(level).local().orElseThrow()));
        work.free(down);
        return block;
    }

    /**
     * Until R has converged the balance equations contradict each other. All are kept but that of the first state, which
     * gives way to the normalisation.
     */
    private Stretches geometric(Qbd model, Side side) {
        int first = model.boundaryLevels();
        Dense[] rates = new Dense[first + 1];
        rates[first] = rate(side);
        Dense sum = scheme.name() == Method.ETAQA
                ? Etaqa.sum(work, side.blocks(), side.phases(), side.iteration().censored())
                : Lu.pivoted(work, work.copy(rates[first]).negate().addToDiagonal(1))
                        .solveRight(work.copy(rates[first]));
        for (int level = first; level > 0; level--) {
            rates[level - 1] = over(model.level(level - 1L).up().orElseThrow(), censored(model, level, rates[level]));
        }
        Dense lowest = censored(model, 0, rates[0]);
        lowest.write(0, Vectors.ones(lowest.rows()));
        double[] unit = new double[lowest.rows()];
        unit[0] = 1;
        ScaledLevels levels = new ScaledLevels(first + 1);
        levels.set(0, Lu.pivoted(work, lowest).solveRow(unit), 0);
        for (int level = 0; level < first; level++) {
            levels.set(level + 1, rates[level].leftMultiply(levels.vector(level)), levels.exponent(level));
        }
        Recurrence tail = new MatrixRecurrence(
                work.release(rates[first]), work.release(sum), side.phases().jumps(), later);
        return GeometricTail.after(levels, levels.vector(first), levels.exponent(first), tail);
    }
}
