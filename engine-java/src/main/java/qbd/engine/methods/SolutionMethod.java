package qbd.engine.methods;

import java.util.Map;
import java.util.Optional;
import java.util.Set;
import qbd.Matrices;
import qbd.Matrix;
import qbd.Method;
import qbd.NotSolvedException;
import qbd.Options;
import qbd.Qbd;
import qbd.internal.BiasRule;
import qbd.internal.Cost;
import qbd.internal.Distribution;
import qbd.internal.Kernel;
import qbd.internal.Solved;
import qbd.internal.Survey;
import qbd.internal.Usage;
import qbd.internal.Work;

/** One way to a stationary distribution. {@link Methods} lists them all. */
interface SolutionMethod {
    Method name();

    /** Whether it may be asked for. */
    boolean appliesTo(Survey model);

    /** Whether another way of the same name has to stand in where the user wants no shift. */
    default boolean needsShift() {
        return false;
    }

    /** Why the default would take it, if it may. */
    default Optional<String> suits(Survey model, Options options) {
        return Optional.empty();
    }

    /** Whether the default has nothing better for this model. */
    default boolean isUsual(Survey model) {
        return suits(model, Options.defaults()).isPresent();
    }

    Cost cost(Survey model, Options options);

    /** The seconds by which the default ranks it, before any trial. */
    default double rank(Survey model, Options options, Usage usage) {
        return usage.seconds(cost(model, options).ifSlowlyMixing());
    }

    /** One that can give up does so beyond the budget: the seconds in which the next method would be done. */
    Solved<Distribution> solve(Problem problem, double budget);

    default boolean findsMatrices() {
        return false;
    }

    /** Of a model without end. */
    default Solved<Map<Matrices.Kind, Matrix>> matrices(Problem problem, Set<Matrices.Kind> which) {
        throw new UnsupportedOperationException(name() + " finds no matrices");
    }

    /** The mean level when this rule stops it, if it has a distribution after each of its steps. */
    default Optional<Solved<Double>> meanBy(BiasRule rule, Problem problem) {
        return Optional.empty();
    }

    /** One without dense blocks. Only a trial shows whether it suits a model, and what it costs there. */
    interface OnTrial extends SolutionMethod {
        /** Up to this size, a solve on dense blocks is worth the wait to gain digits. */
        int PATIENT_PHASES = 2_500;

        /** The work of its sparse factors, scaled by how many lengths or phases it takes. */
        static Work factoring(Survey.Structured trial, double scale) {
            // The probe includes 1,500 multiply-adds for each unknown. Fronts reach under half the rate of a product.
            double front = Math.clamp(trial.largestFront() / 2, 16, 900);
            double rest = Math.max(0, trial.multiplyAdds() - 1_500 * trial.unknowns());
            return Survey.Structured.unknowns(scale * trial.unknowns())
                    .and(scale * scale * rest / 0.45 / Math.pow(front, 3), Kernel.PRODUCT, front);
        }

        /** The model's sparse blocks have a few entries in a row. */
        static Cost.Footprint footprint(Survey model, double bytes) {
            return new Cost.Footprint(
                    bytes, bytes, 200.0 * model.phases() * (1 + model.size().ownLevels()), 0);
        }

        static NotSolvedException tooRare(String method, Qbd model) {
            Method dense = model.lastLevel().isPresent() ? Method.FOLDING : Method.CYCLIC_REDUCTION;
            return new NotSolvedException(
                    "this figure is too rare for " + method + " to give its digits, and dense blocks of "
                            + model.phases() + " phases would take long; name the method " + dense + " to try them");
        }

        /** It gives up just where {@link #solve} would, as far as that can be told. */
        Survey.Structured trial(Problem problem, double budget);

        @Override
        default boolean appliesTo(Survey model) {
            return model.repeats();
        }

        @Override
        default double rank(Survey model, Options options, Usage usage) {
            return usage.seconds(cost(model, options).likely());
        }

        @Override
        default boolean isUsual(Survey model) {
            return true;
        }
    }
}
