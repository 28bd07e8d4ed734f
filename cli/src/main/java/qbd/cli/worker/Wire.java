package qbd.cli.worker;

import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.channels.ReadableByteChannel;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.function.Supplier;
import qbd.InvalidInputException;
import qbd.Matrix;
import qbd.NotSolvedException;

/** Messages as bytes; docs/reference/worker.md has the format. One thread may read, and any may write. */
final class Wire {
    private static final byte[] MARK = "QBD1".getBytes(StandardCharsets.US_ASCII);
    private static final int TEXT = 0;
    private static final int BY_COLUMNS = 1;
    private static final int BY_ROWS = 2;
    private static final int TRIPLETS = 3;
    private static final int SHARED_BY_COLUMNS = 4;
    private static final int SHARED_BY_ROWS = 5;
    private static final int TRIPLET_BYTES = 16;
    private static final int CHUNK = 1 << 16;
    /** A larger buffer is let go after its message. */
    private static final int MAX_KEPT = 1 << 26;

    private final ReadableByteChannel in;
    /** No channel, since interrupting a job would close that. */
    private final OutputStream out;

    private final ByteBuffer outgoing = ByteBuffer.allocate(CHUNK).order(ByteOrder.LITTLE_ENDIAN);
    private ByteBuffer incoming = direct(CHUNK);

    private final DoubleBuffer shared;

    Wire(ReadableByteChannel in, OutputStream out) {
        this(in, out, ByteBuffer.allocate(0));
    }

    /** The client writes its large matrices to the shared memory. */
    Wire(ReadableByteChannel in, OutputStream out, ByteBuffer shared) {
        this.shared = shared.order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer();
        this.in = in;
        this.out = out;
    }

    private static ByteBuffer direct(int bytes) {
        return ByteBuffer.allocateDirect(bytes).order(ByteOrder.LITTLE_ENDIAN).limit(0);
    }

    /** The next bytes. They are good until the next call. */
    private ByteBuffer take(int bytes) throws IOException {
        if (incoming.remaining() < bytes) {
            incoming = incoming.capacity() < bytes ? direct(bytes).clear().put(incoming) : incoming.compact();
            incoming.limit(Math.min(incoming.capacity(), Math.max(bytes, CHUNK)));
            while (incoming.position() < bytes) {
                if (in.read(incoming) < 0) {
                    throw new EOFException();
                }
            }
            incoming.flip();
        }
        ByteBuffer taken = incoming.slice(incoming.position(), bytes).order(ByteOrder.LITTLE_ENDIAN);
        incoming.position(incoming.position() + bytes);
        return taken;
    }

    /** A matrix that does not fit in memory is passed over, and leaves its message a {@code refused}. */
    Message read() throws IOException {
        ByteBuffer head = take(12);
        if (!head.slice(0, MARK.length).equals(ByteBuffer.wrap(MARK))) {
            throw new InvalidInputException("the input is not version 1 of the worker's protocol");
        }
        Message message = new Message(head.getInt(4));
        for (int count = head.getInt(8); count > 0; count--) {
            ByteBuffer entry = take(16);
            int kind = entry.getInt();
            int nameLength = entry.getInt();
            int rows = entry.getInt();
            int columns = entry.getInt();
            require(kind >= TEXT
                    && kind <= SHARED_BY_ROWS
                    && nameLength >= 0
                    && nameLength <= CHUNK
                    && rows >= 0
                    && columns >= 0);
            String name = StandardCharsets.UTF_8.decode(take(nameLength)).toString();
            if (kind >= SHARED_BY_COLUMNS) {
                int first = take(4).getInt();
                require(first >= 0 && rows > 0 && columns > 0 && first + (long) rows * columns <= shared.limit());
                DoubleBuffer entries = shared.slice(first, rows * columns);
                add(message, name, () -> full(kind == SHARED_BY_ROWS, rows, columns, entries));
                continue;
            }
            long bytes = kind == TRIPLETS
                    ? (long) take(4).getInt() * TRIPLET_BYTES
                    : (long) rows * columns * (kind == TEXT ? 1 : 8);
            require(bytes >= 0);
            if (bytes > Math.min(Integer.MAX_VALUE - 16, Runtime.getRuntime().maxMemory() / 4)) {
                for (; bytes > 0; bytes -= CHUNK) {
                    take((int) Math.min(bytes, CHUNK));
                }
                refuse(message, name);
            } else {
                ByteBuffer content = take((int) bytes);
                add(message, name, () -> value(kind, rows, columns, content));
            }
        }
        if (incoming.capacity() > MAX_KEPT) {
            incoming = direct(CHUNK).clear().put(incoming).flip();
        }
        return message;
    }

    private static void refuse(Message message, String name) {
        message.with("refused", name + " passes the limit on memory");
    }

    private static void require(boolean holds) {
        if (!holds) {
            throw new InvalidInputException("an entry breaks the worker's protocol");
        }
    }

    private static Object value(int kind, int rows, int columns, ByteBuffer content) {
        if (kind == TEXT || rows == 0 || columns == 0) {
            return StandardCharsets.UTF_8.decode(content).toString();
        }
        return kind == TRIPLETS
                ? ofTriplets(rows, columns, content)
                : full(kind == BY_ROWS, rows, columns, content.asDoubleBuffer());
    }

    private static Matrix full(boolean byRows, int rows, int columns, DoubleBuffer entries) {
        return byRows ? Matrix.ofRows(rows, columns, entries) : Matrix.ofColumns(rows, columns, entries);
    }

    private static void add(Message message, String name, Supplier<Object> value) {
        try {
            message.values().put(name, value.get());
        } catch (NotSolvedException e) {
            message.with("refused", e.getMessage());
        } catch (OutOfMemoryError _) {
            // The heap's free room may lie in pieces that are each too small.
            refuse(message, name);
        }
    }

    private static Matrix ofTriplets(int rows, int columns, ByteBuffer content) {
        int count = content.remaining() / TRIPLET_BYTES;
        int[] rowOf = new int[count];
        int[] columnOf = new int[count];
        double[] values = new double[count];
        content.asIntBuffer().get(rowOf).get(columnOf);
        content.asDoubleBuffer().get(count, values);
        return Matrix.ofTriplets(rows, columns, rowOf, columnOf, values);
    }

    synchronized void beat() throws IOException {
        out.write('.');
    }

    synchronized void write(Message message) throws IOException {
        outgoing.clear().put(MARK).putInt(message.id).putInt(message.values().size());
        for (Map.Entry<String, Object> entry : message.values().entrySet()) {
            byte[] name = entry.getKey().getBytes(StandardCharsets.UTF_8);
            room(16);
            if (entry.getValue() instanceof Matrix matrix) {
                outgoing.putInt(BY_COLUMNS)
                        .putInt(name.length)
                        .putInt(matrix.rows())
                        .putInt(matrix.columns());
                put(name);
                put(matrix.asBuffer());
            } else {
                byte[] text = entry.getValue().toString().getBytes(StandardCharsets.UTF_8);
                outgoing.putInt(TEXT).putInt(name.length).putInt(1).putInt(text.length);
                put(name);
                put(text);
            }
        }
        room(CHUNK);
    }

    void close() throws IOException {
        out.close();
    }

    private void put(byte[] bytes) throws IOException {
        for (int done = 0; done < bytes.length; done += CHUNK) {
            int count = Math.min(CHUNK, bytes.length - done);
            room(count);
            outgoing.put(bytes, done, count);
        }
    }

    private void put(DoubleBuffer numbers) throws IOException {
        for (int done = 0; done < numbers.limit(); done += CHUNK / 8) {
            int count = Math.min(CHUNK / 8, numbers.limit() - done);
            room(8 * count);
            outgoing.asDoubleBuffer().put(0, numbers, done, count);
            outgoing.position(outgoing.position() + 8 * count);
        }
    }

    private void room(int bytes) throws IOException {
        if (outgoing.remaining() < bytes) {
            out.write(outgoing.array(), 0, outgoing.position());
            outgoing.clear();
        }
    }
}
