package qbd.analysis.checking;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntPredicate;
import qbd.analysis.walks.Start;
import qbd.internal.Subchain;
import qbd.modeling.expressions.Expression;
import qbd.modeling.expressions.Program;
import qbd.modeling.properties.Formula;

/** The value of a formula in every state of a finite chain. */
final class Checker {
    private static final int MAX_KEPT = 5_000_000;

    final Graph graph;
    final Paths paths;
    private final Set<String> warnings;
    private final IdentityHashMap<Formula.Asked, Subchain.Numbers> solved = new IdentityHashMap<>();

    Checker(Graph graph, Set<String> warnings) {
        this.graph = graph;
        this.warnings = warnings;
        paths = new Paths(graph);
    }

    Answer answer(Formula formula, boolean inAllStates, Optional<Start> start) {
        Optional<Formula.Filter> whole = formula.operators().stream()
                .filter(operator ->
                        formula.expression().isVariable(graph.table.variables()) && operator instanceof Formula.Filter)
                .map(Formula.Filter.class::cast)
                .findFirst();
        if (whole.filter(filter -> filter.kind().equals("range")).isPresent()) {
            BitSet chosen = chosen(whole.get());
            return Answer.over(of(whole.get().value(), chosen), chosen.stream().toArray(), false, graph.size);
        }
        Optional<Formula.Filter> printing = whole.filter(Formula.Filter::prints);
        BitSet listed =
                printing.map(filter -> states(filter.states())).orElse(inAllStates ? graph.all() : new BitSet());
        BitSet wanted = (BitSet) listed.clone();
        wanted.set(0, graph.starts);
        Subchain.Numbers values = of(printing.map(Formula.Filter::value).orElse(formula), wanted);
        Answer answer = Answer.from(start, values, graph.starts, formula.isCondition(), graph.size);
        if (printing.filter(filter -> filter.kind().equals("print")).isPresent()) {
            listed.and(graph.where(state -> values.values()[state] != 0));
        }
        return printing.isEmpty() && !inAllStates
                ? answer
                : answer.with(new Answer.Listing(
                        graph.table,
                        graph.source.origin().chain().stateNames(),
                        listed.cardinality() == graph.size
                                ? graph.inOrder()
                                : graph.table.sorted(listed.stream().toArray()),
                        values));
    }

    private Subchain.Numbers of(Formula formula) {
        return of(formula, graph.all());
    }

    /** The other states get 0, since a formula need have no value where nobody asks for it. */
    private Subchain.Numbers of(Formula formula, BitSet wanted) {
        if (formula.operators().isEmpty()) {
            return Subchain.Numbers.exact(values(formula.expression(), wanted));
        }
        List<Subchain.Numbers> operators = formula.operators().stream()
                .map(operator -> of(operator, wanted))
                .toList();
        double[] variables = new double[graph.table.variables() + operators.size()];
        Subchain.Numbers all = Subchain.Numbers.exact(new double[graph.size]);
        for (int state = wanted.nextSetBit(0); state >= 0; state = wanted.nextSetBit(state + 1)) {
            double[] own = Combination.at(formula, graph.variables(state, variables), operators, state, warnings);
            all.values()[state] = own[0];
            all.errors()[state] = own[1];
        }
        return all;
    }

    private double[] values(Expression expression, BitSet wanted) {
        Program program = Program.of(expression);
        double[] variables = new double[graph.table.variables()];
        double[] values = new double[graph.size];
        for (int state = wanted.nextSetBit(0); state >= 0; state = wanted.nextSetBit(state + 1)) {
            values[state] = program.at(0, graph.variables(state, variables));
            if (Double.isNaN(values[state])) {
                throw Combination.noNumber(expression);
            }
        }
        return values;
    }

    BitSet states(Formula condition) {
        if (condition.expression().isAlways(true)) {
            return graph.all();
        }
        double[] values = of(condition).values();
        return graph.where(state -> values[state] != 0);
    }

    private Subchain.Numbers of(Formula.Operator operator, BitSet wanted) {
        return switch (operator) {
            case Formula.Reference reference -> of(reference.formula(), wanted);
            case Formula.Filter filter -> filtered(filter);
            case Formula.Query query
            when Outcomes.decide(query) -> {
                Outcomes outcomes = outcomes(query.asked(), new BitSet(), false);
                yield truths(state -> outcomes.meets(query.threshold().orElseThrow(), state));
            }
            case Formula.Query query -> {
                Subchain.Numbers found = solved(query.asked());
                yield query.threshold()
                        .map(threshold -> truths(state -> wanted.get(state)
                                && Combination.meets(
                                        threshold, found.values()[state], found.errors()[state], warnings)))
                        .orElse(found);
            }
        };
    }

    private Subchain.Numbers truths(IntPredicate holds) {
        return Subchain.Numbers.exact(paths.ones(graph.where(holds)));
    }

    /** A property that others name is solved once. Only the last few are kept, as each has a number for every state. */
    private Subchain.Numbers solved(Formula.Asked asked) {
        Subchain.Numbers found = solved.get(asked);
        if (found == null) {
            found = of(asked, new BitSet());
            if ((long) solved.size() * graph.size > MAX_KEPT) {
                solved.clear();
            }
            solved.put(asked, found);
        }
        return found;
    }

    /** See {@link Outcomes#ofUntil} for the cut. */
    Outcomes outcomes(Formula.Asked asked, BitSet cut, boolean hopeful) {
        return switch (asked) {
            case Formula.Next next -> Outcomes.ofNext(graph, paths, states(next.goal()));
            case Formula.Until until ->
                Outcomes.ofUntil(graph, until, states(until.hold()), states(until.goal()), cut, hopeful);
            case Formula.Complement complement ->
                outcomes(complement.path(), cut, hopeful).swapped();
            case Formula.LongRun mean -> Outcomes.ofLongRun(graph, states(mean.value()));
            default -> throw new IllegalArgumentException("no probability: " + asked);
        };
    }

    /** A reward that is accumulated until a goal stops at the cut too. */
    Subchain.Numbers of(Formula.Asked asked, BitSet cut) {
        return switch (asked) {
            case Formula.Next next -> paths.next(states(next.goal()));
            case Formula.Until until ->
                paths.until(states(until.hold()), states(until.goal()), until.weak(), until.from(), until.to());
            case Formula.Complement complement -> {
                Subchain.Numbers found = of(complement.path(), cut);
                Arrays.setAll(found.errors(), i -> found.errors()[i] + Math.ulp(found.values()[i]));
                Arrays.setAll(found.values(), i -> 1 - found.values()[i]);
                yield found;
            }
            case Formula.LongRun mean -> paths.endings.longRun(finite(mean.value()));
            case Formula.RewardUntil reward -> paths.accumulatedUntil(rates(reward.rate()), ends(reward.goal(), cut));
            case Formula.VarianceUntil variance -> paths.varianceUntil(ends(variance.goal(), cut));
            case Formula.RewardWithin reward when reward.time() == Double.POSITIVE_INFINITY -> inAll(reward.rate());
            case Formula.RewardWithin reward ->
                bySign(
                        reward.rate(),
                        rates -> paths.evolved(graph.all(), rates, Subchain.Flow.INTEGRAL, reward.time()));
            case Formula.InstantReward reward ->
                bySign(
                        reward.rate(),
                        rates -> paths.evolved(graph.all(), rates, Subchain.Flow.BACKWARD, reward.time()));
        };
    }

    private BitSet ends(Formula goal, BitSet cut) {
        BitSet ends = states(goal);
        ends.or(cut);
        return ends;
    }

    /** Gains and losses are worked out apart, so that each keeps its digits. */
    private Subchain.Numbers bySign(Expression rate, Function<double[], Subchain.Numbers> value) {
        double[] rates = rates(rate);
        Subchain.Numbers gained =
                value.apply(Arrays.stream(rates).map(each -> Math.max(0, each)).toArray());
        return Arrays.stream(rates).allMatch(each -> each >= 0)
                ? gained
                : gained.less(value.apply(
                        Arrays.stream(rates).map(each -> Math.max(0, -each)).toArray()));
    }

    private Subchain.Numbers inAll(Expression rate) {
        Subchain.Numbers total = bySign(rate, paths::accumulatedInAll);
        if (Arrays.stream(total.values()).anyMatch(Double::isNaN)) {
            throw rate.place()
                    .fault("both gains and losses go on for ever, so the reward has no total; ask for S, or for C<=T");
        }
        return total;
    }

    private double[] finite(Formula formula) {
        double[] values = of(formula).values();
        for (int state = 0; state < values.length; state++) {
            if (!Double.isFinite(values[state])) {
                throw formula.expression()
                        .place()
                        .fault("the reward is " + values[state] + " where " + graph.describe(state)
                                + "; it must be finite");
            }
        }
        return values;
    }

    private double[] rates(Expression rate) {
        return finite(new Formula(rate, List.of()));
    }

    private BitSet chosen(Formula.Filter filter) {
        BitSet states = states(filter.states());
        if (states.isEmpty() || (filter.kind().equals("state") && states.cardinality() > 1)) {
            throw filter.place()
                    .fault("the filter's condition holds in " + states.cardinality() + " states, but " + filter.kind()
                            + " needs " + (filter.kind().equals("state") ? "just" : "at least") + " one");
        }
        return states;
    }

    private Subchain.Numbers filtered(Formula.Filter filter) {
        if (filter.prints()) {
            throw filter.place().fault("a filter that prints must be the whole property");
        }
        BitSet chosen = chosen(filter);
        int[] states = chosen.stream().toArray();
        Subchain.Numbers all = of(filter.value(), chosen);
        DoubleSummaryStatistics values =
                Arrays.stream(states).mapToDouble(state -> all.values()[state]).summaryStatistics();
        DoubleSummaryStatistics errors =
                Arrays.stream(states).mapToDouble(state -> all.errors()[state]).summaryStatistics();
        Comparator<Integer> order =
                switch (filter.kind()) {
                    case "min", "argmin" -> Comparator.comparingDouble(state -> all.values()[state]);
                    case "max", "argmax" -> Comparator.comparingDouble(state -> -all.values()[state]);
                    default -> Comparator.comparing(graph.table::get, Arrays::compare);
                };
        int first = Arrays.stream(states).boxed().min(order).orElse(0);
        return switch (filter.kind()) {
            case "count", "sum" -> everywhere(values.getSum(), errors.getSum());
            case "avg" -> everywhere(values.getAverage(), errors.getAverage());
            case "forall" -> everywhere(values.getMin() > 0 ? 1 : 0, 0);
            case "exists" -> everywhere(values.getMax() > 0 ? 1 : 0, 0);
            case "range" -> throw filter.place().fault("a range is no number to go on with; use min or max");
            case "argmin", "argmax" ->
                Subchain.Numbers.exact(paths.ones(graph.where(state -> Arrays.binarySearch(states, state) >= 0
                        && (all.values()[state] == all.values()[first]
                                || Math.abs(all.values()[state] - all.values()[first])
                                        <= all.errors()[state] + all.errors()[first]))));
            default -> everywhere(all.values()[first], all.errors()[first]);
        };
    }

    private Subchain.Numbers everywhere(double value, double error) {
        Subchain.Numbers all = Subchain.Numbers.exact(new double[graph.size]);
        Arrays.fill(all.values(), value);
        Arrays.fill(all.errors(), error);
        return all;
    }
}
