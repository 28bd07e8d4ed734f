package qbd.output;

import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import qbd.Stationary;
import qbd.analysis.MethodOutcome;
import qbd.internal.Text;
import qbd.modeling.text.Fields;

/** What {@code compare} prints. */
public record ComparisonOutput(Stationary reference, List<MethodOutcome> outcomes, String rule, String origin) {
    public void text(Writer out) throws IOException {
        TextPage page = new TextPage(out, reference.report());
        page.load();
        page.line(
                "Reference",
                "mean level " + page.number(reference.meanLevel()) + ", by "
                        + reference.report().method());
        page.line("Stopping", rule);
        page.line("Profile", origin);
        page.gap();
        List<List<String>> table = new ArrayList<>();
        table.add(List.of(
                "Method",
                "Backend",
                "Steps",
                "Phase 1",
                "Phase 2",
                "Checks",
                "Predicted",
                "Of peak",
                "Memory",
                "Residual",
                "Bias"));
        outcomes.forEach(outcome -> table.add(cells(outcome)));
        page.table(table);
        boolean first = true;
        for (MethodOutcome outcome : outcomes) {
            if (!remark(outcome).isEmpty()) {
                out.write((first ? "\n" : "")
                        + (remark(outcome).startsWith(outcome.method() + " ") ? "" : outcome.method() + ": ")
                        + remark(outcome) + "\n");
                first = false;
            }
        }
    }

    private static List<String> cells(MethodOutcome outcome) {
        List<String> cells = new ArrayList<>(
                List.of(outcome.method().toString(), outcome.predicted().rates().toString()));
        cells.addAll(
                switch (outcome) {
                    case MethodOutcome.Unsolved _ -> List.of(status(outcome));
                    case MethodOutcome.Solved solved ->
                        List.of(
                                solved.iterations() == 0 ? "-" : Integer.toString(solved.iterations()),
                                solved.firstPhase() == 0 ? "-" : Layout.duration(solved.firstPhase()),
                                Layout.duration(solved.secondPhase()),
                                Layout.duration(solved.checkSeconds()),
                                Layout.duration(solved.predictedSeconds()),
                                Double.isFinite(solved.rate()) ? Text.number(100 * shareOfPeak(solved), 2) + "%" : "-",
                                Text.bytes((double) solved.bytes()),
                                Text.number(solved.residual(), 1),
                                Text.number(solved.relativeBias(), 2) + (solved.withinBias() ? "" : " (missed)"));
                });
        return cells;
    }

    private static double shareOfPeak(MethodOutcome.Solved solved) {
        return solved.rate() / solved.predicted().rates().peak();
    }

    private static String status(MethodOutcome outcome) {
        return switch (outcome) {
            case MethodOutcome.Solved solved -> solved.withinBias() ? "solved" : "missed the bias";
            case MethodOutcome.Unsolved unsolved -> unsolved.outOfTime() ? "out of time" : "failed";
        };
    }

    private static String remark(MethodOutcome outcome) {
        return switch (outcome) {
            case MethodOutcome.Solved solved -> solved.remark();
            case MethodOutcome.Unsolved unsolved -> unsolved.why();
        };
    }

    public void json(Writer out) throws IOException {
        new Fields()
                .with("load", reference.report().load())
                .with(
                        "reference",
                        new Fields()
                                .with("method", reference.report().method())
                                .with("meanLevel", reference.meanLevel())
                                .with("errorEstimate", reference.report().errorEstimate()))
                .with("stopping", rule)
                .with("profile", origin)
                .with("methods", outcomes.stream().map(ComparisonOutput::row).toList())
                .writeJson(out);
    }

    public void csv(Writer out) throws IOException {
        Fields.writeCsv(out, outcomes.stream().map(ComparisonOutput::row).toList());
    }

    private static Fields row(MethodOutcome outcome) {
        Fields row = new Fields()
                .with("method", outcome.method())
                .with("backend", outcome.predicted().rates().backend())
                .with("threads", outcome.predicted().rates().threads())
                .with("status", status(outcome));
        if (outcome instanceof MethodOutcome.Solved solved) {
            row.with("iterations", solved.iterations())
                    .with("seconds", solved.seconds())
                    .with("firstPhaseSeconds", solved.firstPhase())
                    .with("secondPhaseSeconds", solved.secondPhase())
                    .with("checkSeconds", solved.checkSeconds())
                    .with("predictedSeconds", solved.predictedSeconds())
                    .with("multiplyAddsPerSecond", solved.rate())
                    .with("shareOfPeak", shareOfPeak(solved))
                    .with("bytes", solved.bytes())
                    .with("predictedBytes", (long) solved.predicted().bytes())
                    .with("residual", solved.residual())
                    .with("meanLevel", solved.meanLevel())
                    .with("relativeBias", solved.relativeBias());
        }
        return row.with("remark", remark(outcome));
    }
}
