package qbd.modeling.commands;

import qbd.InvalidInputException;
import qbd.NotSolvedException;
import qbd.SparseChain;
import qbd.internal.Text;
import qbd.modeling.commands.RuleTable.Group;
import qbd.modeling.commands.RuleTable.Rule;
import qbd.modeling.commands.RuleTable.Step;
import qbd.modeling.expressions.Program;

/** Lists the transitions of one state after another, for one thread. */
final class Walk implements SparseChain.Moves {
    /** PRISM lets a sum of probabilities miss 1 by so much. */
    private static final double ROUNDED = 1e-5;

    /** What 1 - p - q leaves of 0 may have either sign. */
    private static final double CANCELLED = 1e-14;

    private final Commands commands;
    private final Group[][] actions;
    private final Rule[] rules;
    private final Program program;
    private final Commands.Variable[] variables;
    private final long[] enabled;
    private final double[] state;
    private final double[] target;
    private final int[] wholeTarget;

    /** The branches that are taken together, and their rates. */
    private final Step[] taken;

    private final double[] rates;

    Walk(RuleTable table) {
        commands = table.commands;
        actions = table.actions;
        rules = table.rules.toArray(Rule[]::new);
        program = table.program;
        variables = commands.variables().toArray(Commands.Variable[]::new);
        enabled = new long[Math.ceilDiv(rules.length, Long.SIZE)];
        state = new double[variables.length];
        target = new double[variables.length];
        wholeTarget = new int[variables.length];
        int modules = 0;
        for (Group[] action : actions) {
            modules = Math.max(modules, action.length);
        }
        taken = new Step[modules];
        rates = new double[modules];
    }

    @Override
    public void from(int[] whole, SparseChain.Sink sink) {
        for (int i = 0; i < state.length; i++) {
            state[i] = whole[i];
            wholeTarget[i] = whole[i];
        }
        walk(new Commands.Sink() {
            @Override
            public void to(double rate, double[] target) {
                sink.to(rate, wholeTarget);
            }

            @Override
            public void beyondWhole(Commands.Variable variable) {
                throw new NotSolvedException(
                        variable.name() + " passes the limit of " + Integer.MAX_VALUE + " in a sparse chain");
            }
        });
    }

    /** Every transition that changes the state at a rate other than 0. */
    void from(double[] given, Commands.Sink sink) {
        System.arraycopy(given, 0, state, 0, state.length);
        walk(sink);
    }

    /** What every rate in a state is multiplied by. */
    double share(double[] given) {
        System.arraycopy(given, 0, state, 0, state.length);
        return prepare();
    }

    private double prepare() {
        for (int word = 0; word < enabled.length; word++) {
            enabled[word] = program.holding(word, state);
        }
        double choices = 0;
        for (int a = 0; commands.discrete() && a < actions.length; a++) {
            choices += ways(actions[a]);
        }
        return 1 / Math.max(1, choices);
    }

    private double ways(Group[] action) {
        double ways = 1;
        for (int k = 0; k < action.length && ways > 0; k++) {
            int count = 0;
            for (int rule = next(action[k].from(), action[k]); rule >= 0; rule = next(rule + 1, action[k])) {
                count++;
            }
            ways *= count;
        }
        return ways;
    }

    /** The first rule of a group, from this one on, that is enabled; or −1. */
    private int next(int from, Group group) {
        for (int rule = from; rule < group.to(); ) {
            long bits = enabled[rule >> 6] >>> rule;
            if (bits == 0) {
                rule = (rule | (Long.SIZE - 1)) + 1;
                continue;
            }
            rule += Long.numberOfTrailingZeros(bits);
            if (rule < group.to() && (rules[rule].lateGuard() < 0 || program.at(rules[rule].lateGuard(), state) != 0)) {
                return rule;
            }
            rule++;
        }
        return -1;
    }

    private void walk(Commands.Sink sink) {
        double share = prepare();
        System.arraycopy(state, 0, target, 0, state.length);
        for (Group[] action : actions) {
            int first = next(action[0].from(), action[0]);
            if (first >= 0) {
                combine(action, 0, first, share, sink);
            }
        }
    }

    private void combine(Group[] action, int module, int first, double rate, Commands.Sink sink) {
        boolean last = module + 1 == action.length;
        for (int rule = first; rule >= 0; rule = next(rule + 1, action[module])) {
            double sum = commands.discrete() ? total(rules[rule]) : 1;
            int partner = last ? 0 : next(action[module + 1].from(), action[module + 1]);
            if (partner < 0) {
                continue;
            }
            for (Step branch : rules[rule].branches()) {
                double own = program.at(branch.rate(), state);
                taken[module] = branch;
                rates[module] = own;
                if (own != 0 && last) {
                    take(action.length, rate * own / sum, sink);
                } else if (own != 0) {
                    combine(action, module + 1, partner, rate * own / sum, sink);
                }
            }
        }
    }

    private double total(Rule rule) {
        double sum = 0;
        for (Step branch : rule.branches()) {
            double probability = program.at(branch.rate(), state);
            if (probability < -CANCELLED) {
                throw faultOfRate(branch, "the probability is ", probability, "; it must not be negative");
            }
            sum += probability;
        }
        if (!(Math.abs(sum - 1) <= ROUNDED)) {
            throw rule.command()
                    .guard()
                    .place()
                    .fault("where " + commands.describe(state) + ", the probabilities of this command add up to "
                            + Text.number(sum, 9) + ", not to 1");
        }
        return sum;
    }

    private InvalidInputException faultOfRate(Step branch, String what, double value, String rule) {
        return branch.branch()
                .rate()
                .place()
                .fault(what + Text.number(value, 9) + " where " + commands.describe(state) + rule);
    }

    private void take(int modules, double rate, Commands.Sink sink) {
        boolean moved = false;
        for (int module = modules - 1; module >= 0; module--) {
            moved |= update(taken[module], sink);
        }
        for (int module = modules - 1; moved && module >= 0; module--) {
            if (!(rates[module] > 0 && rate < Double.POSITIVE_INFINITY)) {
                throw faultOfRate(
                        taken[module], "the rate is ", rates[module], "; a rate must be finite, and not negative");
            }
        }
        if (moved) {
            sink.to(rate, target);
        }
        for (int module = 0; moved && module < modules; module++) {
            for (int variable : taken[module].variables()) {
                target[variable] = state[variable];
                wholeTarget[variable] = (int) state[variable];
            }
        }
    }

    /** Says whether it changes anything. */
    private boolean update(Step branch, Commands.Sink sink) {
        boolean moved = false;
        for (int k = 0; k < branch.variables().length; k++) {
            int variable = branch.variables()[k];
            double value = program.at(branch.rate() + 1 + k, state);
            if (!variables[variable].admits(value)) {
                throw commands.outOfRange(branch.branch().updates().get(k), state, value);
            }
            target[variable] = value;
            wholeTarget[variable] = (int) value;
            if (wholeTarget[variable] != value) {
                sink.beyondWhole(variables[variable]);
            }
            moved |= value != state[variable];
        }
        return moved;
    }
}
