package qbd.engine.sparse;

import java.util.Arrays;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import qbd.DiagonalNumbering;
import qbd.SparseChain;
import qbd.internal.Exploration;
import qbd.internal.Indexed;

/**
 * The states of a truncation: those up to a level, and within a limit for each of the level's variables. King's methods take whole
 * diagonals. The default lets a limit stay where it is once nothing that counts comes near it.
 */
final class Region {
    private static final int FIRST = 8;

    private final Exploration found;
    private final int[] variables;
    private final double growth;
    private final long base;
    private final long[] thresholds;

    /** One for each variable, and then that of the level. */
    private final long[] limits;

    Region(Exploration found, SparseChain chain) {
        this.found = found;
        variables = chain.levelVariables();
        // The states then grow about twofold.
        growth = Math.pow(2.25, 1.0 / Math.max(2, variables.length));
        base = found.level(0);
        thresholds = IntStream.of(variables).mapToLong(chain::threshold).toArray();
        limits = new long[variables.length + 1];
        Arrays.fill(limits, base + Math.max(2, 2 * FIRST / Math.max(2, variables.length)));
    }

    long height() {
        return limits[variables.length];
    }

    int directions() {
        return limits.length;
    }

    private long size(int state, int direction) {
        return direction == variables.length
                ? found.level(state)
                : Math.abs((long) found.states().value(state, variables[direction]));
    }

    /** Whether the two outer bands of a direction do not yet both lie past the size at which the chain's rates change. */
    boolean isShort(int direction) {
        return direction < variables.length
                && (double) limits[direction] < (double) thresholds[direction] * growth * growth;
    }

    /** The largest threshold of whose far side this distribution tells nothing; 0 if there is none. */
    long unseenThreshold(Generator generator, double[] pi) {
        return IntStream.range(0, variables.length)
                .filter(v -> isShort(v)
                        || (IntStream.of(generator.members()).anyMatch(state -> band(state, v) == 1)
                                && IntStream.range(0, pi.length)
                                        .noneMatch(
                                                i -> pi[i] > 0 && size(generator.members()[i], v) >= thresholds[v])))
                .mapToLong(v -> thresholds[v])
                .max()
                .orElse(0);
    }

    boolean holds(int state) {
        for (int direction = 0; direction < limits.length; direction++) {
            if (size(state, direction) > limits[direction]) {
                return false;
            }
        }
        return true;
    }

    /** 0 in the outermost band of a direction, 1 in the next, and so on. Each is what one round of growth adds. */
    int band(int state, int direction) {
        double size = (double) size(state, direction) * growth;
        return size > (double) limits[direction] ? 0 : size * growth > (double) limits[direction] ? 1 : 2;
    }

    boolean isInner(int state) {
        return IntStream.range(0, limits.length)
                .allMatch(direction -> 2 * (size(state, direction) - base) <= limits[direction] - base);
    }

    void grow(IntPredicate direction) {
        Arrays.setAll(
                limits,
                each -> direction.test(each) || each == variables.length
                        ? (long) Math.ceil((double) limits[each] * growth)
                        : limits[each]);
    }

    /** These states in King's order. */
    int[] inOrder(int[] states) {
        if (variables.length == 0) {
            return states;
        }
        DiagonalNumbering numbering = DiagonalNumbering.of(variables.length);
        return Arrays.stream(states)
                .mapToObj(state ->
                        Map.entry(numbering.number(Indexed.ints(variables.length, v -> (int) size(state, v))), state))
                .sorted(Map.Entry.comparingByKey())
                .mapToInt(Map.Entry::getValue)
                .toArray();
    }
}
