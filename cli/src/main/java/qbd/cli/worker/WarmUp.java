package qbd.cli.worker;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import qbd.Matrix;
import qbd.internal.RowSums;
import qbd.modeling.syntax.Parses;

/**
 * Answers made-up requests while no client's is there, so that Java has compiled their code before a loop of calls begins.
 *
 * @param lastJob changes with each of the client's requests
 */
record WarmUp(Supplier<Object> lastJob, BooleanSupplier busy) implements Runnable {
    private static final int REQUESTS = 4_000;
    private static final long QUIET_NANOS = 5_000_000;

    @Override
    @SuppressWarnings("ReferenceEquality") // Each job is a new object.
    public void run() {
        List<Message> requests =
                List.of(request("level-0", 6), request("solve", 10).with("levels", 0), request("level-0", 28));
        Parses parses = new Parses();
        try {
            ByteArrayOutputStream written = new ByteArrayOutputStream();
            Wire writer = new Wire(Channels.newChannel(InputStream.nullInputStream()), written);
            for (Message request : requests) {
                writer.write(request);
            }
            ByteArrayInputStream bytes = new ByteArrayInputStream(written.toByteArray());
            Wire wire = new Wire(Channels.newChannel(bytes), OutputStream.nullOutputStream());
            Object seen = lastJob.get();
            for (int k = 0; k < REQUESTS; k++) {
                while (busy.getAsBoolean() || lastJob.get() != seen) {
                    seen = lastJob.get();
                    LockSupport.parkNanos(QUIET_NANOS);
                }
                if (k % requests.size() == 0) {
                    bytes.reset();
                }
                wire.write(ManyRequests.answer(wire.read(), parses));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Message request(String operation, int n) {
        Matrix down = Matrix.of(n, n, (i, j) -> 1.5 + Math.sin(i * j + i));
        Matrix up = Matrix.of(n, n, (i, j) -> 1.3 + Math.sin(i * j + j));
        double[] falling = RowSums.sum(down);
        double[] rising = RowSums.sum(up);
        Matrix local = Matrix.of(n, n, (i, j) -> i == j ? 1 - n - falling[i] - rising[i] : 1);
        return new Message(0)
                .with("op", operation)
                .with("time", "auto")
                .with("down", down)
                .with("local", local)
                .with("up", up)
                .with("boundary:0:local", local.plus(down));
    }
}
