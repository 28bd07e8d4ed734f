package qbd.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.TreeSet;
import java.util.function.BiFunction;
import java.util.function.DoubleSupplier;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import qbd.Backend;
import qbd.Matrices;
import qbd.Matrix;
import qbd.Options;
import qbd.Qbd;
import qbd.Report;
import qbd.Solver;
import qbd.engine.iterations.Reduction;
import qbd.engine.iterations.Shift;
import qbd.engine.phases.Blocks;
import qbd.engine.phases.PhaseProcess;
import qbd.internal.Engines;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.FullKernels;
import qbd.linalg.kernels.Workspace;

/**
 * The engine's speed and memory as ratios. The two sides of each are timed in turn and the best of each is taken, which
 * holds up on a noisy machine better than separate JMH forks do.
 */
public final class Ratios {
    private static final int CORES = Runtime.getRuntime().availableProcessors();

    private Ratios() {}

    /** Arguments: any of {@code product}, {@code step}, {@code search}, {@code many}; or {@code size N BACKEND}. */
    public static void main(String[] args) throws IOException {
        if (args.length == 3 && args[0].equals("size")) {
            size(Integer.parseInt(args[1]), Backend.valueOf(args[2].toUpperCase(Locale.ROOT)));
            return;
        }
        for (String which : args.length == 0 ? List.of("product", "step", "search", "many") : List.of(args)) {
            switch (which) {
                case "product" -> products();
                case "step" -> step();
                case "search" -> search();
                case "many" -> many();
                default -> throw new IllegalArgumentException("no such ratio: " + which);
            }
        }
    }

    static double seconds(Runnable work) {
        long start = System.nanoTime();
        work.run();
        return (System.nanoTime() - start) / 1e9;
    }

    private static void compare(String what, int rounds, DoubleSupplier above, DoubleSupplier below) {
        double first = Double.POSITIVE_INFINITY;
        double second = Double.POSITIVE_INFINITY;
        for (int round = 0; round < rounds; round++) {
            first = Math.min(first, above.getAsDouble());
            second = Math.min(second, below.getAsDouble());
        }
        System.out.printf(Locale.ROOT, "%s: %.2f (%.4g s and %.4g s)%n", what, first / second, first, second);
    }

    static double inWorkspace(Backend backend, int threads, ToDoubleFunction<Workspace> job) {
        return Engines.installed().get(backend).provider().withKernels(threads, kernels -> {
            try (Workspace work = new Workspace(FullKernels.of(kernels), Options.defaults())) {
                return job.applyAsDouble(work);
            }
        });
    }

    private static double product(Backend backend, int threads, Matrix a) {
        return inWorkspace(backend, threads, work -> {
            Dense left = work.copy(a);
            Dense right = work.copy(a);
            Dense result = work.copy(a);
            return IntStream.range(0, 3)
                    .mapToDouble(_ -> seconds(() -> work.multiply(1, left, right, result)))
                    .min()
                    .orElseThrow();
        });
    }

    private static void products() {
        for (int n : new int[] {512, 1024, 2048}) {
            Matrix a = Families.dense(n).down();
            for (int threads : new TreeSet<>(List.of(1, CORES))) {
                compare(
                        "Java product over OpenBLAS's rate, n = " + n + ", threads " + threads,
                        6144 / n,
                        () -> product(Backend.NATIVE, threads, a),
                        () -> product(Backend.JAVA, threads, a));
            }
        }
    }

    /** The first three steps. The last is returned alone if so asked: it is a whole one, with its memory at hand. */
    private static double steps(Qbd model, BiFunction<Workspace, Shift, Reduction> form, boolean lastAlone) {
        return inWorkspace(Backend.NATIVE, CORES, work -> {
            Blocks blocks = Blocks.of(model);
            Shift shifted = new Shift(work, blocks, new PhaseProcess(work, blocks.jumps()), Shift.Kind.OF_G);
            long start = System.nanoTime();
            Reduction reduction = form.apply(work, shifted);
            reduction.step();
            reduction.step();
            double last = seconds(reduction::step);
            return lastAlone ? last : (System.nanoTime() - start) / 1e9;
        });
    }

    private static void step() {
        Qbd model = Families.dense(2048);
        compare(
                "A full native step over dgemm's rate, n = 2048",
                4,
                () -> 19.0 / 3 * product(Backend.NATIVE, CORES, model.down()),
                () -> steps(model, Reduction::plain, true));
    }

    private static void search() {
        Qbd model = Families.dense(1024);
        compare(
                "Steps with the search for structure over those without, n = 1024",
                12,
                () -> steps(model, Reduction::adaptive, false),
                () -> steps(model, Reduction::plain, false));
    }

    private static void many() {
        List<Qbd> models = Collections.nCopies(4_000, Families.dense(16));
        IntToDoubleFunction on = threads -> seconds(() ->
                Solver.best().with(Options.defaults().withThreads(threads)).stationaryOfEach(models));
        compare(
                "4,000 solves at n = 16 on one core over " + CORES,
                12,
                () -> on.applyAsDouble(1),
                () -> on.applyAsDouble(CORES));
    }

    /** One R, in a process that has done nothing large before. Linux only. */
    private static void size(int n, Backend backend) throws IOException {
        Solver solver = Solver.best().with(Options.defaults().withBackend(backend));
        for (int run = 0; run < 20; run++) {
            solver.matrices(Families.dense(200), Matrices.Kind.R);
        }
        Qbd model = Families.dense(n);
        List<Report> reports = new ArrayList<>();
        double bytes = residentGrowth(
                () -> reports.add(solver.matrices(model, Matrices.Kind.R).report()));
        System.out.printf(
                Locale.ROOT,
                "R at n = %d on %s: %d steps, %.3g s, peak memory %.1f n^2 doubles beyond the input%n",
                n,
                backend,
                reports.getFirst().iterations(),
                reports.getFirst().seconds(),
                bytes / 8 / n / n);
    }

    /** How far the memory of the process rose during some work, as Linux saw it. */
    static double residentGrowth(Runnable work) throws IOException {
        System.gc();
        // This resets the peak.
        Files.writeString(Path.of("/proc/self/clear_refs"), "5");
        double before = resident("VmRSS");
        work.run();
        return resident("VmHWM") - before;
    }

    static double resident(String key) throws IOException {
        return Files.readAllLines(Path.of("/proc/self/status")).stream()
                .filter(line -> line.startsWith(key))
                .mapToDouble(line -> 1024 * Double.parseDouble(line.replaceAll("\\D", "")))
                .sum();
    }
}
