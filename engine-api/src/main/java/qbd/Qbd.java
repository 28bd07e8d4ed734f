package qbd;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import qbd.BlockCheck.Named;

/**
 * A quasi-birth-death process whose levels repeat beyond a boundary.
 *
 * <p>Its blocks are returned in generator form, in discrete time too: each diagonal entry of {@code local} is minus the
 * sum of the other entries in that row of the level.
 */
public final class Qbd implements Model {
    private final boolean discrete;
    private final Matrix down;
    private final Matrix local;
    private final Matrix up;
    private final Builder given;
    private final Map<Long, double[]> diagonals = new HashMap<>();
    private final List<String> warnings;
    private final @Nullable String levelZeroFault;

    private Qbd(Builder given) {
        this.given = given;
        discrete = given.discrete;
        down = required(given.repeating.down(), "down");
        up = required(given.repeating.up(), "up");
        Named repeatingLocal = new Named("local", required(given.repeating.local(), "local"));
        int phases = BlockCheck.phases(repeatingLocal);
        List<Named> leaving = List.of(new Named("down", down), new Named("up", up));
        leaving.forEach(block -> BlockCheck.shape(block, phases, phases, "local has " + phases + " phases"));
        BlockCheck check = new BlockCheck(discrete);
        local = repeatingLocal.block().withDiagonal(check.diagonal("the repeating level", repeatingLocal, leaving, ""));
        levelZeroFault = checkBoundary(check);
        warnings = check.warnings();
    }

    /** Starts a model in continuous time, whose blocks hold rates. */
    public static Builder continuous() {
        return new Builder(false);
    }

    /** Starts a model in discrete time, whose blocks hold probabilities. */
    public static Builder discrete() {
        return new Builder(true);
    }

    private static Matrix required(Optional<Matrix> block, String name) {
        return block.orElseThrow(
                () -> new InvalidInputException(name + " is missing; a model needs down, local and up"));
    }

    /** Without a boundary the model still has its G, R and U, so a fault of level 0 waits until that level is used. */
    private @Nullable String checkBoundary(BlockCheck check) {
        if (own(0).down().isPresent()) {
            throw new InvalidInputException("boundary[0].down: level 0 has no level below it; leave this block out");
        }
        for (long level = 0; level <= boundaryLevels(); level++) {
            checkShapes(level);
        }
        try {
            for (long level = 0; level < boundaryLevels(); level++) {
                checkEntries(level, check);
            }
            return null;
        } catch (InvalidInputException e) {
            if (given.boundary.isEmpty()) {
                return e.getMessage();
            }
            throw e;
        }
    }

    private void checkShapes(long level) {
        int phases = BlockCheck.phases(named(level, "local", Level::local));
        for (long to : level == 0 ? new long[] {1} : new long[] {level - 1, level + 1}) {
            int columns = BlockCheck.phases(named(to, "local", Level::local));
            BlockCheck.shape(
                    to < level ? named(level, "down", Level::down) : named(level, "up", Level::up),
                    phases,
                    columns,
                    "it leads from level " + level + " (" + phases + " phases) to level " + to + " (" + columns + ")");
        }
    }

    private void checkEntries(long level, BlockCheck check) {
        List<Named> leaving = new ArrayList<>(List.of(named(level, "up", Level::up)));
        if (level > 0) {
            leaving.add(named(level, "down", Level::down));
        }
        String hint = level == 0 && own(0).local().isEmpty()
                ? " Level 0 has no down block, so it needs a local of its own, in boundary[0]."
                : "";
        diagonals.put(level, check.diagonal("level " + level, named(level, "local", Level::local), leaving, hint));
    }

    private Level own(long level) {
        return level < given.boundary.size() ? given.boundary.get((int) level) : Level.empty();
    }

    private Named named(long level, String name, Function<Level, Optional<Matrix>> block) {
        return block.apply(own(level))
                .map(own -> new Named("boundary[" + level + "]." + name, own))
                .orElseGet(() -> new Named(
                        "the repeating " + name + " at level " + level,
                        block.apply(given.repeating).orElseThrow()));
    }

    @Override
    public boolean isDiscrete() {
        return discrete;
    }

    @Override
    public List<String> warnings() {
        return warnings;
    }

    /** The number of phases of a repeating level. */
    public int phases() {
        return local.rows();
    }

    /** The number of phases of any level. */
    public int phases(long level) {
        return own(existing(level)).local().orElse(local).rows();
    }

    /** The repeating moves to the level below. */
    public Matrix down() {
        return down;
    }

    /** The repeating moves within a level, in generator form. */
    public Matrix local() {
        return local;
    }

    /** The repeating moves to the level above. */
    public Matrix up() {
        return up;
    }

    /** The first level from which all blocks are the repeating ones; at least 1. */
    public int boundaryLevels() {
        return Math.max(1, given.boundary.size());
    }

    /** All the blocks of a level, in generator form. */
    public Level level(long level) {
        if (existing(level) == 0 && levelZeroFault != null) {
            throw new InvalidInputException(levelZeroFault);
        }
        Level own = own(level);
        double[] diagonal = diagonals.get(level);
        return new Level(
                level == 0 ? null : own.down().orElse(down),
                diagonal == null ? local : own.local().orElse(local).withDiagonal(diagonal),
                own.up().orElse(up));
    }

    private long existing(long level) {
        if (level < 0) {
            throw new InvalidInputException("there is no level " + level);
        }
        return level;
    }

    /** Gathers the blocks of a {@link Qbd}. Not safe to share between threads. */
    public static final class Builder {
        private final boolean discrete;
        private Level repeating = Level.empty();
        private List<Level> boundary = List.of();

        private Builder(boolean discrete) {
            this.discrete = discrete;
        }

        /** The repeating moves to the level below. */
        public Builder down(Matrix block) {
            repeating = repeating.withDown(block);
            return this;
        }

        /** The repeating moves within a level. In continuous time, a diagonal that is all zero is filled in. */
        public Builder local(Matrix block) {
            repeating = repeating.withLocal(block);
            return this;
        }

        /** The repeating moves to the level above. */
        public Builder up(Matrix block) {
            repeating = repeating.withUp(block);
            return this;
        }

        /** The own blocks of levels 0, 1 and so on. Levels may differ in size. */
        public Builder boundary(Level... levels) {
            return boundary(List.of(levels));
        }

        /** The own blocks of levels 0, 1 and so on. Levels may differ in size. */
        public Builder boundary(List<Level> levels) {
            boundary = List.copyOf(levels);
            return this;
        }

        /**
         * Checks the blocks and builds the model.
         *
         * @throws InvalidInputException for a wrong shape, a negative or non-finite entry, or a row that does not balance
         */
        public Qbd build() {
            Builder copy = new Builder(discrete);
            copy.repeating = repeating;
            copy.boundary = boundary;
            return new Qbd(copy);
        }
    }
}
