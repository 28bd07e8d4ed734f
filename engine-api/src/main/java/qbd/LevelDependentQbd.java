package qbd;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.LongFunction;
import qbd.BlockCheck.Named;

/**
 * A quasi-birth-death process whose blocks are a function of the level. Levels may differ in size.
 *
 * <p>The function must give {@code local} and {@code up} for every level, and {@code down} for every level but 0, where
 * it is ignored. It may be called more than once for a level, and from another thread, and must give the same blocks
 * each time. They are checked as a solve comes to them, by the rules of {@link Qbd}.
 */
public final class LevelDependentQbd implements Model {
    private final boolean discrete;
    private final LongFunction<Level> blocks;
    private final long lastLevel;
    private final Optional<Ranges> ranges;
    private final AtomicReference<List<String>> warnings = new AtomicReference<>(List.of());

    private LevelDependentQbd(boolean discrete, LongFunction<Level> blocks, long lastLevel, Optional<Ranges> ranges) {
        this.ranges = ranges;
        this.discrete = discrete;
        this.blocks = Objects.requireNonNull(blocks);
        this.lastLevel = lastLevel;
    }

    /** {@return an infinite model in continuous time, whose blocks hold rates} */
    public static LevelDependentQbd continuous(LongFunction<Level> blocks) {
        return new LevelDependentQbd(false, blocks, Edges.NONE, Optional.empty());
    }

    /** {@return an infinite model in discrete time, whose blocks hold probabilities} */
    public static LevelDependentQbd discrete(LongFunction<Level> blocks) {
        return new LevelDependentQbd(true, blocks, Edges.NONE, Optional.empty());
    }

    /**
     * {@return the finite model that ends at this level} That level needs no {@code up}; if it has one, those transitions
     * stay within it.
     *
     * @throws InvalidInputException if an argument is out of its range
     */
    public LevelDependentQbd withLastLevel(long level) {
        return new LevelDependentQbd(discrete, blocks, Edges.validLast(level), ranges);
    }

    /**
     * {@return this model with bounds on its rates, from which a solve proves that the chain drifts down beyond its
     * truncation} Without them it only tries levels at doubling distances, and can miss a narrow overload.
     */
    public LevelDependentQbd withRanges(Ranges bounds) {
        return new LevelDependentQbd(discrete, blocks, lastLevel, Optional.of(bounds));
    }

    /** {@return what {@link #withRanges} was given} */
    public Optional<Ranges> ranges() {
        return ranges;
    }

    /** Bounds on the rates of a run of levels. */
    @FunctionalInterface
    public interface Ranges {
        /** {@return the bounds for the levels {@code from} to {@code to}, both included; empty if none are known} */
        Optional<Range> between(long from, long to);
    }

    /** The least and the most that each entry of the three blocks can be. The diagonal of {@code local} is ignored. */
    public record Range(Level least, Level most) {}

    @Override
    public boolean isDiscrete() {
        return discrete;
    }

    @Override
    public OptionalLong lastLevel() {
        return Edges.optional(lastLevel);
    }

    /** {@return the first warning about any level that has been used so far} */
    @Override
    public List<String> warnings() {
        return Objects.requireNonNull(warnings.get());
    }

    @Override
    public int phases(long level) {
        return BlockCheck.phases(named(level, "local", given(level).local()));
    }

    /**
     * {@return the blocks of a level, in generator form} That they fit the neighbouring levels is checked by the
     * solver, which has those at hand.
     *
     * @throws InvalidInputException if the model has no such level
     */
    public Level level(long level) {
        Level own = given(level);
        boolean isLast = level == lastLevel;
        LevelCheck checked = new LevelCheck(
                level,
                level == 0 ? Optional.empty() : Optional.of(named(level, "down", own.down())),
                named(level, "local", own.local()),
                isLast && own.up().isEmpty() ? Optional.empty() : Optional.of(named(level, "up", own.up())),
                isLast);
        checked.shapes(other -> (other == level ? own.local() : other < level ? own.down() : own.up())
                .orElseThrow()
                .columns());
        BlockCheck check = new BlockCheck(discrete);
        Level result = checked.entries(check, "").get();
        if (warnings().isEmpty() && !check.warnings().isEmpty()) {
            warnings.set(check.warnings());
        }
        return result;
    }

    /** The transitions up that a level is offered. */
    Optional<Matrix> offered(long level) {
        return given(level).up();
    }

    private Level given(long level) {
        return Objects.requireNonNull(
                blocks.apply(Edges.existing(level, lastLevel)), "the function gave null for a level");
    }

    private static Named named(long level, String name, Optional<Matrix> block) {
        String full = name + " of level " + level;
        return new Named(full, block.orElseThrow(() -> new InvalidInputException(full + " is missing")));
    }
}
