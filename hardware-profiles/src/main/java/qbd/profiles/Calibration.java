package qbd.profiles;

import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import qbd.Backend;
import qbd.Method;
import qbd.Model;
import qbd.NotSolvedException;
import qbd.Options;
import qbd.Solver;
import qbd.internal.CostModel;
import qbd.internal.Engine;
import qbd.internal.Interruption;
import qbd.internal.Kernel;
import qbd.internal.Speed;
import qbd.internal.Text;
import qbd.internal.Usage;

/**
 * Measures a machine within a budget of time. It sweeps all settings and sizes in several rounds and takes lower quartiles, so
 * that a busy spell spoils no figure.
 */
final class Calibration {
    /** Few are powers of two, whose columns crowd the same cache lines. */
    private static final List<Integer> SIZES =
            List.of(4, 8, 16, 24, 36, 56, 88, 140, 220, 350, 560, 900, 1500, 2800, 14_400);

    private static final List<Kernel> OPERATIONS =
            Stream.of(Kernel.values()).filter(Kernel::isOperation).toList();

    private static final int MAX_ROUNDS = 15;
    private static final int MIN_ROUNDS = 3;
    private static final double RANKING_SHARE = 0.12;
    private static final int LARGEST_RANKED = 220;

    /** The rates are steady once a round moves them by less than this, on average. */
    private static final double STEADY = 0.03;

    /** A shorter calibration neither waits for that, nor starts processes, nor can tell what other programs do. */
    private static final double THOROUGH = 10;

    /** The share of one setting's part of the budget that a single call may take. */
    private static final double LONGEST_CALL = 0.03;

    /** Larger blocks take so long to read that the backend is loaded meanwhile. */
    private static final int READ_MEANWHILE = 100;

    /** Calls on smaller blocks vary with Java's compiler, and say little of the machine's noise. */
    private static final int STEADY_SIZE = 56;

    private final List<Setting> settings = new ArrayList<>();
    private final Solver solver;
    private final double budget;
    private final long start = System.nanoTime();
    private final Map<Integer, List<Model>> models = new HashMap<>();
    private final Map<Integer, Usage> usages = new HashMap<>();

    private record Setting(Engine engine, Map<Kernel, NavigableMap<Integer, List<Double>>> samples) {
        NavigableMap<Integer, List<Double>> samples(Kernel kernel) {
            return samples.computeIfAbsent(kernel, _ -> new TreeMap<>());
        }

        void add(Kernel kernel, int size, double seconds) {
            samples(kernel).computeIfAbsent(size, _ -> new ArrayList<>()).add(seconds);
        }

        Stream<List<Double>> steadySamples() {
            return samples.values().stream().flatMap(each -> each.tailMap(STEADY_SIZE).values().stream());
        }

        /** What was not measured follows from the built-in speeds. */
        Speed speed() {
            Map<Kernel, NavigableMap<Integer, Double>> times = new EnumMap<>(Kernel.class);
            samples.forEach((kernel, bySize) ->
                    bySize.forEach((size, all) -> times.computeIfAbsent(kernel, _ -> new TreeMap<>())
                            .put(size, rounded(Timings.lowerQuartile(all)))));
            List<Double> spreads = steadySamples()
                    .filter(all -> all.size() >= MIN_ROUNDS)
                    .map(Timings::spread)
                    .toList();
            int threads = engine.options().threads().orElseThrow();
            Speed builtIn = CostModel.builtIn().of(engine.backend(), threads);
            double spread = spreads.isEmpty() ? builtIn.spread() : rounded(Timings.median(spreads));
            return new Speed(engine.backend(), engine.provider().description(), threads, spread, times)
                    .completedFrom(builtIn);
        }
    }

    private static double rounded(double seconds) {
        return Double.parseDouble(Text.number(seconds, 4));
    }

    /** Every backend that the options allow, on one thread, all cores, and some counts between. */
    Calibration(Solver solver, double budget) {
        this.solver = solver;
        this.budget = budget;
        int cores = Runtime.getRuntime().availableProcessors();
        Set<Integer> counts = new TreeSet<>(
                List.of(1, Math.min(2, cores), cores <= 8 ? Math.min(4, cores) : (int) Math.sqrt(2.0 * cores), cores));
        Backend asked = solver.options().backend();
        for (Backend backend : List.of(Backend.JAVA, Backend.NATIVE)) {
            if (asked == backend
                    || (asked == Backend.AUTO
                            && solver.engines().obstacle(backend).isEmpty())) {
                for (int threads : counts) {
                    Options options = Options.defaults().withBackend(backend).withThreads(threads);
                    settings.add(new Setting(solver.engines().get(backend).with(options), new EnumMap<>(Kernel.class)));
                }
            }
        }
    }

    /** The built-in profile, scaled by a product and a pass on each setting. */
    static Profile scaledBuiltIn(Solver solver) {
        Calibration probe = new Calibration(solver, 1);
        for (int round = 0; round < 2 * MIN_ROUNDS; round++) {
            for (Setting setting : probe.settings) {
                // The first rounds only let Java compile its kernels.
                if (round == MIN_ROUNDS) {
                    setting.samples.clear();
                }
                setting.add(Kernel.PRODUCT, 350, setting.engine.time(Kernel.PRODUCT, 350, 0.01));
                setting.add(Kernel.PASS, 900, setting.engine.time(Kernel.PASS, 900, 0.002));
            }
        }
        List<Rates> rates = probe.settings.stream()
                .map(Setting::speed)
                .map(speed -> new Rates(speed.asScaleOf(CostModel.builtIn().of(speed.backend(), speed.threads()))))
                .toList();
        return new Profile(Machine.here(), "", 0, rates);
    }

    private double elapsed() {
        return (System.nanoTime() - start) / 1e9;
    }

    Profile run() {
        if (budget >= THOROUGH) {
            timeColdStarts();
        }
        Machine.otherLoad();
        warmUp();
        double longestRound = 0;
        double level = 0;
        boolean steady = false;
        for (int round = 0; round < MAX_ROUNDS; round++) {
            double limit = (steady || budget < THOROUGH ? 1 : 2) * budget - RANKING_SHARE * budget;
            if (round > 0 && elapsed() + longestRound > limit) {
                break;
            }
            double before = elapsed();
            for (int size : SIZES) {
                for (Setting setting : settings) {
                    measure(setting, size, round);
                }
            }
            longestRound = elapsed() - before;
            double earlier = level;
            level = settings.stream()
                    .flatMap(Setting::steadySamples)
                    .mapToDouble(all -> Math.log(Timings.lowerQuartile(all)))
                    .average()
                    .orElse(0);
            steady |= round >= MIN_ROUNDS && Math.abs(level - earlier) < STEADY;
        }
        rankSmallBlocks();
        return new Profile(
                Machine.here(),
                LocalDate.now(ZoneOffset.UTC).toString(),
                budget < THOROUGH ? 0 : Math.rint(100 * Machine.otherLoad()) / 100,
                settings.stream().map(setting -> new Rates(setting.speed())).toList());
    }

    /** Each backend's, on all cores, stands for those on fewer. */
    private void timeColdStarts() {
        Map<Backend, Options> widest = new EnumMap<>(Backend.class);
        settings.forEach(setting -> widest.put(setting.engine.backend(), setting.engine.options()));
        try {
            do {
                widest.forEach((backend, options) -> {
                    Map<Integer, Double> starts = new TreeMap<>();
                    for (int size : List.of(8, 56, 220)) {
                        FreshRun run = fresh(
                                new Workload(Family.FULL, size, Method.CYCLIC_REDUCTION),
                                options,
                                0.02,
                                size > READ_MEANWHILE);
                        starts.put(size, Math.max(run.first() / 2, run.first() - Collections.min(run.later())));
                    }
                    FreshRun run = fresh(new Workload(Family.PLANE, 36, Method.PROJECTION), options, 0.8, true);
                    double warm = Collections.min(run.later());
                    for (Setting setting : settings) {
                        if (setting.engine.backend() == backend) {
                            starts.forEach((size, seconds) -> setting.add(Kernel.COLD_START, size, seconds));
                            setting.add(
                                    Kernel.WARM_UP,
                                    1,
                                    Math.max(run.first() / 10, run.first() - warm) / Speed.warmUps(warm));
                        }
                    }
                });
            } while (elapsed() < 0.25 * budget);
        } catch (NotSolvedException _) {
            // Where no process can be started, the built-in figures stand in.
        }
    }

    private FreshRun fresh(Workload work, Options options, double seconds, boolean prepared) {
        return FreshRun.of(work, options, seconds, prepared, () -> tell("timing cold starts, seconds"));
    }

    /**
     * Small solves differ little between settings, and the JIT is late to all their code. So they are timed anew at the end, in many
     * short turns.
     */
    private void rankSmallBlocks() {
        List<Integer> sizes = SIZES.stream()
                .filter(size -> size <= LARGEST_RANKED
                        && settings.stream()
                                .allMatch(each -> each.samples(Kernel.SOLVE).containsKey(size)))
                .toList();
        for (Kernel kernel : List.of(Kernel.SOLVE, Kernel.OVERHEAD)) {
            settings.forEach(setting -> setting.samples(kernel).keySet().removeAll(sizes));
        }
        double end = elapsed() + 0.9 * RANKING_SHARE * budget;
        do {
            for (int size : sizes) {
                settings.forEach(setting -> timeSolve(setting, size, 0.002));
            }
            tell("calibrating, seconds");
        } while (elapsed() < end);
    }

    /** Until the JIT has compiled them, the Java kernels run many times slower. */
    private void warmUp() {
        double end = elapsed() + Math.max(0.1 * budget, Math.min(0.5 * budget, 1.5));
        do {
            for (Setting setting : settings) {
                setting.engine.time(Kernel.PRODUCT, 88, budget / 800);
                setting.engine.time(Kernel.SOLVE_LEFT, 88, budget / 800);
                for (Kernel kernel : OPERATIONS) {
                    setting.engine.time(kernel, Math.max(36, smallest(kernel)), budget / 4000);
                }
                for (int size : List.of(4, 16, 56)) {
                    solve(setting, size, budget / 1000);
                }
                tell("warming up");
            }
        } while (elapsed() < end);
    }

    private void tell(String stage) {
        Interruption.step(
                solver.options(), stage, (long) elapsed(), (long) Math.ceil(elapsed() < budget ? budget : 2 * budget));
    }

    private void measure(Setting setting, int size, int round) {
        double each = budget / settings.size() / 4000;
        for (Kernel kernel : OPERATIONS) {
            // QZ has one thread whatever the setting, and every setting gets the times of the first.
            Setting first = kernel == Kernel.QZ ? firstOf(setting) : setting;
            if (first.equals(setting) && isDue(setting, kernel, size, round)) {
                setting.add(kernel, size, setting.engine.time(kernel, size, each));
            }
            setting.samples.put(kernel, first.samples(kernel));
        }
        if (isDue(setting, Kernel.SOLVE, size, round)) {
            timeSolve(setting, size, 3 * each);
        }
        tell("calibrating, seconds");
    }

    private Setting firstOf(Setting setting) {
        return settings.stream()
                .filter(each -> each.engine.backend() == setting.engine.backend())
                .findFirst()
                .orElseThrow();
    }

    private static int smallest(Kernel kernel) {
        return switch (kernel) {
            case ROWS, BASIS, SPARSE_PRODUCT, SPARSE_FACTOR -> 350;
            default -> SIZES.getFirst();
        };
    }

    /** From here on its time grows as a plain power of the size. */
    private static int largest(Kernel kernel) {
        return switch (kernel) {
            case SCHUR -> 56;
            case SMALL_MODEL -> 220;
            case DRIFT, SPARSE -> 350;
            case PASS, ROWS, SPARSE_FACTOR -> 2800;
            case BASIS, SPARSE_PRODUCT -> SIZES.getLast();
            default -> 1500;
        };
    }

    /** A size is left out once its call would take too long, or its matrices too much memory. */
    private boolean isDue(Setting setting, Kernel kernel, int size, int round) {
        if (size == smallest(kernel) || setting.samples(kernel).containsKey(size)) {
            return true;
        }
        // One kernel decides for all that a step has, so that they end at the same size.
        Kernel judge = kernel.compareTo(Kernel.QZ) < 0 ? Kernel.SOLVE_LEFT : kernel;
        Map.Entry<Integer, List<Double>> last = setting.samples(judge).floorEntry(size);
        return round < MIN_ROUNDS
                && last != null
                && size <= largest(kernel)
                && (size <= 56
                        || Timings.lowerQuartile(last.getValue())
                                        * Math.pow((double) size / last.getKey(), judge.power())
                                < LONGEST_CALL * budget / settings.size() / (kernel.power() == 2 ? 5 : 1))
                && (kernel.power() == 1
                        || 8.0 * 32 * size * size < Runtime.getRuntime().maxMemory());
    }

    private void timeSolve(Setting setting, int size, double seconds) {
        double whole = solve(setting, size, seconds);
        Engine counted = setting.engine.with(setting.engine.options().withMethod(Method.CYCLIC_REDUCTION));
        Usage usage = usages.computeIfAbsent(size, _ -> {
            counted.stationary(models(size).getFirst());
            return counted.usage();
        });
        Speed speed = setting.speed();
        double inKernels = OPERATIONS.stream()
                .filter(kernel -> kernel.power() == 3)
                .mapToDouble(kernel -> usage.units(kernel) / Math.pow(size, 3) * speed.seconds(kernel, size))
                .sum();
        setting.add(Kernel.SOLVE, size, whole);
        setting.add(
                Kernel.OVERHEAD, size, Math.max(0.02 * whole, whole - inKernels - speed.seconds(Kernel.DRIFT, size)));
    }

    private List<Model> models(int size) {
        return models.computeIfAbsent(size, _ -> List.of(Family.FULL.model(size, 0)));
    }

    private double solve(Setting setting, int size, double seconds) {
        Workload work = new Workload(Family.FULL, size, Method.CYCLIC_REDUCTION);
        Solver on = solver.with(setting.engine.options());
        double spent = 0;
        int runs = 0;
        for (; spent < seconds; runs++) {
            spent += work.seconds(models(size), on);
        }
        return spent / runs;
    }
}
