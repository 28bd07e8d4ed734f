package qbd.modeling.commands;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import qbd.NotSolvedException;
import qbd.SparseChain;
import qbd.internal.Text;
import qbd.modeling.expressions.Expression;
import qbd.modeling.expressions.Piece;

/**
 * A chain as guarded commands, which is what both languages describe. An action takes one enabled command from each of its
 * groups, at the product of their rates.
 *
 * @param actions for each, the commands of each module that takes part
 * @param discrete whether the rates are probabilities; then each way to move that is enabled is as likely as any other
 */
record Commands(
        List<Commands.Variable> variables,
        List<List<List<Commands.Command>>> actions,
        boolean discrete,
        List<int[]> starts) {
    /** PRISM lets so much pass. */
    private static final double ROUNDED = 1e-5;

    private static final double CANCELLED = 1e-14;

    Commands(List<Variable> variables, List<List<List<Command>>> actions) {
        this(
                variables,
                actions,
                false,
                List.of(variables.stream().mapToInt(Variable::start).toArray()));
    }

    /** An unbounded one has the range of a whole number. */
    record Variable(String name, double least, double most, int start, boolean isBounded) {
        boolean admits(double value) {
            return value >= least && value <= most && value == Math.rint(value);
        }
    }

    record Command(Expression guard, List<Branch> branches) {}

    record Branch(Expression rate, List<Update> updates) {}

    record Update(int variable, Expression value) {}

    /** Takes a transition. The array is good only for the call. */
    interface Sink {
        void to(double rate, double[] target);
    }

    int[] start() {
        return starts.getFirst().clone();
    }

    /** What every rate in a state is multiplied by. */
    double share(double[] state) {
        if (!discrete) {
            return 1;
        }
        double choices = 0;
        for (List<List<Command>> action : actions) {
            double ways = 1;
            for (int group = 0; group < action.size() && ways > 0; group++) {
                int enabled = 0;
                for (Command command : action.get(group)) {
                    enabled += command.guard().holds(state) ? 1 : 0;
                }
                ways *= enabled;
            }
            choices += ways;
        }
        return 1 / Math.max(1, choices);
    }

    Stream<Command> all() {
        return actions.stream().flatMap(List::stream).flatMap(List::stream);
    }

    /** Every transition that changes the state at a rate other than 0. */
    void transitions(double[] state, Sink sink) {
        Walk walk = new Walk(state, sink);
        double share = share(state);
        for (List<List<Command>> action : actions) {
            walk.combine(action, 0, share, null);
        }
    }

    /** The chain whose level is made of these variables. An infinite one is told where its rules change. */
    SparseChain asChain(boolean finite, int... level) {
        SparseChain chain = (finite
                        ? SparseChain.finite(start(), asTransitions())
                        : SparseChain.infinite(start(), asTransitions()))
                .withLevel(level)
                .withMoreStarts(starts.subList(1, starts.size()));
        chain = discrete ? chain.inDiscreteTime() : chain;
        if (finite) {
            return chain;
        }
        for (int variable : level) {
            double[] state = IntStream.of(start()).asDoubleStream().toArray();
            state[variable] = 0;
            DriftTurns turns = new DriftTurns(this, variable);
            chain = chain.withThreshold(variable, (long) turns.last());
            if (!turns.isProved()) {
                chain = chain.withWarning(
                        "the drift of " + variables.get(variable).name() + " could not be bounded far out;"
                                + " the result holds if the chain has no second mode beyond the truncation");
            }
            chain = chain.withThreshold(variable, (long) Math.min(
                    1e15,
                    all().flatMap(command -> Stream.concat(
                                    Stream.of(command.guard()),
                                    command.branches().stream()
                                            .flatMap(branch -> Stream.concat(
                                                    Stream.of(branch.rate()),
                                                    branch.updates().stream().map(Update::value)))))
                            .mapToDouble(expression -> Piece.lastTurn(expression, state, variable))
                            .max()
                            .orElse(0)));
        }
        return chain;
    }

    private SparseChain.Moves asTransitions() {
        return (state, sink) -> {
            double[] values = new double[state.length];
            Arrays.setAll(values, i -> state[i]);
            int[] whole = new int[state.length];
            transitions(values, (rate, target) -> {
                for (int i = 0; i < whole.length; i++) {
                    whole[i] = (int) target[i];
                    if (whole[i] != target[i]) {
                        throw new NotSolvedException(variables.get(i).name() + " passes the limit of "
                                + Integer.MAX_VALUE + " in a sparse chain");
                    }
                }
                sink.to(rate, whole);
            });
        };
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

    /** The branches that are taken together, last first. */
    private record Taken(
            Branch branch, double rate, @Nullable Taken before) {}

    private final class Walk {
        private final double[] state;
        private final double[] target;
        private final Sink sink;

        Walk(double[] state, Sink sink) {
            this.state = state;
            this.sink = sink;
            target = state.clone();
        }

        void combine(List<List<Command>> groups, int next, double rate, @Nullable Taken taken) {
            if (next == groups.size()) {
                take(rate, Objects.requireNonNull(taken));
                return;
            }
            for (Command command : groups.get(next)) {
                if (command.guard().holds(state)) {
                    double sum = discrete ? total(command) : 1;
                    for (Branch branch : command.branches()) {
                        double own = branch.rate().at(state);
                        if (own != 0) {
                            combine(groups, next + 1, rate * own / sum, new Taken(branch, own, taken));
                        }
                    }
                }
            }
        }

        private double total(Command command) {
            double sum = 0;
            for (Branch branch : command.branches()) {
                double probability = branch.rate().at(state);
                // What 1 - p - q leaves of 0 may have either sign.
                if (probability < -CANCELLED) {
                    throw branch.rate()
                            .place()
                            .fault("the probability is " + Text.number(probability, 9) + " where " + describe(state)
                                    + "; it must not be negative");
                }
                sum += probability;
            }
            if (!(Math.abs(sum - 1) <= ROUNDED)) {
                throw command.guard()
                        .place()
                        .fault("where " + describe(state) + ", the probabilities of this command add up to "
                                + Text.number(sum, 9) + ", not to 1");
            }
            return sum;
        }

        private void take(double rate, Taken last) {
            boolean moved = false;
            for (Taken each = last; each != null; each = each.before()) {
                for (Update update : each.branch().updates()) {
                    target[update.variable()] = checked(update, state);
                    moved |= target[update.variable()] != state[update.variable()];
                }
            }

            if (moved) {
                for (Taken each = last; each != null; each = each.before()) {
                    if (!(each.rate() > 0 && rate < Double.POSITIVE_INFINITY)) {
                        throw each.branch()
                                .rate()
                                .place()
                                .fault("the rate is " + Text.number(each.rate(), 9) + " where " + describe(state)
                                        + "; a rate must be finite, and not negative");
                    }
                }
                sink.to(rate, target);
                System.arraycopy(state, 0, target, 0, state.length);
            }
        }
    }

    /** The value that an update gives, which must be in its variable's range. */
    double checked(Update update, double[] state) {
        Variable variable = variables.get(update.variable());
        double value = update.value().at(state);
        if (!variable.admits(value)) {
            throw update.value()
                    .place()
                    .fault("where " + describe(state) + ", this takes " + variable.name() + " to "
                            + Text.number(value, 15)
                            + ", which is no whole number from " + Text.number(variable.least(), 10) + " to "
                            + Text.number(variable.most(), 10)
                            + "; rule that out in the condition");
        }
        return value;
    }
}
