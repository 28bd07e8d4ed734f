package qbd.engine.levels;

import java.util.Optional;
import java.util.function.LongFunction;
import qbd.Level;
import qbd.LevelDependentQbd;
import qbd.Matrix;
import qbd.Qbd;
import qbd.engine.phases.Blocks;

/**
 * A QBD as the level-by-level solvers see it.
 *
 * @param last {@link Long#MAX_VALUE} if it has no end
 * @param repeating the blocks that all levels from {@code firstRepeating} to {@code lastRepeating} share
 */
public record Chain(
        LongFunction<Level> levels, long last, Optional<Blocks> repeating, long firstRepeating, long lastRepeating) {
    public static Chain of(Qbd model) {
        long last = model.lastLevel().orElse(Long.MAX_VALUE);
        return new Chain(
                model::level, last, Optional.of(Blocks.of(model)), model.boundaryLevels(), last - model.topLevels());
    }

    public static Chain of(LevelDependentQbd model) {
        return new Chain(model::level, model.lastLevel().orElse(Long.MAX_VALUE), Optional.empty(), 1, 0);
    }

    /** The number of steps from the first repeating level to the last. */
    public long repeatingSpan() {
        return Math.max(0, lastRepeating - firstRepeating);
    }

    /** This chain cut off at a level, which gets this local block and no way up. */
    public Chain endingAt(long level, Matrix local) {
        Level top = Levels.of(levels.apply(level).down(), local, Optional.empty());
        return new Chain(
                k -> k == level ? top : levels.apply(k),
                level,
                repeating,
                firstRepeating,
                Math.min(lastRepeating, level - 1));
    }
}
