package qbd.modeling.commands;

import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import qbd.modeling.expressions.Piece;

/**
 * What the expressions prove of one phase's transitions as the level rises.
 *
 * @param transitions the further levels on which it has the same moves
 * @param rates those on which, besides, each rate keeps its formula
 * @param steady whether those formulas are constant
 */
record Outlook(double transitions, double rates, boolean steady) {

    static Outlook of(Commands commands, double[] state, int level) {
        double transitions = Double.POSITIVE_INFINITY;
        double rates = Double.POSITIVE_INFINITY;
        boolean steady = true;
        for (Commands.Command command : commands.all().toList()) {
            transitions = Math.min(
                    transitions, Piece.of(command.guard(), state, level).length());
            for (Commands.Branch branch : command.enabledIn(state)) {
                Piece rate = Piece.of(branch.rate(), state, level);
                transitions = Math.min(transitions, Piece.signLength(branch.rate(), state, level));
                rates = Math.min(rates, rate.length());
                steady &= rate.degree() == 0;
                for (Commands.Update update :
                        branch.rate().at(state) == 0 ? List.<Commands.Update>of() : branch.updates()) {
                    Piece value = Piece.of(update.value(), state, level);
                    boolean same = update.variable() == level
                            ? value.degree() == 1 && value.coefficients()[1] == 1
                            : value.degree() == 0;
                    transitions = Math.min(transitions, same ? value.length() : 0);
                }
            }
        }
        return new Outlook(transitions, Math.min(transitions, rates), steady);
    }

    /** From which value of the level on the transitions stay the same for good, and whether their rates do too. */
    record Settled(double from, boolean steady) {}

    /** Empty if that cannot be proved. */
    static Optional<Settled> settled(Commands commands, double[] state, int level) {
        return settled(commands, state.clone(), level, Outlook::rates)
                .filter(Settled::steady)
                .or(() -> settled(commands, state.clone(), level, Outlook::transitions)
                        .map(found -> new Settled(found.from(), false)));
    }

    private static Optional<Settled> settled(
            Commands commands, double[] state, int level, ToDoubleFunction<Outlook> length) {
        for (int piece = 0; piece < Piece.MAX_PIECES; piece++) {
            Outlook outlook = of(commands, state, level);
            if (length.applyAsDouble(outlook) == Double.POSITIVE_INFINITY) {
                return Optional.of(new Settled(state[level], outlook.steady()));
            }
            state[level] += length.applyAsDouble(outlook) + 1;
        }
        return Optional.empty();
    }
}
