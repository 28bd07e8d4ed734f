package qbd.engine.iterations;

import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import qbd.Method;
import qbd.NoStationaryDistributionException;
import qbd.NotSolvedException;
import qbd.Options;
import qbd.engine.kernels.Dense;
import qbd.engine.kernels.Workspace;
import qbd.engine.phases.Blocks;
import qbd.engine.phases.PhaseProcess;
import qbd.spi.Findings;

/** One way to the censored block: a method, in one of its forms. */
public record Route(Method method, Shift.Kind shift, boolean subtractionFree, String why) {
    /** A shifted reduction that has not ended by now has met a second eigenvalue of size 1. */
    private static final int SHIFTED_STEPS = 40;

    /** The censored block, and what it took. */
    public record Result(Route route, Censored censored, Driver.Outcome outcome) {}

    /**
     * The routes to try in turn, until the result of one passes its check.
     *
     * @param worstCondition the condition of the phase process above which the shift is not worth trying
     */
    public static List<Route> plan(Options options, PhaseProcess phases, double worstCondition) {
        Method method = options.method() == Method.AUTO ? Method.CYCLIC_REDUCTION : options.method();
        Shift.Kind shift = Shift.kindFor(phases);
        if (!options.shift()) {
            return List.of(new Route(method, Shift.Kind.NONE, false, "unshifted, as asked"));
        }
        if (method != Method.CYCLIC_REDUCTION) {
            boolean substitution = method == Method.SUBSTITUTION || method == Method.SUBSTITUTION_U;
            boolean mayDiverge = method == Method.SUBSTITUTION_R || (substitution && shift == Shift.Kind.OF_R);
            return List.of(
                    mayDiverge || shift == Shift.Kind.NONE
                            ? new Route(method, Shift.Kind.NONE, false, "unshifted")
                            : new Route(method, shift, false, "shifted"));
        }
        if (shift == Shift.Kind.NONE) {
            return List.of(subtractionFree("not all phases communicate"));
        }
        if (!(phases.condition() <= worstCondition)) {
            return List.of(subtractionFree("the phases are stiff"));
        }
        return List.of(new Route(method, shift, false, "shifted"), subtractionFree("the shift lost digits"));
    }

    private static Route subtractionFree(String why) {
        return new Route(Method.CYCLIC_REDUCTION, Shift.Kind.NONE, true, "without subtraction, as " + why);
    }

    /** Whether this route promises every entry, however small, to full relative accuracy. */
    public boolean isGuarded() {
        return subtractionFree || (method == Method.CYCLIC_REDUCTION && shift != Shift.Kind.NONE);
    }

    public Result run(Workspace work, Blocks blocks, PhaseProcess phases) {
        Iteration iteration = start(work, new Shift(work, blocks, phases, shift));
        try {
            Driver.Outcome outcome = isGuarded() && !subtractionFree
                    ? Driver.run(work, method, iteration, SHIFTED_STEPS)
                    : Driver.run(work, method, iteration);
            Dense block = iteration.censored();
            double[] escape = subtractionFree && phases.load() > 1
                    ? ((CyclicReduction) iteration).escape()
                    : Censored.escape(phases, block);
            return new Result(this, new Censored(work, blocks, phases, block, escape), outcome);
        } finally {
            iteration.free();
        }
    }

    private Iteration start(Workspace work, Shift blocks) {
        return switch (method) {
            case AUTO, CYCLIC_REDUCTION ->
                new CyclicReduction(
                        work,
                        blocks,
                        subtractionFree ? CyclicReduction.Form.SUBTRACTION_FREE : CyclicReduction.Form.PLAIN);
            case NAOUMOV -> new CyclicReduction(work, blocks, CyclicReduction.Form.NAOUMOV);
            case LOGARITHMIC_REDUCTION -> new LogarithmicReduction(work, blocks);
            case SUBSTITUTION -> new Substitution(work, blocks, true);
            case SUBSTITUTION_U -> new Substitution(work, blocks, false);
            case SUBSTITUTION_R -> new SubstitutionOnR(work, blocks);
        };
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

    /** Writes down that this route gave the result. */
    public void report(Findings findings, Options options, int steps) {
        findings.method = method;
        findings.reason =
                (options.method() == Method.AUTO ? "the default for repeating levels; " : "asked for; ") + why;
        findings.iterations = steps;
    }
}
