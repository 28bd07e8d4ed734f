package qbd.modeling.commands;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import qbd.internal.Lists;
import qbd.modeling.expressions.Interval;

/** The transitions that a state may have while one variable runs from its value there up to another. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record RateRanges(Commands commands, double[] state, int variable, double to) {
    /** Gives the bounds on each transition's rate, with its updates. */
    void forEach(BiConsumer<Interval, List<Commands.Update>> sink) {
        commands.actions().forEach(groups -> combine(groups, Interval.ONE, new ArrayList<>(), sink));
    }

    private void combine(
            List<List<Commands.Command>> groups,
            Interval rate,
            List<Commands.Update> updates,
            BiConsumer<Interval, List<Commands.Update>> sink) {
        if (rate.isZero()) {
            return;
        }
        if (groups.isEmpty()) {
            sink.accept(new Interval(Math.max(0, rate.least()), Math.max(0, rate.most())), updates);
            return;
        }
        for (Commands.Command command : groups.getFirst()) {
            Interval enabled = rate.times(Interval.of(command.guard(), state, variable, to));
            for (Commands.Branch branch : enabled.isZero() ? List.<Commands.Branch>of() : command.branches()) {
                combine(
                        groups.subList(1, groups.size()),
                        enabled.times(Interval.of(branch.rate(), state, variable, to)),
                        Lists.concat(updates, branch.updates()),
                        sink);
            }
        }
    }

    /** Where the updates lead from the start of the range. */
    double[] target(List<Commands.Update> updates) {
        double[] target = state.clone();
        updates.forEach(update -> target[update.variable()] = update.value().at(state));
        return target;
    }
}
