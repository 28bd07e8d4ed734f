package qbd;

import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;

/** Solves many models at once, each on one thread. */
final class ManySolves {
    private ManySolves() {}

    static List<Future<Stationary>> run(
            Solver oneThread, List<? extends Model> models, int threads, Optional<Progress> progress) {
        List<CompletableFuture<Stationary>> results =
                models.stream().map(_ -> new CompletableFuture<Stationary>()).toList();
        AtomicInteger next = new AtomicInteger();
        AtomicInteger done = new AtomicInteger();
        Callable<Boolean> worker = () -> {
            for (int i = next.getAndIncrement(); i < models.size(); i = next.getAndIncrement()) {
                try {
                    results.get(i).complete(oneThread.stationary(models.get(i)));
                } catch (QbdException e) {
                    results.get(i).completeExceptionally(e);
                }
                progress.ifPresent(listener -> listener.step("models", done.incrementAndGet(), models.size()));
            }
            return true;
        };
        // Closing waits for the workers, and interrupts them if this thread is interrupted.
        try (ExecutorService pool = Executors.newFixedThreadPool(
                threads, Thread.ofPlatform().name("qbd-many-", 1).daemon().factory())) {
            for (Future<Boolean> each : pool.invokeAll(Collections.nCopies(threads, worker))) {
                each.get();
            }
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
            throw new CancellationException("the solves were interrupted");
        } catch (ExecutionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw (RuntimeException) Objects.requireNonNull(e.getCause());
        }
        return List.copyOf(results);
    }
}
