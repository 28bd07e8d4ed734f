package qbd.modeling.commands;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import qbd.modeling.changes.Changes;
import qbd.modeling.description.Origin;
import qbd.modeling.expressions.Expression;
import qbd.modeling.expressions.Piece;

/** The derivatives of guarded commands by some constants, or else their own rates, whatever the sign. */
final class CommandChanges implements Changes {
    private final Commands commands;
    private final boolean differentiates;
    private final IdentityHashMap<Expression, List<RateDerivative>> derivatives = new IdentityHashMap<>();
    private final List<RateDerivative> ofGuards = new ArrayList<>();
    /** Each is 0 where its command is not enabled. */
    private final List<Expression> all = new ArrayList<>();

    private record RateDerivative(int parameter, Expression value) {}

    private CommandChanges(Commands commands, boolean differentiates) {
        this.commands = commands;
        this.differentiates = differentiates;
    }

    static Changes ownRates(Commands commands) {
        return new CommandChanges(commands, false);
    }

    static Origin derivatives(Commands commands) {
        return Origin.of(constants -> {
            CommandChanges changes = new CommandChanges(commands, true);
            commands.all().forEach(command -> changes.differentiate(command, constants));
            return changes;
        });
    }

    private void differentiate(Commands.Command command, List<String> constants) {
        Function<Expression, List<RateDerivative>> of = expression -> IntStream.range(0, constants.size())
                .boxed()
                .flatMap(i ->
                        expression.derivative(constants.get(i)).map(value -> new RateDerivative(i, value)).stream())
                .toList();
        for (RateDerivative derivative : of.apply(command.guard())) {
            ofGuards.add(derivative);
            all.add(derivative.value());
        }
        command.effects()
                .forEach(expression -> derivatives
                        .computeIfAbsent(expression, of)
                        .forEach(derivative -> all.add(derivative.value().where(command.guard()))));
    }

    @Override
    public void from(double[] state, Sink sink) {
        flag(ofGuards, state, sink);
        commands.actions().forEach(groups -> combine(groups, new ArrayList<>(), state, sink));
    }

    /** A guard or a target that moves with a constant leaves it no derivative. */
    private static void flag(List<RateDerivative> derivatives, double[] state, Sink sink) {
        for (RateDerivative derivative : derivatives) {
            if (derivative.value().at(state) != 0) {
                sink.to(derivative.parameter(), Double.NaN, false, state);
            }
        }
    }

    /** Unlike the walk of {@link Commands}, it takes branches whose rate is 0, since their derivative may not be. */
    private void combine(List<List<Commands.Command>> groups, List<Commands.Branch> taken, double[] state, Sink sink) {
        if (taken.size() == groups.size()) {
            take(taken, state, sink);
            return;
        }
        for (Commands.Command command : groups.get(taken.size())) {
            for (Commands.Branch branch : command.enabledIn(state)) {
                taken.add(branch);
                combine(groups, taken, state, sink);
                taken.removeLast();
            }
        }
    }

    private void take(List<Commands.Branch> taken, double[] state, Sink sink) {
        double[] target = state.clone();
        double rate = rateWithout(-1, taken, state);
        for (Commands.Branch branch : taken) {
            for (Commands.Update update : branch.updates()) {
                target[update.variable()] = rate == 0 ? update.value().at(state) : commands.checked(update, state);
                flag(rate == 0 ? List.of() : derivatives.getOrDefault(update.value(), List.of()), state, sink);
            }
        }
        if (Arrays.equals(target, state)) {
            return;
        }
        if (!differentiates && rate != 0) {
            taken.forEach(branch -> branch.rate().finiteAt(state, commands.names()));
            sink.to(0, rate * commands.share(state), false, target);
        }
        for (int i = 0; i < taken.size(); i++) {
            for (RateDerivative derivative :
                    derivatives.getOrDefault(taken.get(i).rate(), List.of())) {
                double change = derivative.value().at(state) * rateWithout(i, taken, state) * commands.share(state);
                if (change != 0) {
                    boolean valid = rate != 0 || commands.isState(target);
                    sink.to(derivative.parameter(), valid ? change : Double.NaN, rate == 0, valid ? target : state);
                }
            }
        }
    }

    private static double rateWithout(int skipped, List<Commands.Branch> taken, double[] state) {
        double rate = 1;
        for (int i = 0; i < taken.size(); i++) {
            rate *= i == skipped ? 1 : taken.get(i).rate().at(state);
        }
        return rate;
    }

    @Override
    public double steadyAfter(double[] state, int rising) {
        if (!differentiates) {
            return Outlook.settled(commands, state, rising)
                    .filter(Outlook.Settled::steady)
                    .map(settled -> settled.from() - state[rising])
                    .orElse(Double.POSITIVE_INFINITY);
        }
        return all.stream()
                .mapToDouble(derivative -> Piece.lasting(derivative, state, rising)
                        .filter(lasting -> lasting.degree() == 0)
                        .map(Piece.Lasting::after)
                        .orElse(Double.POSITIVE_INFINITY))
                .max()
                .orElse(0);
    }
}
