package qbd.commands;

import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import qbd.Backend;
import qbd.Solver;
import qbd.internal.Memory;

/** Loads a backend on another thread while a model is read, from the moment that a large block shows that it is needed. */
final class Preload {
    /** Beyond this size even Java's own kernels are worth linking meanwhile. */
    private static final int WORTH_PREPARING = 128;

    /** Smaller matrices say nothing of the blocks, and asking about them would wait for the backends to be found. */
    private static final int SMALL = 32;

    private final Solver solver;
    private long largest = SMALL;
    private @Nullable CompletableFuture<Void> loading;

    private Preload(Solver solver) {
        this.solver = solver;
    }

    static <T> T during(Solver solver, Supplier<T> read) {
        Preload preload = new Preload(solver);
        try {
            return Memory.watching(preload::see, read);
        } finally {
            // Leaving while a library is being loaded can crash the JVM.
            if (preload.loading != null) {
                preload.loading.join();
            }
        }
    }

    private void see(long size) {
        if (loading == null && (size > largest || solver.options().backend() == Backend.NATIVE)) {
            largest = size;
            if (solver.engines().ranked((int) size, solver.options()).stream()
                    .limit(1)
                    .anyMatch(speed -> speed.backend() == Backend.NATIVE || size > WORTH_PREPARING)) {
                // A failure is met again by the solve, which reports it.
                loading = CompletableFuture.runAsync(
                                this::load,
                                job -> Thread.ofPlatform().name("qbd-preload").start(job))
                        .exceptionally(_ -> null);
            }
        }
    }

    private void load() {
        Backend asked = solver.options().backend();
        solver.engines().get(asked == Backend.AUTO ? Backend.NATIVE : asked).prepare();
    }
}
