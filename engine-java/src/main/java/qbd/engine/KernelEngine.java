package qbd.engine;

import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import qbd.Matrices;
import qbd.Matrix;
import qbd.Model;
import qbd.Options;
import qbd.Qbd;
import qbd.engine.infinite.MatricesSolver;
import qbd.engine.kernels.Kernels;
import qbd.engine.kernels.Runner;
import qbd.engine.kernels.Workspace;
import qbd.engine.passage.PassageSolver;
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
        return checked(options, findings, work -> new StationarySolver(work, later, findings).solve(model));
    }

    @Override
    public final Map<Matrices.Kind, Matrix> matrices(
            Qbd model, Set<Matrices.Kind> which, Options options, Findings findings) {
        findings.reason = MethodRule.chooseForMatrices(options.method()).why();
        return checked(
                options,
                findings,
                work -> new MatricesSolver(work, findings).solve(Blocks.of(model), model.isDiscrete(), which));
    }

    @Override
    public final double[] passage(Model model, long from, long to, Options options, Findings findings) {
        return checked(options, findings, work -> new PassageSolver(work, findings).solve(model, from, to));
    }

    /** Every result leaves through here. */
    private <T> T checked(Options options, Findings findings, Function<Workspace, T> job) {
        T result = runner(options).run(job);
        Acceptance.conclude(findings, options);
        return result;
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
