package qbd.internal;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import qbd.Options;
import qbd.Progress;

/** Numbered jobs on all cores, whose results are handed on in order as they come. */
public final class InOrder {
    /** For each thread, how many jobs may be done ahead of a slow one. */
    private static final int AHEAD = 64;

    private static final long HEARTBEAT_MILLIS = 100;

    private InOrder() {}

    /** A listener hears of a long job too, so that it can show it or end it. */
    private static <T> T await(Future<T> job, Runnable heartbeat) throws InterruptedException, ExecutionException {
        while (true) {
            try {
                return job.get(HEARTBEAT_MILLIS, TimeUnit.MILLISECONDS);
            } catch (TimeoutException _) {
                heartbeat.run();
            }
        }
    }

    public static <T> void run(
            long from, long to, Options options, String stage, LongFunction<T> job, Consumer<T> results) {
        int threads = Math.clamp(
                options.threads().orElse(Integer.MAX_VALUE),
                1,
                Runtime.getRuntime().availableProcessors());
        Deque<Future<T>> pending = new ArrayDeque<>();
        try (ExecutorService pool = Executors.newFixedThreadPool(
                threads,
                Thread.ofPlatform().name("qbd-" + stage + "-", 1).daemon().factory())) {
            try {
                for (long done = from; done < to; done++) {
                    while (pending.size() < AHEAD * threads && done + pending.size() < to) {
                        long index = done + pending.size();
                        pending.add(pool.submit(() -> job.apply(index)));
                    }
                    long count = done;
                    Optional<Progress> listener = options.progress();
                    results.accept(
                            await(pending.remove(), () -> listener.ifPresent(each -> each.step(stage, count, to))));
                    listener.ifPresent(each -> each.step(stage, count + 1, to));
                }
            } finally {
                pool.shutdownNow();
            }
        } catch (InterruptedException _) {
            throw Interruption.ofWait();
        } catch (ExecutionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw (RuntimeException) Objects.requireNonNull(e.getCause());
        }
    }
}
