package qbd.engine.projection;

import qbd.internal.Usage;
import qbd.internal.Work;

/** Counts a projection's work against the time that the next method would take. No clock decides, so a run repeats exactly. */
final class Budget {
    private final Usage usage;
    private final double seconds;
    private double spent;

    Budget(Usage usage, double seconds) {
        this.usage = usage;
        this.seconds = seconds;
    }

    double seconds() {
        return seconds;
    }

    void spend(Work more) {
        usage.book(more);
        spent += usage.seconds(more);
    }

    double secondsSpent() {
        return spent;
    }

    double shareSpent() {
        return spent / seconds;
    }

    void require(String otherwise) {
        if (shareSpent() > 1) {
            throw ProjectionSolver.notFor(otherwise);
        }
    }
}
