package qbd.engine.iterations;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import qbd.Eigenvalue;
import qbd.Method;
import qbd.NoStationaryDistributionException;
import qbd.NotSolvedException;
import qbd.Options;
import qbd.engine.checks.Acceptance;
import qbd.engine.phases.Blocks;
import qbd.engine.phases.PhaseProcess;
import qbd.internal.Diagnostics;
import qbd.linalg.block.LowRank;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Workspace;

/**
 * One way to the censored block: a method, in one of its forms.
 *
 * @param inLowRank whether a route without subtraction may go on in low-rank factors, at the cost of some {@link Noise}
 */
public record Route(Scheme scheme, Shift.Kind shift, boolean subtractionFree, boolean inLowRank, String why) {
    /** A shifted reduction that has not ended by now has met a second eigenvalue of size 1. */
    private static final int SHIFTED_STEPS = 40;

    private Route(Scheme scheme, Shift.Kind shift, String why) {
        this(scheme, shift, false, false, why);
    }

    public Method method() {
        return scheme.name();
    }

    /** The censored block, and what it took. */
    public record Result(
            Route route,
            Censored censored,
            Driver.Outcome outcome,
            List<Eigenvalue> eigenvalues,
            Optional<LowRank> lowRankUp,
            Optional<Noise> noise) {
        /**
         * The factor by which an error exceeds its residual. Unshifted steps are slowed by the load too, whose mode does no
         * harm, so the phases' condition then limits it. What slows shifted steps is all harmful.
         */
        public double amplification(PhaseProcess phases) {
            boolean byLoad = route.shift == Shift.Kind.NONE || !outcome.measured();
            return byLoad
                    ? Math.min(outcome.slowness(), phases.upRates().length * phases.condition())
                    : outcome.slowness();
        }

        public Diagnostics diagnostics(double load, Diagnostics.Accuracy accuracy) {
            return Diagnostics.of(route.method(), outcome.steps(), load, accuracy)
                    .noting(route.why)
                    .with(new Diagnostics.Modes(eigenvalues, List.of()));
        }
    }

    /**
     * The routes to try in turn, until the result of one passes its check.
     *
     * @param worstCondition the condition of the phase process above which the shift is not worth trying
     */
    public static List<Route> plan(Scheme scheme, Options options, PhaseProcess phases, double worstCondition) {
        Shift.Kind shift = Shift.kindFor(phases);
        if (shift == Shift.Kind.NONE && scheme.needs() != Scheme.Needs.NOTHING) {
            throw Acceptance.notFor(
                    scheme.name(),
                    "the phases fall into several closed classes",
                    Method.CYCLIC_REDUCTION,
                    Method.LOGARITHMIC_REDUCTION,
                    Method.NAOUMOV,
                    Method.NEWTON);
        }
        if (!options.shift() && scheme.needs() != Scheme.Needs.SHIFT) {
            return List.of(new Route(scheme, Shift.Kind.NONE, "unshifted, as asked"));
        }
        if (scheme.name() != Method.CYCLIC_REDUCTION) {
            return List.of(
                    shift == Shift.Kind.NONE || scheme.convergence().mayDivergeUnder(shift)
                            ? new Route(scheme, Shift.Kind.NONE, "unshifted")
                            : new Route(scheme, shift, "shifted"));
        }
        if (shift == Shift.Kind.NONE || !phases.isIrreducible()) {
            return List.of(subtractionFree("not all phases communicate"));
        }
        if (!(phases.condition() <= worstCondition)) {
            return List.of(subtractionFree("the phases are stiff"));
        }
        return List.of(new Route(scheme, shift, "shifted"), subtractionFree("the shift lost digits"));
    }

    /** The same for a distribution, whose rare states count. An early shift would cost them their digits. */
    public static List<Route> planForStates(
            Scheme scheme, Options options, PhaseProcess phases, double worstCondition) {
        List<Route> routes = plan(scheme, options, phases, worstCondition);
        if (routes.size() == 1 || options.tolerance().isPresent()) {
            return routes;
        }
        Route careful = new Route(scheme, Shift.Kind.NONE, true, false, "without subtraction");
        return phases.upRates().length < LowRank.MIN_SIZE
                        || !Shift.isBelowLoadOne(phases)
                        || phases.isPeriodicNearLoadOne()
                ? List.of(careful)
                : List.of(
                        new Route(scheme, careful.shift, true, true, careful.why),
                        subtractionFree("low-rank factors lost digits"));
    }

    public static Route subtractionFree(String why) {
        return new Route(Reduction.CYCLIC, Shift.Kind.NONE, true, false, "without subtraction, as " + why);
    }

    /** A second opinion on a result that subtracts, whatever the options asked of that one. */
    public static Censored reference(Workspace work, Blocks blocks, PhaseProcess phases) {
        return work.using(
                Options.defaults(),
                () -> subtractionFree("it is a check").run(work, blocks, phases).censored());
    }

    /** Whether this route promises every entry, however small, to full relative accuracy. */
    public boolean isGuarded() {
        return subtractionFree || (method() == Method.CYCLIC_REDUCTION && shift != Shift.Kind.NONE);
    }

    public Result run(Workspace work, Blocks blocks, PhaseProcess phases) {
        Iteration iteration = start(work, blocks, phases);
        try {
            Driver.Outcome outcome = inLowRank || (isGuarded() && !subtractionFree)
                    ? Driver.run(work, method(), iteration, SHIFTED_STEPS)
                    : Driver.run(work, method(), iteration);
            if (iteration instanceof Reduction reduction) {
                Route taken = new Route(scheme, shift, subtractionFree, inLowRank, why + reduction.shortcuts());
                Censored censored = censored(work, blocks, phases, reduction);
                return new Result(taken, censored, outcome, List.of(), reduction.lowRankUp(), reduction.noise());
            }
            if (!scheme.convergence().showsSlowness()) {
                // The load tells it instead.
                double slowness = Math.clamp(30 / Math.abs(1 - Math.min(phases.load(), 2)), 1, 1e12);
                outcome = new Driver.Outcome(outcome.steps(), slowness, false);
            }
            Censored censored = censored(work, blocks, phases, iteration);
            return new Result(this, censored, outcome, iteration.eigenvalues(), Optional.empty(), Optional.empty());
        } finally {
            iteration.free();
        }
    }

    private Censored censored(Workspace work, Blocks blocks, PhaseProcess phases, Iteration iteration) {
        if (subtractionFree && iteration instanceof Reduction reduction) {
            double[] escape = phases.isOverloaded() ? reduction.escape() : new double[blocks.size()];
            return Censored.ofReturns(work, blocks, phases, reduction.returns(), escape);
        }
        Dense block = iteration.censored();
        return new Censored(work, blocks, phases, block, Censored.escape(phases, block));
    }

    /** The iteration before its first step. */
    public Iteration start(Workspace work, Blocks given, PhaseProcess phases) {
        Shift blocks = new Shift(work, given, phases, shift);
        if (subtractionFree) {
            return Reduction.subtractionFree(work, blocks, inLowRank);
        }
        return isGuarded() ? Reduction.adaptive(work, blocks) : scheme.start().apply(work, blocks);
    }

    /** The first of the routes' results that is good enough, or else the last. */
    public static <T> T first(List<Route> routes, Function<Route, T> attempt, Predicate<T> goodEnough) {
        for (Route route : routes.subList(0, routes.size() - 1)) {
            try {
                T result = attempt.apply(route);
                if (goodEnough.test(result)) {
                    return result;
                }
            } catch (NotSolvedException | NoStationaryDistributionException _) {
                // Rounding may be the cause, and the last route will say if it is not.
            }
        }
        return attempt.apply(routes.getLast());
    }
}
