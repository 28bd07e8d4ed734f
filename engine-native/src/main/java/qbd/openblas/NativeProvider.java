package qbd.openblas;

import java.util.Optional;
import java.util.function.Function;
import qbd.spi.Kernels;
import qbd.spi.Provider;

/** The OpenBLAS backend. Nothing is loaded until it is asked whether it can run. */
public final class NativeProvider implements Provider {
    public NativeProvider() {}

    @Override
    public String name() {
        return "native";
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
            try (NativeKernels kernels = new NativeKernels(Math.min(threads, NativeThreads.MAX_CALLERS))) {
                return job.apply(kernels);
            }
        });
    }
}
