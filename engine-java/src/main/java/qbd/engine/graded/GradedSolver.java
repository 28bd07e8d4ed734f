package qbd.engine.graded;

import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import qbd.Matrix;
import qbd.Method;
import qbd.NotSolvedException;
import qbd.Qbd;
import qbd.engine.distribution.Guarded;
import qbd.engine.levels.Balance;
import qbd.engine.levels.Chain;
import qbd.engine.levels.SparseLevels;
import qbd.engine.phases.Blocks;
import qbd.engine.phases.Period;
import qbd.internal.Diagnostics;
import qbd.internal.Distribution;
import qbd.internal.Solved;
import qbd.internal.Survey;
import qbd.internal.Text;
import qbd.linalg.kernels.Runner;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;
import qbd.linalg.sparse.Dissection;
import qbd.linalg.sparse.SparseLu;

/**
 * The stationary distribution of a QBD with sparse blocks, without R: a few dozen lengths stand for the repeating levels, and one
 * sparse factorisation solves them. Each figure is tested on a perturbed solve. One that fails is found with the levels scaled, or at last on dense
 * blocks.
 */
public record GradedSolver(Workspace work, Runner later) {
    /** The relative error that a figure may have. */
    static final double ERROR = 5e-13;

    /** What one random sample of an error may fall short by. */
    static final double SAMPLE_MARGIN = 4;

    private static final int LONGEST_PERIOD = 16;

    private static final int MAX_LINKS = 32;

    /** Even the factors of a trial hold each entry of the blocks for ten lengths. */
    private static final double MIN_BYTES_OF_AN_ENTRY = 160;

    /** Whether its rows have few enough entries to be worth a trial. */
    public static boolean isSparseEnough(Qbd model) {
        return SparseLevels.entriesOfARow(Blocks.of(model).asLevel()) <= MAX_LINKS;
    }

    static NotSolvedException notFor(String why) {
        return new NotSolvedException("graded levels do not suit this model: " + why);
    }

    /** The levels that must be taken as one, so that R has no eigenvalue opposite its largest. */
    public static int period(Qbd model) {
        int period = Period.of(Blocks.of(model).jumps());
        return period <= LONGEST_PERIOD ? period : 1;
    }

    /**
     * Solves, or refuses with the reason.
     *
     * @param mostSeconds about the time beyond which another route is quicker
     * @param dense that route
     */
    public Solved<Distribution> solve(Qbd model, double mostSeconds, Supplier<Distribution> dense) {
        GradedChain chain = chain(work, model, mostSeconds);

        work.lap("stability");
        double error = Math.max(ERROR, work.options().tolerance().orElse(0));
        DoubleSupplier decay = once(later, chain);
        double goal = Grading.GOAL * error / ERROR;
        Grading grading = chain.grading(work, mostSeconds);
        GradedSolution found = new GradedSolution(work, chain, grading, goal, mostSeconds, decay);
        double miss = miss(found);
        for (int tries = 0; tries < 2 && !(miss <= error) && miss < 1e-3; tries++) {
            // Slow phases have carried the reflection further than its sum showed.
            goal = found.lower.reflected() * error / miss / Grading.SLACK / 2;
            found = new GradedSolution(work, chain, grading, goal, mostSeconds, decay);
            miss = miss(found);
        }
        if (!(miss <= error)) {
            throw notFor("its moments would have a relative error of " + Text.number(miss, 1));
        }
        work.lap("factoring");
        int lengths = found.lower.end().system.lengths.count();
        double residual = Balance.atBoundary(found.quick, model);
        work.lap("check");
        return new Solved<>(
                guarded(found, error, chain.isFinite() ? dense : scaled(later, chain, goal, error, decay, dense)),
                Diagnostics.of(
                                Method.GRADED_LEVELS,
                                lengths,
                                chain.load,
                                new Diagnostics.Accuracy(residual, error, Vectors.EPSILON / chain.gap))
                        .noting(lengths + " lengths; a state is right beside its level's probability"));
    }

    /** R's largest eigenvalue, by bisection on sparse factors. */
    public static double decayRate(Workspace work, Qbd model) {
        return chain(work, model, Double.MAX_VALUE).decayRate(work);
    }

    private static GradedChain chain(Workspace work, Qbd model, double mostSeconds) {
        double entries = model.phases()
                * (1 + SparseLevels.entriesOfARow(Blocks.of(model).asLevel()));
        work.requireHeap(MIN_BYTES_OF_AN_ENTRY * entries, "grading the levels of " + model.phases() + " phases");
        Grading.requireTime(
                work,
                LongStream.range(0, model.boundaryLevels())
                        .mapToDouble(model::phases)
                        .sum(),
                model.phases(),
                mostSeconds);
        return new GradedChain(work, Chain.of(model), new SparseBlocks(Blocks.of(model)));
    }

    /** What a solve will take, from a trial with a few lengths and the order of the last factorisation. */
    public static Survey.Structured survey(Workspace work, Qbd model, double mostSeconds) {
        GradedChain chain = chain(work, model, mostSeconds);
        Grading.Estimate last = chain.grading(work, mostSeconds).estimate();
        int ends = chain.isFinite() ? 2 : 1;
        Dissection order = last.order();
        return new Survey.Structured(
                Method.GRADED_LEVELS,
                chain.load,
                last.lengths(),
                1,
                ends * (order.size() + 12.0 * model.phases()),
                ends * order.multiplyAdds(),
                order.largestFront(),
                ends * SparseLu.bytes(order, SparseLu.Keep.BOTH_FACTORS));
    }

    /** The work on a line of phases with {@link Survey.Structured#PROBE_NODES} nodes, by which a machine is timed. */
    public static Runnable sample(Workspace work, int phases) {
        double[] ones = Vectors.ones(phases - 1);
        Qbd line = Qbd.continuous()
                .down(Matrix.identity(phases))
                .local(Matrix.ofDiagonals(phases, Map.of(1, Vectors.scaled(ones, 0.9))))
                .up(Matrix.ofDiagonals(phases, Map.of(-1, ones)))
                .build();
        GradedChain chain = chain(work, line, Double.MAX_VALUE);
        return () -> {
            Grading.Solved solved =
                    chain.grading(work, Double.MAX_VALUE).attempt(Survey.Structured.PROBE_NODES - 2, new double[0]);
            solved.end().perturbed(solved.end().refine(solved.x(), new double[0]));
        };
    }

    private static double miss(GradedSolution found) {
        double[] moments = {found.quick.moment(1), found.quick.variance()};
        double[] others = {found.perturbed.moment(1), found.perturbed.variance()};
        return Vectors.maxRatio(Vectors.plus(moments, -1, others), moments) * SAMPLE_MARGIN / GradedEnd.ENLARGED;
    }

    private static Distribution guarded(GradedSolution found, double error, Supplier<Distribution> careful) {
        return new Guarded(found.quick, found.perturbed, GradedEnd.ENLARGED / SAMPLE_MARGIN, error, false, careful);
    }

    /** Static, so that a result does not keep its workspace alive. */
    private static Supplier<Distribution> scaled(
            Runner later,
            GradedChain chain,
            double goal,
            double error,
            DoubleSupplier decay,
            Supplier<Distribution> dense) {
        return () -> {
            try {
                return later.run(work -> {
                    double gap = 1 - chain.phases.decayBound(work, 1e-4);
                    double z = chain.phases.safeScale(work, GradedSolution.flattening(chain, gap));
                    Grading grading = chain.grading(work, gap, z, Double.MAX_VALUE);
                    return guarded(
                            new GradedSolution(work, chain, grading, goal, Double.MAX_VALUE, decay), error, dense);
                });
            } catch (NotSolvedException _) {
                return dense.get();
            }
        };
    }

    private static DoubleSupplier once(Runner later, GradedChain chain) {
        AtomicReference<Double> known = new AtomicReference<>(Double.NaN);
        return () ->
                Objects.requireNonNull(known.updateAndGet(rate -> rate.isNaN() ? later.run(chain::decayRate) : rate));
    }
}
