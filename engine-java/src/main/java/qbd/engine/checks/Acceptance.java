package qbd.engine.checks;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import qbd.InvalidInputException;
import qbd.Method;
import qbd.NotSolvedException;
import qbd.Options;
import qbd.internal.Diagnostics;
import qbd.internal.Solved;
import qbd.internal.Text;

/** What a result must meet to be returned, and when it comes with a warning. */
public final class Acceptance {
    /** A larger error comes with a warning. */
    public static final double WARNING = 1e-10;

    private static final double WORST_RESIDUAL = 1e-8;
    private static final double WORST_ERROR = 1e-5;

    /** A method that was named has a better alternative, so it is held to more. */
    private static final double WORST_ERROR_IF_NAMED = 1e-8;

    /** A load that is further from 1 is not to blame. */
    private static final double NEAR_CRITICAL = 1e-3;

    private Acceptance() {}

    /**
     * Refuses a result whose residual or error is too large. A loose tolerance loosens both limits.
     *
     * @param named whether its method has a better alternative
     */
    public static <T> Solved<T> require(Solved<T> result, Options options, boolean named) {
        Diagnostics found = result.diagnostics();
        double tolerance = options.tolerance().orElse(0);
        String evidence;
        if (!(found.residual() <= Math.clamp(100 * tolerance, WORST_RESIDUAL, 0.1))) {
            evidence = "the result misses its equations by " + Text.number(found.residual(), 2);
        } else if (!(found.error() <= Math.clamp(1e4 * tolerance, named ? WORST_ERROR_IF_NAMED : WORST_ERROR, 0.1))) {
            evidence = "the relative error may be " + Text.number(found.error(), 2);
        } else {
            return result;
        }
        throw new NotSolvedException(found.method() + " lost its accuracy: " + evidence + ". "
                + (named ? "Try the default method" : advice(found, tolerance)));
    }

    private static String advice(Diagnostics found, double tolerance) {
        if (tolerance > 0) {
            return "Try a smaller tolerance";
        }
        if (found.method().isSparse() && found.method() != Method.SPARSE_LU) {
            return "Try the method " + Method.SPARSE_LU;
        }
        return "The model is too sensitive for double precision; "
                + (Math.abs(found.load() - 1) < NEAR_CRITICAL
                        ? "move it away from load 1"
                        : "bring its rates closer together");
    }

    /** The last word on a solve: {@link #require}, and a warning if few digits are right. */
    public static <T> Solved<T> conclude(Solved<T> result, Options options, boolean named) {
        double error = require(result, options, named).diagnostics().error();
        return error > Math.max(WARNING, 10 * options.tolerance().orElse(0))
                ? result.with(found -> found.warning(
                        List.of("only about " + (int) -Math.log10(error) + " digits of the result are right")))
                : result;
    }

    /** A warning if single states are far less accurate than the report says of the levels. */
    public static List<String> ofRareStates(double errorInStates, double error) {
        return errorInStates > Math.max(1e-6, 1e5 * error)
                ? List.of("this method gets rare states and far tails right only relative to the larger"
                        + " probabilities; the default method gets each right relative to itself")
                : List.of();
    }

    /** A warning for a model that is too large to be solved again in a wider range. */
    public static List<String> ofUnderflow(boolean doubtful) {
        return doubtful
                ? List.of(
                        "some states are reached at rates too small for a double, and the model is too large to check that"
                                + " they do not matter; if the chain can be trapped in them for long, the result is wrong")
                : List.of();
    }

    /** Refuses a method that was named and is none of these. */
    public static void requireOneOf(Method asked, String why, Method... applicable) {
        if (asked != Method.AUTO && !List.of(applicable).contains(asked)) {
            throw notFor(asked, why, applicable);
        }
    }

    public static InvalidInputException notFor(Method method, String why, Method... others) {
        return new InvalidInputException(method + " does not apply: " + why + ". These do: "
                + Arrays.stream(others).map(Method::toString).collect(Collectors.joining(", ")));
    }
}
