package qbd.engine.infinite;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;
import qbd.Level;
import qbd.Method;
import qbd.NoStationaryDistributionException;
import qbd.NotSolvedException;
import qbd.Qbd;
import qbd.engine.checks.Acceptance;
import qbd.engine.distribution.Guarded;
import qbd.engine.distribution.Stretches;
import qbd.engine.iterations.Censored;
import qbd.engine.iterations.Noise;
import qbd.engine.iterations.Reduction;
import qbd.engine.iterations.Route;
import qbd.engine.iterations.Scheme;
import qbd.engine.levels.Balance;
import qbd.engine.levels.LevelReduction;
import qbd.engine.levels.ScaledLevels;
import qbd.engine.levels.SparseBoundary;
import qbd.engine.phases.Blocks;
import qbd.engine.phases.Drift;
import qbd.engine.phases.PhaseProcess;
import qbd.engine.phases.Reachability;
import qbd.internal.Diagnostics;
import qbd.internal.Distribution;
import qbd.internal.Memory;
import qbd.internal.Solved;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Runner;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/** The stationary distribution of a QBD whose levels repeat without end. */
public record InfiniteSolver(Workspace work, Runner later, Scheme scheme) {
    /** With a worse condition the shift is unlikely to give 12 digits. */
    public static final double WORST_CONDITION = 3e4;

    private static final double GOOD_ERROR = 5e-13;

    /** With a worse one a slow mode can hide below the rounding of the residual, and an iteration stops as if it had converged. */
    private static final double BENIGN_CONDITION = 1e3;

    /** Up to this size a second solve is worth it just to sharpen the estimate of the error. */
    private static final int CHEAP_PHASES = 256;

    /** A perturbed solve's errors are enlarged by this much, which lifts them well above its own rounding. */
    private static final double ENLARGED = 1e3;

    /** What one random sample of an error may fall short by. */
    private static final double SAMPLE_MARGIN = 4;

    /** A state is fed by many rates, and its error stays well below that of the worst of them. */
    private static final double AVERAGING = 4;

    /**
     * One route's result.
     *
     * @param perturbed the same with its noise enlarged, if that may cost some figure its digits
     */
    private record Attempt(
            Route.Result result,
            TailFactors tail,
            Optional<TailFactors> perturbed,
            TailFactors.Difference error,
            double sensitivity) {
        Route route() {
            return result.route();
        }
    }

    public Solved<Distribution> solve(Qbd model) {
        return solve(model, true, true);
    }

    private Solved<Distribution> solve(Qbd model, boolean mayFactor, boolean maySparse) {
        int first = model.boundaryLevels();
        int n = model.phases();
        // An unusable level 0 is reported before any long work.
        Level lowest = model.level(0);
        double entries = 0;
        for (int level = 0; level <= first; level++) {
            entries += (double) model.phases(level) * model.phases(level);
        }
        work.require((scheme.held().least() + 0.5) * n * n, "a solve with " + n + " phases");
        LevelReduction.require(work, first, (int) Math.sqrt(entries / (first + 1.0)), 3);
        Memory.requireHeap(4 * 8.0 * n * n, "a solution with " + n + " phases");
        Stability stable =
                Stability.require(work, Blocks.of(model), () -> Reachability.repeatingPhases(model::level, first, 0));

        work.lap("stability");

        LongFunction<Level> levels = level -> level == 0
                ? lowest
                : level < first ? model.level(level) : stable.blocks().asLevel();
        Optional<SparseBoundary> sparse = maySparse && work.options().method() == Method.AUTO
                ? SparseBoundary.of(work, levels, first - 1)
                : Optional.empty();
        Optional<Level> censored = sparse.map(SparseBoundary::censored);
        LevelReduction boundary = new LevelReduction(
                work,
                level -> censored.orElseGet(() -> levels.apply(level)),
                level -> sparse.isPresent() ? first - 1 : level);
        boundary.eliminateBelow(sparse.isPresent() ? 0 : first - 1);
        work.lap("boundary");

        double goodError = Math.max(GOOD_ERROR, 1e3 * work.options().tolerance().orElse(0));
        List<Route> routes = Route.planForStates(scheme, work.options(), stable.phases(), WORST_CONDITION).stream()
                .filter(route -> mayFactor || !route.inLowRank())
                .toList();
        Attempt best = Route.first(
                routes,
                route -> attempt(route, stable, boundary),
                attempt -> attempt.route().inLowRank() || attempt.error().inStates() <= goodError);
        List<double[]> tops = Stream.concat(Stream.of(best.tail()), best.perturbed().stream())
                .map(TailFactors::top)
                .toList();
        List<ScaledLevels> below = sparse.map(each ->
                        tops.stream().flatMap(top -> each.descend(top).stream()).toList())
                .orElseGet(() -> boundary.descend(tops));
        if (below.size() < tops.size()) {
            return solve(model, mayFactor, false);
        }

        Stretches quick = best.tail().after(below.getFirst());
        Optional<Stretches> perturbed = best.perturbed().map(tail -> tail.after(below.getLast()));
        work.lap("boundary");
        boolean guarded = best.route().isGuarded() && work.options().tolerance().isEmpty();
        double residual =
                Balance.ofQbd(quick, levels, Long.MAX_VALUE).residual(0, first + 1L, guarded && perturbed.isEmpty());
        Diagnostics.Accuracy accuracy = estimate(best, stable, first, guarded, residual);
        Diagnostics found = best.result()
                .diagnostics(stable.phases().load(), accuracy)
                .noting(sparse.isPresent() ? "the boundary by sparse factors" : "")
                .warning(Acceptance.ofUnderflow(boundary.isDoubtful()))
                .warning(Acceptance.ofRareStates(best.error().inStates(), accuracy.error()));
        work.lap("check");
        if (perturbed.isEmpty()) {
            return new Solved<>(quick, found);
        }
        return new Solved<>(
                new Guarded(
                        quick,
                        perturbed.get(),
                        ENLARGED / SAMPLE_MARGIN,
                        best.error().inStates(),
                        true,
                        carefully(model, later)),
                found.noting("a figure that needs it is solved again in full"));
    }

    /** Static, so that a result does not keep its workspace alive. */
    private static Supplier<Distribution> carefully(Qbd model, Runner later) {
        return () -> later.run(work -> Acceptance.require(
                        new InfiniteSolver(work, later, Reduction.CYCLIC).solve(model, false, true),
                        work.options(),
                        false)
                .value());
    }

    private Attempt attempt(Route route, Stability model, LevelReduction boundary) {
        Route.Result result = route.run(work, model.blocks(), model.phases());
        work.lap("iteration");
        Censored censored = result.censored();
        try {
            TailFactors tail = TailFactors.of(work, later, model, censored, boundary, route.method() == Method.ETAQA);
            work.lap("tail");
            TailFactors.Difference error;
            Optional<TailFactors> perturbed = Optional.empty();
            try {
                error = route.subtractionFree() && work.options().tolerance().isEmpty()
                        ? byOtherRounding(model, boundary, tail)
                        : byResidual(result, model, boundary, tail);
                if (!route.subtractionFree()
                        && (model.phases().condition() * (1 + tail.lesserModes()) > BENIGN_CONDITION
                                || model.phases().isPeriodicNearLoadOne())) {
                    error = error.or(byReference(model, boundary, tail));
                }
            } catch (NotSolvedException | NoStationaryDistributionException _) {
                error = TailFactors.Difference.TOTAL;
            }
            double sensitivity = route.subtractionFree() ? error.inLevels() / SAMPLE_MARGIN : 0;
            if (result.noise().isPresent()) {
                Noise noise = result.noise().get();
                Dense returns = censored.returns().orElseThrow();
                double share = noise.worstShareOf(returns) / AVERAGING;
                if (!(share <= GOOD_ERROR)) {
                    double[] none = new double[returns.rows()];
                    Dense disturbed = noise.disturb(returns, ENLARGED);
                    perturbed = Optional.of(again(
                            model,
                            boundary,
                            Censored.ofReturns(work, model.blocks(), model.phases(), disturbed, none)));
                }
                double bound = perturbed.isPresent() ? GOOD_ERROR : share;
                error = error.or(new TailFactors.Difference(bound, bound));
            }
            work.lap("check");
            return new Attempt(result, tail, perturbed, error, sensitivity);
        } finally {
            censored.free();
        }
    }

    private TailFactors.Difference byReference(Stability model, LevelReduction boundary, TailFactors tail) {
        TailFactors.Difference miss =
                tail.from(again(model, boundary, Route.reference(work, model.blocks(), model.phases())));
        return miss.or(byOtherRounding(model, boundary, tail));
    }

    /** The repeating levels from another censored block, which is freed. */
    private TailFactors again(Stability model, LevelReduction boundary, Censored other) {
        try {
            return TailFactors.of(work, later, model, other, boundary, false);
        } finally {
            other.free();
        }
    }

    /**
     * Solves again with the censored block moved by its own residual, enlarged by the slowness with which substitution
     * would remove it. A second sample with random signs keeps errors from hiding each other.
     */
    private TailFactors.Difference byResidual(
            Route.Result result, Stability model, LevelReduction boundary, TailFactors tail) {
        Blocks blocks = model.blocks();
        Dense block = result.censored().block();
        Dense r = result.censored().r();
        Dense down = work.copy(blocks.down());
        Dense moved = work.multiplyAdd(1, r, down, work.copy(blocks.local())).add(-1, block);
        work.free(r, down);
        double slowness = result.amplification(model.phases());
        SplittableRandom random = new SplittableRandom(1);
        Function<DoubleSupplier, TailFactors.Difference> sample = factor -> {
            Dense other = work.copy(moved);
            other.update((_, column) -> Arrays.setAll(column, i -> column[i] * slowness * factor.getAsDouble()));
            return tail.from(again(
                    model,
                    boundary,
                    new Censored(work, blocks, model.phases(), other.add(1, block), new double[blocks.size()])));
        };
        try {
            return sample.apply(() -> 0.75 + random.nextDouble()).or(sample.apply(() -> random.nextDouble(-2, 2)));
        } finally {
            work.free(moved);
        }
    }

    /**
     * Without subtraction, rounding errors stay as small as those of the input. The drift takes care of one mode near
     * 1; if there are more, a second solve in another unit of time shows how much such errors matter.
     */
    private TailFactors.Difference byOtherRounding(Stability model, LevelReduction boundary, TailFactors tail) {
        double bound = SAMPLE_MARGIN * 4 * Vectors.EPSILON * tail.lesserModes();
        if (bound <= (model.blocks().size() <= CHEAP_PHASES ? GOOD_ERROR : Acceptance.WARNING)) {
            return new TailFactors.Difference(bound, bound);
        }
        Blocks scaled = model.blocks().scaled(Blocks.OTHER_UNIT);
        Censored again = Route.reference(work, scaled, new PhaseProcess(work, scaled.jumps()));
        Dense returns = work.copy(again.returns().orElseThrow()).scale(1 / Blocks.OTHER_UNIT);
        again.free();
        Censored other = Censored.ofReturns(work, model.blocks(), model.phases(), returns, new double[scaled.size()]);
        double error = SAMPLE_MARGIN * tail.from(again(model, boundary, other)).inLevels();
        return new TailFactors.Difference(error, error);
    }

    private static Diagnostics.Accuracy estimate(
            Attempt best, Stability model, int boundaryLevels, boolean guarded, double residual) {
        double floor = Vectors.EPSILON
                * (16
                        + Math.min(best.result().outcome().steps(), 100)
                        + Math.sqrt((double) boundaryLevels * model.blocks().size()));
        double error = floor + (guarded ? best.error().inStates() : best.error().inLevels());
        double sensitivity = Math.max(best.sensitivity(), Vectors.EPSILON);
        double[] first = best.tail().first();
        double[] visited = model.phases().isIrreducible()
                ? Vectors.scaled(Vectors.ones(first.length), Vectors.sum(first))
                : Vectors.plus(first, 1, best.tail().recurrence().beyond(first));
        for (Drift drift : model.drifts()) {
            if (Vectors.dot(drift.of().theta(), visited) > 0) {
                error += 2 * drift.error();
                sensitivity = Math.max(sensitivity, drift.sensitivity());
            }
        }
        return new Diagnostics.Accuracy(residual, error, sensitivity);
    }
}
