package qbd.output;

import java.util.List;
import java.util.OptionalDouble;
import qbd.Eigenvalue;
import qbd.Report;
import qbd.modeling.text.Fields;

/** A result as JSON: the report, with a command's own keys within it. */
public final class ReportData {
    private ReportData() {}

    public static Fields around(Fields own, Report report) {
        return around(own, report, OptionalDouble.empty());
    }

    /** @param total the seconds of the solve and of reading its figures, some of which are worked out only then */
    static Fields around(Fields own, Report report, OptionalDouble total) {
        Fields seconds =
                new Fields().with("total", total.orElse(report.seconds())).withAll(report.secondsByStage());
        total.ifPresent(all -> seconds.with("figures", Math.max(0, all - report.seconds())));
        return new Fields()
                .with("method", report.method())
                .with("methodReason", report.methodReason())
                .with("backend", report.backendName())
                .with("backendReason", report.backendReason())
                .with("iterations", report.iterations())
                .with("residual", report.residual())
                .with("errorEstimate", report.errorEstimate())
                .with("inputSensitivity", report.inputSensitivity())
                .with("load", report.load())
                .with("states", report.states())
                .with("truncatedAt", report.truncatedAt())
                .with("cutProbability", report.truncatedAt().isPresent() ? report.cutProbability() : Double.NaN)
                .withAny("eigenvalues", pairs(report.eigenvalues()))
                .withAny("topEigenvalues", pairs(report.topEigenvalues()))
                .withAll(own.values())
                .with("warnings", report.warnings())
                .with("seconds", seconds)
                .with("bytes", new Fields().withAll(report.bytesByStage()));
    }

    private static List<List<Double>> pairs(List<Eigenvalue> values) {
        return values.stream()
                .map(value -> List.of(value.real(), value.imaginary()))
                .toList();
    }
}
