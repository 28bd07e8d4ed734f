package qbd.engine.levels;

import java.util.Arrays;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.LongFunction;
import qbd.Level;
import qbd.Matrix;
import qbd.Qbd;
import qbd.internal.Distribution;
import qbd.internal.Indexed;
import qbd.internal.Interruption;
import qbd.linalg.kernels.Vectors;

/** Holds a distribution against the balance equations. */
public record Balance(
        Distribution pi,
        LongFunction<? extends Map<Integer, Matrix>> transitions,
        long lastLevel,
        int longestUp,
        int longestDown) {
    /** Smaller flows may lack terms that underflowed. */
    private static final double MIN_PROBABILITY = 1e-250;

    /** The residual on the boundary and the levels next to it, each beside its largest flow. */
    public static double atBoundary(Distribution pi, Qbd model) {
        return ofQbd(pi, model::level, model.lastLevel().orElse(Long.MAX_VALUE))
                .residual(0, model.boundaryLevels() + 1L, false);
    }

    public static Balance ofQbd(Distribution pi, LongFunction<Level> levels, long lastLevel) {
        return new Balance(pi, level -> Levels.transitions(levels.apply(level)), lastLevel, 1, 1);
    }

    /**
     * The largest difference between the flows into and out of a state, in these levels as far as they exist.
     *
     * @param byState whether that is relative to the state's own flow, rather than to its level's largest
     */
    public double residual(long from, long to, boolean byState) {
        double[] worst = new double[1];
        scan(from, to, byState, (net, outflow) -> worst[0] = Math.max(worst[0], Vectors.maxRatio(net, outflow)));
        return worst[0];
    }

    /** Hands over each level's net flows and the flows that they are to be measured by. */
    private void scan(long from, long to, boolean byState, BiConsumer<double[], double[]> visit) {
        // The levels that flows are still coming into, each at its number modulo their count.
        int open = longestUp + longestDown + 1;
        double[][] net = new double[open][0];
        double[][] outflow = new double[open][0];
        for (long level = Math.max(0, from - longestUp); level <= Math.min(to, lastLevel) + longestDown; level++) {
            Interruption.check();
            if (level <= lastLevel) {
                double[] phases = pi.level(level);
                for (Map.Entry<Integer, Matrix> transition :
                        transitions.apply(level).entrySet()) {
                    long target = level + transition.getKey();
                    if (target >= from && target <= to) {
                        int at = Math.floorMod(target, open);
                        double[] flow = Vectors.times(phases, transition.getValue());
                        net[at] = net[at].length == 0 ? flow : Vectors.plus(net[at], 1, flow);
                        outflow[at] = target == level ? outflow(phases, transition.getValue(), byState) : outflow[at];
                    }
                }
            }
            int complete = Math.floorMod(level - longestDown, open);
            if (net[complete].length > 0 && outflow[complete].length > 0) {
                visit.accept(net[complete], outflow[complete]);
            }
            net[complete] = new double[0];
            outflow[complete] = new double[0];
        }
    }

    /** The largest miss of a finite chain, relative to its largest flow. */
    public double residualOfWhole() {
        double[] worst = new double[2];
        scan(0, lastLevel, false, (net, outflow) -> {
            worst[0] = Math.max(worst[0], Vectors.max(net));
            worst[1] = Math.max(worst[1], Vectors.max(outflow));
        });
        return worst[0] == 0 ? 0 : worst[0] / worst[1];
    }

    private static double[] outflow(double[] phases, Matrix local, boolean byState) {
        double[] flows = Indexed.doubles(phases.length, i -> Math.max(phases[i], MIN_PROBABILITY) * -local.get(i, i));
        if (!byState) {
            Arrays.fill(flows, Vectors.max(flows));
        }
        return flows;
    }
}
