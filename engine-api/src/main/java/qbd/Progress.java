package qbd;

/** Hears how a solve advances. It is called on the thread that does the work, and should return quickly. */
@FunctionalInterface
public interface Progress {
    /**
     * One more step is done.
     *
     * @param stage what is being done, in words
     * @param done the steps taken in this stage
     * @param total the steps that the stage has, or 0 where that is not known
     */
    void step(String stage, long done, long total);
}
