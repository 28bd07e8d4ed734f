package qbd.analysis.walks;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.numbers.core.Sum;
import org.jspecify.annotations.Nullable;
import qbd.InvalidInputException;
import qbd.NoStationaryDistributionException;
import qbd.NotSolvedException;
import qbd.Options;
import qbd.Solver;
import qbd.Stationary;
import qbd.analysis.means.Mean;
import qbd.internal.CsrMatrix;
import qbd.internal.Engine;
import qbd.internal.Indexed;
import qbd.internal.Interruption;
import qbd.internal.StateTable;
import qbd.internal.Subchain;
import qbd.internal.Text;

/**
 * The distribution over time, on the states around those that have any weight. Time goes in slices, and one is done
 * again on more states if too much left them, so the chain may be infinite and its rates may grow without bound. All
 * that is dropped counts towards the error.
 */
public final class TimeSlices {
    private static final double TOLERANCE = 1e-12;
    private static final double WORST_ERROR = 1e-6;
    private static final int FIRST_REACH = 32;
    private static final int FEW_STATES = 4_000;
    private static final int MAX_STEPS = 50_000_000;
    /** After so many multiply-adds it is worth asking whether the distribution has settled. */
    private static final double WORTH_SOLVING = 2e7;

    private final StateSpace space;
    private final Options options;
    private final boolean discrete;
    private final StateTable table;
    private final Solver solver;
    private final Engine engine;
    private final double negligible;
    private final List<@Nullable Open> explored = new ArrayList<>();
    private final boolean summing;
    private double[] p;
    private double[] spent = {};
    private double now;
    private double error;
    private double slice = Double.NaN;
    private double longestSlice;
    private int reach = FIRST_REACH;
    private @Nullable Region region;
    private boolean implicit;
    private double implicitStep;
    private boolean overloaded;
    private boolean cramped;
    private long steps;
    private double work;
    private boolean asked;
    private @Nullable Stationary pi;
    private boolean settled;

    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Open(double[] rates, int[] targets, double total) {}

    /** Hears of a state of a model with blocks. */
    public interface Visitor {
        void at(long level, int phase, double weight);
    }

    /** @param summing whether it keeps the time spent in each state, for which it takes no implicit steps */
    public TimeSlices(StateSpace space, Start start, boolean summing, Solver solver) {
        this.space = space;
        this.summing = summing;
        this.solver = solver;
        options = solver.options();
        discrete = space.source.model().isDiscrete();
        negligible = 1e-10 * options.tolerance().orElse(TOLERANCE);
        table = new StateTable(space.start().length);
        p = new double[start.states().size()];
        start.states().forEach((state, share) -> p[table.add(space.key(Start.variables(state)))] = share);
        error = start.error();
        engine = solver.engineFor(1);
    }

    public String method() {
        return implicit ? "uniformisation and implicit steps" : "uniformisation";
    }

    public long steps() {
        return steps;
    }

    public int states() {
        return table.size();
    }

    /** Starts with the slices that suited a run like this one. */
    public TimeSlices pacedLike(TimeSlices other) {
        slice = other.longestSlice > 0 ? other.longestSlice : Double.NaN;
        reach = other.reach;
        return this;
    }

    /** The times must not fall from one call to the next. */
    public Tally at(double time, Collection<Mean> means, boolean withStates) {
        goTo(time);
        return tally(p, 1, means, withStates);
    }

    /** The means over all the time so far. */
    public Tally averages(Collection<Mean> means) {
        return tally(spent, now, means, false);
    }

    private Tally tally(double[] weights, double total, Collection<Mean> means, boolean withStates) {
        Tally tally = new Tally(space, means, withStates);
        for (int i = 0; i < weights.length; i++) {
            tally.add(table.get(i), Math.min(1, weights[i] / total));
        }
        return tally;
    }

    /** A bound on the sum of the errors of all states' probabilities. */
    public double error() {
        return Math.max(error, Math.abs(1 - Sum.of(p).getAsDouble()));
    }

    /** The distribution now, for another run to go on from. */
    public Start distribution() {
        Map<List<Long>, Double> states = new LinkedHashMap<>();
        for (int i = 0; i < p.length; i++) {
            if (p[i] > negligible) {
                states.put(Start.values(space.variables(table.get(i))), p[i]);
            }
        }
        return new Start("", states, error() + negligible * (p.length - states.size()));
    }

    /** Each state with its probability now, or with the time spent in it so far. */
    public void forEach(boolean soFar, Visitor visitor) {
        double[] weights = soFar ? spent : p;
        for (int i = 0; i < weights.length; i++) {
            if (weights[i] > 0) {
                int[] key = table.get(i);
                visitor.at(space.level(key), space.phase(key), weights[i]);
            }
        }
    }

    public void goTo(double time) {
        if (!(time >= now && time < Double.POSITIVE_INFINITY) || (discrete && time != Math.rint(time))) {
            throw new InvalidInputException("a time must be finite and at least 0"
                    + (discrete ? ", and a whole number of steps" : "") + ", not " + time);
        }
        while (now < time && !settled) {
            advance(time);
        }
        spent = Arrays.copyOf(spent, summing ? table.size() : 0);
        for (int i = 0; i < p.length && summing; i++) {
            spent[i] += (time - now) * p[i];
        }
        now = time;
        if (!(error <= Math.max(WORST_ERROR, 100 * options.tolerance().orElse(0)))) {
            throw new NotSolvedException("uniformisation lost its accuracy: the error may be " + Text.number(error, 2)
                    + ". Try a smaller tolerance");
        }
    }

    private Open open(int state) {
        while (explored.size() <= state) {
            explored.add(null);
        }
        Open found = explored.get(state);
        if (found == null) {
            int[] key = table.get(state);
            StateSpace.Row row = space.row(key);
            found = new Open(
                    row.rates(),
                    Indexed.ints(row.rates().length, transition -> table.add(row.target(key, transition))),
                    row.total());
            StateSpace.requireRoom(table.size(), options);
            explored.set(state, found);
        }
        return found;
    }

    /** Some states, and after them one that stands for all others, unless none can be reached. */
    private record Region(Subchain chain, int support, boolean closed, double rate) {}

    private Region region() {
        int[] place = new int[table.size()];
        List<Integer> members = IntStream.range(0, p.length)
                .filter(i -> p[i] > negligible)
                .boxed()
                .collect(Collectors.toCollection(ArrayList::new));
        int support = members.size();
        for (int i = 0; i < support; i++) {
            place[members.get(i)] = i + 1;
        }
        int inside = 0;
        for (int hops = 0;
                hops < reach && inside < members.size() && (hops < 2 || inside < 2 * support + FEW_STATES);
                hops++) {
            for (int end = members.size(); inside < end; inside++) {
                int[] targets = open(members.get(inside)).targets();
                place = place.length < table.size() ? Arrays.copyOf(place, 2 * table.size()) : place;
                for (int target : targets) {
                    if (place[target] == 0) {
                        members.add(target);
                        place[target] = members.size();
                    }
                }
            }
        }
        boolean closed = inside == members.size();
        int size = closed ? inside : inside + 1;
        CsrMatrix.Builder transitions = new CsrMatrix.Builder(size, size);
        double rate = 0;
        for (int i = 0; i < inside; i++) {
            Open state = open(members.get(i));
            rate = Math.max(rate, state.total());
            for (int transition = 0; transition < state.rates().length; transition++) {
                transitions.add(i, Math.min(inside, place[state.targets()[transition]] - 1), state.rates()[transition]);
            }
        }
        return new Region(
                new Subchain(
                        table,
                        members.stream().limit(size).mapToInt(i -> i).toArray(),
                        transitions.build(),
                        new double[size]),
                support,
                closed,
                discrete ? 1 : rate);
    }

    /** Tries one slice. */
    private void advance(double time) {
        boolean fresh = region == null;
        Region around = region != null ? region : region();
        region = around;
        int[] members = around.chain().members();
        slice = Double.isNaN(slice) ? 4 / around.rate() : slice;
        // A large region goes in slices even if it is closed, since it may settle or shrink between them.
        double length = Math.min(
                time - now,
                around.closed() && members.length < FEW_STATES
                        ? Double.POSITIVE_INFINITY
                        : discrete ? Math.ceil(slice) : slice);
        int last = members.length - 1;
        double[] start = IntStream.rangeClosed(0, last)
                .mapToDouble(i -> members[i] < p.length && (i < last || around.closed()) ? p[members[i]] : 0)
                .toArray();
        if (steps >= options.maxIterations().orElse(MAX_STEPS)) {
            throw tooLong();
        }
        Subchain.Evolved found = engine.evolve(
                around.chain(),
                start,
                summing ? Subchain.Flow.FORWARD_SUMMING : Subchain.Flow.FORWARD,
                length,
                discrete,
                implicitStep);
        steps += found.steps();
        work += (double) found.steps() * around.chain().transitions().terms();
        Interruption.step(options, "uniformisation", steps, 0);
        double left = around.closed() ? 0 : found.values()[last];
        if (left > Math.max(100 * negligible, found.absolute())) {
            region = null;
            if (fresh && members.length < 1.5 * around.support() + FEW_STATES / 4.0) {
                reach = Math.min(2 * reach, 1 << 29);
            } else if (fresh) {
                slice = length / 2;
                cramped = true;
            }
            return;
        }
        double[] before = p;
        p = new double[table.size()];
        spent = Arrays.copyOf(spent, summing ? table.size() : 0);
        longestSlice = Math.max(longestSlice, length);
        for (int i = 0; i < (around.closed() ? members.length : last); i++) {
            p[members[i]] = found.values()[i];
            if (summing) {
                spent[members[i]] += found.values()[members.length + i];
            }
            if (members[i] < before.length) {
                before[members[i]] = 0;
            }
        }
        error += Sum.of(before).getAsDouble() + left + found.relative() + found.absolute();
        implicitStep = found.implicitStep() > 0 ? Math.max(implicitStep, found.implicitStep()) : 0;
        implicit |= implicitStep > 0;
        if (members.length
                > 3 * Arrays.stream(p).filter(each -> each > negligible).count() + FEW_STATES) {
            region = null;
            reach = Math.max(FIRST_REACH, reach / 2);
            cramped = false;
        }
        now = length == time - now ? time : now + length;
        slice *= length < slice ? 1 : cramped && fresh ? 1.1 : implicitStep > 0 ? 4 : 2;
        checkProgress(around.rate() * (time - now), !around.closed() && cramped && implicitStep == 0);
    }

    private NotSolvedException tooLong() {
        return new NotSolvedException("uniformisation passes the limit of "
                + options.maxIterations().orElse(MAX_STEPS) + " steps; it is at time " + Text.number(now, 3)
                + ". Take a shorter time, or allow more iterations");
    }

    /** The distance from the stationary distribution never grows, so once it is small that one stands for all later times. */
    private void checkProgress(double stepsLeft, boolean needsEveryStep) {
        if (work < WORTH_SOLVING || stepsLeft < (double) steps) {
            return;
        }
        if (!asked) {
            asked = true;
            try {
                pi = solver.with(options.withMaxIterations(Integer.MAX_VALUE))
                        .stationary(space.source.modelWithMeasures());
            } catch (NoStationaryDistributionException e) {
                overloaded = e.load().isPresent();
            } catch (NotSolvedException _) {
                // Then every step has to be taken.
            }
        }
        if (pi == null) {
            if ((overloaded || needsEveryStep)
                    && !space.isFinite()
                    && stepsLeft > options.maxIterations().orElse(MAX_STEPS)) {
                throw tooLong();
            }
            return;
        }
        ToDoubleFunction<int[]> stationary = space.under(pi);
        double[] limit = Indexed.doubles(p.length, i -> stationary.applyAsDouble(table.get(i)));
        double outside = Math.abs(1 - Sum.of(limit).getAsDouble());
        double distance = outside + Indexed.sum(p.length, i -> Math.abs(p[i] - limit[i]));
        double known = error + pi.report().errorEstimate();
        if (distance <= Math.max(2 * known, options.tolerance().orElse(TOLERANCE))) {
            settled = true;
            p = limit;
            error += distance + outside + 2 * pi.report().errorEstimate();
        }
    }
}
