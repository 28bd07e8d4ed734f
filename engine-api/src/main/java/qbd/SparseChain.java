package qbd;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import qbd.internal.Lists;

/**
 * A chain on vectors of integers, given by the transitions out of each state. Its states are those that the
 * start leads to. A state's level is the sum of the sizes of its variables, or of those that {@link #withLevel} names.
 */
public final class SparseChain implements Model {
    private final int[] start;
    private final Moves transitions;
    private final boolean finite;
    private final Values values;

    /** What the methods named {@code with} set, each on a copy. */
    private static final class Values extends Copyable<Values> {
        int[] levelVariables = {};
        boolean discrete;
        List<int[]> moreStarts = List.of();
        List<ToDoubleFunction<int[]>> quantities = List.of();
        Optional<int[]> known = Optional.empty();
        double probability = Double.NaN;
        Optional<ToDoubleFunction<int[]>> estimate = Optional.empty();
        Map<Integer, Long> thresholds = Map.of();
        List<String> warnings = List.of();
    }

    private SparseChain(int[] start, Moves transitions, boolean finite, Values values) {
        this.start = start;
        this.transitions = Objects.requireNonNull(transitions);
        this.finite = finite;
        this.values = values;
    }

    private static SparseChain of(int[] start, Moves transitions, boolean finite) {
        return new SparseChain(start.clone(), transitions, finite, new Values())
                .withLevel(IntStream.range(0, start.length).toArray());
    }

    /** {@return a chain with finitely many states, all of which are solved} */
    public static SparseChain finite(int[] start, Moves transitions) {
        return of(start, transitions, true);
    }

    /** {@return a chain that is solved by growing truncations} Each of its levels must be finite. */
    public static SparseChain infinite(int[] start, Moves transitions) {
        return of(start, transitions, false);
    }

    /**
     * {@return this chain with its level made of these variables alone, counted from 0}
     *
     * @throws InvalidInputException if an argument is out of its range
     */
    public SparseChain withLevel(int... variables) {
        if (IntStream.of(variables).anyMatch(each -> each < 0 || each >= start.length)) {
            throw new InvalidInputException("the variables are numbered from 0 to " + (start.length - 1) + ", not "
                    + Arrays.toString(variables));
        }
        return with(v -> v.levelVariables = IntStream.of(variables).distinct().toArray());
    }

    /**
     * {@return this chain with one more function of the state whose mean a truncation must get right to the tolerance}
     * The first two moments of the level always count.
     */
    public SparseChain withQuantity(ToDoubleFunction<int[]> quantity) {
        return with(v -> v.quantities = Lists.concat(v.quantities, List.of(quantity)));
    }

    /**
     * {@return this chain, normalised by the probability of one state rather than by the sum} A solve refuses one that
     * it finds wrong.
     *
     * @throws InvalidInputException if an argument is out of its range
     */
    public SparseChain withKnownProbability(int[] state, double probability) {
        if (state.length != start.length || !(probability > 0 && probability <= 1)) {
            throw new InvalidInputException(
                    "a known state needs " + start.length + " variables, and a probability above 0 and up to 1");
        }
        int[] known = state.clone();
        return withQuantity(each -> Arrays.equals(each, known) ? 1 : 0).with(v -> {
            v.known = Optional.of(known);
            v.probability = probability;
        });
    }

    /**
     * {@return this chain with an estimate for iterations to start from, such as {@link Stationary#probabilityOf} of a
     * related chain}
     */
    public SparseChain withEstimate(ToDoubleFunction<int[]> probabilities) {
        return with(v -> v.estimate = Optional.of(probabilities));
    }

    /**
     * {@return this chain, with a size of one of the level's variables at which its rates change} A truncation cannot
     * see beyond itself, so it grows past that, or else the report warns.
     *
     * @throws InvalidInputException if an argument is out of its range
     */
    public SparseChain withThreshold(int variable, long size) {
        if (IntStream.of(values.levelVariables).noneMatch(each -> each == variable) || size < 0) {
            throw new InvalidInputException("a threshold needs one of the level's variables, and a size from 0");
        }
        Map<Integer, Long> thresholds = new HashMap<>(values.thresholds);
        thresholds.merge(variable, size, Math::max);
        return with(v -> v.thresholds = Map.copyOf(thresholds));
    }

    /** {@return this chain in discrete time} Its transitions are then probabilities, and what they lack of 1 stays. */
    public SparseChain inDiscreteTime() {
        return with(v -> v.discrete = true);
    }

    /**
     * {@return this chain with these states too, and all that they lead to}
     *
     * @throws InvalidInputException if the chain is infinite, or a state has another number of variables
     */
    public SparseChain withMoreStarts(List<int[]> states) {
        if ((!finite && !states.isEmpty()) || states.stream().anyMatch(state -> state.length != start.length)) {
            throw new InvalidInputException("more starts need a finite chain, and " + start.length + " variables each");
        }
        return with(v -> v.moreStarts = states.stream().map(int[]::clone).toList());
    }

    /** {@return what {@link #withMoreStarts} was given} */
    public List<int[]> moreStarts() {
        return values.moreStarts.stream().map(int[]::clone).toList();
    }

    /** {@return this chain with one more warning, which the report of each solve repeats} */
    public SparseChain withWarning(String warning) {
        return with(v -> v.warnings = Lists.concat(v.warnings, List.of(warning)));
    }

    /** {@return what {@link #withThreshold} was given; 0 without one} */
    public long threshold(int variable) {
        return values.thresholds.getOrDefault(variable, 0L);
    }

    private SparseChain with(Consumer<Values> change) {
        return new SparseChain(start, transitions, finite, values.changed(change));
    }

    /** {@return what {@link #withLevel} was given} */
    public int[] levelVariables() {
        return values.levelVariables.clone();
    }

    /** {@return what {@link #withQuantity} was given} */
    public List<ToDoubleFunction<int[]>> quantities() {
        return values.quantities;
    }

    /** {@return what {@link #withKnownProbability} was given} */
    public Optional<int[]> knownState() {
        return values.known.map(int[]::clone);
    }

    /** {@return what {@link #withKnownProbability} was given; NaN without a known state} */
    public double knownProbability() {
        return values.probability;
    }

    /** {@return what {@link #withEstimate} was given} */
    public Optional<ToDoubleFunction<int[]>> estimate() {
        return values.estimate;
    }

    /** {@return the state from which the others are found} */
    public int[] start() {
        return start.clone();
    }

    /** {@return the transitions, as they were given} */
    public Moves moves() {
        return transitions;
    }

    /** {@return whether it was given as finite} */
    public boolean isFinite() {
        return finite;
    }

    /** {@return the level of a state} */
    public long level(int[] state) {
        long level = 0;
        for (int variable : values.levelVariables) {
            level += Math.abs((long) state[variable]);
        }
        return level;
    }

    /** {@return empty, since only a solve finds the states} */
    @Override
    public OptionalLong lastLevel() {
        return OptionalLong.empty();
    }

    /**
     * Always refused, since only a solve finds the states.
     *
     * @return nothing
     * @throws InvalidInputException always
     */
    @Override
    public int phases(long level) {
        throw new InvalidInputException("the states of a sparse chain are known only once it is solved");
    }

    @Override
    public boolean isDiscrete() {
        return values.discrete;
    }

    @Override
    public List<String> warnings() {
        return values.warnings;
    }

    /** The transitions out of each state. */
    @FunctionalInterface
    public interface Moves {
        /** Gives each transition to the sink. It may be called again for a state, and from another thread, and must not keep the array. */
        void from(int[] state, Sink sink);
    }

    /** Takes moves. */
    @FunctionalInterface
    public interface Sink {
        /** A transition at this rate. Rates to one state add up; a rate of 0, or a transition that stays, is ignored. */
        void to(double rate, int... state);
    }
}
