package qbd.engine.phases;

import static qbd.linalg.kernels.Vectors.lost;

import org.apache.commons.numbers.core.DD;
import qbd.internal.Indexed;

/**
 * Net flows into states, summed in three doubles each. A flow is taken from one state exactly as it is given to another,
 * so the net flow into a group of states is right even where it is far smaller than the flows within the group. The
 * arithmetic is spelt out, since an object for each rate would cost more than a factorisation.
 */
final class FlowSums {
    /** Splits a double into two halves whose products are exact (Dekker, 1971). */
    private static final double SPLITTER = 0x1p27 + 1;

    private final double[] high;
    private final double[] middle;
    private final double[] low;
    private final double[] head;
    private final double[] tail;
    private final double[] rest;

    /** No flows yet, between states with these probabilities. */
    FlowSums(DD[] x) {
        high = new double[x.length];
        middle = new double[x.length];
        low = new double[x.length];
        head = new double[x.length];
        tail = new double[x.length];
        rest = new double[x.length];
        for (int i = 0; i < x.length; i++) {
            head[i] = head(x[i].hi());
            tail[i] = x[i].hi() - head[i];
            rest[i] = x[i].lo();
        }
    }

    private static double head(double value) {
        double enlarged = SPLITTER * value;
        return enlarged - (enlarged - value);
    }

    /** Adds the flows into a state at these rates, of which only the positive ones count. Returns their total. */
    DD transition(double[] rates, int target) {
        double first = 0;
        double second = 0;
        double third = 0;
        for (int i = 0; i < high.length; i++) {
            double rate = rates[i];
            if (rate > 0) {
                double rateHead = head(rate);
                double rateTail = rate - rateHead;
                double flow = (head[i] + tail[i]) * rate;
                double error = ((head[i] * rateHead - flow) + head[i] * rateTail + tail[i] * rateHead)
                        + tail[i] * rateTail
                        + rest[i] * rate;
                add(i, -flow, -error);
                double sum = first + flow;
                double carry = lost(first, flow, sum);
                double carried = second + carry;
                double next = carried + error;
                third += lost(second, carry, carried) + lost(carried, error, next);
                first = sum;
                second = next;
            }
        }
        add(target, first, second);
        low[target] += third;
        return DD.ofSum(first, second).add(third);
    }

    void add(int state, DD flow) {
        add(state, flow.hi(), flow.lo());
    }

    private void add(int state, double flow, double error) {
        double sum = high[state] + flow;
        double carry = lost(high[state], flow, sum);
        double carried = middle[state] + carry;
        double next = carried + error;
        low[state] += lost(middle[state], carry, carried) + lost(carried, error, next);
        high[state] = sum;
        middle[state] = next;
    }

    double[] values() {
        return Indexed.doubles(
                high.length, i -> DD.ofSum(high[i], middle[i]).add(low[i]).doubleValue());
    }
}
