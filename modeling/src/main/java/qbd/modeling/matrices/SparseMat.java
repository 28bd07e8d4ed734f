package qbd.modeling.matrices;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import qbd.Matrix;
import qbd.internal.CsrMatrix;
import qbd.internal.DenseStorage;
import qbd.internal.Memory;

/** A sparse matrix as an element of a .mat file, which the library reads but cannot write. */
final class SparseMat {
    /** Smaller matrices are written in full, which suits every script. */
    private static final int MIN_ROWS = 1_000;

    private static final int INT8 = 1;
    private static final int INT32 = 5;
    private static final int UINT32 = 6;
    private static final int DOUBLE = 9;
    private static final int MATRIX = 14;
    private static final int SPARSE_CLASS = 5;

    private SparseMat() {}

    static boolean suits(Matrix matrix) {
        return matrix.rows() >= MIN_ROWS
                && !(matrix.storage() instanceof DenseStorage)
                && matrix.storage().sparse().isPresent();
    }

    /** In the processor's byte order, as the library writes the rest of the file. */
    static byte[] element(String name, Matrix matrix) {
        CsrMatrix columns = matrix.storage().toCsr().transposed();
        int count = columns.values().length;
        double size = 128 + name.length() + 12.0 * count + 4.0 * matrix.columns();
        Memory.requireHeap(
                size > Integer.MAX_VALUE / 2.0 ? Double.MAX_VALUE : 2 * size, "a sparse matrix for a .mat file");
        ByteBuffer bytes = ByteBuffer.allocate((int) size).order(ByteOrder.nativeOrder());
        bytes.putInt(MATRIX).putInt(0);
        part(bytes, UINT32, 8).putInt(SPARSE_CLASS).putInt(Math.max(1, count));
        part(bytes, INT32, 8).putInt(matrix.rows()).putInt(matrix.columns());
        part(bytes, INT8, name.length()).put(name.getBytes(StandardCharsets.US_ASCII));
        part(bytes, INT32, 4 * count).asIntBuffer().put(columns.indices());
        part(bytes, INT32, 4 * columns.start().length).asIntBuffer().put(columns.start());
        part(bytes, DOUBLE, 8 * count).asDoubleBuffer().put(columns.values());
        return Arrays.copyOf(bytes.putInt(4, bytes.position() - 8).array(), bytes.position());
    }

    /** Writes a tag, and returns the room for its content, which is padded to eight bytes. */
    private static ByteBuffer part(ByteBuffer bytes, int type, int length) {
        bytes.putInt(type).putInt(length);
        ByteBuffer content = bytes.slice(bytes.position(), length).order(bytes.order());
        bytes.position(bytes.position() + 8 * Math.ceilDiv(length, 8));
        return content;
    }
}
