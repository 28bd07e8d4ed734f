package qbd.engine.levels;

import java.util.Optional;
import java.util.function.LongFunction;
import qbd.Level;
import qbd.Matrix;
import qbd.linalg.factor.WideGth;
import qbd.linalg.kernels.Vectors;

/** The lowest levels of a chain, solved by {@link WideGth}. */
final class WideLevels {
    private WideLevels() {}

    /**
     * The levels, scaled so that the top one sums to 1 unless it is never visited. Empty if they hold several closed classes.
     *
     * @param offsets the number of states below each level, and at the end that of all
     * @param topLocal takes the place of the top level's local block, and of its block up
     */
    static Optional<ScaledLevels> solve(LongFunction<Level> levels, int[] offsets, Matrix topLocal) {
        int top = offsets.length - 2;
        return WideGth.of(
                        offsets[top + 1], transitions -> list(levels, offsets, topLocal, transitions), Double.MAX_VALUE)
                .flatMap(WideGth::stationary)
                .map(pi -> {
                    long unit = pi.largest(offsets[top], offsets[top + 1]);
                    double sum = Math.max(1, Vectors.sum(pi.relative(offsets[top], offsets[top + 1])));
                    ScaledLevels result = new ScaledLevels(top + 1);
                    for (int level = 0; level <= top; level++) {
                        result.set(
                                level,
                                Vectors.scaled(pi.relative(offsets[level], offsets[level + 1]), 1 / sum),
                                pi.largest(offsets[level], offsets[level + 1]) - unit);
                    }
                    return result;
                });
    }

    private static void list(
            LongFunction<Level> levels, int[] offsets, Matrix topLocal, WideGth.Transitions transitions) {
        int top = offsets.length - 2;
        for (int k = 0; k <= top; k++) {
            Level level = levels.apply(k);
            add(k == top ? topLocal : level.local().orElseThrow(), offsets[k], offsets[k], transitions);
            if (k > 0) {
                add(level.down().orElseThrow(), offsets[k], offsets[k - 1], transitions);
            }
            if (k < top) {
                add(level.up().orElseThrow(), offsets[k], offsets[k + 1], transitions);
            }
        }
    }

    private static void add(Matrix block, int from, int to, WideGth.Transitions transitions) {
        block.forEachNonzero((i, j, rate) -> {
            if (rate > 0 && from + i != to + j) {
                transitions.add(from + i, to + j, rate);
            }
        });
    }
}
