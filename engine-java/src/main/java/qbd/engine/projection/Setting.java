package qbd.engine.projection;

import qbd.engine.phases.Blocks;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;
import qbd.linalg.rows.Multiplier;
import qbd.linalg.rows.Operator;

/** What is known of the repeating blocks before the first round. */
record Setting(Rates rates, Corrector corrector, PhaseWeights weights, double load, Budget budget) {
    /** The rows of all phases that a round holds beside its basis: residuals, corrections and images. */
    private static final double ROWS_OF_A_ROUND = 60;

    /** All the rows that a typical solve holds at its peak, with those of its blocks, weights and result. */
    private static final double ROWS_IN_ALL = 340;

    static Setting of(Workspace work, Multiplier multiplier, Blocks blocks, double seconds) {
        int n = blocks.size();
        work.requireHeap(8.0 * n * ROWS_IN_ALL, "a projection of " + n + " phases");
        Budget budget = new Budget(work.usage(), seconds);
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
}
