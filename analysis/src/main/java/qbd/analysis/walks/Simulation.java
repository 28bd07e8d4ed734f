package qbd.analysis.walks;

import qbd.internal.InOrder;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import qbd.InvalidInputException;
import qbd.Options;
import qbd.analysis.means.Mean;
import qbd.analysis.means.Term;

/**
 * Independent runs from one state, after Cordy and Remiche (2011). Each batch has its own stream of random numbers, so the result
 * does not depend on the threads.
 */
public final class Simulation {
    /** An interval needs so many batches in which its quantity is not 0. */
    private static final int LEAST_SEEN = 10;

    private final Plan plan;
    private final StateSpace space;
    private final Estimate.Rule rule;
    private final Map<String, Mean> means;
    private final List<Batch> batches = new ArrayList<>();
    private final double seconds;

    /**
     * How much to simulate.
     *
     * @param time that is counted, over all batches
     * @param warmUp before each batch; a tenth of its length if empty
     * @param states whether each state's probability is wanted
     */
    public record Plan(double time, OptionalDouble warmUp, int batches, long seed, double confidence, boolean states) {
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

    public Simulation(StateSpace space, Map<String, Mean> means, Plan plan, Options options) {
        this.plan = plan;
        this.space = space;
        this.means = means;
        rule = Estimate.Rule.of(plan.batches(), plan.confidence());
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
        return space.source.model().isDiscrete() ? Math.ceil(time) : time;
    }

    public double batchLength() {
        return 2 * rounded(plan.time() / plan.batches() / 2);
    }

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

    /** By name, without ratios whose denominator was never seen. */
    public Map<String, Estimate> means() {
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
        });
        return estimates;
    }

    public Estimate levelVariance() {
        double mean = rule.mean(samples(tally -> tally.levels().entrySet().stream()
                        .mapToDouble(level -> (double) level.getKey() * level.getValue())
                        .sum()))
                .value();
        return rule.mean(samples(tally -> tally.spread(mean))).within(0, Double.MAX_VALUE);
    }

    /** Of the levels that were seen. */
    public NavigableMap<Long, Estimate> levels() {
        return probabilities(Tally::levels, new TreeMap<>());
    }

    public NavigableMap<long[], Estimate> states() {
        return probabilities(Tally::states, new TreeMap<>(Arrays::compare));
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

    public long lowestLevel() {
        return batches.stream()
                .mapToLong(batch -> batch.firstVisits().firstKey())
                .min()
                .orElseThrow();
    }

    public long highestLevel() {
        return batches.stream()
                .mapToLong(batch -> batch.firstVisits().lastKey())
                .max()
                .orElseThrow();
    }

    /**
     * The mean time from the start until each level is reached or jumped past. It ends where a batch took more than half its time,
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

    public long events() {
        return batches.stream().mapToLong(Batch::events).sum();
    }

    public double seconds() {
        return seconds;
    }

    public List<String> warnings() {
        List<String> warnings = new ArrayList<>(space.source.model().warnings());
        Estimate trend = Estimate.Rule.of(plan.batches(), 0.999)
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
            if (seen < Math.min(LEAST_SEEN, plan.batches()) && !mean.top().equals(Term.ZERO)) {
                warnings.add(name + " was 0 in " + (plan.batches() - seen) + " of " + plan.batches()
                        + " batches, so its interval cannot be trusted");
            }
        });
        return warnings;
    }
}
