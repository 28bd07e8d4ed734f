package qbd.engine.sparse;

/** How long an iteration may run. It counts steps and not time, so that a run repeats exactly. */
final class Patience {
    static final int MAX_STEPS = 20_000;

    /** About the digits that a solve and the bound on its error gain together. */
    private static final double DIGITS = 20;

    private final int limit;
    private final int grace;
    private int steps;
    private double digits;

    /** It gives up as soon as the rate so far shows that these steps will not do. */
    Patience(int limit) {
        this.limit = limit;
        grace = 8 + limit / 16;
    }

    boolean allowsAny() {
        return limit > 0;
    }

    /** Whether nothing will be tried after it. */
    boolean isLast() {
        return limit >= MAX_STEPS;
    }

    /** Counts one more step, if that is allowed in a cycle that has gained these digits in so many. */
    boolean allowsStep(double gained, int inCycle) {
        boolean allowed = steps < Math.min(limit, grace + limit * (digits + gained) / DIGITS)
                && inCycle < grace + 2 * limit * gained / DIGITS;
        steps += allowed ? 1 : 0;
        return allowed;
    }

    void gain(double more) {
        digits += more;
    }

    int steps() {
        return steps;
    }

    /** The steps that a whole solve would take at the rate so far. */
    double forecast() {
        return steps * Math.max(1, DIGITS / digits);
    }
}
