package qbd.modeling.commands;

import java.util.List;
import qbd.internal.Indexed;
import qbd.internal.StateTable;
import qbd.modeling.expressions.Interval;
import qbd.modeling.expressions.Piece;

/**
 * Finds how far out the drift of one variable of a sparse chain changes its sign, which is where a second mode would lie. The
 * other variables take the values that they have near the start.
 */
final class DriftTurns {
    private static final int NEAR_STATES = 256;
    private static final int MAX_BOUNDS = 4_000;
    private static final double FARTHEST = 1e9;

    private final Commands commands;
    private final int variable;
    private double last;
    private boolean proved = true;

    DriftTurns(Commands commands, int variable) {
        this.commands = commands;
        this.variable = variable;
        StateTable others = new StateTable(commands.variables().size());
        StateTable near = new StateTable(commands.variables().size());
        near.add(commands.start());
        for (int next = 0; next < Math.min(NEAR_STATES, near.size()); next++) {
            int[] state = near.get(next);
            commands.transitions(Indexed.doubles(state), (_, target) -> near.add(Indexed.ints(target)));
            state[variable] = 0;
            others.add(state);
        }
        for (int i = 0; i < others.size(); i++) {
            search(Indexed.doubles(others.get(i)));
        }
    }

    /** The largest value at which the sign changes; 0 if there is none. */
    double last() {
        return last;
    }

    /** False if the bounds were too loose to rule out a change further out. */
    boolean isProved() {
        return proved;
    }

    private void search(double[] state) {
        double end = Math.min(FARTHEST, commands.variables().get(variable).most());
        state[variable] = last;
        boolean steady = false;
        int bounds = 0;
        double sign = 0;
        for (double width = 1; state[variable] <= end && !steady; ) {
            double to = Math.min(end, state[variable] + width - 1);
            Interval drift = drift(state, to);
            boolean clear = drift.most() <= 0 || drift.least() > 0;
            if (++bounds > MAX_BOUNDS) {
                proved &= isLinearAndKeepsItsSign(state, sign, end);
                return;
            }
            if (!clear && width > 1) {
                width = Math.ceil(width / 4);
                continue;
            }
            if (!clear) {
                // The rates overflow, or have no value, so the chain does not go here.
                return;
            }
            double now = drift.most() <= 0 ? -1 : 1;
            last = now == -sign ? Math.max(last, state[variable]) : last;
            sign = now;
            state[variable] = to + 1;
            width = Math.ceil(1.5 * width);
            steady = Integer.bitCount(bounds) == 1 && isPolynomial(state, 0);
        }
    }

    /** Bounds on rates that nearly cancel are loose, but a drift that is linear is known from its ends. */
    private boolean isLinearAndKeepsItsSign(double[] state, double sign, double end) {
        double[] far = state.clone();
        far[variable] = end;
        return isPolynomial(state, 1) && (drift(far, end).most() <= 0) == (sign < 0);
    }

    /** Whether every rate is, from here on, one polynomial of at most this degree. */
    private boolean isPolynomial(double[] state, int degree) {
        return commands.all()
                .allMatch(command -> Piece.of(command.guard(), state, variable).length() == Double.POSITIVE_INFINITY
                        && command.enabledIn(state).stream()
                                .map(branch -> Piece.of(branch.rate(), state, variable))
                                .allMatch(rate -> rate.length() == Double.POSITIVE_INFINITY
                                        && rate.degree() >= 0
                                        && rate.degree() <= degree));
    }

    private Interval drift(double[] state, double to) {
        Interval[] sum = {Interval.ZERO};
        new RateRanges(commands, state, variable, to)
                .forEach((rate, updates) -> sum[0] = sum[0].plus(rate.times(jump(updates, state, to))));
        return sum[0];
    }

    private Interval jump(List<Commands.Update> updates, double[] state, double to) {
        for (Commands.Update update : updates) {
            if (update.variable() == variable) {
                Piece value = Piece.of(update.value(), state, variable);
                double jump = update.value().at(state) - state[variable];
                return value.degree() == 1 && value.coefficients()[1] == 1 && value.length() >= to - state[variable]
                        ? new Interval(jump, jump)
                        : Interval.of(update.value(), state, variable, to).plus(new Interval(-to, -state[variable]));
            }
        }
        return Interval.ZERO;
    }
}
