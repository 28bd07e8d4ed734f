package qbd.internal;

import java.io.BufferedOutputStream;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Objects;
import qbd.InvalidInputException;

/** A file that appears whole or not at all. */
public record OutputFile(Path file) {
    /** Writes bytes. */
    public interface Content {
        void writeTo(OutputStream out) throws IOException;
    }

    /** Writes text. */
    public interface Page {
        void writeTo(Writer out) throws IOException;

        default String asText() {
            StringWriter text = new StringWriter();
            try {
                writeTo(text);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
            return text.toString();
        }

        default Content encoded() {
            return out -> {
                Writer writer = new BufferedWriter(new OutputStreamWriter(out, StandardCharsets.UTF_8));
                writeTo(writer);
                writer.flush();
            };
        }
    }

    /** Refuses at once a file that could not be written, or that is an input, so that no long solve is wasted. */
    public static OutputFile checked(Path file, List<Path> inputs) {
        Path folder = file.toAbsolutePath().getParent();
        while (folder != null && !Files.exists(folder)) {
            folder = folder.getParent();
        }
        if (Files.isDirectory(file)) {
            throw unwritable(file, "it is a folder");
        }
        if (folder == null || !Files.isDirectory(folder) || !Files.isWritable(Files.exists(file) ? file : folder)) {
            throw unwritable(file, folder + " is not a folder in which that is allowed");
        }
        try {
            for (Path input : inputs) {
                if (Files.isRegularFile(file) && Files.isSameFile(file, input)) {
                    throw unwritable(file, "it is part of the model; choose another --output");
                }
            }
        } catch (IOException e) {
            throw unwritable(file, e);
        }
        return new OutputFile(file);
    }

    public void print(Page page) {
        write(page.encoded());
    }

    public void write(Content content) {
        try {
            if (Files.exists(file) && !Files.isRegularFile(file)) {
                // A device or a pipe must not be replaced.
                write(file, content);
            } else {
                replace(Files.exists(file) ? file.toRealPath() : file.toAbsolutePath(), content);
            }
        } catch (IOException | UncheckedIOException e) {
            throw unwritable(file, e);
        }
    }

    private static void replace(Path target, Content content) throws IOException {
        Files.createDirectories(Objects.requireNonNull(target.getParent()));
        Path partial = target.resolveSibling("." + target.getFileName() + "." + System.nanoTime() + ".partial");
        try {
            write(partial, content);
            Interruption.check();
            Files.move(partial, target, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(partial);
        }
    }

    private static void write(Path path, Content content) throws IOException {
        try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(path))) {
            content.writeTo(out);
        }
    }

    public static InvalidInputException unwritable(Object where, Exception failure) {
        Throwable cause =
                failure instanceof UncheckedIOException ? Objects.requireNonNull(failure.getCause()) : failure;
        return unwritable(
                where,
                cause instanceof AccessDeniedException ? "permission is denied" : String.valueOf(cause.getMessage()));
    }

    private static InvalidInputException unwritable(Object where, String why) {
        return new InvalidInputException("cannot write " + where + ": " + why);
    }
}
