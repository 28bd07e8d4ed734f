package qbd.engine.sparse;

import java.util.Arrays;
import java.util.function.IntPredicate;
import qbd.internal.Exploration;
import qbd.internal.LikelyFirst;

/**
 * The part of a {@link Region} that follows the probability: the states whose flow is not far below the largest of their
 * level. It is made from one solved truncation, and estimates the flows beyond that.
 */
final class Beam {
    /** Smaller truncations are not worth narrowing. */
    private static final int MIN_STATES = 2_000;

    /** The share of the states that must lie outside a beam for it to pay. */
    private static final double WORTH = 0.25;

    private final Exploration found;
    private final Generator generator;
    private final double[] pi;

    /** The logarithm of the largest flow through a state, for each level. */
    private double[] peaks = {};

    Beam(Exploration found, Generator generator, double[] pi) {
        this.found = found;
        this.generator = generator;
        this.pi = pi;
        for (int i = 0; i < pi.length; i++) {
            depthOf(generator.members()[i], flow(i));
        }
    }

    private double flow(int member) {
        return Math.log(pi[member] * generator.exits()[member]);
    }

    /** How far a flow lies below the peak of its level, which it may raise. */
    private double depthOf(int state, double flow) {
        int level = (int) found.level(state);
        if (level >= peaks.length) {
            int known = peaks.length;
            peaks = Arrays.copyOf(peaks, 2 * level + 1);
            Arrays.fill(peaks, known, peaks.length, -Double.MAX_VALUE);
        }
        peaks[level] = Math.max(peaks[level], flow);
        return peaks[level] - flow;
    }

    boolean pays(double depth) {
        int outside = 0;
        for (int i = 0; i < pi.length; i++) {
            outside += pi[i] > 0 && depthOf(generator.members()[i], flow(i)) > depth ? 1 : 0;
        }
        return pi.length >= MIN_STATES && outside > WORTH * pi.length;
    }

    /** The probability of the states that lead to others which the region holds, but the beam has left out. */
    double probabilityAtTheSides(IntPredicate region) {
        IntPredicate leftOut = state -> !found.explored().get(state) && region.test(state);
        double sum = 0;
        for (int i = 0; i < pi.length; i++) {
            sum += generator.leaks()[i] > 0 && found.rateTo(generator.members()[i], leftOut) > 0 ? pi[i] : 0;
        }
        return sum;
    }

    void explore(IntPredicate region, double depth) {
        LikelyFirst queue = new LikelyFirst(found);
        for (int i = 0; i < pi.length; i++) {
            int state = generator.members()[i];
            for (int k = found.firstOf(state); generator.leaks()[i] > 0 && k < found.endOf(state); k++) {
                if (!found.explored().get(found.target(k))) {
                    queue.offer(found.target(k), pi[i] * found.rate(k));
                }
            }
        }
        queue.explore((state, flow) -> region.test(state) && depthOf(state, flow) <= depth
                ? LikelyFirst.Verdict.EXPLORE
                : LikelyFirst.Verdict.SKIP);
    }
}
