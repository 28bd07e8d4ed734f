package qbd.engine.projection;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import qbd.engine.distribution.Binomials;
import qbd.linalg.rows.Rows;

/** Coefficients that start at one end of the repeating levels, and are multiplied by R at each step away from it. */
final class Wave {
    final Rows start;
    final SmallRate rate;

    /** For each order, the sums over the first 1, 2, 4, … steps, counted from the start and towards it. */
    private final Map<Integer, List<Rows>> doubled = new ConcurrentHashMap<>();

    Wave(Rows start, SmallRate rate) {
        this.start = start;
        this.rate = rate;
    }

    Rows at(long step) {
        return rate.advance(start, step, Rows::times);
    }

    /**
     * For each i up to the order, the sum of C(k, i) times the coefficients over so many steps.
     *
     * @param count {@link Long#MAX_VALUE} for all that follow
     * @param backward whether k counts back from the last of those steps, rather than on from the first
     */
    Rows sums(long first, long count, int order, boolean backward) {
        List<Rows> runs = doubled.computeIfAbsent(backward ? -1 - order : order, _ -> runs(order, backward));
        int squares = rate.squares().size();
        Rows sums;
        if (count >> Math.min(squares, Long.SIZE - 1) != 0) {
            sums = backward ? shifted(runs.getLast(), count - Math.scalb(1.0, squares)) : runs.getLast();
        } else {
            sums = Rows.zeros(order + 1, start.columns(), true);
            for (int k = 0; k < squares; k++) {
                if ((count >> k & 1) != 0) {
                    sums = joined(runs.get(k), k, sums, count & ((1L << k) - 1), backward);
                }
            }
        }
        return rate.advance(sums, first, Rows::times);
    }

    /** The sum over all steps from this one on, in plain precision. */
    Rows roughlyFrom(long first) {
        return rate.advance(sums(0, Long.MAX_VALUE, 0, false), first, Rows::plainTimes);
    }

    private List<Rows> runs(int order, boolean backward) {
        List<Rows> runs = new ArrayList<>();
        runs.add(Rows.zeros(order + 1, start.columns(), true).place(0, 0, start));
        for (int k = 0; k < rate.squares().size(); k++) {
            runs.add(joined(runs.getLast(), k, runs.getLast(), 1L << k, backward));
        }
        return runs;
    }

    /** A run of 2ᵏ steps, and after it another. */
    private Rows joined(Rows run, int k, Rows next, long length, boolean backward) {
        Rows later = next.times(rate.squares().get(k));
        return backward
                ? later.add(1, shifted(run, (double) length))
                : shifted(later, Math.scalb(1.0, k)).add(1, run);
    }

    /** Counted from so many steps earlier, by Vandermonde's identity. */
    private static Rows shifted(Rows sums, double steps) {
        double[] binomials = Binomials.of(steps, sums.count() - 1);
        Rows weights = Rows.zeros(sums.count(), sums.count(), false);
        for (int i = 0; i < sums.count(); i++) {
            for (int j = 0; j <= i; j++) {
                weights.row(i)[j] = binomials[i - j];
            }
        }
        return weights.times(sums);
    }
}
