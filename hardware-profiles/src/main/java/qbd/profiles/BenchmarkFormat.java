package qbd.profiles;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** A {@link Benchmark} as JSON. */
final class BenchmarkFormat {
    static final String FORMAT = "qbd-bench";

    /** Any change to the suite's models needs a new one, since times of different suites cannot be compared. */
    private static final int VERSION = 1;

    private BenchmarkFormat() {}

    static String write(Benchmark benchmark) {
        return JsonTree.write(JsonTree.ordered(
                "format", FORMAT,
                "version", VERSION,
                "date", benchmark.date(),
                "solves",
                        benchmark.solves().stream().map(BenchmarkFormat::toTree).toList(),
                "steps", benchmark.steps().stream().map(BenchmarkFormat::toTree).toList(),
                "profile", ProfileFormat.toTree(benchmark.profile())));
    }

    private static Map<String, Object> toTree(Benchmark.Solve solve) {
        return JsonTree.ordered(
                "name", solve.name(),
                "method", solve.method(),
                "backend", solve.backend().toString(),
                "seconds", solve.seconds(),
                "spread", solve.spread(),
                "predictedSeconds", solve.predictedSeconds(),
                "coldSeconds", solve.coldSeconds(),
                "predictedColdSeconds", solve.predictedColdSeconds(),
                "bytes", solve.bytes(),
                "predictedBytes", solve.predictedBytes(),
                "processBytes", solve.processBytes(),
                "shareOfFlops", solve.shareOfFlops(),
                "shareOfBandwidth", solve.shareOfBandwidth());
    }

    private static Map<String, Object> toTree(Benchmark.Step step) {
        return JsonTree.ordered(
                "method", step.method(),
                "phases", step.phases(),
                "printed", step.printed(),
                "counted", step.counted(),
                "products", step.products(),
                "seconds", step.seconds(),
                "spread", step.spread(),
                "predictedSeconds", step.predictedSeconds());
    }

    static Benchmark read(Path file) {
        return JsonTree.read(file, "benchmark or profile", root -> {
            if (!root.hasFormat(FORMAT)) {
                Profile profile = ProfileFormat.fromTree(root);
                return new Benchmark(profile, profile.date(), List.of(), List.of());
            }
            root.version(VERSION);
            return new Benchmark(
                    ProfileFormat.fromTree(root.object("profile")),
                    root.text("date"),
                    root.list("solves").stream().map(BenchmarkFormat::solve).toList(),
                    root.list("steps").stream().map(BenchmarkFormat::step).toList());
        });
    }

    private static Benchmark.Solve solve(JsonTree tree) {
        return new Benchmark.Solve(
                tree.text("name"),
                tree.text("method"),
                ProfileFormat.backend(tree),
                tree.positive("seconds"),
                tree.notNegative("spread"),
                tree.positive("predictedSeconds"),
                tree.positive("coldSeconds"),
                tree.positive("predictedColdSeconds"),
                (long) tree.notNegative("bytes"),
                (long) tree.notNegative("predictedBytes"),
                (long) tree.notNegative("processBytes"),
                tree.notNegative("shareOfFlops"),
                tree.notNegative("shareOfBandwidth"));
    }

    private static Benchmark.Step step(JsonTree tree) {
        return new Benchmark.Step(
                tree.text("method"),
                tree.count("phases"),
                tree.positive("printed"),
                tree.positive("counted"),
                tree.positive("products"),
                tree.positive("seconds"),
                tree.notNegative("spread"),
                tree.positive("predictedSeconds"));
    }
}
