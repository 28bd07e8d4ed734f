package qbd.output;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import qbd.Matrix;
import qbd.internal.Text;
import qbd.modeling.fitting.Candidate;
import qbd.modeling.fitting.Fit;
import qbd.modeling.fitting.Moments;
import qbd.modeling.fitting.Shape;
import qbd.modeling.queues.PointProcess;
import qbd.modeling.text.Fields;
import qbd.output.charts.Chart;
import qbd.output.charts.Panel;

/** A fit, beside what it was fitted to. */
public record FitOutput(Fit fit, boolean inSeconds) {
    private static final int POINTS = 80;
    private static final int MAX_SPELLED = 100;

    private static Fields fields(Moments moments) {
        return new Fields()
                .with("mean", moments.mean())
                .with("scv", moments.scv())
                .with("skewness", moments.skewness());
    }

    private static Fields fields(Candidate candidate) {
        return fields(candidate.marginal().moments())
                .with("fit", candidate.label())
                .with("phases", candidate.process().phases())
                .with("distance", candidate.distance());
    }

    private String letter() {
        return fit.chosen().process().start().isPresent() ? "PH" : "MAP";
    }

    /** The two arrays that its letter takes. */
    private List<List<List<Double>>> arrays() {
        PointProcess process = fit.chosen().process();
        Matrix generator = process.generator();
        return process.start()
                .map(start -> Stream.of(Matrix.of(start), generator))
                .orElse(Stream.of(generator, process.d1()))
                .map(matrix -> Arrays.stream(matrix.toArray())
                        .map(row -> Arrays.stream(row).boxed().toList())
                        .toList())
                .toList();
    }

    /** As --arrival and --service take them. */
    private String parameters() {
        List<List<List<Double>>> arrays = arrays();
        return IntStream.range(0, 2)
                .mapToObj(part -> arrays.get(part).stream()
                        .map(row -> row.stream()
                                .map(x -> x == 0
                                        ? "0"
                                        : Text.number(x, 15)
                                                + (inSeconds && (part == 1 || letter().equals("MAP")) ? "/s" : ""))
                                .collect(Collectors.joining(",")))
                        .collect(Collectors.joining(";", "[", "]")))
                .collect(Collectors.joining(";"));
    }

    public Fields fields() {
        Fields fields = fields(fit.chosen())
                .with("letter", letter())
                .with("to", fit.target().what())
                .with("given", fields(fit.target().moments()));
        if (!fit.chosen().correlations().isEmpty()) {
            fields.with("correlations", fit.chosen().correlations())
                    .with("givenCorrelations", fit.target().correlations());
        }
        if (fit.chosen().process().phases() <= MAX_SPELLED) {
            boolean renewal = letter().equals("PH");
            List<List<List<Double>>> arrays = arrays();
            fields.with(renewal ? "start" : "D0", renewal ? arrays.getFirst().getFirst() : arrays.getFirst())
                    .with(renewal ? "generator" : "D1", arrays.getLast())
                    .with("parameters", parameters());
        }
        return inSeconds ? fields.with("timeUnit", "s") : fields;
    }

    private Stream<Candidate> candidates() {
        return Stream.concat(Stream.of(fit.chosen()), fit.others().stream());
    }

    public Result result() {
        return Result.of(
                this::text,
                this::fields,
                () -> candidates().map(FitOutput::fields).toList(),
                () -> new Chart(panels("Times")));
    }

    private List<String> row(String label, Moments moments, List<Double> correlations, double distance) {
        DoubleFunction<String> number = x -> Double.isFinite(x) ? Text.number(Math.abs(x) < 1e-9 ? 0 : x, 4) : "-";
        Times times = new Times(inSeconds);
        return List.of(
                label,
                times.of(moments.mean()),
                times.of(moments.mean() * Math.sqrt(moments.scv())),
                number.apply(moments.skewness()),
                number.apply(correlations.isEmpty() ? Double.NaN : correlations.getFirst()),
                number.apply(distance));
    }

    private void text(Layout page) throws IOException {

        page.line("Fit", fit.summary());
        if (fit.chosen().process().phases() <= MAX_SPELLED) {
            page.line(letter(), parameters());
        }
        page.gap();
        List<List<String>> table = new ArrayList<>();
        table.add(List.of("", "Mean", "Std deviation", "Skewness", "Correlation", "Distance"));
        table.add(row("given", fit.target().moments(), fit.target().correlations(), Double.NaN));
        candidates()
                .forEach(each ->
                        table.add(row(each.label(), each.marginal().moments(), each.correlations(), each.distance())));
        page.table(table);
    }

    public List<Panel> panels(String what) {
        Optional<Shape> shape = fit.target().shape();
        Moments moments = fit.target().moments();
        double far = shape.map(each -> each.edges()[
                        (int) Arrays.stream(each.tails())
                                .filter(tail -> tail > 1e-3)
                                .count()])
                .orElse(moments.mean() * (1 + 7 * Math.sqrt(moments.scv())));
        double[] times = IntStream.rangeClosed(0, POINTS)
                .mapToDouble(i -> far * Math.pow((double) i / POINTS, 2))
                .toArray();
        List<Panel.Series> curves = new ArrayList<>();
        String given = fit.target().samples() > 0 ? "measured" : "given";
        shape.ifPresent(each -> {
            double[] tails = each.tails();
            curves.add(new Panel.Series(
                    given,
                    IntStream.range(0, tails.length)
                            .filter(i -> each.edges()[i] <= far && tails[i] > 0)
                            .mapToObj(i -> new Panel.Point(each.edges()[i], tails[i]))
                            .toList()));
        });
        curves.add(Panel.Series.of("fit", times, fit.chosen().marginal()::tail));
        if (shape.isEmpty()) {
            fit.others().forEach(other -> curves.add(Panel.Series.of(other.label(), times, other.marginal()::tail)));
        }
        String axis = new Times(inSeconds).axis("time");
        List<Double> own = fit.chosen().correlations();
        List<Double> measured = fit.target().correlations();
        double[] lags = Panel.spaced(1, Math.max(1, own.size()), POINTS);
        Panel first = new Panel.Curves(what + ": the fit", axis, "share that is longer", false, curves);
        if (own.isEmpty()) {
            return List.of(
                    first, new Panel.Curves(what + ": the fit's tail", axis, "share that is longer", true, curves));
        }
        List<Panel.Series> correlations = List.of(
                Panel.Series.of(given, lags, lag -> measured.get((int) lag - 1)),
                Panel.Series.of("fit", lags, lag -> own.get((int) lag - 1)));
        return List.of(
                first, new Panel.Curves(what + ": correlation", "gaps apart", "correlation", false, correlations));
    }
}
