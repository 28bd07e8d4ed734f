package qbd.internal;

/**
 * The part of a solve's cost that only running it shows.
 *
 * @param steps iterations, folds or levels, as the method counts them
 * @param doublings those within a step of Newton's iteration
 */
public record Effort(double steps, double doublings) {
    /**
     * What is likely at the least, and at the most.
     *
     * @param isIterations whether a report counts these steps as its iterations
     */
    public record Range(Effort least, Effort most, boolean isIterations) {
        /** The geometric middle. */
        public Effort likely() {
            return new Effort(
                    Math.round(Math.sqrt(least.steps * most.steps)), Math.sqrt(least.doublings * most.doublings));
        }
    }

    public static Range iterations(double least, double most) {
        return new Range(new Effort(Math.floor(least), 0), new Effort(Math.ceil(most), 0), true);
    }

    public static Range steps(double least, double most) {
        return new Range(new Effort(least, 0), new Effort(most, 0), false);
    }
}
