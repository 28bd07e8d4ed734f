package qbd.engine;

import java.util.Optional;
import java.util.function.Function;
import qbd.Backend;
import qbd.engine.kernels.JavaKernels;
import qbd.engine.kernels.Kernels;

/** The pure-Java backend. It works on the caller's thread. */
public final class JavaEngine extends KernelEngine {
    public JavaEngine() {}

    @Override
    public Backend backend() {
        return Backend.JAVA;
    }

    @Override
    public Optional<String> obstacle() {
        return Optional.empty();
    }

    @Override
    public String description() {
        return JavaKernels.description();
    }

    @Override
    public <T> T withKernels(int threads, Function<Kernels, T> job) {
        try (JavaKernels kernels = new JavaKernels(threads)) {
            return job.apply(kernels);
        }
    }
}
