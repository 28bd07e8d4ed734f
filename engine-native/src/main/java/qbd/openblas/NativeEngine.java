package qbd.openblas;

import java.util.Optional;
import java.util.function.Function;
import qbd.Backend;
import qbd.engine.KernelEngine;
import qbd.engine.kernels.Kernels;

/** The OpenBLAS backend. Nothing is loaded until it is asked whether it can run. */
@SuppressWarnings("exports") // The package is not exported; the service loader needs the class to be public.
public final class NativeEngine extends KernelEngine {
    public NativeEngine() {}

    @Override
    public Backend backend() {
        return Backend.NATIVE;
    }

    @Override
    public Optional<String> obstacle() {
        return Library.obstacle();
    }

    @Override
    public String description() {
        return Blas.description();
    }

    @Override
    public <T> T withKernels(int threads, Function<Kernels, T> job) {
        return NativeThreads.run(threads, () -> {
            try (NativeKernels kernels = new NativeKernels(Math.min(threads, NativeThreads.MOST_CALLERS))) {
                return job.apply(kernels);
            }
        });
    }
}
