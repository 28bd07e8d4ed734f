package qbd.engine;

import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import qbd.Matrices;
import qbd.Matrix;
import qbd.Model;
import qbd.Options;
import qbd.Qbd;
import qbd.engine.infinite.InfiniteSolver;
import qbd.engine.infinite.MatricesSolver;
import qbd.engine.kernels.Kernels;
import qbd.engine.kernels.Runner;
import qbd.engine.kernels.Workspace;
import qbd.engine.phases.Blocks;
import qbd.spi.Distribution;
import qbd.spi.Engine;
import qbd.spi.Findings;

/** The algorithms as an {@link Engine}. A backend adds only the kernels, and the thread to run them on. */
public abstract class KernelEngine implements Engine {
    protected KernelEngine() {}

    /** Runs a job with kernels that use at most this many threads, and waits for it. */
    public abstract <T> T withKernels(int threads, Function<Kernels, T> job);

    @Override
    public final Distribution stationary(Model model, Options options, Findings findings) {
        // Later queries are no part of this solve's progress.
        Runner later = runner(options.withProgress((_, _, _) -> {}));
        return runner(options).run(work -> new InfiniteSolver(work, later, findings).solve((Qbd) model));
    }

    @Override
    public final Map<Matrices.Kind, Matrix> matrices(
            Qbd model, Set<Matrices.Kind> which, Options options, Findings findings) {
        return runner(options)
                .run(work -> new MatricesSolver(work, findings).solve(Blocks.of(model), model.isDiscrete(), which));
    }

    private Runner runner(Options options) {
        int cores = Runtime.getRuntime().availableProcessors();
        int threads = Math.min(cores, options.threads().orElse(cores));
        return new Runner() {
            @Override
            public <T> T run(Function<Workspace, T> job) {
                return withKernels(threads, kernels -> {
                    try (Workspace work = new Workspace(kernels, options)) {
                        return job.apply(work);
                    }
                });
            }
        };
    }
}
