package qbd;

/** The model, an option or an argument is wrong. Messages count rows, columns and phases from 1. */
public final class InvalidInputException extends QbdException {
    private static final long serialVersionUID = 1;

    /** An exception with this message. */
    public InvalidInputException(String message) {
        super(message);
    }
}
