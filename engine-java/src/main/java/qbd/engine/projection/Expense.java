package qbd.engine.projection;

import qbd.internal.Kernel;
import qbd.internal.Work;
import qbd.linalg.rows.Operator;

/**
 * The work and the memory of a projection's stages. Passes over single rows count as entries of a sparse product, by factors
 * that were fitted to the times of those stages.
 *
 * @param full the blocks that are full
 * @param terms all distinct parts of the blocks
 * @param entries of those that are not full
 */
public record Expense(double phases, double full, double terms, double entries) {
    /** Each product in twice the precision takes three. */
    private static final double TWICE = 3;

    /** A small model takes twice as long in twice the precision, with this many directions. */
    private static final double TWICE_AS_LONG = 130;

    /** The sparse kernels' rates on a plane of this size stand for those on a few short rows. */
    private static final double SHORT = 900;

    /** For each phase, the entries' worth of an image of a new direction, of a correction, and of the stages around the rounds. */
    private static final double OF_AN_IMAGE = 4.4;

    private static final double OF_A_CORRECTION = 64;
    private static final double AROUND = 1.1e4;

    /** The entries' worth of the calls of a round for each square of R, and of those around the rounds. */
    private static final double OF_A_SQUARE = 3e4;

    private static final double CALLS_AROUND = 7e6;

    /** The passes over a full block for its structure, its checks and the figures. */
    private static final double PASSES_AROUND = 24;

    /** The rows of all phases that a round holds for each correction: residuals, their parts, and images. */
    private static final double ROWS_OF_A_CORRECTION = 10;

    /**
     * The sizes of one round.
     *
     * @param squares the powers of R until they vanish, which the steps of its reduction follow
     * @param waves the work of its small model, beside that of one wave
     */
    public record Size(double directions, double corrections, double squares, double waves, boolean twice) {}

    static Expense of(Rates rates, int phases) {
        double full = 0;
        double entries = 0;
        for (Rates.Term term : rates.terms) {
            full += term.operator instanceof Operator.Full ? 1 : 0;
            entries += term.operator instanceof Operator.Full ? 0 : term.entries;
        }
        return new Expense(phases, full, rates.terms.size(), entries);
    }

    private Work entries(double count) {
        return Work.NONE.and(count / phases, Kernel.SPARSE_PRODUCT, phases);
    }

    private static Work shortEntries(double count) {
        return Work.NONE.and(count / SHORT, Kernel.SPARSE_PRODUCT, SHORT);
    }

    /** So many products of a row with a direction, or multiples of one. */
    private Work withBasis(double pairs) {
        return Work.NONE.and(pairs / Kernel.BASIS.multiplyAdds(), Kernel.BASIS, phases);
    }

    /** Those of each block with so many rows. Reading a full one takes a third of its kernel's time. */
    Work products(double rows) {
        return entries(rows * entries).and(full * (1 + 2 * rows / Kernel.FEW_ROWS) / 3, Kernel.ROWS, phases);
    }

    /** The small model, and its residuals. */
    Work round(Size size) {
        double precision = size.twice ? TWICE : 1;
        double square = size.directions * size.directions;
        return Work.NONE
                .and(
                        size.waves * size.squares * (size.twice ? 1 + size.directions / TWICE_AS_LONG : 1),
                        Kernel.SMALL_MODEL,
                        size.directions)
                .and(entries(precision * size.corrections * (entries + OF_A_CORRECTION * phases)))
                .and(shortEntries(size.squares * (OF_A_SQUARE + size.corrections * square / 4)));
    }

    /** Finding what the corrections add, and projecting the blocks onto so many directions, of which some are in twice the precision. */
    Work growth(Size size, double added, double exact, boolean cut) {
        double rows = added + (TWICE - 1) * exact;
        return products(rows)
                .and(full * (exact > 0 ? (TWICE - 1) / 3 : 0), Kernel.ROWS, phases)
                .and(withBasis(size.directions * (2 * rows * terms + 24 * size.corrections)))
                .and(entries(phases * (OF_AN_IMAGE * rows * terms + size.corrections * size.corrections / 3)))
                .and(shortEntries(cut ? Math.pow(size.squares * size.directions, 2) : 0));
    }

    /** The blocks' structure before the rounds, and the checks and figures after them. */
    Work around(Size last) {
        return entries(AROUND * phases)
                .and(shortEntries(CALLS_AROUND))
                .and(PASSES_AROUND * full, Kernel.PASS, phases)
                .and(last.squares, Kernel.SMALL_MODEL, last.directions);
    }

    /** The basis, its images under full blocks, the rows of a round, and the small model. */
    double bytes(Size size) {
        double precision = size.twice ? 2 : 1;
        return 8
                        * phases
                        * (size.directions * (1 + precision * full)
                                + precision * ROWS_OF_A_CORRECTION * size.corrections)
                + 8 * precision * size.waves * (2 * size.squares + terms) * size.directions * size.directions;
    }

    /** All of a solve that settles as most do, for want of a trial. */
    public Work usual(int rounds) {
        Size plain = new Size(0.6 * Kernel.DIRECTIONS, 10, 16, 1, false);
        return round(plain).and(growth(plain, 10, 0, false)).times(rounds).and(around(plain));
    }
}
