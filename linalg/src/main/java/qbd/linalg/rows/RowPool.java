package qbd.linalg.rows;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

/** Long rows that are used again. Left to the collector they would be copied, and land on fresh pages, at more cost than their arithmetic. */
final class RowPool {
    private static final int LONG = 1_000;

    private final List<double[]> spare = new ArrayList<>();
    private final List<double[]> lent = new ArrayList<>();
    private boolean lending;

    /** With any content. */
    Rows take(int count, int columns, boolean twice) {
        Rows rows = new Rows(new double[count][], new double[count][], columns);
        for (int i = 0; i < count; i++) {
            rows.high[i] = take(columns);
            rows.low[i] = twice ? take(columns) : Rows.PLAIN;
        }
        return rows;
    }

    private double[] take(int length) {
        if (!lending || length < LONG) {
            return new double[length];
        }
        lent.add(!spare.isEmpty() && spare.getLast().length == length ? spare.removeLast() : new double[length]);
        return lent.getLast();
    }

    /** Calls do not nest. */
    List<Rows> lend(Supplier<List<Rows>> job) {
        lending = true;
        try {
            List<Rows> results = job.get();
            Set<double[]> kept = Collections.newSetFromMap(new IdentityHashMap<>());
            for (Rows rows : results) {
                kept.addAll(Arrays.asList(rows.high));
                kept.addAll(Arrays.asList(rows.low));
            }
            lent.removeIf(kept::contains);
            spare.addAll(lent);
            return results;
        } finally {
            lent.clear();
            lending = false;
        }
    }
}
