package qbd.output;

import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import qbd.NotSolvedException;
import qbd.analysis.Day;
import qbd.analysis.Delay;
import qbd.analysis.Evaluation;
import qbd.internal.Text;
import qbd.modeling.description.Description;
import qbd.modeling.fitting.Fit;
import qbd.modeling.text.Fields;
import qbd.output.charts.Panel;

/** What a planner asks of a queue, and how much of it depends on a fit. */
public record QueueOutput(
        Description source,
        Map<String, Double> measures,
        Map<Double, Double> serviceLevels,
        Map<String, List<Other>> others) {
    private static final double LATE = 0.95;

    /** The queue under one fit. The figures from the distribution of the wait are NaN if that takes too long. */
    record Other(String fit, double meanWait, double lateWait, double serviceLevel) {
        List<String> cells(Times times) {
            return List.of(
                    fit,
                    times.of(meanWait),
                    Double.isNaN(lateWait) ? "-" : times.of(lateWait),
                    Double.isNaN(serviceLevel) ? "-" : Times.percent(serviceLevel));
        }

        Fields fields() {
            return new Fields()
                    .with("fit", fit)
                    .with("meanWait", meanWait)
                    .with("waitQuantile:" + LATE, lateWait)
                    .with("serviceLevel", serviceLevel);
        }
    }

    /** The times are those of the service levels; there are none if the distribution of the wait could not be had. */
    public static QueueOutput of(Description source, Evaluation figures, List<Double> times) {
        Map<Double, Double> levels = new LinkedHashMap<>();
        times.forEach(time -> levels.put(time, figures.waiting().serviceLevel(time)));
        Map<String, List<Other>> others = new LinkedHashMap<>();
        source.origin().input().fits().forEach((side, fit) -> {
            List<Other> rows = new ArrayList<>(List.of(row(fit.chosen().label(), figures, times)));
            figures.otherFits(side).forEach((label, other) -> rows.add(row(label, other, times)));
            others.put(side, rows);
        });
        return new QueueOutput(source, new LinkedHashMap<>(figures.measures()), levels, others);
    }

    private static Other row(String fit, Evaluation figures, List<Double> times) {
        double mean = figures.figure("meanWait").value();
        try {
            if (!times.isEmpty()) {
                Delay wait = figures.waiting();
                return new Other(fit, mean, wait.quantile(LATE), wait.serviceLevel(times.getFirst()));
            }
        } catch (NotSolvedException _) {
            // Its mean is still worth showing.
        }
        return new Other(fit, mean, Double.NaN, Double.NaN);
    }

    /** By their names as measures. */
    public static Map<String, Double> named(Map<Double, Double> serviceLevels) {
        Map<String, Double> named = new LinkedHashMap<>();
        serviceLevels.forEach((time, share) -> named.put(Day.serviceLevel(time), share));
        return named;
    }

    /** The wait, the service level and the utilisation come first. */
    static int rank(String figure) {
        int rank = List.of("meanWait", "serviceLevel", "utilisation", "abandonment", "loss")
                .indexOf(figure.split(":", -1)[0]);
        return rank < 0 ? Integer.MAX_VALUE : rank;
    }

    private double measure(String name) {
        return measures.getOrDefault(name, 0.0);
    }

    void lead(Layout page) throws IOException {
        Times times = new Times(source.inSeconds());
        page.line("Mean wait", times.of(measure("meanWait")));
        for (Map.Entry<Double, Double> level : serviceLevels.entrySet()) {
            page.line("Service level", Times.percent(level.getValue()) + " are served " + times.within(level.getKey()));
        }
        if (measures.containsKey("utilisation")) {
            page.line(
                    "Utilisation",
                    Times.percent(measure("utilisation")) + ": on average " + Text.number(measure("meanBusyServers"), 4)
                            + " of " + source.queue().orElseThrow().servers().count() + " servers are busy");
        }
        if (measures.containsKey("abandonment")) {
            page.line("Abandonment", Times.percent(measure("abandonment")) + " give up before they are served");
        }
        if (measure("loss") > 0) {
            page.line("Turned away", Times.percent(measure("loss")) + " find no place");
        }
        page.line("Time in all", times.of(measure("meanSojourn")) + " on average, from arrival to departure");
        page.gap();
        for (Map.Entry<String, List<Other>> side : others.entrySet()) {
            page.line(
                    side.getKey().equals("arrival") ? "Arrivals fit" : "Service fit",
                    fit(side.getKey()).summary());
            page.line(
                    "",
                    side.getValue().size() > 1
                            ? "The answer depends on the fit. These fits give:"
                            : "Other times with these moments give other waits, but no second fit was at hand to show how far.");
            if (side.getValue().size() > 1) {
                page.table(
                        List.of("Fit", "Mean wait", "95% wait at most", "Service level"),
                        side.getValue().stream().map(row -> row.cells(times)));
            }
            page.gap();
        }
    }

    private Fit fit(String side) {
        return Objects.requireNonNull(source.origin().input().fits().get(side));
    }

    /** What JSON has besides the measures. */
    Map<String, Object> fields() {
        Map<String, Object> fields = new LinkedHashMap<>(source.inSeconds() ? Map.of("timeUnit", "s") : Map.of());
        Fields fits = new Fields();
        others.forEach((side, rows) -> {
            Fields fit = new FitOutput(fit(side), source.inSeconds()).fields();
            fits.with(side, fit.with("answers", rows.stream().map(Other::fields).toList()));
        });
        if (!others.isEmpty()) {
            fields.put("fits", fits);
        }
        return fields;
    }

    void csv(Writer out) throws IOException {
        Fields row = new Fields();
        measures.entrySet().stream()
                .sorted(Comparator.comparingInt(each -> rank(each.getKey())))
                .forEach(each -> row.with(each.getKey(), each.getValue()));
        Fields.writeCsv(out, List.of(row));
    }

    List<Panel> fitPanels() {
        return others.keySet().stream()
                .flatMap(side -> new FitOutput(fit(side), source.inSeconds())
                        .panels(side.equals("arrival") ? "Gaps" : "Service times").stream())
                .toList();
    }
}
