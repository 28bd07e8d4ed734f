package qbd.engine.phases;

import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.numbers.core.ArithmeticUtils;

/** The largest d for which every cycle of the phases changes the level by a multiple of d. R's eigenvalues then come d at a time. */
public final class Period {
    /** A forest over the phases, with each one's level above its parent's. */
    private final int[] parents;

    private final long[] heights;
    private long period;

    private Period(int phases) {
        parents = IntStream.range(0, phases).toArray();
        heights = new long[phases];
    }

    public static int of(List<Jump> jumps) {
        Period forest = new Period(jumps.getFirst().block().rows());
        for (Jump jump : jumps) {
            if (forest.period != 1) {
                jump.block().forEachNonzero((i, j, rate) -> {
                    if (rate > 0 && forest.period != 1) {
                        forest.link(i, j, jump.levels());
                    }
                });
            }
        }
        return (int) Math.max(1, forest.period);
    }

    private void link(int from, int to, int levels) {
        long gap = levels;
        int root = from;
        for (; parents[root] != root; root = halvePath(root)) {
            gap += heights[root] + heights[parents[root]];
        }
        int other = to;
        for (; parents[other] != other; other = halvePath(other)) {
            gap -= heights[other] + heights[parents[other]];
        }
        if (root == other) {
            period = ArithmeticUtils.gcd(period, gap);
        } else {
            parents[other] = root;
            heights[other] = gap;
        }
    }

    private int halvePath(int phase) {
        heights[phase] += heights[parents[phase]];
        parents[phase] = parents[parents[phase]];
        return parents[phase];
    }
}
