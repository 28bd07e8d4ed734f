package qbd.linalg.kernels;

import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.function.Function;
import org.junit.jupiter.api.Test;
import qbd.spi.Kernels;
import qbd.spi.Provider;
import qbd.spi.ProviderContract;
import qbd.spi.View;

class ProviderContractTest {
    @Test
    void theJavaBackendKeepsIt() {
        assertDoesNotThrow(() -> ProviderContract.verify(new JavaProvider()));
    }

    /** Its products are right beside their largest entries only. */
    private static final class Sloppy implements Provider, Kernels {
        private final Kernels right = new JavaKernels(1);

        @Override
        public String name() {
            return "sloppy";
        }

        @Override
        public String description() {
            return "";
        }

        @Override
        public <T> T withKernels(int threads, Function<Kernels, T> job) {
            return job.apply(this);
        }

        @Override
        public void multiply(double alpha, View a, View b, View c, boolean add) {
            right.multiply(alpha, a, b, c, add);
            c.set(0, 0, c.get(0, 0) + 1e-30);
        }

        @Override
        public void factor(View a, int[] pivots) {
            right.factor(a, pivots);
        }

        @Override
        public void solve(Side side, Triangle triangle, View factors, View b) {
            right.solve(side, triangle, factors, b);
        }
    }

    @Test
    void aProductThatLosesSmallEntriesFailsIt() {
        assertTrue(assertThrows(AssertionError.class, () -> ProviderContract.verify(new Sloppy()))
                .getMessage()
                .contains("componentwise accuracy"));
    }
}
