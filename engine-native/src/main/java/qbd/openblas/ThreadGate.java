package qbd.openblas;

import java.util.concurrent.CancellationException;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.IntConsumer;

/**
 * OpenBLAS has one thread count for the whole process, and room for a limited number of callers. Solves that want the
 * same count run together; one that wants another waits until they are done. Callers are served in order.
 */
final class ThreadGate {
    /** OpenBLAS has 128 buffers, of which its own threads may take 64. */
    private static final int MOST_CALLERS =
            Math.min(48, 2 * Runtime.getRuntime().availableProcessors());

    private final ReentrantLock queue = new ReentrantLock(true);
    private int callers;
    private int current;

    void enter(int threads, IntConsumer setThreads) {
        try {
            queue.lockInterruptibly();
            try {
                admit(threads, setThreads);
            } finally {
                queue.unlock();
            }
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
            throw new CancellationException("the solve was interrupted");
        }
    }

    private synchronized void admit(int threads, IntConsumer setThreads) throws InterruptedException {
        while (callers >= MOST_CALLERS || (callers > 0 && threads != current)) {
            wait();
        }
        if (threads != current) {
            setThreads.accept(threads);
            current = threads;
        }
        callers++;
    }

    synchronized void leave() {
        callers--;
        notifyAll();
    }
}
