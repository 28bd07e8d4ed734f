package qbd.openblas;

import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import qbd.internal.Interruption;

/**
 * The threads that call OpenBLAS. Some of its routines overflow a default Java stack, and a virtual thread has no native
 * stack of its own, so all native work runs here while the caller waits.
 */
final class NativeThreads {
    private static final long STACK_BYTES = 64L << 20;
    private static final ExecutorService THREADS = Executors.newCachedThreadPool(Thread.ofPlatform()
            .name("qbd-native-", 1)
            .daemon()
            .stackSize(STACK_BYTES)
            .factory());
    /** OpenBLAS has 128 buffers, of which its idle threads may hold 64, and aborts without one. */
    static final int MAX_CALLERS = 56;

    private static final Semaphore CALLERS = new Semaphore(MAX_CALLERS, true);

    private static final ScopedValue<Boolean> INSIDE = ScopedValue.newInstance();

    private NativeThreads() {}

    static <T> T run(int threads, Supplier<T> job) {
        Interruption.check();
        if (INSIDE.isBound()) {
            // A job that asks for another would wait for its own permits.
            return job.get();
        }
        int permits = Math.min(threads, MAX_CALLERS);
        try {
            CALLERS.acquire(permits);
        } catch (InterruptedException _) {
            throw Interruption.ofWait();
        }
        try {
            return await(job);
        } finally {
            CALLERS.release(permits);
        }
    }

    /** Even when interrupted it waits for the job to end, so that its memory is free on return. */
    private static <T> T await(Supplier<T> job) {
        FutureTask<T> task =
                new FutureTask<>(() -> ScopedValue.where(INSIDE, true).call(job::get));
        CompletableFuture<Void> ended = CompletableFuture.runAsync(task, THREADS);
        try {
            return task.get();
        } catch (InterruptedException _) {
            task.cancel(true);
            ended.join();
            throw Interruption.ofWait();
        } catch (ExecutionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw (RuntimeException) Objects.requireNonNull(e.getCause());
        }
    }
}
