package qbd.internal;

import java.util.concurrent.CancellationException;

/** Long loops call this, so that Ctrl-C or a client's cancellation ends them soon. */
public final class Interruption {
    private Interruption() {}

    public static void check() {
        if (Thread.currentThread().isInterrupted()) {
            throw new CancellationException("the solve was interrupted");
        }
    }
}
