package qbd.commands;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import qbd.InvalidInputException;
import qbd.analysis.Sweep;
import qbd.analysis.SweepRow;
import qbd.internal.Text;

/**
 * The rows of an unfinished sweep, one a line, in a file beside its output. The first line has the format's version and a fingerprint
 * of the sweep, so that only the same sweep goes on from it.
 */
public final class Journal implements AutoCloseable {
    private static final String FORMAT = "qbd-sweep 1 ";

    private final Path file;
    private final FileChannel channel;
    private long rows;

    /** @param question all but the model's files that decides the rows */
    public Journal(Path file, Sweep sweep, String question) throws IOException {
        this.file = file;
        String header = FORMAT + fingerprint(sweep, question) + "\n";
        channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE);
        try {
            if (channel.tryLock() == null) {
                throw new InvalidInputException("another sweep is writing " + file);
            }
            if (channel.size() == 0) {
                write(header);
            }
            keepSoundRows(header, sweep);
        } catch (IOException | RuntimeException e) {
            channel.close();
            throw e;
        }
    }

    private static String fingerprint(Sweep sweep, String question) throws IOException {
        try {
            MessageDigest digest = MessageDigest.getInstance("SHA-256");
            digest.update(question.getBytes(StandardCharsets.UTF_8));
            for (Path input : sweep.example().files()) {
                try (InputStream in = new DigestInputStream(Files.newInputStream(input), digest)) {
                    in.transferTo(OutputStream.nullOutputStream());
                }
            }
            return HexFormat.of().formatHex(digest.digest());
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Closing any other handle on the file would drop its lock, so it is read through this one. */
    private BufferedReader reader() throws IOException {
        return new BufferedReader(
                new InputStreamReader(Channels.newInputStream(channel.position(0)), StandardCharsets.UTF_8));
    }

    /** A crash may have cut off the last line. That one, or the first that is damaged, and all after it are done again. */
    private void keepSoundRows(String header, Sweep sweep) throws IOException {
        BufferedReader lines = reader();
        if (!header.equals(lines.readLine() + "\n") || !endsLine(header.length())) {
            throw new InvalidInputException(file
                    + " is not the unfinished part of this sweep: the model or the options differ, or it was changed."
                    + " Repeat that sweep to finish it, remove the file, or choose another --output");
        }
        long end = header.length();
        for (String line = lines.readLine(); line != null && rows < sweep.size(); line = lines.readLine()) {
            long next = end + line.getBytes(StandardCharsets.UTF_8).length + 1;
            if (!endsLine(next) || !line.equals(sealed(unsealed(line)))) {
                break;
            }
            end = next;
            rows++;
        }
        channel.truncate(end).position(end);
    }

    private boolean endsLine(long end) throws IOException {
        ByteBuffer last = ByteBuffer.allocate(1);
        return channel.read(last, end - 1) == 1 && last.get(0) == '\n';
    }

    /** With a checksum that covers the row's number too. */
    private String sealed(String row) {
        CRC32 sum = new CRC32();
        sum.update((rows + row).getBytes(StandardCharsets.UTF_8));
        return HexFormat.of().toHexDigits((int) sum.getValue()) + "\t" + row;
    }

    private static String unsealed(String line) {
        return line.substring(line.indexOf('\t') + 1);
    }

    private void write(String text) throws IOException {
        ByteBuffer bytes = StandardCharsets.UTF_8.encode(text);
        while (bytes.hasRemaining()) {
            channel.write(bytes);
        }
    }

    /** One line that keeps every digit. */
    public static String encode(SweepRow row) {
        Function<List<Double>, String> numbers = list -> Text.joined(list, " ");
        return String.join(
                "\t",
                numbers.apply(row.point()),
                row.status().name(),
                numbers.apply(row.values()),
                Double.toString(row.error()),
                row.message());
    }

    public static SweepRow decode(String line) {
        String[] parts = line.split("\t", -1);
        if (parts.length != 5) {
            throw new IllegalArgumentException("not a row");
        }
        Function<String, List<Double>> numbers = text -> text.isEmpty()
                ? List.of()
                : Stream.of(text.split(" ", -1)).map(Double::valueOf).toList();
        return new SweepRow(
                numbers.apply(parts[0]),
                SweepRow.Status.valueOf(parts[1]),
                numbers.apply(parts[2]),
                Double.parseDouble(parts[3]),
                parts[4]);
    }

    public long rows() {
        return rows;
    }

    public void add(SweepRow row) {
        try {
            write(sealed(encode(row)) + "\n");
            rows++;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public void replay(Consumer<SweepRow> each) throws IOException {
        reader().lines().skip(1).map(Journal::unsealed).map(Journal::decode).forEach(each);
    }

    /** Once the output is whole. */
    public void discard() throws IOException {
        channel.close();
        Files.delete(file);
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }
}
