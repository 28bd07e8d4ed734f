package qbd.analysis;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import qbd.InvalidInputException;
import qbd.Model;
import qbd.Options;
import qbd.Solver;
import qbd.analysis.means.Mean;
import qbd.analysis.means.Names;
import qbd.analysis.means.Term;
import qbd.analysis.walks.Overload;
import qbd.analysis.walks.StateSpace;
import qbd.analysis.walks.Tally;
import qbd.analysis.walks.Walker;
import qbd.internal.InOrder;
import qbd.modeling.ModelSource;
import qbd.modeling.description.Description;

/**
 * Independent runs from one state, after Cordy and Remiche (2011). Each batch has its own stream of random numbers, so the result
 * does not depend on the threads.
 */
public final class Simulation {
    /** An interval needs so many batches in which its quantity is not 0. */
    private static final int MIN_SEEN = 10;

    private final Plan plan;
    private final StateSpace space;
    private final Intervals rule;
    private final Model model;
    private final Optional<String> overload;
    private final Map<String, Mean> means;
    private final List<Batch> batches = new ArrayList<>();
    private final boolean isMatrix;
    private final double seconds;

    /**
     * How much to simulate.
     *
     * @param start such as {@code L=5,P=2}; a variable that it does not name is as the source starts
     * @param time that is counted, over all batches
     * @param warmUp before each batch; a tenth of its length if empty
     * @param states whether each state's probability is wanted
     */
    public record Plan(
            String start,
            double time,
            OptionalDouble warmUp,
            int batches,
            long seed,
            double confidence,
            boolean states) {
        /** {@return 40 batches from the source's start, with intervals at 95%} */
        public static Plan of(double time, long seed) {
            return new Plan("", time, OptionalDouble.empty(), 40, seed, 0.95, false);
        }

        /** Throws {@link InvalidInputException} if a number is out of its range. */
        public Plan {
            if (!(time > 0 && time <= 1e18) || !(warmUp.orElse(0) >= 0 && warmUp.orElse(0) <= 1e18)) {
                throw new InvalidInputException(
                        "the time must be positive, the warm-up at least 0, and neither above 1e18");
            }
            if (batches < 1 || batches > 100_000 || !(confidence > 0 && confidence < 1)) {
                throw new InvalidInputException(
                        "a simulation needs from 1 to 100000 batches, and a confidence between 0 and 1");
            }
        }
    }

    /** @param trend the mean level of its second half, less that of its first */
    private record Batch(Tally tally, NavigableMap<Long, Double> firstVisits, double trend, long events) {}

    /**
     * {@return the finished runs}
     *
     * @throws InvalidInputException if there is no such start, or the model is no Markov chain
     * @throws qbd.NotSolvedException if a run passes the limit on states
     */
    public static Simulation of(ModelSource source, Plan plan, Solver solver) {
        return new Simulation(source.description(), Mean.all(source.description()), plan, solver);
    }

    Simulation(Description source, Map<String, Mean> means, Plan plan, Solver solver) {
        this.plan = plan;
        this.means = means;
        space = StateSpace.of(source, plan.start());
        model = source.model();
        isMatrix = source.origin().chain().isMatrix();
        overload = Overload.of(model, solver);
        Options options = solver.options();
        rule = Intervals.of(plan.batches(), plan.confidence());
        long start = System.nanoTime();
        SplittableRandom root = new SplittableRandom(plan.seed());
        List<SplittableRandom> streams =
                Stream.generate(root::split).limit(plan.batches()).toList();
        InOrder.run(
                0,
                plan.batches(),
                options,
                "batches",
                index -> run(new Walker(space, streams.get((int) index), options)),
                batches::add);
        seconds = (System.nanoTime() - start) / 1e9;
    }

    private double rounded(double time) {
        return model.isDiscrete() ? Math.ceil(time) : time;
    }

    /** {@return the start, in words} */
    public String start() {
        return space.describeStart();
    }

    /** {@return the start's level} */
    public long startLevel() {
        return space.startLevel();
    }

    /** {@return the time that each batch counts} */
    public double batchLength() {
        return 2 * rounded(plan.time() / plan.batches() / 2);
    }

    /** {@return the time before that} */
    public double warmUp() {
        return rounded(plan.warmUp().orElse(batchLength() / 10));
    }

    private Batch run(Walker walker) {
        double half = batchLength() / 2;
        walker.walk(warmUp());
        walker.forgetTimes();
        walker.walk(half);
        double first = walker.levelTime();
        walker.walk(half);
        return new Batch(
                walker.tally(new Tally(space, means.values(), plan.states()), batchLength()),
                walker.firstVisits(),
                (walker.levelTime() - 2 * first) / half,
                walker.events());
    }

    private double[] samples(ToDoubleFunction<Tally> value) {
        return batches.stream().map(Batch::tally).mapToDouble(value).toArray();
    }

    /** {@return the mean level, its variance and the measures, by name} A ratio whose denominator was never seen is left out. */
    public Map<String, Estimate> figures() {
        Map<String, Estimate> estimates = new LinkedHashMap<>();
        means.forEach((name, mean) -> {
            double[] tops = samples(tally -> tally.mean(mean.top()));
            Estimate estimate = mean.bottom()
                    .map(bottom -> rule.ratio(tops, samples(tally -> tally.mean(bottom))))
                    .orElseGet(() -> rule.mean(tops));
            if (Double.isFinite(estimate.value())) {
                estimates.put(
                        name,
                        Arrays.stream(tops).allMatch(top -> top >= 0)
                                ? estimate.within(0, Double.MAX_VALUE)
                                : estimate);
            }
            estimates.computeIfAbsent("levelVariance", _ -> levelVariance());
        });
        return estimates;
    }

    Estimate levelVariance() {
        double mean = rule.mean(samples(tally -> tally.levels().entrySet().stream()
                        .mapToDouble(level -> (double) level.getKey() * level.getValue())
                        .sum()))
                .value();
        return rule.mean(samples(tally -> tally.spread(mean))).within(0, Double.MAX_VALUE);
    }

    /** {@return the probabilities of the levels that were seen} */
    public NavigableMap<Long, Estimate> levels() {
        return probabilities(Tally::levels, new TreeMap<>());
    }

    /** {@return those of the states, by the values of their variables, if the plan asks for them} */
    public Map<List<Long>, Estimate> states() {
        return probabilities(Tally::states, new TreeMap<>(Tally.BY_VALUES));
    }

    private <K> NavigableMap<K, Estimate> probabilities(
            Function<Tally, Map<K, Double>> part, NavigableMap<K, Estimate> all) {
        batches.forEach(batch -> part.apply(batch.tally())
                .keySet()
                .forEach(key -> all.computeIfAbsent(
                        key,
                        _ -> rule.mean(samples(tally -> part.apply(tally).getOrDefault(key, 0.0)))
                                .within(0, 1))));
        return all;
    }

    /** {@return the lowest level that any batch saw} */
    public long lowestLevel() {
        return batches.stream()
                .mapToLong(batch -> batch.firstVisits().firstKey())
                .min()
                .orElseThrow();
    }

    /** {@return the highest} */
    public long highestLevel() {
        return batches.stream()
                .mapToLong(batch -> batch.firstVisits().lastKey())
                .max()
                .orElseThrow();
    }

    /**
     * {@return the mean time from the start until each level is reached or jumped past} It ends where a batch took more than half its time,
     * since a mean of only those who arrive in time would be too small.
     */
    public NavigableMap<Long, Estimate> passages() {
        NavigableMap<Long, Estimate> passages = new TreeMap<>();
        for (int step : new int[] {1, -1}) {
            List<NavigableMap<Long, Double>> records = batches.stream()
                    .map(batch -> records(batch.firstVisits(), step))
                    .toList();
            for (long level = space.startLevel() + step; passages.size() < 100_000; level += step) {
                long target = level;
                double[] times = records.stream()
                        .map(each -> each.ceilingEntry(target))
                        .mapToDouble(first -> first == null ? Double.POSITIVE_INFINITY : first.getValue())
                        .toArray();
                if (Arrays.stream(times)
                        .anyMatch(time -> time > (warmUp() + batchLength()) / Math.min(2, plan.batches()))) {
                    break;
                }
                passages.put(level, rule.mean(times).within(0, Double.MAX_VALUE));
            }
        }
        return passages;
    }

    /** The visits that went further in one direction than any before, ordered that way. */
    private static NavigableMap<Long, Double> records(NavigableMap<Long, Double> visits, int step) {
        NavigableMap<Long, Double> records =
                step > 0 ? new TreeMap<>() : new TreeMap<>(Comparator.<Long>reverseOrder());
        (step > 0 ? visits.descendingMap() : visits).forEach((level, time) -> {
            if (records.isEmpty() || time < records.firstEntry().getValue()) {
                records.put(level, time);
            }
        });
        return records;
    }

    /** {@return the transitions of all batches} */
    public long events() {
        return batches.stream().mapToLong(Batch::events).sum();
    }

    /** {@return the time that they took} */
    public double seconds() {
        return seconds;
    }

    Optional<String> overload() {
        return overload;
    }

    /** {@return why the estimates may not be those of the long run} */
    public List<String> warnings() {
        List<String> warnings = new ArrayList<>(overload.stream().toList());
        warnings.addAll(model.warnings());
        Estimate trend = Intervals.of(plan.batches(), 0.999)
                .mean(batches.stream().mapToDouble(Batch::trend).toArray());
        if (Math.abs(trend.value()) > trend.halfWidth() + 1e-12 * (double) highestLevel()) {
            warnings.add("the level still " + (trend.value() > 0 ? "rises" : "falls")
                    + " within the batches, so these are no stationary"
                    + " values: the chain is unstable, or needs a longer time and warm-up");
        }
        means.forEach((name, mean) -> {
            long seen = Arrays.stream(samples(tally -> tally.mean(mean.top())))
                    .filter(top -> top != 0)
                    .count();
            if (seen < Math.min(MIN_SEEN, plan.batches())
                    && !mean.top().equals(Term.ZERO)
                    && !(isMatrix && Names.isBuiltIn(name))) {
                warnings.add(name + " was 0 in " + (plan.batches() - seen) + " of " + plan.batches()
                        + " batches, so its interval cannot be trusted");
            }
        });
        return warnings;
    }
}
