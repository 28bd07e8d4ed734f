package qbd.analysis.checking;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import qbd.internal.Indexed;
import qbd.internal.Subchain;
import qbd.modeling.expressions.Expression;

/** The probabilities of paths, and the rewards along them, from each state of a finite chain. */
final class Paths {
    private static final double BELOW_ONE = Math.nextDown(1.0);

    private final Graph graph;
    private final boolean discrete;
    final Endings endings;

    Paths(Graph graph) {
        this.graph = graph;
        discrete = graph.chain.isDiscrete();
        endings = new Endings(graph);
    }

    double[] ones(BitSet states) {
        double[] ones = new double[graph.size];
        states.stream().forEach(state -> ones[state] = 1);
        return ones;
    }

    /** A transition that stays counts as a step, and a state without any stays. */
    Subchain.Numbers next(BitSet goal) {
        double[] ones = ones(goal);
        Optional<Expression> all = graph.source.origin().chain().allRates().map(Supplier::get);
        double[] variables = new double[graph.table.variables()];
        double[] values = new double[graph.size];
        for (int state = 0; state < values.length; state++) {
            double leaving = graph.exits[state];
            double total = discrete ? 1 : all.isPresent() ? all.get().at(graph.variables(state, variables)) : leaving;
            double staying = total - leaving > 1e-14 * total ? total - leaving : 0;
            values[state] = leaving == 0
                    ? ones[state]
                    : Math.min(1, (graph.transitions.times(state, ones) + staying * ones[state]) / (leaving + staying));
        }
        return new Subchain.Numbers(
                values, Arrays.stream(values).map(value -> 1e-15 * value).toArray());
    }

    Subchain.Numbers until(BitSet hold, BitSet goal, boolean weak, double from, double to) {
        Subchain.Numbers later =
                to == Double.POSITIVE_INFINITY ? ever(hold, goal, weak) : within(hold, goal, weak, to - from);
        if (from == 0) {
            return later;
        }
        BitSet before = weak ? graph.all() : hold;
        if (discrete) {
            // The condition need not hold any more at the step at which the interval starts.
            later = new Subchain.Numbers(step(later.values()), step(later.errors()));
        }
        Subchain.Numbers found = evolved(before, later.values(), Subchain.Flow.BACKWARD, discrete ? from - 1 : from);
        if (Arrays.stream(later.errors()).anyMatch(error -> error > 0)) {
            double[] values = later.values();
            double[] errors = later.errors();
            // Either bound holds: the largest error, or the largest share of a value.
            double most = Arrays.stream(errors).max().orElseThrow();
            double share = Indexed.max(graph.size, i -> errors[i] == 0 ? 0 : errors[i] / values[i]);
            Arrays.setAll(
                    found.errors(),
                    i -> found.errors()[i] + (share < 1 ? Math.min(most, share * found.values()[i]) : most));
        }
        Arrays.setAll(found.values(), i -> Math.min(1, found.values()[i]));
        return found;
    }

    private double[] step(double[] values) {
        return Indexed.doubles(graph.size, i -> graph.transitions.times(i, values) + graph.staying(i) * values[i]);
    }

    /** Which values are 0 and which are 1 follows from the transitions alone, so no rounding decides that. */
    private Subchain.Numbers ever(BitSet hold, BitSet given, boolean weak) {
        BitSet going = graph.where(state -> hold.get(state) && !given.get(state));
        BitSet goal = given;
        if (weak) {
            goal = graph.reaching(graph.where(state -> !hold.get(state) && !given.get(state)), going);
            goal.flip(0, graph.size);
            going.andNot(goal);
        }
        BitSet may = graph.reaching(goal, going);
        BitSet mayFail = graph.reaching(graph.where(state -> !may.get(state)), going);
        BitSet free = graph.where(state -> may.get(state) && mayFail.get(state));
        return strictly(
                free,
                endings.accumulated(
                        free,
                        new double[graph.size],
                        Subchain.Numbers.exact(ones(graph.where(state -> !mayFail.get(state)))),
                        false));
    }

    private static Subchain.Numbers strictly(BitSet between, Subchain.Numbers found) {
        between.stream()
                .forEach(state ->
                        found.values()[state] = Math.clamp(found.values()[state], Double.MIN_VALUE, BELOW_ONE));
        return found;
    }

    private Subchain.Numbers within(BitSet hold, BitSet goal, boolean weak, double time) {
        BitSet going = graph.where(state -> hold.get(state) && !goal.get(state));
        if (time == 0) {
            return Subchain.Numbers.exact(ones(graph.where(state -> goal.get(state) || (weak && hold.get(state)))));
        }
        // States that can only succeed, or only fail, need no steps.
        BitSet free = graph.reaching(weak ? graph.where(state -> !hold.get(state) && !goal.get(state)) : goal, going);
        free.and(going);
        double[] won = ones(graph.where(state -> goal.get(state) || (weak && going.get(state) && !free.get(state))));
        Subchain.Numbers found = evolved(free, graph.transitions.multiply(won), Subchain.Flow.INTEGRAL, time);
        Subchain.Numbers stayed = evolved(weak ? free : new BitSet(), ones(free), Subchain.Flow.BACKWARD, time);
        for (int state = 0; state < graph.size; state++) {
            found.values()[state] = Math.min(1, found.values()[state] + stayed.values()[state] + won[state]);
            found.errors()[state] += stayed.errors()[state];
        }
        return discrete ? found : strictly(free, found);
    }

    /** The states outside get 0, and so do those inside that can come to no other value. */
    Subchain.Numbers evolved(BitSet inside, double[] values, Subchain.Flow flow, double time) {
        int[] members = graph.reaching(graph.where(state -> inside.get(state) && values[state] != 0), inside).stream()
                .toArray();
        Subchain.Numbers all = Subchain.Numbers.exact(new double[graph.size]);
        if (members.length > 0) {
            Subchain.Evolved found = graph.engine.evolve(
                    graph.part(members),
                    Arrays.stream(members).mapToDouble(state -> values[state]).toArray(),
                    flow,
                    time,
                    discrete,
                    0);
            for (int i = 0; i < members.length; i++) {
                all.values()[members[i]] = found.values()[i];
                all.errors()[members[i]] = found.relative() * found.values()[i] + (time == 0 ? 0 : found.absolute());
            }
        }
        return all;
    }

    /** Infinite unless the goal is sure to come. */
    Subchain.Numbers accumulatedUntil(double[] rates, BitSet goal) {
        BitSet going = graph.where(state -> !goal.get(state));
        BitSet may = graph.reaching(goal, going);
        return accumulated(rates, going, graph.reaching(graph.where(state -> !may.get(state)), going));
    }

    /**
     * That of the time until the goal, and infinite where its mean is. Each transition adds the square of what it changes in
     * the expected end, so nothing cancels as it would in the second moment.
     */
    Subchain.Numbers varianceUntil(BitSet goal) {
        Subchain.Numbers mean = accumulatedUntil(ones(graph.all()), goal);
        double[] times = mean.values();
        BitSet endless = graph.where(state -> times[state] == Double.POSITIVE_INFINITY);
        BitSet free = graph.where(state -> !goal.get(state) && !endless.get(state));
        double step = discrete ? 1 : 0;
        double[] squares = new double[graph.size];
        double[] doubts = new double[graph.size];
        free.stream().forEach(state -> {
            squares[state] = step * graph.staying(state);
            graph.transitions.row(state, (target, rate) -> {
                double change = Math.abs(times[target] - times[state] + step);
                double doubt = mean.errors()[target] + mean.errors()[state];
                squares[state] += rate * change * change;
                doubts[state] += rate * doubt * (2 * change + doubt);
            });
        });
        Subchain.Numbers variance = accumulated(squares, free, endless);
        double[] passedOn = accumulated(doubts, free, new BitSet()).values();
        Arrays.setAll(variance.errors(), state -> variance.errors()[state] + passedOn[state]);
        return variance;
    }

    /** For each of some states without transitions, the probability that the start has come to it by this time. */
    Subchain.Evolved arrivals(BitSet ends, double time) {
        BitSet before = graph.reaching(ends, graph.all());
        double[] arrived = new double[graph.size];
        if (!before.get(0)) {
            return new Subchain.Evolved(arrived, 0, 0, 0, 0);
        }
        if (time < Double.POSITIVE_INFINITY) {
            int[] members = before.stream().toArray();
            double[] start = new double[members.length];
            start[0] = 1;
            Subchain.Evolved found =
                    graph.engine.evolve(graph.part(members), start, Subchain.Flow.FORWARD, time, discrete, 0);
            IntStream.range(0, members.length)
                    .filter(i -> ends.get(members[i]))
                    .forEach(i -> arrived[members[i]] = found.values()[i]);
            return new Subchain.Evolved(arrived, found.relative(), found.absolute(), found.steps(), 0);
        }
        double[] start = new double[graph.size];
        start[0] = 1;
        before.andNot(ends);
        Subchain.Numbers stays =
                endings.accumulated(before, start, Subchain.Numbers.exact(new double[graph.size]), true);
        ends.stream().forEach(state -> arrived[state] = graph.reversed().times(state, stays.values()));
        double doubt = ends.stream()
                .mapToDouble(state -> graph.reversed().times(state, stays.errors()))
                .sum();
        return new Subchain.Evolved(arrived, 0, doubt, 0, 0);
    }

    /** Infinite if the chain can end where it goes on accumulating. */
    Subchain.Numbers accumulatedInAll(double[] rates) {
        BitSet passing = endings.passing();
        return accumulated(
                rates,
                passing,
                graph.reaching(graph.where(state -> !passing.get(state) && rates[state] > 0), graph.all()));
    }

    private Subchain.Numbers accumulated(double[] rates, BitSet going, BitSet endless) {
        Subchain.Numbers found = endings.accumulated(
                graph.where(state -> going.get(state) && !endless.get(state)),
                rates,
                Subchain.Numbers.exact(new double[graph.size]),
                false);
        endless.stream().forEach(state -> found.values()[state] = Double.POSITIVE_INFINITY);
        return found;
    }
}
