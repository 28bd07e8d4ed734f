package qbd.openblas;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;

import java.lang.foreign.MemorySegment;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.util.Objects;
import qbd.linalg.kernels.Buffer;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Passes;

/** A buffer off the heap, aligned to a cache line, that belongs to one solve. */
final class NativeBuffer implements Buffer {
    private final NativeMemory memory;
    private final MemorySegment segment;
    private final DoubleBuffer doubles;
    private final NativeKernels owner;
    private final int length;
    private long address;

    NativeBuffer(int entries, NativeMemory memory, NativeKernels owner) {
        this.owner = owner;
        length = entries;
        this.memory = memory;
        segment = memory.take(8L * entries);
        address = segment.address();
        doubles = view(0, Math.min(entries, 1 << 27));
        owner.account(segment.byteSize());
    }

    /** The matrix's address, after the checks that OpenBLAS would not make. */
    static long address(Dense matrix) {
        NativeBuffer buffer = (NativeBuffer) matrix.buffer();
        if (buffer.address == 0) {
            throw new IllegalStateException("the matrix was freed");
        }
        return buffer.address + 8 * Objects.checkFromIndexSize(matrix.offset(), extent(matrix), buffer.length);
    }

    @Override
    public MemorySegment memory() {
        return segment;
    }

    private static long extent(Dense matrix) {
        return (matrix.columns() - 1L) * matrix.stride() + matrix.rows();
    }

    /** A column of room for vectors, in the solve that this matrix belongs to. */
    static Dense scratch(Dense matrix, int entries) {
        return ((NativeBuffer) matrix.buffer()).owner.scratch(entries);
    }

    @Override
    public Passes passes() {
        return NativePasses.INSTANCE;
    }

    @Override
    public int length() {
        return length;
    }

    @Override
    public double get(int at) {
        return at < doubles.limit() ? doubles.get(at) : segment.getAtIndex(JAVA_DOUBLE, at);
    }

    @Override
    public void set(int at, double value) {
        if (at < doubles.limit()) {
            doubles.put(at, value);
        } else {
            segment.setAtIndex(JAVA_DOUBLE, at, value);
        }
    }

    // A buffer's bulk copies are a few plain calls deep, so they are quick before the JIT has seen them. It ends at 2
    // GB.
    @Override
    public void read(int at, double[] into, int count) {
        if (at + count <= doubles.limit()) {
            doubles.get(at, into, 0, count);
        } else {
            view(at, count).get(into, 0, count);
        }
    }

    @Override
    public void write(int at, double[] from, int start, int count) {
        if (at + count <= doubles.limit()) {
            doubles.put(at, from, start, count);
        } else {
            view(at, count).put(from, start, count);
        }
    }

    @Override
    public DoubleBuffer view(int at, int count) {
        return segment.asSlice(8L * at, 8L * count)
                .asByteBuffer()
                .order(ByteOrder.nativeOrder())
                .asDoubleBuffer();
    }

    @Override
    public void free() {
        if (address == 0) {
            return;
        }
        owner.account(-segment.byteSize());
        address = 0;
        doubles.limit(0);
        owner.release(memory);
    }
}
