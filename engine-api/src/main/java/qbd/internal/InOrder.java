package qbd.internal;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import qbd.Options;

/** Numbered jobs on all cores, whose results are handed on in order as they come. */
public final class InOrder {
    /** For each thread, how many jobs may be done ahead of a slow one. */
    private static final int AHEAD = 64;

    private InOrder() {}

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
                    results.accept(pending.remove().get());
                    long count = done + 1;
                    options.progress().ifPresent(progress -> progress.step(stage, count, to));
                }
            } finally {
                pool.shutdownNow();
            }
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
            throw new CancellationException();
        } catch (ExecutionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw (RuntimeException) Objects.requireNonNull(e.getCause());
        }
    }
}
