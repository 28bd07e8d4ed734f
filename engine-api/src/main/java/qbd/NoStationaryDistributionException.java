package qbd;

/** The model is valid, but its load is 1 or more, or it has classes of states that do not communicate. */
public final class NoStationaryDistributionException extends QbdException {
    private static final long serialVersionUID = 1;

    /** An exception with this message. */
    public NoStationaryDistributionException(String message) {
        super(message);
    }
}
