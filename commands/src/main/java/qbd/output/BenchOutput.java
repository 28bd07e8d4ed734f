package qbd.output;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import qbd.internal.Text;
import qbd.modeling.text.Fields;
import qbd.output.charts.Chart;
import qbd.output.charts.Panel;
import qbd.profiles.Benchmark;

/** What {@code bench} prints of one machine. */
public final class BenchOutput {
    private BenchOutput() {}

    public static Result of(Benchmark benchmark) {
        return new Result(
                out -> text(new Layout(out), benchmark),
                out -> out.write(benchmark.toJson()),
                out -> Fields.writeCsv(out, rows(benchmark)),
                () -> chart(benchmark));
    }

    static String percent(double share) {
        return Math.round(100 * share) + "%";
    }

    private static void text(Layout page, Benchmark benchmark) throws IOException {
        page.line("Machine", benchmark.profile().machine().toString());
        page.line("Profile", PlanOutput.origin(benchmark.profile()));
        List<List<String>> solves = new ArrayList<>();
        solves.add(List.of(
                "Case",
                "Warm",
                "Predicted",
                "Cold",
                "Predicted",
                "Memory",
                "Predicted",
                "Process",
                "Of the limit",
                "Method"));
        for (Benchmark.Solve each : benchmark.solves()) {
            solves.add(List.of(
                    each.name(),
                    Layout.duration(each.seconds()) + " ± " + percent(each.spread()),
                    Layout.duration(each.predictedSeconds()),
                    Layout.duration(each.coldSeconds()),
                    Layout.duration(each.predictedColdSeconds()),
                    Text.bytes((double) each.bytes()),
                    Text.bytes((double) each.predictedBytes()),
                    each.processBytes() == 0 ? "-" : Text.bytes((double) each.processBytes()),
                    percent(share(each)) + (each.shareOfBandwidth() > each.shareOfFlops() ? " memory" : " flops"),
                    each.method() + " on " + each.backend()));
        }
        List<List<String>> steps = new ArrayList<>();
        steps.add(List.of("A step of", "Phases", "Paper", "Counted", "In products", "Time", "Predicted"));
        for (Benchmark.Step each : benchmark.steps()) {
            steps.add(List.of(
                    each.method(),
                    Integer.toString(each.phases()),
                    Math.round(3 * each.printed()) + "/3 n³",
                    Text.number(each.counted(), 3) + " n³",
                    Text.number(each.products(), 3),
                    Layout.duration(each.seconds()) + " ± " + percent(each.spread()),
                    Layout.duration(each.predictedSeconds())));
        }
        for (List<List<String>> table : List.of(solves, steps)) {
            if (table.size() > 1) {
                page.gap();
                page.table(table);
            }
        }
    }

    private static double share(Benchmark.Solve solve) {
        return Math.max(solve.shareOfFlops(), solve.shareOfBandwidth());
    }

    private static List<Fields> rows(Benchmark benchmark) {
        List<Fields> rows = new ArrayList<>();
        benchmark
                .solves()
                .forEach(each -> rows.add(new Fields()
                        .with("name", each.name())
                        .with("method", each.method())
                        .with("seconds", each.seconds())
                        .with("spread", each.spread())
                        .with("predictedSeconds", each.predictedSeconds())
                        .with("backend", each.backend())
                        .with("coldSeconds", each.coldSeconds())
                        .with("predictedColdSeconds", each.predictedColdSeconds())
                        .with("bytes", each.bytes())
                        .with("predictedBytes", each.predictedBytes())
                        .with("processBytes", each.processBytes())
                        .with("shareOfFlops", each.shareOfFlops())
                        .with("shareOfBandwidth", each.shareOfBandwidth())));
        benchmark
                .steps()
                .forEach(each -> rows.add(new Fields()
                        .with("name", "step-" + each.phases())
                        .with("method", each.method())
                        .with("seconds", each.seconds())
                        .with("spread", each.spread())
                        .with("predictedSeconds", each.predictedSeconds())
                        .with("printed", each.printed())
                        .with("counted", each.counted())
                        .with("products", each.products())));
        return rows;
    }

    private static Chart chart(Benchmark benchmark) {
        Map<String, Double> seconds = new LinkedHashMap<>();
        Map<String, Double> ratios = new LinkedHashMap<>();
        Map<String, Double> shares = new LinkedHashMap<>();
        Map<String, Double> megabytes = new LinkedHashMap<>();
        for (Benchmark.Solve each : benchmark.solves()) {
            seconds.put(each.name(), each.seconds());
            ratios.put(each.name(), each.seconds() / each.predictedSeconds());
            shares.put(each.name(), 100 * share(each));
            megabytes.put(each.name(), (double) each.bytes() / 1e6);
        }
        for (Benchmark.Step each : benchmark.steps()) {
            seconds.put(each.method(), each.seconds());
            ratios.put(each.method(), each.seconds() / each.predictedSeconds());
        }
        List<Panel> panels = new ArrayList<>(List.of(
                new Panel.Bars("A warm solve, or a step", "seconds", true, seconds),
                new Panel.Bars("Measured over predicted time", "ratio", false, ratios)));
        if (!shares.isEmpty()) {
            panels.add(new Panel.Bars("Share of the machine's limit", "%", false, shares));
            panels.add(new Panel.Bars("Working memory", "MB", true, megabytes));
        }
        return new Chart(panels);
    }
}
