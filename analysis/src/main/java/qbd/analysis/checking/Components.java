package qbd.analysis.checking;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.Consumer;
import qbd.internal.CsrMatrix;

/** The sets of states that all lead to each other (Tarjan, 1972), without recursion. */
final class Components {
    private Components() {}

    /** Among some states alone. Each set comes after all that it leads to. */
    static void forEach(CsrMatrix transitions, BitSet among, Consumer<int[]> each) {
        int n = transitions.rows();
        int[] number = new int[n];
        int[] low = new int[n];
        int[] nextTransition = Arrays.copyOf(transitions.start(), n);
        int[] path = new int[n];
        int[] waiting = new int[n];
        int count = 0;
        int waits = 0;
        for (int root = among.nextSetBit(0); root >= 0; root = among.nextSetBit(root + 1)) {
            path[0] = root;
            for (int depth = number[root] == 0 ? 0 : -1; depth >= 0; ) {
                int state = path[depth];
                if (number[state] == 0) {
                    number[state] = ++count;
                    low[state] = count;
                    waiting[waits++] = state;
                }
                if (nextTransition[state] < transitions.endOf(state)) {
                    int target = transitions.target(nextTransition[state]);
                    if (among.get(target) && number[target] == 0) {
                        path[++depth] = target;
                    } else {
                        low[state] = among.get(target) ? Math.min(low[state], low[target]) : low[state];
                        nextTransition[state]++;
                    }
                    continue;
                }
                if (low[state] == number[state]) {
                    int end = waits;
                    do {
                        low[waiting[--waits]] = Integer.MAX_VALUE;
                    } while (waiting[waits] != state);
                    each.accept(Arrays.copyOfRange(waiting, waits, end));
                }
                depth--;
            }
        }
    }
}
