package qbd.openblas;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.util.function.LongConsumer;
import qbd.engine.kernels.Buffer;
import qbd.engine.kernels.Dense;

/** A buffer off the heap, aligned to a cache line, that belongs to the thread of one solve. */
final class NativeBuffer implements Buffer {
    private final Arena arena = Arena.ofConfined();
    private final MemorySegment segment;

    private final LongConsumer account;

    /** @param account hears of the bytes taken, and of those given back as a negative number */
    NativeBuffer(int entries, LongConsumer account) {
        this.account = account;
        segment = HugePages.allocate(arena, 8L * entries);
        account.accept(segment.byteSize());
    }

    /** The matrix's memory. Slicing checks that all of it lies within the buffer, which OpenBLAS would not. */
    static MemorySegment address(Dense matrix) {
        long entries = (matrix.columns() - 1L) * matrix.stride() + matrix.rows();
        return ((NativeBuffer) matrix.buffer()).segment.asSlice(8L * matrix.offset(), 8 * entries);
    }

    @Override
    public int length() {
        return (int) (segment.byteSize() / 8);
    }

    @Override
    public double get(int at) {
        return segment.getAtIndex(JAVA_DOUBLE, at);
    }

    @Override
    public void set(int at, double value) {
        segment.setAtIndex(JAVA_DOUBLE, at, value);
    }

    @Override
    public void read(int at, double[] into, int count) {
        MemorySegment.copy(segment, JAVA_DOUBLE, 8L * at, into, 0, count);
    }

    @Override
    public void write(int at, double[] from, int count) {
        MemorySegment.copy(from, 0, segment, JAVA_DOUBLE, 8L * at, count);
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
        account.accept(-segment.byteSize());
        arena.close();
    }
}
