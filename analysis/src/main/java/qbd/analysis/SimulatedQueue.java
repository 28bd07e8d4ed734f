package qbd.analysis;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import qbd.NoStationaryDistributionException;
import qbd.NotSolvedException;
import qbd.Options;
import qbd.analysis.direct.Counts;
import qbd.analysis.direct.QueuePath;
import qbd.analysis.figures.FigureName;
import qbd.internal.Bisection;
import qbd.internal.InOrder;
import qbd.internal.Indexed;
import qbd.internal.Text;
import qbd.modeling.queues.Station;

/** Independent runs of a queue, each after a warm-up, which go on until the main figures are precise. No clock decides. */
final class SimulatedQueue {
    private static final int RUNS = 32;

    /** Runs that go on at the same time lie this far apart in memory, so that their threads share no cache line. */
    private static final int STRIDE = 13;

    /** Some seconds' worth of customers over all runs, at the usual precision. */
    private static final double MAX_CUSTOMERS = 8e7;

    /** The warm-up in times that the queue takes to forget its start, and the first count in warm-ups. */
    private static final double WARM_UP = 10;

    private static final double FIRST_COUNT = 2;
    private static final double MIN_WARM_UP = 5_000;

    /** Smaller shares, and waits that are a smaller share of a service, need only be as precise as one of this size. */
    private static final double SMALL = 0.01;

    /** An interval needs so many runs in which its figure is not 0. */
    private static final int MIN_SEEN = 10;

    /** Sums of constant times are rounded, and may pass a limit that they equal. */
    private static final double ROUNDING = 1 + 1e-7;

    private static final String MAIN = "meanWait|meanSojourn|meanLevel|utilisation|abandonment|loss|serviceLevel";

    private final Station station;
    private final Sampling sampling;
    private final Intervals rule;
    private final double[] limits;
    private final List<QueuePath> paths;
    private final List<String> warnings = new ArrayList<>();
    private long customers;

    /** @param settled whether an interval is good enough, however wide */
    SimulatedQueue(
            Station station,
            List<FigureName> asked,
            Sampling sampling,
            BiPredicate<FigureName, Estimate> settled,
            Options options) {
        this.station = station;
        this.sampling = sampling;
        double load = station.work() / (double) station.servers();
        if (station.canOverload() && load >= 1 - 1e-15) {
            throw new NoStationaryDistributionException(
                    station.classes().getFirst().queue().overload(load), load);
        }
        rule = Intervals.of(RUNS, sampling.confidence());
        limits = asked.stream()
                .filter(SimulatedQueue::hasLimit)
                .mapToDouble(SimulatedQueue::limit)
                .sorted()
                .distinct()
                .toArray();
        SplittableRandom root = new SplittableRandom(sampling.seed());
        paths = Stream.generate(() -> new QueuePath(station, root.split(), limits))
                .limit(RUNS)
                .toList();
        List<FigureName> main =
                asked.stream().filter(each -> each.kind().matches(MAIN)).toList();
        run(main.isEmpty() ? asked : main, settled, options);
    }

    private static boolean hasLimit(FigureName figure) {
        return figure.kind().matches("serviceLevel|waitTail|sojournTail");
    }

    private static double limit(FigureName figure) {
        return ROUNDING * figure.arguments().getFirst();
    }

    /** Whether these runs have counted what it needs. */
    boolean has(FigureName figure) {
        return !hasLimit(figure) || Arrays.binarySearch(limits, limit(figure)) >= 0;
    }

    /** About the arrivals in which the queue forgets its start: those of a few services, and those of a diffusion's way back. */
    private double relaxation() {
        double work = station.work() * (station.population() < Long.MAX_VALUE ? (double) station.population() : 1);
        double load = work / (double) station.servers();
        double rate = station.classes().stream()
                .mapToDouble(each -> 1 / each.gaps().mean())
                .sum();
        double services = 0;
        double variability = 0;
        double patience = Double.MAX_VALUE;
        for (Station.Traffic each : station.classes()) {
            double scv = each.service().scv();
            double length = rate * each.service().mean();
            services = Math.max(services, Math.min(length, 10.0 * (double) station.servers()) * (1 + scv));
            variability += (each.gaps().scv() + scv + 1) * each.work() * length / Math.pow(station.work(), 2);
            patience = each.patience()
                    .map(law -> rate * law.mean() * (1 + law.scv()))
                    .orElse(patience);
        }
        double room = (double) station.capacity() - (double) station.servers();
        double wandering = Math.min(variability / Math.pow(1 - load, 2), room * room);
        double filling = load > 1 ? Math.min(patience, room * load / (load - 1)) : 0;
        return services + filling + (station.servers() == Long.MAX_VALUE ? 0 : Math.min(wandering, patience));
    }

    private void run(List<FigureName> main, BiPredicate<FigureName, Estimate> settled, Options options) {
        double most =
                MAX_CUSTOMERS / RUNS * Math.max(1, Math.pow(Sampling.USUAL.precision() / sampling.precision(), 2));
        double warmUp = Math.max(MIN_WARM_UP, WARM_UP * relaxation());
        if (!((1 + FIRST_COUNT) * warmUp <= 2 * most)) {
            throw new NotSolvedException(
                    "this queue forgets its start too slowly to simulate: that passes the limit on work, with "
                            + Text.number(RUNS * (1 + FIRST_COUNT) * warmUp, 2)
                            + " customers. A finer precision raises the limit");
        }
        advance(warmUp, options);
        paths.forEach(QueuePath::forget);
        double counted = FIRST_COUNT * warmUp;
        advance(counted, options);
        while (true) {
            double worst = main.stream()
                    .filter(figure -> !settled.test(figure, estimate(figure)))
                    .mapToDouble(this::roughness)
                    .max()
                    .orElse(0);
            double left = most - (double) customers / RUNS;
            if (worst <= 1 || left < counted / 10) {
                break;
            }
            // So few runs tell the need only roughly, so a long way is gone in two steps.
            double need = worst * worst;
            double more = Math.min(left, counted * Math.clamp((need > 3 ? 0.6 : 1.1) * need - 1, 0.25, 15));
            if (more >= 8 * counted) {
                // What was counted so far is cheap beside that, and serves better as more warm-up.
                paths.forEach(QueuePath::forget);
                counted = 0;
            }
            advance(more, options);
            counted += more;
        }
        String rough = main.stream()
                .filter(figure -> roughness(figure) > 1 && !settled.test(figure, estimate(figure)))
                .map(FigureName::name)
                .collect(Collectors.joining(", "));
        if (!rough.isEmpty()) {
            warnings.add("the simulation stopped at its limit on work, with intervals wider than "
                    + Text.number(100 * sampling.precision(), 3) + "% for " + rough
                    + ". A finer precision runs longer");
        }
    }

    private void advance(double each, Options options) {
        InOrder.run(
                0,
                RUNS,
                options,
                "simulated runs",
                run -> paths.get((int) run * STRIDE % RUNS).run((long) each),
                _ -> {});
        customers += RUNS * (long) each;
    }

    /** Its half-width beside the one that is aimed at. */
    private double roughness(FigureName figure) {
        Estimate found = estimate(figure);
        double scale = figure.isTime()
                ? station.classes().get(figure.customers()).service().mean()
                : 1;
        double roughness = found.halfWidth() / Math.max(found.value(), SMALL * scale) / sampling.precision();
        return Double.isNaN(roughness) ? 0 : roughness;
    }

    List<String> warnings() {
        return warnings;
    }

    /** How it was simulated, in words. */
    String description() {
        String laws = station.classes().stream()
                .map(each -> each.service().description())
                .distinct()
                .collect(Collectors.joining(" and "));
        Station.Traffic first = station.classes().getFirst();
        return RUNS + " runs with " + customers + " customers in all, seed " + sampling.seed() + "; arrivals from "
                + first.gaps().description() + ", services from " + laws
                + first.patience()
                        .map(law -> ", patience from " + law.description())
                        .orElse("");
    }

    private double[] each(ToDoubleFunction<QueuePath> value) {
        return paths.stream().mapToDouble(value).toArray();
    }

    /** A figure that few runs saw has an interval that reaches down to 0, and up to what so many runs could have missed. */
    private Estimate ratio(ToDoubleFunction<QueuePath> top, ToDoubleFunction<QueuePath> bottom) {
        double[] tops = each(top);
        Estimate found = rule.ratio(tops, each(bottom));
        long seen = Arrays.stream(tops).filter(each -> each != 0).count();
        if (Double.isNaN(found.value())) {
            return found;
        }
        return (seen == 0 || seen >= MIN_SEEN
                        ? found
                        : new Estimate(found.value(), 0, found.value() * (1 + 6 / Math.sqrt((double) seen))))
                .within(0, Double.MAX_VALUE);
    }

    /** Of a probability. It is never narrower than a few of all the customers make it. */
    private Estimate share(ToDoubleFunction<QueuePath> top, ToDoubleFunction<QueuePath> bottom) {
        Estimate found = ratio(top, bottom);
        Estimate rest = ratio(path -> bottom.applyAsDouble(path) - top.applyAsDouble(path), bottom);
        double least = (double) RUNS / (double) customers;
        return new Estimate(
                        found.value(),
                        Math.min(Math.min(found.low(), 1 - rest.high()), found.value() - least),
                        Math.max(Math.max(found.high(), 1 - rest.low()), found.value() + least))
                .within(0, 1);
    }

    private static double overLevels(QueuePath path, IntToDoubleFunction value) {
        double[] times = path.levelTimes();
        return Indexed.sum(times.length, level -> times[level] * value.applyAsDouble(level));
    }

    private Estimate ofLevel(IntToDoubleFunction value) {
        return ratio(path -> overLevels(path, value), QueuePath::time);
    }

    private Estimate levels(long from, long to) {
        return share(
                path -> overLevels(path, level -> level >= from && level <= to ? 1 : 0),
                path -> overLevels(path, _ -> 1));
    }

    /** Its value is NaN if the queue has no such figure. */
    Estimate estimate(FigureName figure) {
        Function<QueuePath, Counts> own = path -> path.counts(figure.customers());
        Function<QueuePath, Counts.Sample> delay =
                own.andThen(counts -> figure.kind().matches("sojourn.*|meanSojourn") ? counts.sojourns : counts.waits);
        ToDoubleFunction<QueuePath> arrivals = path -> (double) (own.apply(path).waits.count + own.apply(path).lost);
        ToDoubleFunction<QueuePath> delays = path -> (double) delay.apply(path).count;
        int limit = hasLimit(figure) ? Arrays.binarySearch(limits, limit(figure)) : 0;
        double servers = (double) station.servers();
        return switch (figure.kind()) {
            case "meanLevel" -> ofLevel(level -> level);
            case "levelVariance" -> {
                double mean = ofLevel(level -> level).value();
                yield ofLevel(level -> Math.pow(level - mean, 2));
            }
            case "meanQueueLength" -> ofLevel(level -> Math.max(0, level - servers));
            case "meanBusyServers" -> busy(figure.customers(), 1);
            case "utilisation" -> busy(figure.customers(), 1 / servers).within(0, 1);
            case "load" -> exactly(station.canOverload() ? station.work() / servers : Double.NaN);
            case "throughput" ->
                station.capacity() == Long.MAX_VALUE
                        ? exactly(1
                                / station.classes()
                                        .get(figure.customers())
                                        .gaps()
                                        .mean())
                        : ratio(path -> (double) own.apply(path).waits.count, QueuePath::time);
            case "loss" ->
                station.capacity() < station.population()
                        ? share(path -> (double) own.apply(path).lost, arrivals)
                        : exactly(0);
            case "abandonment" ->
                station.isImpatient() ? share(path -> (double) own.apply(path).quit, arrivals) : exactly(0);
            case "serviceLevel" ->
                share(
                        path -> (double) (own.apply(path).starts.count
                                - own.apply(path).starts.above(limit)),
                        arrivals);
            case "meanWait", "meanSojourn" -> ratio(path -> delay.apply(path).sum, delays);
            case "waitVariance", "sojournVariance" -> {
                double mean = ratio(path -> delay.apply(path).sum, delays).value();
                yield ratio(
                        path -> delay.apply(path).squares
                                - mean * (2 * delay.apply(path).sum - mean * delays.applyAsDouble(path)),
                        delays);
            }
            case "waitTail", "sojournTail" ->
                share(path -> (double) delay.apply(path).above(limit), delays);
            case "waitQuantile", "sojournQuantile" -> quantile(figure, delay, each(delays));
            case "probability" -> levels(figure.level(0), figure.level(0));
            case "tail" -> levels(figure.level(0) + 1, Long.MAX_VALUE);
            case "quantile" -> {
                int[] found = crossings(figure, level -> levels(level + 1L, Long.MAX_VALUE), (int)
                        Arrays.stream(each(path -> path.levelTimes().length))
                                .max()
                                .orElseThrow());
                yield new Estimate(found[1], found[0], found[2]);
            }
            default -> exactly(Double.NaN);
        };
    }

    private static Estimate exactly(double value) {
        return new Estimate(value, value, value);
    }

    /** Where all are served, the servers do just the work that arrives. */
    private Estimate busy(int kind, double factor) {
        return station.capacity() == Long.MAX_VALUE && !station.isImpatient()
                ? exactly(factor * station.classes().get(kind).work())
                : ratio(path -> factor * path.counts(kind).served, QueuePath::time);
    }

    /** The first indices at which the lower end of a tail's interval, the tail and its upper end have fallen far enough. */
    private int[] crossings(FigureName figure, IntFunction<Estimate> tail, int count) {
        double rest = 1 - figure.arguments().getFirst();
        if (rest * (double) customers < RUNS * MIN_SEEN) {
            throw new NotSolvedException(
                    figure.name() + " lies too far out for a simulation of " + customers + " customers");
        }
        return Stream.<ToDoubleFunction<Estimate>>of(Estimate::low, Estimate::value, Estimate::high)
                .mapToInt(end ->
                        (int) Bisection.least(-1, count, at -> !(end.applyAsDouble(tail.apply((int) at)) > rest)))
                .toArray();
    }

    private Estimate quantile(FigureName figure, Function<QueuePath, Counts.Sample> delay, double[] counts) {
        if (Arrays.stream(counts).sum() == 0) {
            return exactly(Double.NaN);
        }
        List<double[]> tails =
                paths.stream().map(delay).map(Counts.Sample::fromEachBin).toList();
        IntFunction<Estimate> from = bin -> rule.ratio(Indexed.doubles(RUNS, run -> tails.get(run)[bin]), counts);
        int[] bins = crossings(figure, from, Counts.Sample.BINS);
        Counts.Sample scale = delay.apply(paths.getFirst());
        double value = 0;
        if (bins[1] > 0) {
            double before = from.apply(bins[1] - 1).value();
            double share = (before - 1 + figure.arguments().getFirst())
                    / (before - from.apply(bins[1]).value());
            value = scale.edge(bins[1] - 1) + share * (scale.edge(bins[1]) - scale.edge(bins[1] - 1));
        }
        return new Estimate(
                value, Math.min(value, scale.edge(Math.max(0, bins[0] - 1))), Math.max(value, scale.edge(bins[2])));
    }
}
