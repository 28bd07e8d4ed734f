package qbd.output;

/** Times for a result's report. */
public final class Seconds {
    private Seconds() {}

    public static double since(long nanoTime) {
        return (System.nanoTime() - nanoTime) / 1e9;
    }
}
