package qbd.bench.papers;

import java.util.Arrays;
import java.util.List;
import qbd.Model;
import qbd.Options;
import qbd.Solver;
import qbd.analysis.Comparison;
import qbd.profiles.Profile;

/** What all experiments run under: each method as printed, on one thread. */
record Lab(Options options, Profile profile) {
    private static final double TIME_LIMIT = 30;

    Comparison compare(Model model) {
        return new Comparison(model, Solver.best().with(options), () -> profile, TIME_LIMIT);
    }

    Comparison compare(Model model, double tolerance) {
        return new Comparison(model, Solver.best().with(options.withTolerance(tolerance)), () -> profile, TIME_LIMIT);
    }

    static void table(String title, String... columns) {
        System.out.println("\n### " + title + "\n");
        row(Arrays.asList(columns));
        System.out.println("|---".repeat(columns.length) + "|");
    }

    static void row(List<String> cells) {
        System.out.println("| " + String.join(" | ", cells) + " |");
    }
}
