package qbd.engine.iterations;

import java.util.function.BiFunction;
import java.util.function.Function;
import qbd.Method;
import qbd.Options;
import qbd.internal.Effort;
import qbd.internal.Survey;
import qbd.internal.Work;
import qbd.linalg.kernels.Workspace;

/**
 * An {@link Iteration} as a method: how it starts, what it needs, and what it costs. The work is that on blocks of size 1.
 *
 * @param ends what comes before the first step and after the last
 */
public record Scheme(
        Method name,
        BiFunction<Workspace, Shift, Iteration> start,
        Convergence convergence,
        Function<Effort, Work> step,
        Function<Effort, Work> ends,
        Held held,
        Needs needs) {
    /** How the number of steps follows from the levels that the slowest mode takes to fade. */
    public enum Convergence {
        DOUBLING,
        /** It may diverge under a shift of R. */
        LINEAR_IN_G,
        /** It may diverge under any shift but that at load 1. */
        LINEAR_IN_R,
        NEWTON,
        SIGN_FUNCTION,
        DIRECT;

        /** −ln of the rounding unit. */
        private static final double ALL_DIGITS = 36.7;

        /** How far the steps of a shifted reduction lie from what the fading of the modes suggests. */
        private static final double FEWER_DOUBLINGS = 2;

        private static final double MORE_DOUBLINGS = 1.5;

        /**
         * Unshifted, the load sets that number. Shifted, it is how far the level moves while the phases mix: at most one
         * level for each change, and about their square root where it moves at random.
         */
        public Effort.Range effort(Survey model, Options options) {
            double mixing = model.dynamics().mixing();
            double leastMixing = Double.isNaN(mixing) ? 0 : mixing;
            double mostMixing = Double.isNaN(mixing) ? 4.0 * model.phases() * model.phases() : mixing;
            double digits = options.tolerance().isPresent()
                    ? -Math.log(options.tolerance().getAsDouble())
                    : ALL_DIGITS;
            double slack = Double.isNaN(model.load())
                    ? 0.1
                    : Math.max(1e-16, Math.abs(Math.log(Math.clamp(model.load(), 1e-9, 1e9))));
            boolean shifted = options.shift() && this != LINEAR_IN_R;
            double least = shifted
                    ? Math.min(digits / slack / 2, 3 + Math.sqrt(leastMixing))
                    : Math.max(digits / slack / 2, 2);
            double most = 2 * digits * (1 + mostMixing) / (shifted ? 1 : slack);
            double doublings = Math.ceil(log2(most)) + 1;
            double likely = log2(digits * model.dynamics().fading());
            return switch (this) {
                case DOUBLING ->
                    shifted && Double.isFinite(likely)
                            ? Effort.iterations(
                                    Math.max(1, likely - FEWER_DOUBLINGS), Math.max(1, likely) + MORE_DOUBLINGS)
                            : Effort.iterations(Math.max(1, log2(least)), doublings);
                case LINEAR_IN_G -> Effort.iterations(least, most);
                case LINEAR_IN_R -> Effort.iterations(least, 4 * most);
                case NEWTON ->
                    new Effort.Range(new Effort(2, log2(least)), new Effort(doublings + 1, log2(most)), true);
                case SIGN_FUNCTION -> Effort.iterations(4, log2(most) + 5);
                case DIRECT -> Effort.iterations(1, 1);
            };
        }

        private static double log2(double x) {
            return Math.log(x) / Math.log(2);
        }

        /** Whether its steps show how slowly substitution would converge. */
        boolean showsSlowness() {
            return this == DOUBLING || this == LINEAR_IN_G || this == LINEAR_IN_R;
        }

        boolean mayDivergeUnder(Shift.Kind shift) {
            return this == LINEAR_IN_R ? shift != Shift.Kind.OF_BOTH : this == LINEAR_IN_G && shift == Shift.Kind.OF_R;
        }
    }

    /**
     * The blocks that a solve holds at once. Large spare blocks are given back, and small ones are kept.
     *
     * @param least without which it does not start
     * @param widest in one matrix
     */
    public record Held(int least, int ifLarge, int ifSmall, int widest) {
        public static final Held FEW = new Held(8, 11, 10, 1);
        static final Held PENCIL = new Held(17, 16, 20, 4);
    }

    /** What the phases must be like. */
    public enum Needs {
        NOTHING,
        /** One closed class, and levels without end. */
        ONE_CLASS_AND_NO_END,
        /** One closed class, since the shift is built in. */
        SHIFT
    }

    /** One of the usual kind. */
    public static Scheme of(
            Method name, BiFunction<Workspace, Shift, Iteration> start, Convergence convergence, Work step, Work ends) {
        return new Scheme(name, start, convergence, _ -> step, _ -> ends, Held.FEW, Needs.NOTHING);
    }

    public Scheme with(Held other, Needs more) {
        return new Scheme(name, start, convergence, step, ends, other, more);
    }
}
