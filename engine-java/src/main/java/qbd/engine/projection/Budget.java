package qbd.engine.projection;

/** Counts a projection's work against the time that the next method would take. No clock decides, so a run repeats exactly. */
final class Budget {
    private final double seconds;
    private Expense spent = Expense.NONE;

    Budget(double seconds) {
        this.seconds = seconds;
    }

    double seconds() {
        return seconds;
    }

    void spend(Expense more) {
        spent = spent.and(more);
    }

    double shareSpent() {
        return spent.work().typicalSeconds() / seconds;
    }

    void require(String otherwise) {
        if (shareSpent() > 1) {
            throw ProjectionSolver.notFor(otherwise);
        }
    }
}
