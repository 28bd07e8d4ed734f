package qbd.engine.bias;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import qbd.Method;
import qbd.NotSolvedException;
import qbd.engine.distribution.Stretches;
import qbd.engine.iterations.Driver;
import qbd.engine.iterations.Stepper;
import qbd.internal.BiasRule;
import qbd.linalg.kernels.Workspace;

/**
 * Steps a method until a {@link BiasRule} holds or the method has converged, as in Tran and Do's (2000) Fig. 4. Of all the
 * distributions that are tried on the way, only the last is charged to the method.
 */
public final class BiasWatch {
    /** Beyond this many steps the mean is taken only so often that the count is right to one part in as many. */
    private static final int EVERY_STEP_UP_TO = 10_000;

    private final Workspace work;
    private final Method name;
    private final BiasRule rule;
    private long nextTried;
    private int steps;
    private @Nullable Stretches accepted;

    public BiasWatch(Workspace work, Method name, BiasRule rule) {
        this.work = work;
        this.name = name;
        this.rule = rule;
        nextTried = rule.firstTried();
    }

    int steps() {
        return steps;
    }

    /** The first of the estimates that the rule accepts, or else the last. */
    public Stretches run(Stepper method, Supplier<Stretches> estimate) {
        Driver.run(work, name, new Stepper() {
            @Override
            public double step() {
                double left = method.step();
                return ++steps >= nextTried && isAccepted(estimate) ? 0 : left;
            }

            @Override
            public boolean doubles() {
                return method.doubles();
            }
        });
        work.lap("iteration");
        Stretches result = accepted == null ? estimate.get() : accepted;
        work.lap("boundary");
        return result;
    }

    private boolean isAccepted(Supplier<Stretches> estimate) {
        work.lap("iteration");
        nextTried = steps + 1L + steps / EVERY_STEP_UP_TO;
        Runnable forget = work.usage().checkpoint();
        try {
            Stretches pi = work.thenFree(estimate);
            accepted = rule.accepts(steps, pi.moment(1)) ? pi : null;
        } catch (NotSolvedException _) {
            // An early R may give no distribution at all.
        }
        if (accepted == null) {
            forget.run();
        }
        work.lap(accepted == null ? "trials" : "boundary");
        return accepted != null;
    }
}
