package qbd;

/** The method did not converge, lost its accuracy, or would pass a limit of memory or size. */
public final class NotSolvedException extends QbdException {
    private static final long serialVersionUID = 1;

    /** An exception with this message. */
    public NotSolvedException(String message) {
        super(message);
    }
}
