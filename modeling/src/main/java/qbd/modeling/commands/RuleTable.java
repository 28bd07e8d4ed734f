package qbd.modeling.commands;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import qbd.SparseChain;
import qbd.internal.Indexed;
import qbd.internal.Rules;
import qbd.internal.StateTable;
import qbd.modeling.expressions.Expression;
import qbd.modeling.expressions.Program;

/** {@link Commands} in numbered form, whose expressions are those of one {@link Program}. The guards come first in that. */
final class RuleTable implements Rules {
    /** The values that a variable without a range is expected to take from its start on. */
    private static final int EXPECTED_RANGE = 1023;

    final Commands commands;

    /** For each action, the commands of each module that takes part. */
    final Group[][] actions;

    final List<Rule> rules = new ArrayList<>();
    final Program program;
    private final List<Expression> expressions = new ArrayList<>();

    /** The rules from one number up to another. */
    record Group(int from, int to) {}

    /** @param lateGuard the index of a guard that may fail, and so is tested only where it matters; or −1 */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Rule(Commands.Command command, int lateGuard, Step[] branches) {}

    /** A branch, with the index of its rate. Those of its updates follow. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Step(Commands.Branch branch, int rate, int[] variables) {}

    RuleTable(Commands commands) {
        this.commands = commands;
        List<Commands.Command> all = new ArrayList<>();
        IdentityHashMap<List<Commands.Command>, Group> groups = new IdentityHashMap<>();
        actions = commands.actions().stream()
                .map(action -> action.stream()
                        .map(group -> groups.computeIfAbsent(group, _ -> {
                            all.addAll(group);
                            return new Group(all.size() - group.size(), all.size());
                        }))
                        .toArray(Group[]::new))
                .toArray(Group[][]::new);
        for (Commands.Command command : all) {
            Expression guard = command.guard();
            indexOf(guard.mayFail() ? Expression.truth(true, guard.place()) : guard);
        }
        for (Commands.Command command : all) {
            rules.add(new Rule(
                    command,
                    command.guard().mayFail() ? indexOf(command.guard()) : -1,
                    command.branches().stream().map(this::step).toArray(Step[]::new)));
        }
        program = new Program(expressions, all.size());
    }

    private int indexOf(Expression added) {
        expressions.add(added);
        return expressions.size() - 1;
    }

    private Step step(Commands.Branch branch) {
        int rate = indexOf(branch.rate());
        branch.updates().forEach(update -> indexOf(update.value()));
        return new Step(
                branch,
                rate,
                branch.updates().stream().mapToInt(Commands.Update::variable).toArray());
    }

    @Override
    public SparseChain.Moves forOneThread() {
        return new Walk(this);
    }

    @Override
    public StateTable newTable() {
        List<Commands.Variable> variables = commands.variables();
        int[] least = variables.stream()
                .mapToInt(each -> each.isBounded() ? (int) each.least() : Math.min(0, each.start()))
                .toArray();
        return new StateTable(
                least,
                Indexed.ints(
                        least.length,
                        v -> variables.get(v).isBounded()
                                ? (int) variables.get(v).most()
                                : least[v] + EXPECTED_RANGE));
    }
}
