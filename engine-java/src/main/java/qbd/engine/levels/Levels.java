package qbd.engine.levels;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.LongFunction;
import qbd.InvalidInputException;
import qbd.Level;
import qbd.Matrix;
import qbd.Qbd;
import qbd.engine.phases.Blocks;

/** Small changes to levels in generator form, whose diagonals the solvers do not read. */
public final class Levels {
    private Levels() {}

    public static Level of(Optional<Matrix> down, Matrix local, Optional<Matrix> up) {
        Level level = Level.empty().withLocal(local);
        level = down.isPresent() ? level.withDown(down.get()) : level;
        return up.isPresent() ? level.withUp(up.get()) : level;
    }

    /** The continuous QBD with these levels. The top is used only if there is a last level. */
    public static Qbd qbd(List<Level> boundary, Level repeating, OptionalLong last, LongFunction<List<Level>> top) {
        Blocks blocks = Blocks.of(repeating);
        Qbd.Builder model = Qbd.continuous()
                .down(blocks.down())
                .local(blocks.local())
                .up(blocks.up())
                .boundary(boundary);
        last.ifPresent(level -> model.lastLevel(level).top(top.apply(level)));
        return model.build();
    }

    /** The same chain upside down, counted from this level. */
    public static LongFunction<Level> reversed(LongFunction<Level> levels, long top) {
        return index -> {
            Level level = levels.apply(top - index);
            return of(level.up(), level.local().orElseThrow(), level.down());
        };
    }

    /** The blocks of a level by their change of level. */
    public static Map<Integer, Matrix> transitions(Level level) {
        Map<Integer, Matrix> transitions = new HashMap<>(4);
        transitions.put(0, level.local().orElseThrow());
        level.down().ifPresent(down -> transitions.put(-1, down));
        level.up().ifPresent(up -> transitions.put(1, up));
        return transitions;
    }

    /** Checks that two neighbours fit, which a level-dependent model cannot do when it is built. */
    public static void requireFit(Level lower, Level upper) {
        Matrix up = lower.up().orElseThrow();
        Matrix down = upper.down().orElseThrow();
        if (up.columns() != down.rows() || up.rows() != down.columns()) {
            throw new InvalidInputException(
                    "a level's up is " + up.rows() + " x " + up.columns() + ", so the next level's down must be "
                            + up.columns() + " x " + up.rows() + ", but it is " + down.rows() + " x " + down.columns());
        }
    }
}
