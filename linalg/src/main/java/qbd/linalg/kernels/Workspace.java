package qbd.linalg.kernels;

import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.Supplier;
import qbd.Matrix;
import qbd.NotSolvedException;
import qbd.Options;
import qbd.internal.Interruption;
import qbd.internal.Kernel;
import qbd.internal.LowRankStorage;
import qbd.internal.Memory;
import qbd.internal.Text;
import qbd.internal.Usage;
import qbd.spi.Kernels;

/** The memory, the kernels and the line to the caller of one solve. Freed matrices are used again. */
public final class Workspace implements AutoCloseable {
    private final FullKernels kernels;
    private Options options;
    private final Set<Buffer> held = Collections.newSetFromMap(new IdentityHashMap<>());
    private final List<Buffer> spare = new ArrayList<>();
    private final Usage usage;
    private long bytes;
    private boolean counting = true;

    public Workspace(FullKernels kernels, Options options) {
        this(kernels, options, new Usage());
    }

    public Workspace(FullKernels kernels, Options options, Usage usage) {
        this.usage = usage;
        this.kernels = kernels;
        this.options = options;
    }

    /** Runs a job on blocks so small that no backend and no thread would pay. */
    public static <T> T small(Function<Workspace, T> job) {
        try (JavaKernels kernels = new JavaKernels(1);
                Workspace work = new Workspace(kernels, Options.defaults())) {
            return job.apply(work);
        }
    }

    public FullKernels kernels() {
        return kernels;
    }

    public Options options() {
        return options;
    }

    public Usage usage() {
        return usage;
    }

    /** Books the time since the last call to this stage. */
    public void lap(String stage) {
        usage.lap(stage);
    }

    /** Runs a job with other options. */
    public <T> T using(Options others, Supplier<T> job) {
        Options before = options;
        options = others;
        try {
            return job.get();
        } finally {
            options = before;
        }
    }

    /** Refuses work that would need this many more entries than there is room for. */
    public void require(double entries, String what) {
        double spareEntries = 0;
        for (Buffer buffer : spare) {
            spareEntries += buffer.length();
        }
        double more = 8 * (entries - spareEntries);
        if (options.maxMemory().isPresent()) {
            Memory.require(bytes + more, (double) options.maxMemory().getAsLong(), what, "raise the limit on memory");
        }
        kernels.requireMemory(more, what);
    }

    public boolean hasRoom(double entries) {
        try {
            require(entries, "");
            return true;
        } catch (NotSolvedException _) {
            return false;
        }
    }

    /** A matrix with any content. */
    public Dense take(int rows, int columns) {
        long entries = (long) rows * columns;
        for (int i = spare.size() - 1; i >= 0; i--) {
            int length = spare.get(i).length();
            if (length >= entries && length / 2 <= entries) {
                return Dense.over(spare.remove(i), rows, columns);
            }
        }
        // Large spare buffers of the wrong size would add to the peak.
        releaseSpareBeyond(entries < 1 << 21 ? 8 : 0);
        if (entries > Integer.MAX_VALUE - 16) {
            throw new NotSolvedException("a dense block of " + rows + " x " + columns + " needs "
                    + Text.bytes(8.0 * entries) + " of memory, which passes the limit");
        }
        boolean anotherChunk = (bytes + 8 * entries) >> 22 > bytes >> 22;
        if (anotherChunk || options.maxMemory().isPresent()) {
            double spareEntries = spare.stream().mapToDouble(Buffer::length).sum();
            require(entries + spareEntries + (anotherChunk && entries < 1 << 19 ? 1 << 21 : 0), "the solve");
        }
        Buffer buffer = kernels.allocate((int) entries);
        held.add(buffer);
        bytes += 8 * entries;
        usage.hold(bytes, 0);
        return Dense.over(buffer, rows, columns);
    }

    private void releaseSpareBeyond(int count) {
        while (spare.size() > count) {
            Buffer oldest = spare.removeFirst();
            held.remove(oldest);
            bytes -= 8L * oldest.length();
            oldest.free();
        }
    }

    public void free(Dense... matrices) {
        for (Dense matrix : matrices) {
            spare.add(matrix.buffer());
        }
    }

    /** Runs a job, and then frees whatever it took. */
    public <T> T thenFree(Supplier<T> job) {
        Set<Buffer> inUse = Collections.newSetFromMap(new IdentityHashMap<>());
        inUse.addAll(held);
        spare.forEach(inUse::remove);
        try {
            return job.get();
        } finally {
            spare.clear();
            held.stream().filter(buffer -> !inUse.contains(buffer)).forEach(spare::add);
        }
    }

    /** The immutable copy of a matrix that is freed here. */
    public Matrix release(Dense matrix) {
        makeRoomFor(matrix);
        Matrix copy = keep(matrix);
        free(matrix);
        return copy;
    }

    /** Gives spare matrices back before a large one is copied out. */
    public void makeRoomFor(Dense matrix) {
        if ((long) matrix.rows() * matrix.columns() >= 1 << 21) {
            releaseSpareBeyond(0);
        }
    }

    /** An immutable copy, which counts as a result. */
    public Matrix keep(Dense matrix) {
        countKept(matrix);
        return matrix.toMatrix();
    }

    public void countKept(Dense matrix) {
        usage.hold(bytes, 8L * matrix.rows() * matrix.columns());
    }

    public Dense copy(Matrix source) {
        if (source.storage() instanceof LowRankStorage factors) {
            Dense left = copy(Matrix.ofStorage(factors.left()));
            Dense right = copy(Matrix.ofStorage(factors.right()));
            Dense product = product(left, right);
            free(left, right);
            return product;
        }
        return take(source.rows(), source.columns()).copy(source);
    }

    public Dense copy(Dense source) {
        return take(source.rows(), source.columns()).copy(source);
    }

    public Dense transposed(Dense source) {
        return take(source.columns(), source.rows()).copyTransposed(source);
    }

    /** A new matrix a·b. */
    public Dense product(Dense a, Dense b) {
        return multiply(1, a, b, take(a.rows(), b.columns()));
    }

    /** Sets c to alpha·a·b. */
    public Dense multiply(double alpha, Dense a, Dense b, Dense c) {
        return multiply(alpha, a, b, c, false);
    }

    /** Adds alpha·a·b to c. */
    public Dense multiplyAdd(double alpha, Dense a, Dense b, Dense c) {
        return multiply(alpha, a, b, c, true);
    }

    private Dense multiply(double alpha, Dense a, Dense b, Dense c, boolean add) {
        if (a.columns() != b.rows() || a.rows() != c.rows() || b.columns() != c.columns()) {
            throw new IllegalArgumentException("the shapes of a product do not fit");
        }
        Interruption.check();
        if (a.columns() == 0) {
            return add ? c : c.clear();
        }
        if (c.rows() > 0 && c.columns() > 0) {
            count(Kernel.PRODUCT, c, a.columns());
            kernels.multiply(alpha, a, b, c, add);
        }
        return c;
    }

    /** Overwrites b with T⁻¹b or bT⁻¹. */
    public void solve(Kernels.Side side, Kernels.Triangle triangle, Dense factors, Dense b) {
        if (factors.rows() != (side == Kernels.Side.LEFT ? b.rows() : b.columns())) {
            throw new IllegalArgumentException("the shapes of a solve do not fit");
        }
        Interruption.check();
        if (b.rows() > 0 && b.columns() > 0) {
            count(side == Kernels.Side.LEFT ? Kernel.SOLVE_LEFT : Kernel.SOLVE_RIGHT, b, factors.rows() / 2.0);
            kernels.solve(side, triangle, factors, b);
        }
    }

    /** See {@link FullKernels#factor}. */
    public void factor(Dense a, int[] pivots) {
        Interruption.check();
        count(Kernel.LU, a, 1.5 * a.columns() - 0.5 * a.columns() * a.columns() / a.rows());
        kernels.factor(a, pivots);
    }

    /** Counts a kernel that is built from others, and not its parts. */
    public void asOne(Kernel kernel, Dense block, Runnable parts) {
        count(kernel, block, block.rows());
        counting = false;
        try {
            parts.run();
        } finally {
            counting = true;
        }
    }

    /** Counts work of this depth for each entry of a result. That on a vector is not cubic. */
    public void count(Kernel kernel, Dense result, double depth) {
        if (counting && result.rows() > 1 && result.columns() > 1) {
            usage.add(kernel, depth * result.rows() * result.columns());
        }
    }

    /** Runs independent jobs on the threads of the solve. After a failure or an interrupt no more are started. */
    public void share(String stage, int parts, FullKernels.Part job) {
        AtomicBoolean failed = new AtomicBoolean();
        kernels.share(parts, (lane, part, product) -> {
            boolean done = false;
            try {
                if (!failed.get()) {
                    if (lane == 0 && parts > 8) {
                        step(stage, part, parts);
                    }
                    job.run(lane, part, product);
                }
                done = true;
            } finally {
                failed.compareAndSet(false, !done);
            }
        });
        Interruption.check();
    }

    /** Refuses so many bytes on the heap if there is no room for them, and otherwise counts them. */
    public void requireHeap(double more, String what) {
        options.maxMemory()
                .ifPresent(most -> Memory.require(bytes + more, (double) most, what, "raise the limit on memory"));
        Memory.requireHeap(more, what);
        usage.hold(bytes + (long) more, 0);
    }

    /** Hears of so many bytes that the solve holds on the heap. */
    public void holdBeside(double more) {
        usage.hold(bytes + (long) more, 0);
    }

    /** See {@link qbd.Progress#step}. */
    public void step(String stage, long done, long total) {
        Interruption.step(options, stage, done, total);
    }

    @Override
    public void close() {
        for (Buffer buffer : held) {
            buffer.free();
        }
    }
}
