package qbd.cli;

import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.stream.Collectors;
import qbd.Eigenvalue;
import qbd.Report;
import qbd.spi.Text;

/** The text output: labelled lines and tables, with no more digits than the report vouches for. */
final class TextPage {
    private static final int LABEL_WIDTH = 16;

    private final Writer out;
    private final Report report;

    TextPage(Writer out, Report report) {
        this.out = out;
        this.report = report;
    }

    String number(double value) {
        return Text.number(value, Math.clamp((long) -Math.log10(report.errorEstimate()), 2, 12));
    }

    /** A number near 1 gets the digits that show how near. */
    static String nearOne(double value) {
        return Text.number(value, value == 1 ? 1 : Math.clamp(3 - (long) Math.log10(Math.abs(1 - value)), 6, 16));
    }

    void line(String label, String text) throws IOException {
        out.write(label + " ".repeat(Math.max(2, LABEL_WIDTH - label.length())) + text + "\n");
    }

    void gap() throws IOException {
        out.write('\n');
    }

    void load() throws IOException {
        if (report.load().isPresent()) {
            line("Load", nearOne(report.load().getAsDouble()));
        }
    }

    /** Rows of cells, in columns as wide as they need. */
    void table(List<List<String>> rows) throws IOException {
        int[] widths = new int[rows.stream().mapToInt(List::size).max().orElse(0)];
        widths[0] = LABEL_WIDTH - 2;
        for (List<String> row : rows) {
            for (int i = 0; i < row.size(); i++) {
                widths[i] = Math.max(widths[i], row.get(i).length());
            }
        }
        for (List<String> row : rows) {
            StringBuilder line = new StringBuilder();
            for (int i = 0; i < row.size(); i++) {
                line.append(row.get(i)).repeat(' ', widths[i] + 2 - row.get(i).length());
            }
            out.write(line.toString().stripTrailing() + "\n");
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

    void howSolved() throws IOException {
        eigenvalues("Eigenvalues", report.eigenvalues());
        eigenvalues("From the top", report.topEigenvalues());
        line("Method", report.method() + " (" + report.methodReason() + ")");
        line("Backend", report.backend() + " (" + report.backendReason() + ")");
        String steps = report.iterations() == 0
                ? ""
                : report.iterations() + (report.iterations() == 1 ? " iteration, " : " iterations, ");
        line("Work", steps + Text.number(report.seconds(), 2) + " s");
        line(
                "Accuracy",
                "relative error about " + Text.number(report.errorEstimate(), 1) + ", residual "
                        + Text.number(report.residual(), 1) + "; rounding the input can move it by "
                        + Text.number(report.inputSensitivity(), 1));
    }
}
