package qbd;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.function.Supplier;
import qbd.BlockCheck.Named;
import qbd.internal.Diagnostics;

/**
 * A quasi-birth-death process whose levels repeat beyond a boundary, without end or up to a top.
 *
 * <p>Its blocks are returned in generator form, in discrete time too: each diagonal entry of {@code local} is minus the
 * sum of the other entries in that row of the level.
 */
public final class Qbd implements Model {
    private final boolean discrete;
    private final Level given;
    private final Edges<Level> edges;
    private final Level repeating;
    private final Map<Long, Supplier<Level>> special = new HashMap<>();
    private final Map<Long, Integer> specialPhases = new HashMap<>();
    private final List<String> warnings;

    /** The solve that gave its rates, if it only has the levels' distribution of a process that is no Markov chain. */
    private final Optional<Diagnostics> inherited;

    private Qbd(boolean discrete, Level given, Edges<Level> edges, Optional<Diagnostics> inherited) {
        this.inherited = inherited;
        this.discrete = discrete;
        this.given = given;
        this.edges = edges;
        edges.check();
        Named down = required(given.down(), "down");
        Named local = required(given.local(), "local");
        Named up = required(given.up(), "up");
        int phases = BlockCheck.phases(local);
        List.of(down, up).forEach(block -> BlockCheck.shape(block, phases, phases, "local has " + phases + " phases"));
        BlockCheck check = new BlockCheck(discrete);
        repeating = given.withLocal(
                local.block().withDiagonal(check.diagonal("the repeating level", local, List.of(down, up), "")));
        for (long level : edges.levels(boundaryLevels() + 1L, topLevels() + 1L)) {
            blocks(level).shapes(other -> BlockCheck.phases(named(other, "local", Level::local)));
        }
        for (long level : edges.levels(boundaryLevels(), topLevels())) {
            special.put(level, checked(level, check));
            specialPhases.put(level, named(level, "local", Level::local).block().rows());
        }
        warnings = check.warnings();
    }

    Diagnostics inherit(Diagnostics own) {
        return inherited
                .map(other -> Diagnostics.of(own.method(), own.iterations(), other.load(), own.accuracy())
                        .withError(own.error() + other.error())
                        .noting(other.reason())
                        .warning(own.warnings()))
                .orElse(own);
    }

    void requirePaths() {
        if (inherited.isPresent()) {
            throw new InvalidInputException(
                    "a queue with constant times is no Markov chain, so it has no R, G, U or passage times");
        }
    }

    /**
     * Starts a model in continuous time, whose blocks hold rates.
     *
     * @return a builder without blocks
     */
    public static Builder continuous() {
        return new Builder(false);
    }

    /**
     * Starts a model in discrete time, whose blocks hold probabilities.
     *
     * @return a builder without blocks
     */
    public static Builder discrete() {
        return new Builder(true);
    }

    private static Named required(Optional<Matrix> block, String name) {
        return new Named(
                name,
                block.orElseThrow(
                        () -> new InvalidInputException(name + " is missing; a model needs down, local and up")));
    }

    private Supplier<Level> checked(long level, BlockCheck check) {
        String hint = level == 0 && own(0, "local", Level::local).isEmpty()
                ? " Level 0 has no down block, so it needs a local of its own, in boundary[0]."
                : "";
        try {
            return blocks(level).entries(check, hint);
        } catch (InvalidInputException e) {
            if (!edges.boundary().isEmpty() || edges.lastLevel() != Edges.NONE) {
                throw e;
            }
            // Without a boundary the model still has its G, R and U, so the fault waits until level 0 is used.
            return () -> {
                throw e;
            };
        }
    }

    private LevelCheck blocks(long level) {
        boolean isLast = level == edges.lastLevel();
        boolean noUp = isLast && own(level, "local", Level::local).isPresent();
        own(level, "down", Level::down).filter(_ -> level == 0).ifPresent(block -> {
            throw new InvalidInputException(block.name() + ": level 0 has no level below it; leave this block out");
        });
        own(level, "up", Level::up).filter(_ -> noUp).ifPresent(block -> {
            throw new InvalidInputException(
                    block.name() + ": the last level has no level above it; leave this block out");
        });
        return new LevelCheck(
                level,
                level == 0 ? Optional.empty() : Optional.of(named(level, "down", Level::down)),
                named(level, "local", Level::local),
                noUp ? Optional.empty() : Optional.of(named(level, "up", Level::up)),
                isLast);
    }

    private Optional<Named> own(long level, String name, Function<Level, Optional<Matrix>> block) {
        Named found = null;
        for (Map.Entry<String, Level> entry : edges.entries(level).entrySet()) {
            Optional<Matrix> own = block.apply(entry.getValue());
            if (own.isPresent() && found != null) {
                throw new InvalidInputException(
                        found.name() + " and " + entry.getKey() + "." + name + " are both for level " + level);
            }
            found = own.isPresent() ? new Named(entry.getKey() + "." + name, own.get()) : found;
        }
        return Optional.ofNullable(found);
    }

    private Named named(long level, String name, Function<Level, Optional<Matrix>> block) {
        return own(level, name, block)
                .orElseGet(() -> new Named(
                        "the repeating " + name + " at level " + level,
                        block.apply(given).orElseThrow()));
    }

    @Override
    public boolean isDiscrete() {
        return discrete;
    }

    @Override
    public OptionalLong lastLevel() {
        return Edges.optional(edges.lastLevel());
    }

    @Override
    public List<String> warnings() {
        return warnings;
    }

    /** {@return the number of phases of a repeating level} */
    public int phases() {
        return local().rows();
    }

    @Override
    public int phases(long level) {
        return specialPhases.getOrDefault(Edges.existing(level, edges.lastLevel()), phases());
    }

    /** {@return the repeating transitions to the level below} */
    public Matrix down() {
        return repeating.down().orElseThrow();
    }

    /** {@return the repeating transitions within a level, in generator form} */
    public Matrix local() {
        return repeating.local().orElseThrow();
    }

    /** {@return the repeating transitions to the level above} */
    public Matrix up() {
        return repeating.up().orElseThrow();
    }

    /** {@return how many of the lowest levels may differ from the repeating one; at least 1} */
    public int boundaryLevels() {
        return Math.max(1, edges.boundary().size());
    }

    /** {@return how many of the highest levels may differ from the repeating one; at least 1 in a finite model} */
    public int topLevels() {
        return edges.lastLevel() == Edges.NONE ? 0 : Math.max(1, edges.top().size());
    }

    /**
     * {@return all the blocks of a level, in generator form}
     *
     * @throws InvalidInputException if the model has no such level
     */
    public Level level(long level) {
        Supplier<Level> blocks = special.get(Edges.existing(level, edges.lastLevel()));
        return blocks == null ? repeating : blocks.get();
    }

    /** The transitions up that a level is offered. The last level loses them, if it has the phases that they are for. */
    Optional<Matrix> offered(long level) {
        return Optional.of(own(level, "up", Level::up).map(Named::block).orElse(up()))
                .filter(block -> block.rows() == phases(level));
    }

    /** Gathers the blocks of a {@link Qbd}. Not safe to share between threads. */
    public static final class Builder {
        private final boolean discrete;
        private Level repeating = Level.empty();
        private Edges<Level> edges = Edges.none();

        private Builder(boolean discrete) {
            this.discrete = discrete;
        }

        /** {@return the repeating transitions to the level below} */
        public Builder down(Matrix block) {
            repeating = repeating.withDown(block);
            return this;
        }

        /** {@return the repeating transitions within a level} In continuous time, a diagonal that is all zero is filled in. */
        public Builder local(Matrix block) {
            repeating = repeating.withLocal(block);
            return this;
        }

        /** {@return the repeating transitions to the level above} */
        public Builder up(Matrix block) {
            repeating = repeating.withUp(block);
            return this;
        }

        /** {@return the own blocks of levels 0, 1 and so on} Levels may differ in size. */
        public Builder boundary(Level... levels) {
            return boundary(List.of(levels));
        }

        /** {@return the own blocks of levels 0, 1 and so on} Levels may differ in size. */
        public Builder boundary(List<Level> levels) {
            edges = edges.withBoundary(levels);
            return this;
        }

        /**
         * Makes the model finite. Unless the last level has a local block of its own, its transitions up stay within it: the
         * arrival is lost, and the change of phase is kept.
         *
         * @return this builder
         * @throws InvalidInputException if an argument is out of its range
         */
        public Builder lastLevel(long level) {
            edges = edges.withLast(level);
            return this;
        }

        /** {@return the own blocks of the highest levels, ending with the last} */
        public Builder top(Level... levels) {
            return top(List.of(levels));
        }

        /** {@return the own blocks of the highest levels, ending with the last} */
        public Builder top(List<Level> levels) {
            edges = edges.withTop(levels);
            return this;
        }

        /**
         * Checks the blocks and builds the model.
         *
         * @return the model
         * @throws InvalidInputException for a wrong shape, a negative or non-finite entry, or a row that does not balance
         */
        public Qbd build() {
            return new Qbd(discrete, repeating, edges, Optional.empty());
        }

        /** For qbd's own modules; its type is not exported, and may change. */
        @SuppressWarnings("exports")
        public Qbd build(Diagnostics inherited) {
            return new Qbd(discrete, repeating, edges, Optional.of(inherited));
        }
    }
}
