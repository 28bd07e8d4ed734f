package qbd.output;

import static qbd.modeling.text.Fields.plain;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import qbd.analysis.Estimate;
import qbd.analysis.Evaluation;
import qbd.analysis.Evaluation.Figure;
import qbd.analysis.Sampling;
import qbd.analysis.means.Names;
import qbd.internal.Lists;
import qbd.internal.Text;
import qbd.modeling.description.Description;
import qbd.modeling.queues.Station;
import qbd.modeling.text.Fields;
import qbd.output.charts.Chart;
import qbd.output.charts.Panel;

/** What {@code solve} prints of a queue whose figures come without a chain: from classes, a closed form or a simulation. */
public final class CustomersOutput {
    private static final List<Double> SHARES_OF_A_CLASS = List.of(0.5, 0.9, 0.99);
    private static final List<String> DELAYS = List.of("wait", "sojourn");
    private static final int POINTS = 24;
    private static final long USUAL_LAST_LEVEL = 1_000;

    private final Evaluation evaluation;
    private final Description source;
    private final Station station;
    private final SolutionView.Request request;
    private final Sampling sampling;
    private final Times unit;
    private final List<Double> shares;
    private final List<Double> within;
    private final List<String> prefixes;
    private final Map<String, Figure> figures = new LinkedHashMap<>();
    private final List<String> means;
    private final double seconds;

    /** It finds the figures. */
    public CustomersOutput(Evaluation evaluation, Description source, SolutionView.Request request, Sampling sampling) {
        long begun = System.nanoTime();
        this.evaluation = evaluation;
        this.source = source;
        this.request = request;
        this.sampling = sampling;
        station = source.station().orElseThrow();
        unit = new Times(source.inSeconds());
        shares = station.hasClasses() && request.quantiles().isEmpty() ? SHARES_OF_A_CLASS : request.shares();
        within = request.times().isEmpty() ? List.of(0.0) : request.times();
        prefixes = station.classes().stream()
                .map(each -> station.hasClasses() ? each.name() + "." : "")
                .toList();
        List<String> names = new ArrayList<>(List.of("*", "waitTail:0"));
        within.forEach(time -> names.add(timed("serviceLevel", time)));
        for (String delay : DELAYS) {
            names.add(delay + "Variance");
            shares.forEach(share -> names.add(delay + "Quantile:" + plain(share)));
            request.times().forEach(time -> names.add(timed(delay + "Tail", time)));
        }
        if (!station.hasClasses()) {
            names.add("load");
            shares.forEach(share -> names.add("quantile:" + plain(share)));
            request.tails().forEach(level -> names.add("tail:" + level));
        }
        evaluation.figures(names).forEach(figure -> figures.put(figure.name(), figure));
        means = evaluation.figures(List.of("*")).stream()
                .map(Figure::name)
                .filter(name -> name.startsWith(prefixes.getFirst()))
                .map(name -> name.substring(prefixes.getFirst().length()))
                .filter(name -> !Names.isBuiltIn(name))
                .toList();
        seconds = Seconds.since(begun);
    }

    public Result result() {
        return Result.of(this::text, this::json, this::rows, this::chart);
    }

    private String timed(String kind, double time) {
        return kind + ":" + plain(time) + (unit.inSeconds() && time > 0 ? "s" : "");
    }

    private Figure figure(String name) {
        return Objects.requireNonNull(figures.get(name));
    }

    private boolean isSimulated() {
        return figures.values().stream().anyMatch(figure -> figure.interval().isPresent());
    }

    /** A class's measures by the keys that a solved queue has. */
    private Map<String, Figure> measures(String prefix) {
        Map<String, Figure> measures = new LinkedHashMap<>();
        means.forEach(name -> measures.put(name, figure(prefix + name)));
        if (station.hasClasses() || !request.times().isEmpty()) {
            within.forEach(
                    time -> measures.put("serviceLevel:" + plain(time), figure(prefix + timed("serviceLevel", time))));
        }
        return measures;
    }

    private String shown(String name, DoubleFunction<String> format) {
        Figure figure = figure(name);
        if (Double.isNaN(figure.value())) {
            return "-";
        }
        return format.apply(figure.value())
                + figure.interval()
                        .map(found -> " (" + format.apply(found.low()) + " to " + format.apply(found.high()) + ")")
                        .orElse("");
    }

    private void text(Layout page) throws IOException {
        if (station.hasClasses()) {
            classes(page);
        } else {
            lead(page);
        }
        for (String prefix : prefixes) {
            page.gap();
            if (station.hasClasses()) {
                page.line("Class", prefix.substring(0, prefix.length() - 1));
            }
            delay(page, prefix, "Wait", "wait");
            delay(page, prefix, "Sojourn", "sojourn");
        }
        if (!station.hasClasses()) {
            page.gap();
            page.line("Mean level", shown("meanLevel", x -> Text.number(x, 6)));
            page.line("Quantiles", quantiles("quantile", x -> Text.number(x, 9)));
            for (long level : request.tails()) {
                page.line("", "P(level > " + level + ") = " + shown("tail:" + level, x -> Text.number(x, 4)));
            }
            if (request.levels().isPresent()) {
                List<Figure> levels = levels();
                levels.forEach(level -> figures.put(level.name(), level));
                page.table(
                        List.of("Level", "Probability"),
                        levels.stream()
                                .map(Figure::name)
                                .map(name -> List.of(name.split(":", -1)[1], shown(name, x -> Text.number(x, 4)))));
            }
        }
        page.gap();
        page.line("Method", evaluation.method());
        page.line("Work", Text.number(seconds, 2) + " s");
        page.line(
                "Accuracy",
                isSimulated()
                        ? "these figures are simulated; the ranges are confidence intervals at "
                                + Times.percent(sampling.confidence())
                        : "relative error about " + Text.number(error(), 1));
    }

    private double error() {
        return prefixes.stream()
                .flatMap(prefix -> (isSimulated() ? measures(prefix) : figures).values().stream())
                .mapToDouble(Figure::error)
                .max()
                .orElseThrow();
    }

    private void lead(Layout page) throws IOException {
        page.line("Mean wait", shown("meanWait", unit::of));
        for (double time : within) {
            page.line(
                    "Service level",
                    shown(timed("serviceLevel", time), Times::percent) + " are served " + unit.within(time));
        }
        if (means.contains("utilisation")) {
            page.line("Utilisation", shown("utilisation", Times::percent) + " of " + station.servers() + " servers");
        }
        if (station.isImpatient()) {
            page.line("Abandonment", shown("abandonment", Times::percent) + " give up before they are served");
        }
        if (station.capacity() < station.population()) {
            page.line("Turned away", shown("loss", Times::percent) + " find no place");
        }
        page.line("Time in all", shown("meanSojourn", unit::of) + " on average, from arrival to departure");
    }

    private void classes(Layout page) throws IOException {
        Map<String, String> titles = new LinkedHashMap<>();
        titles.put("meanWait", "Mean wait");
        titles.put(timed("serviceLevel", within.getFirst()), "Served " + unit.within(within.getFirst()));
        titles.put("utilisation", "Utilisation");
        titles.put("abandonment", "Give up");
        titles.put("loss", "Turned away");
        titles.put("meanSojourn", "Time in all");
        titles.keySet().removeIf(name -> !figures.containsKey(prefixes.getFirst() + name));
        List<List<String>> table = new ArrayList<>();
        table.add(Lists.concat(List.of("Class"), titles.values()));
        for (Station.Traffic each : station.classes()) {
            List<String> row = new ArrayList<>(List.of(each.name()));
            for (String name : titles.keySet()) {
                row.add(shown(each.name() + "." + name, name.startsWith("mean") ? unit::of : Times::percent));
            }
            table.add(row);
        }
        page.table(table);
    }

    private String quantiles(String kind, DoubleFunction<String> format) {
        return shares.stream()
                .map(share -> Text.number(100 * share, 15) + "%: " + shown(kind + ":" + plain(share), format))
                .collect(Collectors.joining("   "));
    }

    private List<Double> points(String delay) {
        return Stream.concat(Stream.of(0.0).filter(_ -> delay.equals("wait")), request.times().stream())
                .distinct()
                .toList();
    }

    private void delay(Layout page, String prefix, String title, String delay) throws IOException {
        int digits = isSimulated() ? 4 : 6;
        DoubleFunction<String> time = x -> Text.number(x, digits) + unit.unit();
        String deviation = shown(prefix + delay + "Variance", x -> time.apply(Math.sqrt(x)));
        page.line(title, "mean " + shown(prefix + "mean" + title, time) + ", std deviation " + deviation);
        page.line("", quantiles(prefix + delay + "Quantile", time));
        for (double point : points(delay)) {
            String tail = shown(prefix + timed(delay + "Tail", point), x -> Text.number(x, digits));
            page.line("", "P(" + delay + " > " + Text.number(point, 15) + unit.unit() + ") = " + tail);
        }
    }

    /** Values by their keys, and under {@code intervals} those of the simulated ones by the same keys. */
    private static final class Keyed {
        final Fields values = new Fields();
        final Fields intervals = new Fields();

        Keyed with(String key, Figure figure) {
            values.with(key, figure.value());
            figure.interval().ifPresent(found -> intervals.with(key, List.of(found.low(), found.high())));
            return this;
        }

        Keyed with(String key, Keyed inner) {
            values.with(key, inner.values);
            if (!inner.intervals.values().isEmpty()) {
                intervals.with(key, inner.intervals);
            }
            return this;
        }

        Fields fields() {
            return intervals.values().isEmpty() ? values : values.with("intervals", intervals);
        }
    }

    private Keyed byNumber(List<Double> numbers, DoubleFunction<String> name) {
        Keyed keyed = new Keyed();
        numbers.forEach(number -> keyed.with(plain(number), figure(name.apply(number))));
        return keyed;
    }

    private Keyed withDelays(Keyed keyed, String prefix) {
        for (String delay : DELAYS) {
            keyed.with(
                    delay,
                    new Keyed()
                            .with("mean", figure(prefix + (delay.equals("wait") ? "meanWait" : "meanSojourn")))
                            .with("variance", figure(prefix + delay + "Variance"))
                            .with("quantiles", byNumber(shares, share -> prefix + delay + "Quantile:" + plain(share)))
                            .with("tails", byNumber(points(delay), time -> prefix + timed(delay + "Tail", time))));
        }
        return keyed;
    }

    private static Keyed keyed(Map<String, Figure> figures) {
        Keyed keyed = new Keyed();
        figures.forEach(keyed::with);
        return keyed;
    }

    /** With the wait, the service level and the utilisation first. */
    private Keyed row(String prefix) {
        Keyed row = new Keyed();
        if (station.hasClasses()) {
            row.values.with("class", prefix.substring(0, prefix.length() - 1));
        }
        measures(prefix).entrySet().stream()
                .sorted(Comparator.comparingInt(each -> QueueOutput.rank(each.getKey())))
                .forEach(each -> row.with(each.getKey(), each.getValue()));
        return row;
    }

    private List<Figure> levels() {
        long last = request.levels()
                .orElseGet(() -> Math.min(USUAL_LAST_LEVEL, (long)
                        evaluation.figure("quantile:0.999").value()));
        return evaluation.figures(LongStream.rangeClosed(0, Math.min(last, station.capacity()))
                .mapToObj(level -> "probability:" + level)
                .toList());
    }

    private Fields json() {
        Keyed all = new Keyed();
        if (station.hasClasses()) {
            all.values.with(
                    "classes",
                    prefixes.stream()
                            .map(prefix -> withDelays(row(prefix), prefix).fields())
                            .toList());
        } else {
            Keyed tails = new Keyed();
            request.tails().forEach(level -> tails.with(level.toString(), figure("tail:" + level)));
            all.values.with("shape", source.shape());
            Stream.of("load", "meanLevel", "levelVariance").forEach(name -> all.with(name, figure(name)));
            all.with("quantiles", byNumber(shares, share -> "quantile:" + plain(share)))
                    .with("tails", tails)
                    .with("measures", keyed(request.withWrittenTimes(measures(""))));
            List<Figure> levels = levels();
            all.values.with(
                    "levelProbabilities", levels.stream().map(Figure::value).toList());
            if (isSimulated()) {
                Stream<Estimate> found = levels.stream().flatMap(level -> level.interval().stream());
                all.intervals.with(
                        "levelProbabilities",
                        found.map(each -> List.of(each.low(), each.high())).toList());
            }
            withDelays(all.with("tailProbability", evaluation.figure("tail:" + (levels.size() - 1))), "");
        }
        String[] method = evaluation.method().split(" \\(|\\)$", 2);
        return all.fields()
                .with("errorEstimate", error())
                .with("method", method[0])
                .with("methodReason", method[1].substring(0, method[1].length() - 1))
                .with("confidence", isSimulated() ? sampling.confidence() : Double.NaN)
                .with("timeUnit", Optional.of("s").filter(_ -> unit.inSeconds()))
                .with("warnings", evaluation.warnings())
                .with("seconds", new Fields().with("total", seconds));
    }

    private List<Fields> rows() {
        List<Fields> rows = new ArrayList<>();
        if (station.hasClasses() || request.asksPlanning(source)) {
            prefixes.forEach(prefix -> rows.add(flat(row(prefix))));
        } else {
            for (Figure level : levels()) {
                Keyed row = new Keyed();
                row.values.with("level", rows.size());
                rows.add(flat(row.with("probability", level).with("tail", evaluation.figure("tail:" + rows.size()))));
            }
        }
        return rows;
    }

    private static Fields flat(Keyed row) {
        row.intervals
                .values()
                .forEach((name, ends) -> row.values
                        .with(name + ".low", ((List<?>) ends).getFirst())
                        .with(name + ".high", ((List<?>) ends).getLast()));
        return row.values;
    }

    /** The tail at its own quantiles, which need no further run. */
    private Chart chart() {
        List<Panel.Series> curves = new ArrayList<>();
        for (String prefix : prefixes) {
            double waiting = figure(prefix + "waitTail:0").value();
            List<Panel.Point> points = new ArrayList<>(List.of(new Panel.Point(0, waiting)));
            for (int k = 1; k <= POINTS && waiting > 2e-3; k++) {
                double tail = waiting * Math.pow(1e-3 / waiting, (double) k / POINTS);
                points.add(new Panel.Point(
                        evaluation
                                .figure(prefix + "waitQuantile:" + plain(1 - tail))
                                .value(),
                        tail));
            }
            curves.add(new Panel.Series(prefix.replaceFirst("\\.$", ""), points));
        }
        Panel waits =
                new Panel.Curves("Tail of the wait", unit.axis("time"), "probability of a longer wait", true, curves);
        if (station.hasClasses()) {
            return Chart.of(waits);
        }
        List<Panel.Point> levels = new ArrayList<>();
        levels().forEach(level -> levels.add(new Panel.Point(levels.size(), level.value())));
        return Chart.of(
                waits,
                new Panel.Curves(
                        "Number in the system", "level", "probability", false, List.of(new Panel.Series("", levels))));
    }
}
