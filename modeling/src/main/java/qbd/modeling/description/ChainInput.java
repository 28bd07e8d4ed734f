package qbd.modeling.description;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import qbd.modeling.expressions.Expression;

/**
 * What a source says of its chain beyond the transitions.
 *
 * @param rewards in the order of a PRISM file; any other source has its measures instead
 * @param allRates the rate of all transitions out of a state, with those that stay, if the source has any that do
 * @param stateCount the size of the one matrix that is all of the source, or else 0
 * @param stateNames of its rows, if it has any
 */
public record ChainInput(
        List<Rewards> rewards, Optional<Supplier<Expression>> allRates, int stateCount, List<String> stateNames) {
    public static final ChainInput NONE = new ChainInput(List.of(), Optional.empty(), 0, List.of());

    /**
     * One block of rewards.
     *
     * @param inStates what is accumulated in a unit of time
     * @param inAll that, and what the transitions accumulate
     */
    public record Rewards(String name, Expression inStates, Expression inAll) {}

    public boolean isMatrix() {
        return stateCount > 0;
    }
}
