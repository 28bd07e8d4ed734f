package qbd.engine.projection;

import qbd.internal.Kernel;
import qbd.internal.Work;
import qbd.linalg.rows.Operator;

/** Some work of a projection: multiply-adds on the backend, and entries that are passed over outside it. */
public record Expense(double multiplyAdds, double entries) {
    static final Expense NONE = new Expense(0, 0);

    /** The blocks on which a machine's rates stand for these. */
    private static final double BLOCK = 256;

    private static final double TWICE = 3;

    /** A small model takes about so many products and passes, and so many entries' worth of calls. */
    private static final double SMALL_PRODUCTS = 180;

    private static final double SMALL_PASSES = 500;
    private static final double SMALL_CALLS = 3e5;

    Expense and(double moreMultiplyAdds, double moreEntries) {
        return new Expense(multiplyAdds + moreMultiplyAdds, entries + moreEntries);
    }

    Expense and(Expense more) {
        return and(more.multiplyAdds, more.entries);
    }

    Expense times(double factor) {
        return new Expense(factor * multiplyAdds, factor * entries);
    }

    public Work work() {
        return Work.NONE
                .and(multiplyAdds / Math.pow(BLOCK, 3), Kernel.PRODUCT, BLOCK)
                .and(entries / Math.pow(BLOCK, 2), Kernel.PASS, BLOCK);
    }

    /** Those of each block with so many rows. */
    static Expense ofProducts(Rates rates, double rows) {
        Expense sum = NONE;
        for (Rates.Term term : rates.terms) {
            sum = term.operator instanceof Operator.Full
                    ? sum.and(rows * term.entries, term.entries / 2)
                    : sum.and(0, rows * term.entries);
        }
        return sum;
    }

    /** One round, without its corrections: the small model, its residuals, and the projection onto the new directions. */
    static Expense ofRound(Rates rates, double phases, double directions, double added, double waves, boolean twice) {
        double square = directions * directions;
        double rows = (2.0 * rates.terms.size() + 8) * added;
        return ofProducts(rates, 2 * added)
                .and(rows * directions * phases, (3 * directions + 2 * rows) * phases)
                .times(twice ? TWICE : 1)
                .and(new Expense(SMALL_PRODUCTS * square * directions, SMALL_PASSES * square + SMALL_CALLS)
                        .times(twice ? 2.0 * waves : waves));
    }
}
