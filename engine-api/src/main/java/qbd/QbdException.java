package qbd;

/** Why a model was not solved. The message is written for the person who wrote the model. */
public abstract sealed class QbdException extends RuntimeException
        permits InvalidInputException, NoStationaryDistributionException, NotSolvedException {
    private static final long serialVersionUID = 1;

    QbdException(String message) {
        super(message);
    }

    @Override
    public String getMessage() {
        return String.valueOf(super.getMessage());
    }
}
