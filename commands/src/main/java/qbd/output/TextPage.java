package qbd.output;

import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import qbd.Eigenvalue;
import qbd.Report;
import qbd.internal.Text;

/** The text output of a result, with no more digits than its report vouches for. */
public final class TextPage extends Layout {
    private final Report report;

    public TextPage(Writer out, Report report) {
        super(out);
        this.report = report;
    }

    public String number(double value) {
        return number(value, 12);
    }

    public String number(double value, int mostDigits) {
        return Text.number(value, Math.clamp((long) -Math.log10(report.errorEstimate()), 2, mostDigits));
    }

    /** A number near 1 gets the digits that show how near. */
    static String nearOne(double value) {
        return Text.number(value, value == 1 ? 1 : Math.clamp(3 - (long) Math.log10(Math.abs(1 - value)), 6, 16));
    }

    void load() throws IOException {
        if (report.load().isPresent()) {
            line("Load", nearOne(report.load().getAsDouble()));
        }
    }

    private void eigenvalues(String label, List<Eigenvalue> values) throws IOException {
        if (!values.isEmpty()) {
            line(
                    label,
                    values.stream()
                            .limit(6)
                            .map(value -> nearOne(value.real())
                                    + (value.imaginary() == 0
                                            ? ""
                                            : (value.imaginary() > 0 ? "+" : "") + Text.number(value.imaginary(), 6)
                                                    + "i"))
                            .collect(Collectors.joining(
                                    ", ", "", values.size() > 6 ? " and " + (values.size() - 6) + " more" : "")));
        }
    }

    public void howSolved() throws IOException {
        howSolved(report.seconds());
    }

    public void howSolved(double seconds) throws IOException {
        eigenvalues("Eigenvalues", report.eigenvalues());
        eigenvalues("From the top", report.topEigenvalues());
        line("Method", report.method() + " (" + report.methodReason() + ")");
        line("Backend", report.backendName() + " (" + report.backendReason() + ")");
        String steps = report.iterations() == 0
                ? ""
                : report.iterations() + (report.iterations() == 1 ? " iteration, " : " iterations, ");
        String states = report.states().isEmpty()
                ? ""
                : report.states().getAsLong() + (report.states().getAsLong() == 1 ? " state" : " states")
                        + (report.truncatedAt().isPresent()
                                ? " up to level " + report.truncatedAt().getAsLong()
                                : "") + ", ";
        line("Work", states + steps + Text.number(seconds, 2) + " s");
        line(
                "Accuracy",
                "relative error about " + Text.number(report.errorEstimate(), 1) + ", residual "
                        + Text.number(report.residual(), 1) + "; rounding the input can move it by "
                        + Text.number(report.inputSensitivity(), 1));
    }

    /** Where these seconds went. What the solve itself did not take went into its figures. */
    public void stages(double seconds) throws IOException {
        Map<String, Double> stages = new LinkedHashMap<>(report.secondsByStage());
        stages.put("figures", Math.max(0, seconds - report.seconds()));
        List<List<String>> rows = new ArrayList<>(List.of(List.of("Stage", "Time", "Share", "Working memory")));
        stages.forEach((stage, time) -> rows.add(List.of(
                stage,
                duration(time),
                BenchOutput.percent(time / seconds),
                Optional.ofNullable(report.bytesByStage().get(stage))
                        .map(bytes -> Text.bytes((double) bytes))
                        .orElse("-"))));
        gap();
        table(rows);
    }
}
