package qbd;

import java.util.Optional;
import java.util.OptionalInt;

/** The model, an option or an argument is wrong. Messages count rows, columns and phases from 1. */
public final class InvalidInputException extends QbdException {
    private static final long serialVersionUID = 1;

    private final String source;
    private final int line;

    /** An exception with this message. */
    public InvalidInputException(String message) {
        this(message, "", 0);
    }

    /** An exception for a fault in a named input, at a line from 1, or at 0 if it has none. */
    public InvalidInputException(String message, String source, int line) {
        super(message);
        this.source = source;
        this.line = line;
    }

    /** {@return the name of the file or the option that is at fault, if that is known} */
    public Optional<String> source() {
        return Optional.of(source).filter(name -> !name.isEmpty());
    }

    /** {@return the line of that source, from 1, if it is known} */
    public OptionalInt line() {
        return line > 0 ? OptionalInt.of(line) : OptionalInt.empty();
    }
}
