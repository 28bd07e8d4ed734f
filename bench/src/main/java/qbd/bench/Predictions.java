package qbd.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import qbd.Backend;
import qbd.Method;
import qbd.Model;
import qbd.NotSolvedException;
import qbd.Options;
import qbd.Progress;
import qbd.Qbd;
import qbd.Solver;
import qbd.internal.Engine;
import qbd.internal.Engines;
import qbd.internal.Text;
import qbd.profiles.Plan;
import qbd.profiles.Prediction;
import qbd.profiles.Profile;
import qbd.profiles.Rates;
import qbd.profiles.StoredProfile;

/** Holds the profile's predictions, and the choices that {@code auto} makes by it, against real solves. */
public final class Predictions {
    private static final int TIMED_STEPS = 4;

    /** QZ takes minutes beyond this size. */
    private static final int LARGEST_SPECTRAL = 512;

    private final Profile profile = StoredProfile.load()
            .profile()
            .orElseThrow(() -> new IllegalStateException("there is no profile; run 'qbd calibrate' first"));

    private Predictions() {}

    /** Arguments: {@code costs} or {@code auto}, and then any sizes; or {@code resident N}. */
    public static void main(String[] args) throws IOException {
        if (args.length == 2 && args[0].equals("resident")) {
            new Predictions().resident(Integer.parseInt(args[1]));
            return;
        }
        boolean auto = args.length > 0 && args[0].equals("auto");
        List<Integer> sizes = args.length > 1
                ? Arrays.stream(args).skip(1).map(Integer::valueOf).toList()
                : auto
                        ? List.of(4, 10, 20, 32, 48, 64, 100, 180, 256, 450, 700, 1200, 2048)
                        : List.of(256, 450, 700, 1200, 2048);
        Predictions predictions = new Predictions();
        if (!auto) {
            predictions.costs(192, false);
        }
        sizes.forEach(n -> {
            if (auto) {
                predictions.auto(n);
            } else {
                predictions.costs(n, true);
            }
        });
    }

    /** The other figures rest on the engine's own count of its memory. This one asks the system. */
    private void resident(int n) throws IOException {
        Options options = Options.defaults().withBackend(Backend.NATIVE);
        for (int run = 0; run < 10; run++) {
            Solver.best().with(options).stationary(Families.dense(200));
        }
        Qbd model = Families.dense(n, 0.3).build();
        double grown = Ratios.residentGrowth(() -> Solver.best().with(options).stationary(model));
        double predicted =
                Plan.of(model, profile, Solver.best().with(options)).chosen().bytes();
        System.out.println(
                "n = " + n + ": predicted " + Text.bytes(predicted) + ", and the process grew by " + Text.bytes(grown));
    }

    private static double median(Collection<Double> values) {
        List<Double> sorted = values.stream().sorted().toList();
        return (sorted.get(sorted.size() / 2) + sorted.get((sorted.size() - 1) / 2)) / 2;
    }

    /** As in a calibration. */
    private static double lowerQuartile(List<Double> values) {
        return values.stream().sorted().toList().get((values.size() + 1) / 4);
    }

    private static Model modelFor(Method method, int n) {
        return switch (method) {
            case LEVEL_REDUCTION, FORWARD_RECURSION, BACKWARD_RECURSION ->
                Families.dense(n, 0.5).lastLevel(6).build();
            case FOLDING -> Families.dense(n, 0.5).lastLevel(66).build();
            case BATCH_SUBSTITUTION -> Families.denseBatches(n / 4, 4);
            default -> Families.dense(n, 0.3).build();
        };
    }

    private void costs(int n, boolean print) {
        for (Backend backend : List.of(Backend.JAVA, Backend.NATIVE)) {
            Map<Method, Double> times = new EnumMap<>(Method.class);
            Map<Method, Double> memory = new EnumMap<>(Method.class);
            for (Method method : EnumSet.range(Method.CYCLIC_REDUCTION, Method.BATCH_SUBSTITUTION)) {
                if (method == Method.SPECTRAL_EXPANSION && n > LARGEST_SPECTRAL) {
                    continue;
                }
                Model model = modelFor(method, n);
                Options options = Options.defaults().withMethod(method).withBackend(backend);
                Prediction predicted =
                        Plan.of(model, profile, Solver.best().with(options)).chosen();
                List<Double> steps = new ArrayList<>();
                long bytes = 0;
                for (long end = System.nanoTime() + 300_000_000; bytes == 0 || System.nanoTime() < end; ) {
                    bytes = solve(model, options.withThreads(predicted.rates().threads()), steps);
                }
                times.put(method, predicted.stepSeconds() / lowerQuartile(steps) - 1);
                memory.put(method, predicted.bytes() / (double) bytes - 1);
            }
            if (print) {
                System.out.printf(
                        Locale.ROOT, "n = %d, %s: a step %s; memory %s%n", n, backend, summary(times), summary(memory));
                System.out.println("  "
                        + times.entrySet().stream()
                                .map(each -> String.format(
                                        Locale.ROOT,
                                        "%s %+.0f/%+.0f",
                                        each.getKey(),
                                        100 * each.getValue(),
                                        100 * memory.getOrDefault(each.getKey(), Double.NaN)))
                                .collect(Collectors.joining(", ")));
            }
        }
    }

    private static String summary(Map<Method, Double> errors) {
        Map.Entry<Method, Double> worst =
                Collections.max(errors.entrySet(), Comparator.comparingDouble(each -> Math.abs(each.getValue())));
        return String.format(
                Locale.ROOT,
                "off by %.0f%% in the median, %+.0f%% at worst (%s)",
                100 * median(errors.values().stream().map(Math::abs).toList()),
                100 * worst.getValue(),
                worst.getKey());
    }

    /** Adds the times of the first steps to the list, and returns the peak memory. */
    private static long solve(Model model, Options options, List<Double> steps) {
        Method method = options.method();
        boolean byLevels = List.of(Method.LEVEL_REDUCTION, Method.FORWARD_RECURSION, Method.BACKWARD_RECURSION)
                .contains(method);
        List<Long> ticks = new ArrayList<>();
        Engine[] engine = new Engine[1];
        Progress clock = (stage, done, _) -> {
            // A recursion comes after the solve that checks it.
            boolean own = method == Method.LEVEL_REDUCTION
                    || !byLevels
                    || engine[0].usage().stages().containsKey("check");
            if (own
                    && stage.equals(byLevels ? "levels" : method.toString())
                    && done == ticks.size() + 1
                    && done <= TIMED_STEPS + 1) {
                ticks.add(System.nanoTime());
            }
        };
        engine[0] = Solver.best().with(options.withProgress(clock)).engineFor(model);
        try {
            engine[0].stationary(model);
        } catch (NotSolvedException _) {
            // A recursion may lose its accuracy, but only after all its work.
        }
        for (int i = 1; i < ticks.size(); i++) {
            steps.add((ticks.get(i) - ticks.get(i - 1)) / 1e9);
        }
        if (method == Method.SPECTRAL_EXPANSION) {
            steps.add(engine[0].usage().stages().get("iteration"));
        }
        return engine[0].usage().peakBytes();
    }

    /** All choices take turns in a changing order, and the lower quartile of each counts. */
    private void auto(int n) {
        Qbd model = Families.dense(n, 0.9).build();
        Map<String, Solver> solvers = new LinkedHashMap<>();
        solvers.put("auto", Solver.best());
        for (Rates rates : profile.rates()) {
            solvers.put(
                    rates.backend() + " x" + rates.threads(),
                    Solver.best()
                            .with(Options.defaults()
                                    .withBackend(rates.backend())
                                    .withThreads(rates.threads())));
        }
        Map<String, List<Double>> times = new LinkedHashMap<>();
        long end = System.nanoTime() + 5_000_000_000L;
        for (int round = 0; round < 3 || System.nanoTime() < end; round++) {
            List<String> order = new ArrayList<>(solvers.keySet());
            Collections.shuffle(order, new SplittableRandom(round));
            order.forEach(name -> {
                Solver solver = Objects.requireNonNull(solvers.get(name));
                long start = System.nanoTime();
                int runs = 0;
                for (; runs == 0 || System.nanoTime() - start < 20_000_000; runs++) {
                    solver.stationary(model);
                }
                times.computeIfAbsent(name, _ -> new ArrayList<>()).add((System.nanoTime() - start) / 1e9 / runs);
            });
        }
        double auto = lowerQuartile(times.remove("auto"));
        Map.Entry<String, List<Double>> best =
                Collections.min(times.entrySet(), Comparator.comparingDouble(each -> lowerQuartile(each.getValue())));
        Engines.Choice choice = Engines.installed().choose(Options.defaults(), model);
        System.out.printf(
                Locale.ROOT,
                "n = %d: auto (%s x%d) takes %.2f times as long as the best, %s (%.3g s)%n",
                n,
                choice.engine().backend(),
                choice.engine().options().threads().orElse(0),
                auto / lowerQuartile(best.getValue()),
                best.getKey(),
                lowerQuartile(best.getValue()));
        times.forEach((name, all) -> System.out.printf(Locale.ROOT, "  %s: %.3g s%n", name, lowerQuartile(all)));
    }
}
