package qbd.internal;

import java.util.Arrays;

/**
 * Explores the states that the most probability flows into first. What is known to flow into the edge of a truncation is
 * passed on along the transitions of each new state. Flows are logarithms, since long paths would underflow.
 */
public final class LikelyFirst {
    /** Stands for a flow of 0, so that such states still come in turn. */
    private static final double NO_FLOW = -1e9;

    private final Exploration found;
    private double[] flows = {};

    /** One more than each state's place in the heap, or 0. */
    private int[] places = {};

    private int[] heap = {};
    private int count;

    /** What becomes of the likeliest state that is left. */
    public enum Verdict {
        EXPLORE,
        SKIP,
        STOP
    }

    /** Sees a state with the logarithm of its flow. */
    public interface Judge {
        Verdict of(int state, double flow);
    }

    public LikelyFirst(Exploration found) {
        this.found = found;
    }

    /** Adds a flow into a state that has not been explored. */
    public void offer(int state, double flow) {
        add(state, Math.max(NO_FLOW, Math.log(flow)));
    }

    private void add(int state, double logarithm) {
        if (state >= places.length) {
            int room = 2 * found.states().size();
            flows = Arrays.copyOf(flows, room);
            places = Arrays.copyOf(places, room);
            heap = Arrays.copyOf(heap, room);
        }
        boolean waiting = places[state] > 0;
        flows[state] = waiting
                ? Math.max(flows[state], logarithm) + Math.log1p(Math.exp(-Math.abs(flows[state] - logarithm)))
                : logarithm;
        int place = waiting ? places[state] - 1 : count++;
        for (; place > 0 && flows[heap[(place - 1) / 2]] < flows[state]; place = (place - 1) / 2) {
            put(heap[(place - 1) / 2], place);
        }
        put(state, place);
    }

    private void put(int state, int place) {
        heap[place] = state;
        places[state] = place + 1;
    }

    private int take() {
        int first = heap[0];
        int last = heap[--count];
        int place = 0;
        for (int child = 1; child < count; place = child, child = 2 * child + 1) {
            child += child + 1 < count && flows[heap[child + 1]] > flows[heap[child]] ? 1 : 0;
            if (flows[heap[child]] <= flows[last]) {
                break;
            }
            put(heap[child], place);
        }
        put(last, place);
        places[first] = 0;
        return first;
    }

    public void explore(Judge judge) {
        while (count > 0) {
            int state = take();
            Verdict verdict = judge.of(state, flows[state]);
            if (verdict == Verdict.STOP) {
                return;
            }
            if (verdict == Verdict.EXPLORE) {
                found.explore(state);
                passOn(state);
            }
        }
    }

    private void passOn(int state) {
        double leaving = 0;
        for (int k = found.firstOf(state); k < found.endOf(state); k++) {
            leaving += found.rate(k);
        }
        for (int k = found.firstOf(state); k < found.endOf(state); k++) {
            if (!found.explored().get(found.target(k))) {
                add(found.target(k), flows[state] + Math.log(found.rate(k) / leaving));
            }
        }
    }
}
