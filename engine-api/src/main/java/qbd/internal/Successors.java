package qbd.internal;

import java.util.Arrays;
import qbd.QbdException;
import qbd.SparseChain;

/** The transitions of a run of states, which one thread lists and looks up while nobody adds to the table. */
final class Successors implements SparseChain.Sink {
    private final SparseChain.Moves moves;
    private final StateTable table;
    private final int[] current;
    private Packing packing;
    private boolean complete;
    private int count;

    /** For each state, one past its last transition. */
    int[] ends = {};

    double[] rates = new double[64];
    long[] keys = {};

    /** The number of each target, or −1 if it is new. */
    int[] targets = {};

    Successors(Rules rules, StateTable table) {
        this.table = table;
        moves = rules.forOneThread();
        current = new int[table.variables()];
        packing = table.packing();
    }

    /** False if a target does not fit the packing or a rule is at fault. Going through them one by one then deals with it. */
    boolean list(int[] states, int from, int to) {
        packing = table.packing();
        ends = ends.length < to - from ? new int[to - from] : ends;
        keys = keys.length < rates.length * packing.words ? new long[rates.length * packing.words] : keys;
        count = 0;
        complete = true;
        try {
            for (int k = from; k < to; k++) {
                moves.from(table.read(states[k], current), this);
                ends[k - from] = count;
            }
        } catch (QbdException _) {
            return false;
        }
        targets = targets.length < count ? new int[rates.length] : targets;
        // In a loop of their own, the misses of the cache overlap.
        for (int k = 0; k < count; k++) {
            targets[k] = table.find(keys, k * packing.words);
        }
        return complete;
    }

    @Override
    public void to(double rate, int... state) {
        if (count == rates.length) {
            rates = Arrays.copyOf(rates, 2 * count);
            keys = Arrays.copyOf(keys, rates.length * packing.words);
        }
        complete &= packing.pack(state, keys, count * packing.words) && rate >= 0 && rate < Double.POSITIVE_INFINITY;
        rates[count] = rate;
        count += rate > 0 ? 1 : 0;
    }
}
