package qbd.linalg.kernels;

import java.lang.foreign.MemorySegment;
import java.nio.DoubleBuffer;

/** The buffer of the Java kernels. */
final class HeapBuffer implements Buffer {
    final double[] array;

    HeapBuffer(int entries) {
        array = new double[entries];
    }

    static double[] arrayOf(Dense matrix) {
        return ((HeapBuffer) matrix.buffer()).array;
    }

    @Override
    public Passes passes() {
        return HeapPasses.INSTANCE;
    }

    @Override
    public int length() {
        return array.length;
    }

    @Override
    public double get(int at) {
        return array[at];
    }

    @Override
    public void set(int at, double value) {
        array[at] = value;
    }

    @Override
    public void read(int at, double[] into, int count) {
        System.arraycopy(array, at, into, 0, count);
    }

    @Override
    public void write(int at, double[] from, int start, int count) {
        System.arraycopy(from, start, array, at, count);
    }

    @Override
    public DoubleBuffer view(int at, int count) {
        return DoubleBuffer.wrap(array, at, count).slice();
    }

    @Override
    public void free() {
        // The garbage collector does it.
    }

    @Override
    public MemorySegment memory() {
        return MemorySegment.ofArray(array);
    }
}
