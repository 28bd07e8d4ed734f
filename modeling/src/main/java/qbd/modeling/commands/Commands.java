package qbd.modeling.commands;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import qbd.InvalidInputException;
import qbd.SparseChain;
import qbd.internal.Indexed;
import qbd.internal.Text;
import qbd.modeling.expressions.Expression;
import qbd.modeling.expressions.Piece;

/**
 * A chain as guarded commands, which is what both languages describe. An action takes one enabled command from each of its
 * groups, at the product of their rates.
 */
final class Commands {
    private final List<Variable> variables;
    private final List<List<List<Command>>> actions;
    private final boolean discrete;
    private final List<int[]> starts;
    private final RuleTable rules;

    /**
     * A chain that starts in any of these states.
     *
     * @param actions for each, the commands of each module that takes part
     * @param discrete whether the rates are probabilities; then each way to move that is enabled is as likely as any other
     */
    Commands(List<Variable> variables, List<List<List<Command>>> actions, boolean discrete, List<int[]> starts) {
        this.variables = variables;
        this.actions = actions;
        this.discrete = discrete;
        this.starts = starts;
        rules = new RuleTable(this);
    }

    Commands(List<Variable> variables, List<List<List<Command>>> actions) {
        this(variables, actions, false, startsOf(variables));
    }

    static List<int[]> startsOf(List<Variable> variables) {
        return List.of(variables.stream().mapToInt(Variable::start).toArray());
    }

    List<Variable> variables() {
        return variables;
    }

    List<List<List<Command>>> actions() {
        return actions;
    }

    boolean discrete() {
        return discrete;
    }

    /** An unbounded one has the range of a whole number. */
    record Variable(String name, double least, double most, int start, boolean isBounded) {
        boolean admits(double value) {
            return value >= least && value <= most && value == Math.rint(value);
        }
    }

    record Command(Expression guard, List<Branch> branches) {
        List<Branch> enabledIn(double[] state) {
            return guard.holds(state) ? branches : List.of();
        }

        /** The expressions of its branches. */
        Stream<Expression> effects() {
            return branches.stream()
                    .flatMap(branch -> Stream.concat(
                            Stream.of(branch.rate), branch.updates.stream().map(Update::value)));
        }
    }

    record Branch(Expression rate, List<Update> updates) {}

    record Update(int variable, Expression value) {}

    /** Takes a transition. The array is good only for the call. */
    interface Sink {
        void to(double rate, double[] target);

        /** Hears of a value that no int can hold. */
        default void beyondWhole(Variable variable) {}
    }

    int[] start() {
        return starts.getFirst().clone();
    }

    /** What every rate in a state is multiplied by. */
    double share(double[] state) {
        return discrete ? new Walk(rules).share(state) : 1;
    }

    Stream<Command> all() {
        return actions.stream().flatMap(List::stream).flatMap(List::stream);
    }

    /** Every transition that changes the state at a rate other than 0. */
    void transitions(double[] state, Sink sink) {
        new Walk(rules).from(state, sink);
    }

    /** The chain whose level is made of these variables. An infinite one is told where its rules change. */
    SparseChain asChain(boolean finite, int... level) {
        SparseChain chain = (finite ? SparseChain.finite(start(), rules) : SparseChain.infinite(start(), rules))
                .withLevel(level)
                .withMoreStarts(starts.subList(1, starts.size()));
        chain = discrete ? chain.inDiscreteTime() : chain;
        if (finite) {
            return chain;
        }
        for (int variable : level) {
            double[] state = Indexed.doubles(start());
            state[variable] = 0;
            DriftTurns turns = new DriftTurns(this, variable);
            chain = chain.withThreshold(variable, (long) turns.last());
            if (!turns.isProved()) {
                chain = chain.withWarning(
                        "the drift of " + variables.get(variable).name() + " could not be bounded far out;"
                                + " the result holds if the chain has no second mode beyond the truncation");
            }
            double lastTurn = all().flatMap(command -> Stream.concat(Stream.of(command.guard), command.effects()))
                    .mapToDouble(expression -> Piece.lastTurn(expression, state, variable))
                    .max()
                    .orElse(0);
            chain = chain.withThreshold(variable, (long) Math.min(1e15, lastTurn));
        }
        return chain;
    }

    String describe(double[] state) {
        return Expression.describe(state, names());
    }

    List<String> names() {
        return variables.stream().map(Variable::name).toList();
    }

    boolean isState(double[] values) {
        return IntStream.range(0, values.length).allMatch(i -> variables.get(i).admits(values[i]));
    }

    /** The value that an update gives, which must be in its variable's range. */
    double checked(Update update, double[] state) {
        double value = update.value().at(state);
        if (!variables.get(update.variable()).admits(value)) {
            throw outOfRange(update, state, value);
        }
        return value;
    }

    InvalidInputException outOfRange(Update update, double[] state, double value) {
        Variable variable = variables.get(update.variable());
        return update.value()
                .place()
                .fault("where " + describe(state) + ", this takes " + variable.name() + " to " + Text.number(value, 15)
                        + ", which is no whole number from " + Text.number(variable.least(), 10) + " to "
                        + Text.number(variable.most(), 10) + "; rule that out in the condition");
    }
}
