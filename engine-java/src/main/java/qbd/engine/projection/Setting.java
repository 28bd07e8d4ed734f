package qbd.engine.projection;

import qbd.Method;
import qbd.engine.phases.Blocks;
import qbd.internal.Survey;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;
import qbd.linalg.rows.Multiplier;
import qbd.linalg.rows.Operator;

/** What is known of the repeating blocks before the first round. */
record Setting(Rates rates, Corrector corrector, PhaseWeights weights, double load, Budget budget) {
    /** The rows of all phases that a round holds beside its basis: residuals, corrections and images. */
    private static final double ROWS_OF_A_ROUND = 60;

    /** The directions and the rounds that a solve is likely to take. */
    static final int DIRECTIONS = 60;

    /** All the rows that a typical solve holds at its peak, with those of its blocks, weights and result. */
    private static final double ROWS_IN_ALL = 340;

    private static final int ROUNDS = 10;
    private static final int LAST_ROUNDS = 2;
    private static final int BANDS = 8;

    static Setting of(Workspace work, Multiplier multiplier, Blocks blocks, double seconds) {
        int n = blocks.size();
        work.requireHeap(8.0 * n * ROWS_IN_ALL, "a projection of " + n + " phases");
        Budget budget = new Budget(seconds);
        Corrector corrector = Corrector.of(work, blocks, seconds);
        Rates rates = new Rates(blocks);
        work.lap("structure");
        PhaseWeights weights = PhaseWeights.of(work, multiplier, rates, corrector, budget);
        double up = Vectors.dot(
                weights.theta(), rates.repeating.up().getFirst().rowSums.row(0));
        double down = Vectors.dot(
                weights.theta(), rates.repeating.down().getFirst().rowSums.row(0));
        work.lap("stability");
        return new Setting(rates, corrector, weights, up / down, budget);
    }

    /** With so many more directions, whose images under full blocks are kept. */
    double bytesOfRound(int added, boolean twice) {
        return 8.0
                * weights.theta().length
                * (added + (twice ? 2 : 1) * (ROWS_OF_A_ROUND + (double) fullBlocks() * added));
    }

    long fullBlocks() {
        return rates.terms.stream()
                .filter(term -> term.operator instanceof Operator.Full)
                .count();
    }

    /** How many rounds a model takes shows only as they run, so these are those of a typical one. */
    Survey.Structured forecast(int waves) {
        int n = weights.theta().length;
        double added = 1.5 * DIRECTIONS / ROUNDS;
        double factorings = corrector.isCheap() ? ROUNDS * BANDS : BANDS;
        Expense all = Expense.ofRound(rates, n, 0.7 * DIRECTIONS, added, waves, false)
                .times(ROUNDS - LAST_ROUNDS)
                .and(Expense.ofRound(rates, n, DIRECTIONS, DIRECTIONS / 3.0, waves, true)
                        .times(LAST_ROUNDS))
                .and(0, waves * (factorings * corrector.factoring() + ROUNDS * BANDS * corrector.solving()));
        double bytes = 8.0 * n * (ROWS_IN_ALL + 2.0 * fullBlocks() * DIRECTIONS)
                + (corrector.isCheap() ? 2 : BANDS) * corrector.bytes();
        return new Survey.Structured(
                Method.PROJECTION, load, ROUNDS, all.entries(), all.multiplyAdds(), DIRECTIONS, bytes);
    }
}
