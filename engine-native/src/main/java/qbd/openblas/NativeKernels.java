package qbd.openblas;

import com.sun.management.OperatingSystemMXBean;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.management.ManagementFactory;
import qbd.NotSolvedException;
import qbd.engine.kernels.BlockedSolve;
import qbd.engine.kernels.Buffer;
import qbd.engine.kernels.Dense;
import qbd.engine.kernels.Kernels;
import qbd.engine.kernels.Pencil;
import qbd.spi.Memory;
import qbd.spi.Text;

/** The kernels on OpenBLAS, off the heap. */
final class NativeKernels implements Kernels, AutoCloseable {
    private static final double NOT_WORTH_ASKING = 1 << 27;

    private final BlockedSolve solver = new NativeSolve(this);
    private long allocated;

    @Override
    public Buffer allocate(int entries) {
        try {
            return new NativeBuffer(entries, bytes -> allocated += bytes);
        } catch (OutOfMemoryError _) {
            throw new NotSolvedException(
                    "the system refused " + Text.bytes(8.0 * entries) + " more of memory; use fewer phases");
        }
    }

    @Override
    public void requireMemory(double bytes, String what) {
        if (allocated + bytes > NOT_WORTH_ASKING) {
            // The total honours a container's limit. What the system calls free leaves out its caches, so is too low.
            long machine = ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class)
                    .getTotalMemorySize();
            double available = 0.95 * machine - Runtime.getRuntime().totalMemory() - allocated;
            Memory.require(bytes, available, what, "use fewer phases, or a machine with more");
        }
    }

    @Override
    public void multiply(double alpha, Dense a, Dense b, Dense c, boolean add) {
        Blas.gemm(alpha, a, b, add ? 1 : 0, c);
    }

    @Override
    public void factor(Dense a, int[] pivots) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment swaps = arena.allocate(ValueLayout.JAVA_INT, pivots.length);
            // A positive info is a zero pivot, which shows in the results.
            int info = Blas.getrf(a, swaps);
            if (info < 0) {
                throw new IllegalArgumentException("dgetrf refused argument " + -info);
            }
            for (int k = 0; k < pivots.length; k++) {
                pivots[k] = Math.clamp(swaps.getAtIndex(ValueLayout.JAVA_INT, k) - 1L, k, pivots.length - 1);
            }
        }
    }

    @Override
    public void solve(Side side, Triangle triangle, Dense factors, Dense b) {
        solver.solve(side, triangle, factors, b);
    }

    @Override
    public boolean schur(Dense a, Dense q) {
        return Lapack.schur(a, q);
    }

    @Override
    public boolean qz(Pencil pencil) {
        return Lapack.qz(pencil);
    }

    @Override
    public int reorder(Pencil pencil, boolean[] first) {
        return Lapack.reorder(pencil, first);
    }

    @Override
    public void close() {
        solver.free();
    }
}
