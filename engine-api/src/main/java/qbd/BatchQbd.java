package qbd;

import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.TreeMap;
import qbd.BlockCheck.Named;
import qbd.internal.Lists;

/**
 * A chain whose transitions may cross several levels: of M/G/1 type, of GI/M/1 type, or with batches both ways.
 *
 * <p>The transitions of a level map each change of level to its block. The block for 0 is the local one; if it is left out it
 * is zero. A jump below level 0 lands on it. Blocks are returned in generator form, as in {@link Qbd}.
 */
public final class BatchQbd implements Model {
    private static final int LONGEST_JUMP = 1_000_000;

    private final boolean discrete;
    private final Edges<Map<Integer, Matrix>> edges;
    private final Overflow overflow;
    private final NavigableMap<Integer, Matrix> repeating;
    private final Map<Long, NavigableMap<Integer, Matrix>> own = new HashMap<>();
    private final int longestUp;
    private final int longestDown;
    private final List<String> warnings;

    /** What becomes of a jump past the last level. Either way its change of phase is kept. */
    public enum Overflow {
        /** It lands on the last level. */
        TRUNCATE,
        /** It stays on its own level. */
        REJECT
    }

    private BatchQbd(Builder given) {
        discrete = given.discrete;
        edges = given.edges;
        overflow = given.overflow;
        edges.check();
        BlockCheck check = new BlockCheck(discrete);
        repeating = checked("the repeating level", "", given.jumps, check);
        repeating.forEach((jump, block) ->
                BlockCheck.shape(named("", jump, block), phases(), phases(), "the repeating blocks are square"));
        for (long level : edges.levels(edges.boundary().size(), edges.top().size())) {
            edges.entries(level).forEach((name, transitions) -> {
                if (!transitions.isEmpty()
                        && own.put(level, checked("level " + level, name + ".", transitions, check)) != null) {
                    throw new InvalidInputException("both boundary and top give the jumps of level " + level);
                }
            });
        }
        List<NavigableMap<Integer, Matrix>> all = Lists.concat(List.of(repeating), own.values());
        longestUp = all.stream().mapToInt(NavigableMap::lastKey).max().orElseThrow();
        longestDown = -all.stream().mapToInt(NavigableMap::firstKey).min().orElseThrow();
        if (own.values().stream()
                .flatMap(transitions -> transitions.values().stream())
                .anyMatch(block -> block.rows() != phases() || block.columns() != phases())) {
            checkShapes();
        }
        warnings = check.warnings();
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

    private static Named named(String prefix, int jump, Matrix block) {
        return new Named(prefix + "jumps[" + jump + "]", block);
    }

    private static NavigableMap<Integer, Matrix> checked(
            String level, String prefix, Map<Integer, Matrix> given, BlockCheck check) {
        NavigableMap<Integer, Matrix> transitions = new TreeMap<>(given);
        if (transitions.isEmpty() || transitions.firstKey() < -LONGEST_JUMP || transitions.lastKey() > LONGEST_JUMP) {
            throw new InvalidInputException(
                    prefix + "jumps needs at least one block, and no jump longer than " + LONGEST_JUMP);
        }
        Matrix stay = transitions.getOrDefault(
                0,
                Matrix.diagonal(new double[transitions.firstEntry().getValue().rows()]));
        Named local = named(prefix, 0, stay);
        int phases = BlockCheck.phases(local);
        transitions.remove(0);
        List<Named> leaving = transitions.entrySet().stream()
                .map(transition -> named(prefix, transition.getKey(), transition.getValue()))
                .toList();
        leaving.forEach(transition -> BlockCheck.shape(
                transition, phases, transition.block().columns(), level + " has " + phases + " phases"));
        transitions.put(0, stay.withDiagonal(check.diagonal(level, local, leaving, "")));
        return Collections.unmodifiableNavigableMap(transitions);
    }

    private void checkShapes() {
        for (long level : edges.levels(
                (long) edges.boundary().size() + longestDown, (long) edges.top().size() + longestUp)) {
            given(level).forEach((jump, block) -> {
                long to = target(level, jump);
                BlockCheck.shape(named("level " + level + ", ", jump, block), level, phases(level), to, phases(to));
            });
        }
    }

    NavigableMap<Integer, Matrix> given(long level) {
        return own.getOrDefault(Edges.existing(level, edges.lastLevel()), repeating);
    }

    long target(long level, int jump) {
        boolean past = jump > edges.lastLevel() - level;
        return !past ? Math.max(0, level + jump) : overflow == Overflow.REJECT ? level : edges.lastLevel();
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
        return repeating.firstEntry().getValue().rows();
    }

    @Override
    public int phases(long level) {
        return given(level).firstEntry().getValue().rows();
    }

    /** {@return the repeating transitions} */
    public NavigableMap<Integer, Matrix> jumps() {
        return repeating;
    }

    /**
     * {@return the transitions of a level, each by the change of level that it really makes at the ends}
     *
     * @throws InvalidInputException if the model has no such level
     */
    public NavigableMap<Integer, Matrix> jumps(long level) {
        NavigableMap<Integer, Matrix> given = given(level);
        if (target(level, given.firstKey()) == level + given.firstKey()
                && target(level, given.lastKey()) == level + given.lastKey()) {
            return given;
        }
        NavigableMap<Integer, Matrix> transitions = new TreeMap<>();
        given.forEach((jump, block) -> transitions.merge((int) (target(level, jump) - level), block, Matrix::plus));
        Matrix local = Objects.requireNonNull(transitions.remove(0));
        transitions.put(0, local.balancedWith(List.copyOf(transitions.values())));
        return Collections.unmodifiableNavigableMap(transitions);
    }

    /** {@return how many of the lowest levels have transitions of their own, or repeating ones that land short} */
    public int boundaryLevels() {
        return Math.max(Math.max(1, edges.boundary().size()), -repeating.firstKey());
    }

    /** {@return how many of the highest levels have transitions of their own, or repeating ones that overflow} */
    public int topLevels() {
        return edges.lastLevel() == Edges.NONE
                ? 0
                : Math.max(Math.max(1, edges.top().size()), repeating.lastKey());
    }

    /** {@return the most levels that any transition rises} */
    public int longestJumpUp() {
        return longestUp;
    }

    /** {@return the most levels that any transition falls} */
    public int longestJumpDown() {
        return longestDown;
    }

    /** Gathers the blocks of a {@link BatchQbd}. Not safe to share between threads. */
    public static final class Builder {
        private final boolean discrete;
        private Map<Integer, Matrix> jumps = Map.of();
        private Edges<Map<Integer, Matrix>> edges = Edges.none();
        private Overflow overflow = Overflow.TRUNCATE;

        private Builder(boolean discrete) {
            this.discrete = discrete;
        }

        /**
         * {@return the repeating transitions}
         *
         * @throws InvalidInputException if the model has no such level
         */
        public Builder jumps(Map<Integer, Matrix> transitions) {
            jumps = Map.copyOf(transitions);
            return this;
        }

        /** {@return the transitions of levels 0, 1 and so on} Each replaces all the repeating ones, unless it is empty. */
        public Builder boundary(List<Map<Integer, Matrix>> levels) {
            edges = edges.withBoundary(levels.stream().map(Map::copyOf).toList());
            return this;
        }

        /** {@return the transitions of the highest levels, ending with the last; like {@link #boundary}} */
        public Builder top(List<Map<Integer, Matrix>> levels) {
            edges = edges.withTop(levels.stream().map(Map::copyOf).toList());
            return this;
        }

        /**
         * Makes the model finite.
         *
         * @return this builder
         * @throws InvalidInputException if an argument is out of its range
         */
        public Builder lastLevel(long level) {
            edges = edges.withLast(level);
            return this;
        }

        /** {@return what becomes of a jump past the last level; {@link Overflow#TRUNCATE} by default} */
        public Builder overflow(Overflow rule) {
            overflow = Objects.requireNonNull(rule);
            return this;
        }

        /**
         * Checks the blocks as {@link Qbd.Builder#build} does, and builds the model.
         *
         * @return the model
         * @throws InvalidInputException for a wrong shape, a bad entry, or a row that does not balance
         */
        public BatchQbd build() {
            return new BatchQbd(this);
        }
    }
}
