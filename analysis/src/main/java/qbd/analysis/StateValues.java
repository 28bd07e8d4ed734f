package qbd.analysis;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import qbd.analysis.checking.Answer;

/** A property's value in each of some states, which are in the order of their variables. Immutable. */
public final class StateValues {
    private final List<String> variables;
    private final Answer.Listing listing;

    StateValues(List<String> variables, Answer.Listing listing) {
        this.variables = List.copyOf(variables);
        this.listing = listing;
    }

    /** {@return the number of states} */
    public int size() {
        return listing.states().length;
    }

    /** {@return the names of the variables} */
    public List<String> variables() {
        return variables;
    }

    /** {@return the variables of the state with this index} */
    public int[] state(int index) {
        return listing.table().get(listing.states()[index]);
    }

    /** {@return the name of that state, if the model is a matrix that names its rows} */
    public Optional<String> name(int index) {
        return listing.names().isEmpty()
                ? Optional.empty()
                : Optional.of(listing.names().get(state(index)[0] - 1));
    }

    /** {@return a value for each state} A condition is 1 where it holds, and 0 elsewhere. */
    public double[] values() {
        return inOrder(listing.numbers().values());
    }

    /** {@return an estimate of each value's absolute error} */
    public double[] errors() {
        return inOrder(listing.numbers().errors());
    }

    private double[] inOrder(double[] numbers) {
        return Arrays.stream(listing.states())
                .mapToDouble(state -> numbers[state])
                .toArray();
    }
}
