package qbd.internal;

import java.util.concurrent.CancellationException;
import qbd.Options;

/** Long loops call this, so that Ctrl-C or a client's cancellation ends them soon. */
public final class Interruption {
    private Interruption() {}

    /** Tells the listener of a step, if there is one. */
    public static void step(Options options, String stage, long done, long total) {
        if (options.progress().isPresent()) {
            options.progress().get().step(stage, done, total);
        }
        check();
    }

    /** For a wait that was interrupted. The thread's status is kept. */
    public static CancellationException ofWait() {
        Thread.currentThread().interrupt();
        return new CancellationException("the solve was interrupted");
    }

    public static void check() {
        if (Thread.currentThread().isInterrupted()) {
            throw new CancellationException("the solve was interrupted");
        }
    }
}
