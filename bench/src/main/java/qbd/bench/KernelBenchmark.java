package qbd.bench;

import java.util.SplittableRandom;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import qbd.Matrix;
import qbd.linalg.factor.Lu;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Workspace;

/**
 * The kernels alone. Native kernels run only on the engine's own threads, so each operation is one job of
 * {@link #CALLS} calls, which also fills its matrices once.
 */
public class KernelBenchmark extends Timed {
    private static final int CALLS = 16;

    @Param({"256", "1024"})
    public int n;

    @Param({"1", "2"})
    public int threads;

    private Matrix a = Matrix.diagonal(1);

    @Setup
    public void prepare() {
        SplittableRandom random = new SplittableRandom(1);
        a = Matrix.of(n, n, (_, _) -> random.nextDouble(-1, 1));
    }

    /** n³ multiply-adds. */
    @Benchmark
    @OperationsPerInvocation(CALLS)
    public double product() {
        return repeat((work, given, result) -> () -> work.multiply(1, given, given, result));
    }

    /** n³ / 3 multiply-adds, and a copy. */
    @Benchmark
    @OperationsPerInvocation(CALLS)
    public double lu() {
        return repeat((work, given, result) -> () -> Lu.pivoted(work, result.copy(given)));
    }

    /** n³ multiply-adds, and a copy. The factorisation is shared by all calls. */
    @Benchmark
    @OperationsPerInvocation(CALLS)
    public double solve() {
        return repeat((work, given, result) -> {
            Lu lu = Lu.pivoted(work, work.copy(given));
            return () -> lu.solveLeft(result.copy(given));
        });
    }

    private double repeat(Call call) {
        return Ratios.inWorkspace(options().backend(), threads, work -> {
            Dense result = work.take(n, n);
            Runnable once = call.prepare(work, work.copy(a), result);
            for (int i = 0; i < CALLS; i++) {
                once.run();
            }
            return result.get(0, 0);
        });
    }

    private interface Call {
        Runnable prepare(Workspace work, Dense given, Dense result);
    }
}
