package qbd.linalg.kernels;

import java.lang.foreign.MemorySegment;
import java.nio.DoubleBuffer;

/** A run of doubles, on the heap or off it. */
public interface Buffer {
    Passes passes();

    int length();

    MemorySegment memory();

    double get(int at);

    void set(int at, double value);

    /** Copies entries to the start of an array. */
    void read(int at, double[] into, int count);

    /** Copies entries from the start of an array. */
    default void write(int at, double[] from, int count) {
        write(at, from, 0, count);
    }

    void write(int at, double[] from, int start, int count);

    /** A view of some entries. */
    DoubleBuffer view(int at, int count);

    /** Gives the memory back; the buffer is not used again. */
    void free();
}
