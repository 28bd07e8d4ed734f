package qbd.profiles;

import java.nio.file.Path;
import java.util.List;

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
                "solves", benchmark.solves().stream().map(JsonTree::of).toList(),
                "steps", benchmark.steps().stream().map(JsonTree::of).toList(),
                "profile", ProfileFormat.toTree(benchmark.profile())));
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
