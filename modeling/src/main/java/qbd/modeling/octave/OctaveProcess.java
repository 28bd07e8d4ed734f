package qbd.modeling.octave;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.lang.ref.Cleaner;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import qbd.InvalidInputException;
import qbd.QbdException;
import qbd.internal.Interruption;
import qbd.internal.Memory;
import qbd.modeling.text.Place;
import qbd.modeling.text.Source;

/** One Octave process that holds a model's function. It ends when nothing refers to it any more, or with the JVM. */
final class OctaveProcess {
    private static final Cleaner CLEANER = Cleaner.create();
    private static final byte[] MARK = "qbd-reply:".getBytes(StandardCharsets.US_ASCII);
    private static final int REQUEST_BYTES = 128;
    private static final Pattern PARSE_ERROR = Pattern.compile("near line (\\d+)");
    private static final ExecutorService READERS = Executors.newCachedThreadPool(
            Thread.ofPlatform().name("qbd-octave-", 1).daemon().factory());

    private final Source source;
    private final Process process;
    private final InputStream replies;

    /** Starts Octave on a clean copy of the text, and has it read that copy by asking for level 0. */
    OctaveProcess(Source source, Path folder) {
        this.source = source;
        String command = Objects.requireNonNullElse(System.getenv("QBD_OCTAVE"), "octave-cli");
        try {
            Path scratch = Files.createTempDirectory("qbd-octave");
            List<Path> files = List.of(scratch.resolve("qbd_model.m"), scratch.resolve("qbd_serve.m"), scratch);
            try (InputStream server = Objects.requireNonNull(OctaveProcess.class.getResourceAsStream("qbd_serve.m"))) {
                Files.writeString(files.get(0), source.text());
                Files.copy(server, files.get(1));
                Process started = new ProcessBuilder(
                                command,
                                "--quiet",
                                "--norc",
                                "--no-history",
                                "--path",
                                scratch.toString(),
                                "--eval",
                                "qbd_serve")
                        .directory(folder.toFile())
                        .redirectError(ProcessBuilder.Redirect.DISCARD)
                        .start();
                CLEANER.register(this, started::destroyForcibly);
                process = started;
                replies = new BufferedInputStream(process.getInputStream());
                ask("level 0", "at level 0");
            } finally {
                for (Path file : files) {
                    Files.deleteIfExists(file);
                }
            }
        } catch (IOException e) {
            throw source.fault(
                    "cannot start " + command + "; install Octave, or name it in QBD_OCTAVE (" + e.getMessage() + ")");
        }
    }

    void end() {
        process.destroyForcibly();
    }

    /** The numbers of the reply to a request, or the function's own error. */
    synchronized DoubleBuffer ask(String request, String when) {
        // A read from a pipe cannot be interrupted, and the function may never return.
        Future<DoubleBuffer> pending = READERS.submit(() -> exchange(request));
        try {
            DoubleBuffer reply = pending.get();
            if (reply.get() < 0) {
                throw failure((int) reply.get(), (int) reply.get(), text(reply), when);
            }
            return reply;
        } catch (InterruptedException _) {
            process.destroyForcibly();
            throw Interruption.ofWait();
        } catch (ExecutionException e) {
            process.destroyForcibly();
            throw e.getCause() instanceof QbdException known
                    ? known
                    : source.fault("Octave ended " + when + "; the function must not call exit, or read input");
        }
    }

    private DoubleBuffer exchange(String request) throws IOException {
        process.getOutputStream()
                .write((request + " ".repeat(REQUEST_BYTES - request.length())).getBytes(StandardCharsets.US_ASCII));
        process.getOutputStream().flush();
        // Whatever the function prints comes before the mark.
        for (int matched = 0; matched < MARK.length; ) {
            int next = replies.read();
            if (next < 0) {
                throw new IOException("no reply");
            }
            matched = next == MARK[matched] ? matched + 1 : next == MARK[0] ? 1 : 0;
        }
        double count = doubles(1).get();
        Memory.requireHeap(count < 1 << 28 ? 24 * count : Double.MAX_VALUE, "the blocks of one level");
        return doubles((int) count);
    }

    private DoubleBuffer doubles(int count) throws IOException {
        byte[] bytes = replies.readNBytes(8 * count);
        if (bytes.length < 8 * count) {
            throw new IOException("a short reply");
        }
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer();
    }

    static String text(DoubleBuffer reply) {
        byte[] bytes = new byte[reply.remaining()];
        for (int i = 0; i < bytes.length; i++) {
            bytes[i] = (byte) (int) reply.get();
        }
        return new String(bytes, StandardCharsets.UTF_8);
    }

    private InvalidInputException failure(int line, int column, String message, String when) {
        Matcher parse = PARSE_ERROR.matcher(message);
        if (message.startsWith("parse error") && parse.find()) {
            return new Place(source, Integer.parseInt(parse.group(1)), 1)
                    .fault("Octave cannot parse this: "
                            + message.lines()
                                    .skip(1)
                                    .filter(each -> !each.isBlank())
                                    .findFirst()
                                    .orElse("")
                                    .strip());
        }
        String why = message.matches("(?s).*(invalid call to script|called with too many).*")
                ? "the file must start with a function of the level: function [down, local, up] = model(level)"
                : when + ", Octave says: "
                        + message.replace("qbd_model", "the function")
                                .lines()
                                .findFirst()
                                .orElse("");
        return line > 0 ? new Place(source, line, Math.max(1, column)).fault(why) : source.fault(why);
    }
}
