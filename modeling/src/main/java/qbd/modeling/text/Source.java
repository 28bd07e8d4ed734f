package qbd.modeling.text;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import qbd.InvalidInputException;

/** Text that is read as a model or an expression, and the name by which faults refer to it. */
public final class Source {
    private static final int SHOWN = 100;

    private final String name;
    private final Supplier<String> text;
    private final @Nullable Place within;

    public Source(String name, String text) {
        this(name, () -> text, null);
    }

    private Source(String name, Supplier<String> text, @Nullable Place within) {
        this.name = name;
        this.text = text;
        this.within = within;
    }

    /** A file that is streamed, and so read as text only to show a fault. */
    public static Source streamed(Path file) {
        return new Source(
                file.toString(),
                () -> {
                    try {
                        return Files.isRegularFile(file)
                                ? TextFiles.source(file).text()
                                : "";
                    } catch (InvalidInputException _) {
                        return "";
                    }
                },
                null);
    }

    /** Text in quotes, whose faults are those of the place where it stands. */
    public static Source quoted(String text, Place place) {
        return new Source("", () -> text, place);
    }

    public String name() {
        return name;
    }

    public String text() {
        return text.get();
    }

    public InvalidInputException fault(String message) {
        return within != null ? within.fault(message) : new InvalidInputException(name + ": " + message, name, 0);
    }

    /** Shows the line, and a mark under the column. Both count from 1. */
    InvalidInputException fault(int line, int column, String message) {
        if (within != null) {
            return within.fault(message);
        }
        String whole = text().lines().skip(Math.max(0, line - 1)).findFirst().orElse("");
        int mark = Math.clamp(column - 1L, 0, whole.length());
        int from = Math.max(0, Math.min(mark - SHOWN / 2, whole.length() - SHOWN));
        String shown =
                whole.substring(from, Math.min(whole.length(), from + SHOWN)).replaceAll("\\p{Cntrl}", " ");
        return new InvalidInputException(
                name + ":" + line + ":" + column + ": " + message
                        + (shown.isBlank()
                                ? ""
                                : "\n  " + shown.stripTrailing() + "\n  " + " ".repeat(mark - from) + "^"),
                name,
                line);
    }
}
