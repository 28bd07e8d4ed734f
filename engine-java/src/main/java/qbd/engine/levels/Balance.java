package qbd.engine.levels;

import java.util.Arrays;
import java.util.function.LongFunction;
import qbd.Level;
import qbd.Matrix;
import qbd.engine.kernels.Vectors;
import qbd.engine.kernels.Workspace;
import qbd.spi.Distribution;

/** Holds a distribution against the balance equations. */
public final class Balance {
    /** Smaller flows may lack terms that underflowed. */
    private static final double LEAST_PROBABILITY = 1e-250;

    private Balance() {}

    /**
     * The largest difference between the flows into and out of a state, in these levels.
     *
     * @param byState whether that is relative to the state's own flow, rather than to its level's largest
     */
    public static double residual(Distribution pi, LongFunction<Level> levels, long from, long to, boolean byState) {
        double worst = 0;
        Level here = levels.apply(from);
        double[] phases = pi.level(from);
        double[] fromBelow = from == 0
                ? new double[phases.length]
                : Vectors.times(pi.level(from - 1), levels.apply(from - 1).up().orElseThrow());
        for (long level = from; ; level++) {
            Workspace.checkInterrupt();
            Matrix local = here.local().orElseThrow();
            double[] net = Vectors.plus(fromBelow, 1, Vectors.times(phases, local));
            Level above = here.up().isPresent() ? levels.apply(level + 1) : here;
            double[] next = here.up().isPresent() ? pi.level(level + 1) : phases;
            if (here.up().isPresent()) {
                Vectors.addTo(net, 1, Vectors.times(next, above.down().orElseThrow()));
                fromBelow = Vectors.times(phases, here.up().get());
            }
            worst = Math.max(worst, relative(net, phases, Vectors.diagonal(local), byState));
            if (level == to) {
                return worst;
            }
            here = above;
            phases = next;
        }
    }

    /** The residual of one level, given the flow into each state less the flow out of it. */
    public static double relative(double[] net, double[] phases, double[] diagonal, boolean byState) {
        double[] flows = new double[net.length];
        double largest = 0;
        for (int i = 0; i < flows.length; i++) {
            flows[i] = Math.max(phases[i], LEAST_PROBABILITY) * -diagonal[i];
            largest = Math.max(largest, flows[i]);
        }
        if (!byState) {
            Arrays.fill(flows, largest);
        }
        return Vectors.maxRatio(net, flows);
    }
}
