package qbd.openblas;

import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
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
            Task<T> task = new Task<>(job);
            THREADS.execute(task);
            return task.await();
        } finally {
            CALLERS.release(permits);
        }
    }

    private static final class Task<T> implements Runnable {
        private final Supplier<T> job;
        private final CompletableFuture<T> result = new CompletableFuture<>();
        private @Nullable Thread worker;
        private boolean cancelled;

        Task(Supplier<T> job) {
            this.job = job;
        }

        @Override
        public void run() {
            try {
                workOn(Thread.currentThread());
                result.complete(ScopedValue.where(INSIDE, true).call(job::get));
            } catch (RuntimeException | Error e) {
                result.completeExceptionally(new CompletionException(e));
            } finally {
                workOn(null);
            }
        }

        private synchronized void workOn(@Nullable Thread thread) {
            worker = thread;
            passInterrupt();
        }

        private synchronized void passInterrupt() {
            if (cancelled && worker != null) {
                worker.interrupt();
            }
        }

        private synchronized void cancel() {
            cancelled = true;
            passInterrupt();
        }

        /** Even when interrupted it waits for the job to end, so that its memory is free on return. */
        T await() {
            try {
                return result.get();
            } catch (InterruptedException _) {
                cancel();
                result.handle((_, _) -> true).join();
                throw Interruption.ofWait();
            } catch (ExecutionException e) {
                if (e.getCause() instanceof Error error) {
                    throw error;
                }
                throw (RuntimeException) Objects.requireNonNull(e.getCause());
            }
        }
    }
}
