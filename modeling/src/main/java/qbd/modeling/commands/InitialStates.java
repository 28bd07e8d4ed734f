package qbd.modeling.commands;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.Collectors;
import qbd.NotSolvedException;
import qbd.internal.Indexed;
import qbd.modeling.expressions.Expression;

/** The states in which a condition holds. Each of its parts is tried as soon as its variables have values. */
final class InitialStates {
    private static final long MAX_TRIED = 200_000_000;
    private static final int MAX_STATES = 20_000_000;

    private final Expression condition;
    private final List<Commands.Variable> variables;
    private final Map<Integer, List<Expression>> byLastVariable;
    private final double[] state;
    private final List<int[]> found = new ArrayList<>();
    private long tried;

    private InitialStates(Expression condition, List<Commands.Variable> variables) {
        this.condition = condition;
        this.variables = variables;
        byLastVariable = condition.conjuncts().collect(Collectors.groupingBy(Expression::lastVariable));
        state = new double[variables.size()];
    }

    static List<int[]> of(Expression condition, List<Commands.Variable> variables) {
        InitialStates search = new InitialStates(condition, variables);
        search.extend(0);
        if (search.found.isEmpty()) {
            throw condition.place().fault("no state meets this condition, so the model has no start");
        }
        return search.found;
    }

    private void extend(int next) {
        for (Expression part : byLastVariable.getOrDefault(next - 1, List.of())) {
            if (!part.holds(state)) {
                return;
            }
        }
        if (next == state.length) {
            found.add(Indexed.ints(state));
            return;
        }
        Commands.Variable variable = variables.get(next);
        OptionalDouble fixed = OptionalDouble.empty();
        for (Expression part : byLastVariable.getOrDefault(next, List.of())) {
            fixed = fixed.isPresent() ? fixed : part.fixes(next);
        }
        if (!variable.isBounded() && !(Math.abs(fixed.orElse(Double.NaN)) <= Integer.MAX_VALUE)) {
            throw condition
                    .place()
                    .fault(variable.name() + " has no range, so the condition must give its value, as in "
                            + variable.name() + " = 0 & ...");
        }
        for (double value = fixed.orElse(variable.least());
                value <= fixed.orElse(variable.most()) && variable.admits(value);
                value++) {
            if (++tried > MAX_TRIED || found.size() > MAX_STATES || (double) found.size() * state.length > 2e8) {
                throw new NotSolvedException(
                        "the search for the initial states passes its limit of size; fix more of the variables in the init block");
            }
            state[next] = value;
            extend(next + 1);
        }
    }
}
