package qbd.openblas;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Optional;
import java.util.function.Function;
import qbd.engine.kernels.Kernels;
import qbd.engine.kernels.KernelsContract;

class NativeKernelsTest extends KernelsContract {
    @Override
    protected <T> T withKernels(Function<Kernels, T> job) {
        NativeEngine engine = new NativeEngine();
        assertEquals(Optional.empty(), engine.obstacle());
        return engine.withKernels(2, job);
    }
}
