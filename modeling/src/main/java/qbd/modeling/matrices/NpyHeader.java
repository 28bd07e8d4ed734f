package qbd.modeling.matrices;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import qbd.InvalidInputException;
import qbd.Matrix;

/**
 * What stands before the entries of a {@code .npy} file.
 *
 * @param length its size in bytes
 * @param kind NumPy's letter: f, i, u or b
 * @param width the bytes of one entry
 */
record NpyHeader(int length, ByteOrder order, char kind, int width, boolean byColumns, int rows, int columns) {
    private static final String MAGIC = "\u0093NUMPY";
    private static final int LONGEST = 1 << 16;
    private static final Pattern TYPE =
            Pattern.compile("['\"]descr['\"]\\s*:\\s*['\"]([<>|=])(f[248]|[iu][1248]|b1)['\"]");
    private static final Pattern ORDER = Pattern.compile("['\"]fortran_order['\"]\\s*:\\s*(True|False)");
    private static final Pattern SHAPE = Pattern.compile("['\"]shape['\"]\\s*:\\s*\\(([\\d\\s,L]*)\\)");

    /** @param vector whether it must have one dimension, which then counts as one column */
    static NpyHeader read(InputStream in, boolean vector) throws IOException {
        byte[] start = in.readNBytes(8);
        if (start.length < 8
                || !new String(start, StandardCharsets.ISO_8859_1).startsWith(MAGIC)
                || start[6] < 1
                || start[6] > 3) {
            throw new InvalidInputException("this is not a .npy file; write it with numpy.save");
        }
        int sizeBytes = start[6] == 1 ? 2 : 4;
        int size = ByteBuffer.wrap(Arrays.copyOf(in.readNBytes(sizeBytes), 4))
                .order(ByteOrder.LITTLE_ENDIAN)
                .getInt();
        String text = new String(in.readNBytes(Math.clamp(size, 0, LONGEST)), StandardCharsets.ISO_8859_1);
        Matcher order = ORDER.matcher(text);
        Matcher shape = SHAPE.matcher(text);
        Matcher type = TYPE.matcher(text);
        if (text.length() != size || !order.find() || !shape.find()) {
            throw new InvalidInputException("its .npy header is damaged; save it again");
        }
        if (!type.find()) {
            throw new InvalidInputException("its entries are not plain real numbers; save it as float64");
        }
        double[] sizes = Pattern.compile("\\d+")
                .matcher(shape.group(1))
                .results()
                .mapToDouble(found -> Double.parseDouble(found.group()))
                .toArray();
        if (vector && sizes.length == 1) {
            sizes = new double[] {sizes[0], 1};
        } else if (vector) {
            throw new InvalidInputException("an array that should be a list has the shape (" + shape.group(1) + ")");
        } else if (sizes.length == 0 || (sizes.length == 1 && sizes[0] == 1)) {
            sizes = new double[] {1, 1};
        }
        if (sizes.length != 2 || Math.max(sizes[0], sizes[1]) > Integer.MAX_VALUE) {
            throw new InvalidInputException(
                    "its shape is (" + shape.group(1) + "), but a block has rows and columns; reshape it");
        }
        return new NpyHeader(
                8 + sizeBytes + size,
                type.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN,
                type.group(2).charAt(0),
                type.group(2).charAt(1) - '0',
                order.group(1).equals("True"),
                (int) sizes[0],
                (int) sizes[1]);
    }

    static byte[] ofDoubles(int rows, int columns) {
        String text = "{'descr': '<f8', 'fortran_order': True, 'shape': (" + rows + ", " + columns + "), }";
        // The format pads the header to a multiple of 64 bytes.
        text += " ".repeat(63 - (10 + text.length()) % 64) + "\n";
        return (MAGIC + (char) 1 + (char) 0 + (char) text.length() + (char) 0 + text)
                .getBytes(StandardCharsets.ISO_8859_1);
    }

    Matrix matrix(DoubleBuffer entries) {
        return byColumns ? Matrix.ofColumns(rows, columns, entries) : Matrix.ofRows(rows, columns, entries);
    }

    void decode(byte[] data, double[] into, int at, int count) {
        ByteBuffer bytes = ByteBuffer.wrap(data).order(order);
        if (kind == 'f' && width == 8) {
            bytes.asDoubleBuffer().get(into, at, count);
            return;
        }
        for (int i = 0; i < count; i++) {
            into[at + i] = kind != 'f'
                    ? integer(bytes)
                    : width == 4 ? bytes.getFloat() : Float.float16ToFloat(bytes.getShort());
        }
    }

    private double integer(ByteBuffer bytes) {
        long signed =
                switch (width) {
                    case 1 -> bytes.get();
                    case 2 -> bytes.getShort();
                    case 4 -> bytes.getInt();
                    default -> bytes.getLong();
                };
        return signed + (kind == 'u' && signed < 0 ? Math.scalb(1.0, 8 * width) : 0);
    }
}
