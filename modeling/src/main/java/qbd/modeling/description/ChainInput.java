package qbd.modeling.description;

import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import qbd.modeling.expressions.Expression;

/**
 * What a source says of its chain beyond the transitions.
 *
 * @param rewards in the order of a PRISM file; any other source has its measures instead
 * @param allRates the rate of all transitions out of a state, with those that stay, if the source has any that do
 * @param stateCount the size of the one matrix that is all of the source, or else 0
 * @param stateNames of its rows, if it has any
 * @param initialStates how many of the chain's first starts are initial, if the others are only there to be listed
 * @param rules what a PRISM file says of states that its start need not lead to
 */
public record ChainInput(
        List<Rewards> rewards,
        Optional<Supplier<Expression>> allRates,
        int stateCount,
        List<String> stateNames,
        OptionalInt initialStates,
        Optional<ChainInput.Rules> rules) {
    /** The rate of a named action in each state, and whether some values are a state. */
    public record Rules(Function<String, Expression> rateOf, Predicate<double[]> isState) {}

    public ChainInput withAllStarts() {
        return new ChainInput(rewards, allRates, stateCount, stateNames, OptionalInt.empty(), rules);
    }

    public ChainInput with(Rules known) {
        return new ChainInput(rewards, allRates, stateCount, stateNames, initialStates, Optional.of(known));
    }

    public static final ChainInput NONE = of(List.of(), Optional.empty());

    public static ChainInput of(List<Rewards> rewards, Optional<Supplier<Expression>> allRates) {
        return new ChainInput(rewards, allRates, 0, List.of(), OptionalInt.empty(), Optional.empty());
    }

    /**
     * One block of rewards.
     *
     * @param inStates what is accumulated in a unit of time
     * @param inAll that, and what the transitions accumulate
     */
    public record Rewards(String name, Expression inStates, Expression inAll) {}

    /** That of a matrix's row, which counts from 1. */
    public String stateName(long state) {
        return stateNames.isEmpty() ? "state " + state : stateNames.get((int) state - 1);
    }

    public boolean isMatrix() {
        return stateCount > 0;
    }
}
