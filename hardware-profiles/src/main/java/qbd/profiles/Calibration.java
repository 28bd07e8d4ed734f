package qbd.profiles;

import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.TreeSet;
import qbd.Backend;
import qbd.Matrix;
import qbd.Options;
import qbd.Qbd;
import qbd.Solver;
import qbd.internal.Engine;
import qbd.internal.Engines;
import qbd.internal.Kernel;
import qbd.internal.Text;
import qbd.internal.Usage;

/**
 * Measures a machine within a budget of time. It sweeps all settings and sizes in several rounds and takes lower quartiles, so
 * that a busy spell spoils no figure.
 */
final class Calibration {
    /** Few are powers of two, whose columns crowd the same cache lines. */
    private static final List<Integer> SIZES = List.of(4, 8, 16, 24, 36, 56, 88, 140, 220, 350, 560, 900, 1500);

    /** From here on the times of the drift and of sparse factors grow as plain powers of the size. */
    private static final int LARGEST_DRIFT = 350;

    private static final int MAX_ROUNDS = 9;
    private static final int MIN_ROUNDS = 3;
    private static final double RANKING_SHARE = 0.15;
    private static final int LARGEST_RANKED = 220;

    /** The share of one setting's part of the budget that a single call may take. */
    private static final double LONGEST_CALL = 0.045;

    private final List<Setting> settings = new ArrayList<>();
    private final Options options;
    private final double budget;
    private final long start = System.nanoTime();
    private final Map<Integer, Qbd> models = new HashMap<>();

    private record Setting(Engine engine, Map<Probe, NavigableMap<Integer, List<Double>>> samples) {
        NavigableMap<Integer, List<Double>> samples(Probe probe) {
            return samples.computeIfAbsent(probe, _ -> new TreeMap<>());
        }

        void add(Probe probe, int size, double seconds) {
            samples(probe).computeIfAbsent(size, _ -> new ArrayList<>()).add(seconds);
        }

        Curve curve(Probe probe) {
            NavigableMap<Integer, Double> quartiles = new TreeMap<>();
            samples(probe)
                    .forEach((size, all) -> quartiles.put(
                            size,
                            Double.valueOf(
                                    Text.number(all.stream().sorted().toList().get((all.size() + 1) / 4), 4))));
            return new Curve(quartiles, probe.power);
        }

        int threads() {
            return engine.options().threads().orElseThrow();
        }
    }

    private Calibration(Solver solver, double budget, Collection<Integer> threadCounts) {
        options = solver.options();
        this.budget = budget;
        Engines engines = solver.engines();
        for (Backend backend : List.of(Backend.JAVA, Backend.NATIVE)) {
            if (options.backend() == backend
                    || (options.backend() == Backend.AUTO
                            && engines.obstacle(backend).isEmpty())) {
                for (int threads : threadCounts) {
                    settings.add(new Setting(
                            engines.get(backend).with(Options.defaults().withThreads(threads)),
                            new EnumMap<>(Probe.class)));
                }
            }
        }
    }

    /** Every backend that the options allow, on one thread, all cores, and some counts between. */
    static Profile full(Solver solver, double seconds) {
        int cores = Runtime.getRuntime().availableProcessors();
        Set<Integer> counts = new TreeSet<>(
                List.of(1, Math.min(2, cores), cores <= 8 ? Math.min(4, cores) : (int) Math.sqrt(2.0 * cores), cores));
        return new Calibration(solver, seconds, counts)
                .run(LocalDate.now(ZoneOffset.UTC).toString());
    }

    /** A few seconds' worth, on the threads that the options ask for. */
    static Profile rough(Solver solver) {
        Options options = solver.options();
        int cores = Runtime.getRuntime().availableProcessors();
        return new Calibration(
                        solver,
                        options.backend() == Backend.AUTO ? 4 : 2,
                        List.of(Math.min(cores, options.threads().orElse(cores))))
                .run("");
    }

    private double elapsed() {
        return (System.nanoTime() - start) / 1e9;
    }

    private Profile run(String date) {
        warmUp();
        double longestRound = 0;
        for (int round = 0;
                round == 0 || (round < MAX_ROUNDS && elapsed() + longestRound < (1 - RANKING_SHARE) * budget);
                round++) {
            double before = elapsed();
            for (int size : SIZES) {
                for (Setting setting : settings) {
                    measure(setting, size, round);
                }
            }
            longestRound = elapsed() - before;
        }
        rankSmallBlocks();
        return new Profile(
                Machine.here(), date, settings.stream().map(this::rates).toList());
    }

    /**
     * Small solves differ little between settings, and the JIT is late to all their code. So they are timed anew at the end, in many
     * short turns.
     */
    private void rankSmallBlocks() {
        List<Integer> sizes = SIZES.stream()
                .filter(size -> size <= LARGEST_RANKED
                        && settings.stream()
                                .allMatch(each -> each.samples(Probe.SOLVE).containsKey(size)))
                .toList();
        settings.forEach(setting -> setting.samples(Probe.SOLVE).keySet().removeAll(sizes));
        do {
            for (int size : sizes) {
                settings.forEach(setting -> setting.add(
                        Probe.SOLVE, size, solve(setting, size, 0.002).seconds()));
            }
            tell("calibrating, seconds");
        } while (elapsed() < 0.97 * budget);
    }

    /** Until the JIT has compiled them, the Java kernels run many times slower. */
    private void warmUp() {
        do {
            for (Setting setting : settings) {
                setting.engine().time(EnumSet.of(Kernel.PRODUCT, Kernel.SOLVE_LEFT), 88, budget / 400);
                setting.engine().time(EnumSet.allOf(Kernel.class), 36, budget / 4000);
                for (int size : List.of(4, 16, 56)) {
                    solve(setting, size, budget / 1000);
                }
                tell("warming up");
            }
        } while (elapsed() < Math.max(0.15 * budget, Math.min(0.5 * budget, 1.5)));
    }

    private void tell(String stage) {
        options.progress()
                .ifPresent(
                        progress -> progress.step(stage, (long) Math.min(budget, elapsed()), (long) Math.ceil(budget)));
    }

    private void measure(Setting setting, int size, int round) {
        double each = budget / settings.size() / 2500;
        Set<Kernel> kernels = EnumSet.noneOf(Kernel.class);
        for (Kernel kernel : Kernel.values()) {
            // QZ has one thread whatever the setting, and every setting gets the times of the first.
            if (isDue(setting, Probe.of(kernel), size, round)
                    && (kernel != Kernel.QZ || setting.equals(firstOf(setting)))) {
                kernels.add(kernel);
            }
        }
        if (!kernels.isEmpty()) {
            setting.engine()
                    .time(kernels, size, each)
                    .forEach((kernel, seconds) -> setting.add(Probe.of(kernel), size, seconds));
        }
        if (isDue(setting, Probe.SOLVE, size, round)) {
            Solved solved = solve(setting, size, 3 * each);
            double inKernels = Arrays.stream(Kernel.values())
                    .filter(kernel -> solved.usage().cubes(kernel) > 0)
                    .mapToDouble(kernel -> solved.usage().cubes(kernel)
                            / Math.pow(size, 3)
                            * setting.curve(Probe.of(kernel)).at(size))
                    .sum();
            setting.add(Probe.SOLVE, size, solved.seconds());
            setting.add(Probe.OVERHEAD, size, Math.max(0.02 * solved.seconds(), solved.seconds() - inKernels));
        }
        tell("calibrating, seconds");
    }

    private Setting firstOf(Setting setting) {
        return settings.stream()
                .filter(each -> each.engine().backend() == setting.engine().backend())
                .findFirst()
                .orElseThrow();
    }

    /** A size is left out once its call would take too long, or its matrices too much memory. */
    private boolean isDue(Setting setting, Probe probe, int size, int round) {
        NavigableMap<Integer, List<Double>> samples = setting.samples(probe);
        if (size == SIZES.getFirst() || samples.containsKey(size)) {
            return true;
        }
        // One cubic kernel decides for all, so that they end at the same size.
        Probe judge = probe == Probe.QZ || probe == Probe.SOLVE || probe == Probe.DRIFT || probe == Probe.SPARSE
                ? probe
                : Probe.SOLVE_LEFT;
        return round < MIN_ROUNDS
                && !setting.samples(judge).isEmpty()
                && !(probe == Probe.DRIFT && size > LARGEST_DRIFT)
                && !(probe == Probe.SPARSE && size > LARGEST_DRIFT)
                && (size <= 56 || setting.curve(judge).at(size) < LONGEST_CALL * budget / settings.size())
                && 8.0 * 32 * size * size < Runtime.getRuntime().maxMemory();
    }

    private record Solved(double seconds, Usage usage) {}

    private Solved solve(Setting setting, int size, double seconds) {
        Qbd model = models.computeIfAbsent(size, Calibration::dense);
        double before = elapsed();
        for (int runs = 1; ; runs++) {
            Engine fresh = setting.engine().with(setting.engine().options());
            fresh.stationary(model);
            if (elapsed() - before >= seconds) {
                return new Solved((elapsed() - before) / runs, fresh.usage());
            }
        }
    }

    /** Full random blocks, at a load of 0.6. */
    private static Qbd dense(int n) {
        SplittableRandom random = new SplittableRandom(n);
        Matrix down = Matrix.of(n, n, (_, _) -> 0.5 + random.nextDouble());
        return Qbd.continuous()
                .down(down)
                .local(Matrix.of(n, n, (i, j) -> i == j ? 0 : random.nextDouble()))
                .up(Matrix.of(n, n, (i, j) -> 0.6 * down.get(i, n - 1 - j)))
                .build();
    }

    private Rates rates(Setting setting) {
        Map<Probe, Curve> curves = new EnumMap<>(Probe.class);
        for (Probe probe : Probe.values()) {
            curves.put(probe, (probe == Probe.QZ ? firstOf(setting) : setting).curve(probe));
        }
        return new Rates(
                setting.engine().backend(), setting.engine().provider().description(), setting.threads(), curves);
    }
}
