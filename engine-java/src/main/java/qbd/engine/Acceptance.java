package qbd.engine;

import qbd.Method;
import qbd.NotSolvedException;
import qbd.Options;
import qbd.spi.Findings;
import qbd.spi.Text;

/** What a result must meet to be returned, and when it comes with a warning. */
public final class Acceptance {
    private static final double WORST_RESIDUAL = 1e-8;
    private static final double WORST_ERROR = 1e-5;
    private static final double WARNING = 1e-10;

    private Acceptance() {}

    /** Refuses a result whose residual or error is too large. A loose tolerance loosens both limits. */
    public static void require(Findings findings, Options options) {
        double tolerance = options.tolerance().orElse(0);
        if (!(findings.residual <= Math.clamp(100 * tolerance, WORST_RESIDUAL, 0.1))) {
            throw lost(findings, options, "the result misses its equations by " + Text.number(findings.residual, 2));
        }
        if (!(findings.error <= Math.clamp(1e4 * tolerance, WORST_ERROR, 0.1))) {
            throw lost(findings, options, "the relative error may be " + Text.number(findings.error, 2));
        }
        if (findings.error > Math.max(WARNING, 10 * tolerance)) {
            findings.warnings.add(
                    "only about " + (int) -Math.log10(findings.error) + " digits of the result are right");
        }
    }

    private static NotSolvedException lost(Findings findings, Options options, String evidence) {
        String mend = options.method() != Method.AUTO || !options.shift()
                ? "Try the default method"
                : options.tolerance().isPresent()
                        ? "Try a smaller tolerance"
                        : "The model is too sensitive for double precision; move it away from load 1";
        return new NotSolvedException(findings.method + " lost its accuracy: " + evidence + ". " + mend);
    }
}
