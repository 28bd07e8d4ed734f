package qbd.engine.phases;

import java.util.Arrays;
import org.apache.commons.numbers.core.DD;

/**
 * Net flows into states, summed in three doubles each. A flow is taken from one state exactly as it is given to another,
 * so the net flow into a group of states is right even where it is far smaller than the flows within the group.
 */
final class FlowSums {
    private final double[] high;
    private final double[] middle;
    private final double[] low;

    FlowSums(int states) {
        high = new double[states];
        middle = new double[states];
        low = new double[states];
    }

    void add(int state, double sign, DD flow) {
        DD first = DD.ofSum(high[state], sign * flow.hi());
        DD second = DD.ofSum(middle[state], first.lo());
        DD third = DD.ofSum(second.hi(), sign * flow.lo());
        high[state] = first.hi();
        middle[state] = third.hi();
        low[state] += second.lo() + third.lo();
    }

    double[] values() {
        double[] values = new double[high.length];
        Arrays.setAll(values, i -> DD.ofSum(high[i], middle[i]).add(low[i]).doubleValue());
        return values;
    }
}
