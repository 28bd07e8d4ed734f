package qbd.bench;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import qbd.Matrix;
import qbd.Method;
import qbd.Model;
import qbd.Options;
import qbd.Solver;
import qbd.Stationary;
import qbd.analysis.Measures;
import qbd.internal.Text;
import qbd.modeling.ModelSource;
import qbd.modeling.matrices.MatrixFormat;

/** Large sparse chains. The memory is the whole process's peak, so each run takes one. */
public final class Chains {
    private static final Path EXAMPLES = Path.of(System.getProperty("qbd.root"), "examples");

    private Chains() {}

    /** The argument is {@code tandem}, {@code ring}, {@code priority}, {@code stations}, {@code methods}, {@code reading} or {@code factoring}. */
    public static void main(String[] args) throws IOException, InterruptedException {
        switch (args.length == 1 ? args[0] : "") {
            case "tandem" -> run("tandem.sm", Map.of("places", "707"), Options.defaults(), Map.of("n1", 6.975));
            case "ring" -> run("ring.sm", Map.of("places", "9"), Options.defaults(), Map.of());
            // Cobham's formula, and Jackson's theorem.
            case "priority" ->
                run(
                        "priority.sm",
                        Map.of("lambda2", "0.7"),
                        Options.defaults(),
                        Map.of("urgent", 0.8, "ordinary", 16.1));
            case "stations" ->
                run(
                        "three-stations.sm",
                        Map.of(),
                        Options.defaults().withTolerance(1e-6),
                        Map.of("n1", 7.0 / 3, "n2", 7.0 / 3, "n3", 7.0 / 3));
            case "methods" -> methods();
            case "reading" -> reading();
            case "factoring" -> Factoring.run();
            default ->
                throw new IllegalArgumentException(
                        "name one of tandem, ring, priority, stations, methods, reading and factoring");
        }
    }

    private static void run(String file, Map<String, String> constants, Options options, Map<String, Double> exact)
            throws IOException {
        long start = System.nanoTime();
        ModelSource source = ModelSource.read(EXAMPLES.resolve(file), constants);
        Stationary pi = Solver.best().with(options).stationary(source.model());
        Map<String, Double> measures = Measures.of(source, pi).values();
        System.out.printf(
                Locale.ROOT,
                "%s: %d states, found in %.1f s; %s in %.1f s in all, with %s; error estimate %.0e%n",
                file,
                pi.report().states().orElseThrow(),
                pi.report().secondsByStage().get("states"),
                pi.report().method(),
                (System.nanoTime() - start) / 1e9,
                Text.bytes(Ratios.resident("VmHWM")),
                pi.report().errorEstimate());
        exact.forEach((name, value) -> System.out.printf(
                Locale.ROOT,
                "  %s is off by %.0e%n",
                name,
                Math.abs(measures.getOrDefault(name, Double.NaN) / value - 1)));
    }

    /** Reads and checks tridiagonal blocks from a Matrix Market file. */
    private static void reading() throws IOException {
        Path folder = Files.createTempDirectory("qbd-reading");
        Path model = Files.writeString(folder.resolve("m.json"), """
                {"time": "continuous", "down": "a.mtx", "local": "b.mtx", "up": "a.mtx"}""");
        for (int n : new int[] {10_000, 100_000}) {
            double[] ones = DoubleStream.generate(() -> 1).limit(n).toArray();
            double[] shorter = Arrays.copyOf(ones, n - 1);
            Map<String, Matrix> blocks = Map.of(
                    "a.mtx",
                    Matrix.ofDiagonals(n, Map.of(-1, shorter, 0, ones, 1, shorter)),
                    "b.mtx",
                    Matrix.ofDiagonals(n, Map.of(-1, shorter, 1, shorter)));
            for (Map.Entry<String, Matrix> block : blocks.entrySet()) {
                try (OutputStream out = Files.newOutputStream(folder.resolve(block.getKey()))) {
                    MatrixFormat.MTX.write(Map.of("block", block.getValue()), out);
                }
            }
            double best = Double.POSITIVE_INFINITY;
            for (int run = 0; run < 10; run++) {
                best = Math.min(best, Ratios.seconds(() -> ModelSource.read(model)));
            }
            long before = heapInUse();
            ModelSource kept = ModelSource.read(model);
            long bytes = heapInUse() - before;
            System.out.printf(
                    Locale.ROOT, "%d phases: %.3f s, %s%n", kept.model().phases(1), best, Text.bytes((double) bytes));
        }
        for (String name : List.of("a.mtx", "b.mtx", "m.json", "")) {
            Files.delete(folder.resolve(name));
        }
    }

    private static long heapInUse() {
        System.gc();
        return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
    }

    /** The methods take turns for some seconds, and the best time of each counts. */
    private static void methods() {
        for (String name : List.of(
                "priority.sm lambda2=0.3",
                "priority.sm lambda2=0.5",
                "shared-processors.sm n=3",
                "three-stations.sm load=0.5")) {
            String[] parts = name.split("[ =]", -1);
            Model model = ModelSource.read(EXAMPLES.resolve(parts[0]), Map.of(parts[1], parts[2]))
                    .model();
            Map<Method, Double> best = new EnumMap<>(Method.class);
            for (long end = System.nanoTime() + 10_000_000_000L; System.nanoTime() < end; ) {
                for (Method method : List.of(Method.AUTO, Method.TWEEDIE, Method.STEWART, Method.BRANDWAJN)) {
                    best.merge(
                            method,
                            Solver.best()
                                    .with(Options.defaults().withMethod(method))
                                    .stationary(model)
                                    .report()
                                    .seconds(),
                            Math::min);
                }
            }
            System.out.println(name + ": "
                    + best.entrySet().stream()
                            .map(each -> each.getKey() + " " + Text.number(1e3 * each.getValue(), 2) + " ms")
                            .collect(Collectors.joining(", ")));
        }
    }
}
