package qbd.output;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import qbd.analysis.Day;
import qbd.analysis.GoalSeek;
import qbd.internal.Text;
import qbd.modeling.text.Fields;
import qbd.modeling.text.Numbers;
import qbd.modeling.text.Quantity;
import qbd.output.charts.Chart;
import qbd.output.charts.Panel;

/** What {@code transient --schedule} and {@code staff} print. */
public record DayOutput(
        Day day, List<Day.Interval> intervals, List<String> notes, List<GoalSeek.Target> targets, double seconds) {
    private static final int MAX_PANELS = 4;

    /** A queue's measures that only JSON and CSV have. */
    private static final List<String> MINOR =
            List.of("meanLevel", "throughput", "meanBusyServers", "meanQueueLength", "arrivals");

    public Result result() {
        return Result.of(
                this::text, this::json, () -> intervals.stream().map(this::row).toList(), this::chart);
    }

    private boolean isQueue() {
        return intervals.getFirst().measures().containsKey("meanBusyServers");
    }

    private boolean isForecast() {
        return !intervals.getFirst().given().written().isEmpty();
    }

    private static double measure(Day.Interval interval, String name) {
        return interval.measures().getOrDefault(name, Double.NaN);
    }

    private static double servers(Day.Interval interval) {
        return Numbers.parse(interval.given().constants().getOrDefault("servers", ""));
    }

    private List<String> shownMeasures() {
        return intervals.stream()
                .flatMap(each -> each.measures().keySet().stream())
                .distinct()
                .filter(name ->
                        !isQueue() || !MINOR.contains(name) || targetOf(name).isPresent())
                .filter(name -> !isQueue()
                        || !name.equals("loss")
                        || intervals.stream().anyMatch(each -> measure(each, name) > 0))
                .toList();
    }

    private Optional<GoalSeek.Target> targetOf(String name) {
        return targets.stream()
                .filter(target -> {
                    String[] parts = target.figure().split(":", 2);
                    return parts.length == 1
                            ? name.equals(parts[0])
                            : name.equals(Day.serviceLevel(Quantity.time(parts[1], day.inSeconds(), "--seek")));
                })
                .findFirst();
    }

    private String title(String name) {
        if (!isQueue()) {
            return name;
        }
        return switch (name) {
            case "meanWait" -> "Mean wait";
            case "utilisation" -> "Utilisation";
            case "abandonment" -> "Give up";
            case "loss" -> "Turned away";
            case "serviceLevel:0" -> "Served at once";
            default ->
                name.startsWith("serviceLevel:")
                        ? "Within " + new Times(day.inSeconds()).of(Double.parseDouble(name.split(":", -1)[1]))
                        : name;
        };
    }

    private boolean isShare(String name) {
        return isQueue() && name.matches("serviceLevel:.*|utilisation|abandonment|loss");
    }

    /** The error is absolute, so a value below it shows as 0. */
    private String shown(String name, double value, double error) {
        if (Double.isNaN(value)) {
            return "-";
        }
        double known = Math.abs(value) <= error ? 0 : value;
        if (isShare(name)) {
            return Times.percent(known);
        }
        return isQueue() && name.equals("meanWait") ? new Times(day.inSeconds()).of(known) : Text.number(known, 6);
    }

    /** A queue's figures over all its arrivals, and its servers' time. */
    private Map<String, Double> totals() {
        Map<String, Double> totals = new LinkedHashMap<>();
        for (String name : shownMeasures()) {
            boolean ofCustomers = isQueue() && name.matches("serviceLevel:.*|abandonment|loss|meanWait");
            ToDoubleFunction<Day.Interval> weight = each -> {
                double length = each.until() - each.from();
                if (ofCustomers) {
                    return measure(each, "arrivals") * (name.equals("meanWait") ? 1 - measure(each, "loss") : 1);
                }
                return name.equals("utilisation") && !Double.isNaN(servers(each)) ? length * servers(each) : length;
            };
            double sum = 0;
            double weights = 0;
            for (Day.Interval each : intervals) {
                if (!Double.isNaN(measure(each, name))) {
                    sum += weight.applyAsDouble(each) * measure(each, name);
                    weights += weight.applyAsDouble(each);
                }
            }
            if (ofCustomers
                    || (name.equals("utilisation") && isQueue() && !Double.isNaN(servers(intervals.getFirst())))) {
                totals.put(name, sum / weights);
            }
        }
        return totals;
    }

    private double serverTime() {
        return intervals.stream()
                .mapToDouble(each -> servers(each) * (each.until() - each.from()))
                .sum();
    }

    private double error() {
        return intervals.stream().mapToDouble(Day.Interval::error).max().orElseThrow();
    }

    /** What the schedule says of an interval. */
    private Map<String, Object> given(Day.Interval interval) {
        Map<String, Object> given = new LinkedHashMap<>(interval.given().written());
        if (!isForecast()) {
            given.put("until", interval.given().until());
            given.putAll(interval.given().constants());
        }
        if (!Double.isNaN(servers(interval))) {
            given.put("servers", (long) servers(interval));
        }
        return given;
    }

    private void text(Layout page) throws IOException {
        if (!targets.isEmpty()) {
            double most =
                    intervals.stream().mapToDouble(DayOutput::servers).max().orElseThrow();
            String time = day.inSeconds()
                    ? Text.number(serverTime() / 3600, 6) + " hours"
                    : "a time of " + Text.number(serverTime(), 6);
            page.line("Target", Text.joined(targets, " and ") + ", in every interval");
            page.line("Servers", "at most " + (long) most + ", for " + time + " in all");
        }
        Map<String, Double> totals = totals();
        if (!totals.isEmpty()) {
            page.line(
                    "Over all",
                    totals.entrySet().stream()
                            .map(each -> title(each.getKey()).toLowerCase(Locale.ROOT) + " "
                                    + shown(each.getKey(), each.getValue(), error()))
                            .collect(Collectors.joining(", ")));
            page.gap();
        }
        List<String> names = shownMeasures();
        List<String> columns = List.copyOf(given(intervals.getLast()).keySet());
        List<String> heading = new ArrayList<>(columns);
        names.forEach(name -> heading.add(title(name)));
        List<List<String>> table = new ArrayList<>(List.of(heading));
        for (Day.Interval each : intervals) {
            List<String> row = new ArrayList<>();
            columns.stream()
                    .map(name -> given(each).getOrDefault(name, "-"))
                    .forEach(cell -> row.add(cell instanceof Double number ? Text.number(number, 6) : cell.toString()));
            names.forEach(name -> row.add(shown(name, measure(each, name), each.error())));
            table.add(row);
        }
        page.table(table);
        page.gap();
        if (!notes.isEmpty()) {
            page.line("Columns read", String.join("; ", notes));
        }
        page.line(
                "Method",
                "uniformisation, from each interval into the next"
                        + (isQueue() ? "; a server who leaves hands its customer back to the head of the queue" : ""));
        page.line("Work", intervals.size() + " intervals, " + Text.number(seconds, 2) + " s");
        page.line("Accuracy", "absolute error about " + Text.number(error(), 1));
    }

    private Fields row(Day.Interval interval) {
        Fields row = new Fields().withAll(given(interval));
        interval.measures().entrySet().stream()
                .filter(each -> !(isForecast() && each.getKey().equals("arrivals")))
                .forEach(each -> row.with(
                        row.values().containsKey(each.getKey()) ? "measures." + each.getKey() : each.getKey(),
                        each.getValue()));
        return row.with("errorEstimate", interval.error());
    }

    private Fields fields(Day.Interval each) {
        return new Fields()
                .withAll(each.given().written())
                .with("from", each.from())
                .with("until", each.until())
                .with("servers", Optional.ofNullable(given(each).get("servers")))
                .with("constants", each.given().constants())
                .with("measures", new Fields().withAll(each.measures()))
                .with("errorEstimate", each.error());
    }

    private Fields json() {
        return new Fields()
                .with("method", "uniformisation")
                .withAny("targets", targets.stream().map(Object::toString).toList())
                .with("serverTime", serverTime())
                .with("measures", new Fields().withAll(totals()))
                .with("intervals", intervals.stream().map(this::fields).toList())
                .with("timeUnit", Optional.of("s").filter(_ -> day.inSeconds()))
                .withAny("columnsRead", notes)
                .with("warnings", day.warnings())
                .with("seconds", new Fields().with("total", seconds));
    }

    /** A value holds over its interval, so a curve has steps. A forecast's time is the hour by the clock. */
    private Panel.Series steps(String name, ToDoubleFunction<Day.Interval> value) {
        String[] clock = intervals
                .getFirst()
                .given()
                .written()
                .getOrDefault("start", "0:0")
                .toString()
                .split(":", -1);
        double first = Double.parseDouble(clock[0]) + Double.parseDouble(clock[1]) / 60;
        double unit = isForecast() ? 3600 : 1;
        List<Panel.Point> points = new ArrayList<>();
        for (Day.Interval each : intervals) {
            points.add(new Panel.Point(first + each.from() / unit, value.applyAsDouble(each)));
            points.add(new Panel.Point(first + each.until() / unit, value.applyAsDouble(each)));
        }
        return new Panel.Series(name, points);
    }

    private Chart chart() {
        Times unit = new Times(day.inSeconds());
        String axis = isForecast() ? "hour of the day" : unit.axis("time");
        List<Panel> panels = new ArrayList<>();
        if (isQueue()) {
            List<Panel.Series> servers =
                    new ArrayList<>(List.of(steps("busy", each -> measure(each, "meanBusyServers"))));
            if (!Double.isNaN(servers(intervals.getFirst()))) {
                servers.addFirst(steps("staffed", DayOutput::servers));
            }
            panels.add(new Panel.Curves("Servers", axis, "servers", false, servers));
        }
        for (String name : shownMeasures()) {
            double scale = isShare(name) ? 100 : 1;
            List<Panel.Series> curves = new ArrayList<>(
                    List.of(steps(targetOf(name).isPresent() ? "reached" : "", each -> scale * measure(each, name))));
            targetOf(name).ifPresent(target -> curves.add(steps("target", _ -> scale * target.value())));
            String y = isQueue() && name.equals("meanWait") ? unit.axis("time") : "";
            panels.add(new Panel.Curves(title(name), axis, isShare(name) ? "%" : y, false, curves));
        }
        return new Chart(panels.stream().limit(MAX_PANELS).toList());
    }
}
