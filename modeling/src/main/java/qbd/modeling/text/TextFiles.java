package qbd.modeling.text;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.StringReader;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Locale;
import java.util.function.Supplier;
import qbd.InvalidInputException;
import qbd.internal.Memory;
import qbd.internal.Text;

/** Text as editors and spreadsheets save it. */
public final class TextFiles {
    /** The limit on a model in a language. */
    private static final long MAX_BYTES = 16_000_000;

    private static final long MAX_PIPED_BYTES = 250_000_000;

    private TextFiles() {}

    /** In lower case; empty if there is none. */
    public static String extension(Path file) {
        String name = String.valueOf(file.getFileName());
        return name.contains(".") ? name.substring(name.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT) : "";
    }

    public static Source source(Path file) {
        return new Source(file.toString(), decode(bytes(file, MAX_BYTES)));
    }

    /** For a file that is read more than once. A large one is streamed, and a pipe gives its content only once. */
    public static Supplier<Reader> readers(Path file) {
        if (file.toFile().length() <= MAX_BYTES) {
            String text = decode(bytes(file, MAX_PIPED_BYTES));
            return () -> new StringReader(text);
        }
        return () -> {
            try (InputStream start = Files.newInputStream(file)) {
                BufferedReader reader = new BufferedReader(
                        new InputStreamReader(Files.newInputStream(file), charset(start.readNBytes(4))));
                reader.mark(1);
                if (reader.read() != '\uFEFF') {
                    reader.reset();
                }
                return reader;
            } catch (IOException e) {
                throw Faults.unreadable(file, e);
            }
        };
    }

    public static byte[] bytes(Path file, long most) {
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = new byte[0];
            long size = Files.size(file);
            if (size <= most) {
                Memory.requireHeap(6.0 * (double) size, "reading " + file);
                bytes = in.readNBytes((int) most + 1);
            }
            if (Math.max(size, bytes.length) > most) {
                throw new InvalidInputException(file + ": the file passes the limit of " + Text.bytes((double) most));
            }
            return bytes;
        } catch (IOException e) {
            throw Faults.unreadable(file, e);
        }
    }

    /**
     * UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or else Windows-1252: code pages differ only in names and
     * comments. Line ends and the typographer's minus become plain.
     */
    public static String decode(byte[] bytes) {
        String text;
        try {
            text = charset(bytes).newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
        } catch (CharacterCodingException _) {
            text = new String(bytes, Charset.forName("windows-1252"));
        }
        return text.replace("\uFEFF", "")
                .replace("\r\r\n", "\n")
                .replace("\r\n", "\n")
                .replace('\r', '\n')
                .replace('\u2212', '-');
    }

    /** A model starts with a plain letter or a mark, so its zero bytes tell the encoding. */
    private static Charset charset(byte[] bytes) {
        String start = HexFormat.of().formatHex(bytes, 0, Math.min(4, bytes.length));
        return start.matches("(fffe|..00)0000")
                ? StandardCharsets.UTF_32LE
                : start.matches("0000(feff|00..)")
                        ? StandardCharsets.UTF_32BE
                        : start.matches("(fffe|..00).*")
                                ? StandardCharsets.UTF_16LE
                                : start.matches("(feff|00..).*") ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_8;
    }
}
