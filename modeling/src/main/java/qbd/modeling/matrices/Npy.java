package qbd.modeling.matrices;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.foreign.Arena;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import qbd.InvalidInputException;
import qbd.Matrix;
import qbd.internal.Memory;
import qbd.internal.Text;
import qbd.modeling.text.Faults;

/** Matrices in NumPy's {@code .npy} format. */
public final class Npy {
    private static final int CHUNK = 1 << 16;

    /** From this size on a file is mapped, which spares a copy of it on the heap. */
    private static final int MIN_MAPPED = 1 << 20;

    private Npy() {}

    /**
     * Reads a matrix of floats, integers or booleans, in either order of bytes and of entries.
     *
     * @throws InvalidInputException if the file cannot be read, or holds anything else
     * @throws qbd.NotSolvedException if the matrix is too large for the memory
     */
    public static Matrix read(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            long size = Files.size(file);
            return read(in, size, file.toString(), size >= MIN_MAPPED && size <= Integer.MAX_VALUE ? file : null);
        } catch (IOException e) {
            throw Faults.unreadable(file, e);
        }
    }

    static Matrix read(InputStream in, long size, String file) throws IOException {
        return read(in, size, file, null);
    }

    private static Matrix read(InputStream in, long size, String file, @Nullable Path mappable) throws IOException {
        try {
            NpyHeader header = header(in, size, false);
            int rows = header.rows();
            int columns = header.columns();
            if (mappable != null && header.kind() == 'f' && header.width() == 8) {
                return mapped(mappable, header);
            }
            Memory.requireHeap(16.0 * rows * columns, "reading the " + rows + " x " + columns + " matrix in " + file);
            double[] entries = entries(in, header);
            return header.matrix(DoubleBuffer.wrap(entries));
        } catch (InvalidInputException e) {
            throw new InvalidInputException(file + ": " + e.getMessage());
        }
    }

    /** Writes a matrix of doubles. The stream stays open. */
    public static void write(Matrix matrix, OutputStream out) throws IOException {
        out.write(NpyHeader.ofDoubles(matrix.rows(), matrix.columns()));
        DoubleBuffer entries = matrix.asBuffer();
        ByteBuffer chunk = ByteBuffer.allocate(8 * CHUNK).order(ByteOrder.LITTLE_ENDIAN);
        for (int done = 0; done < entries.limit(); ) {
            int count = Math.min(CHUNK, entries.limit() - done);
            chunk.asDoubleBuffer().put(0, entries, done, count);
            out.write(chunk.array(), 0, 8 * count);
            done += count;
        }
    }

    /** An array of one dimension, which may be empty. */
    static double[] vector(InputStream in, long size) throws IOException {
        NpyHeader header = header(in, size, true);
        return header.rows() == 0 ? new double[0] : entries(in, header);
    }

    private static NpyHeader header(InputStream in, long size, boolean vector) throws IOException {
        NpyHeader header = NpyHeader.read(in, vector);
        double missing = header.length() + (double) header.rows() * header.columns() * header.width() - (double) size;
        if (missing != 0) {
            throw new InvalidInputException("its header promises " + header.rows() + " x " + header.columns()
                    + " entries, but it is " + Text.bytes(Math.abs(missing))
                    + (missing > 0 ? " too short" : " too long")
                    + "; save it again");
        }
        return header;
    }

    private static double[] entries(InputStream in, NpyHeader header) throws IOException {
        double[] entries = Memory.array(header.rows(), header.columns());
        for (int done = 0; done < entries.length; ) {
            int count = Math.min(CHUNK, entries.length - done);
            byte[] chunk = in.readNBytes(count * header.width());
            if (chunk.length < count * header.width()) {
                throw new IOException("it ends too soon");
            }
            header.decode(chunk, entries, done, count);
            done += count;
        }
        return entries;
    }

    private static Matrix mapped(Path file, NpyHeader header) throws IOException {
        try (FileChannel channel = FileChannel.open(file);
                Arena arena = Arena.ofConfined()) {
            DoubleBuffer entries = channel.map(
                            FileChannel.MapMode.READ_ONLY,
                            header.length(),
                            8L * header.rows() * header.columns(),
                            arena)
                    .asByteBuffer()
                    .order(header.order())
                    .asDoubleBuffer();
            return header.matrix(entries);
        }
    }
}
