package qbd.output;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import qbd.analysis.Axis;
import qbd.analysis.GoalSeek;
import qbd.analysis.Sweep;
import qbd.analysis.SweepRow;
import qbd.internal.Text;
import qbd.modeling.text.Fields;
import qbd.modeling.text.Json;
import qbd.output.charts.Chart;
import qbd.output.charts.Panel;

/** The rows of a sweep in each format. JSON and CSV are written as they come.
 *
 * @param usual whether nobody chose the figures, so that a queue may lead with those of a planner
 */
public record SweepOutput(Sweep sweep, boolean usual) {
    private static final int MAX_PANELS = 6;
    private static final int MAX_CURVES = 12;

    /** Gives the rows in order. */
    public interface Rows {
        void forEach(Consumer<SweepRow> each) throws IOException;
    }

    private interface RowWriter {
        void write(SweepRow row, boolean first) throws IOException;
    }

    /** The indices of the sweep's columns, as they are shown. */
    private List<Integer> order() {
        ToIntFunction<Integer> rank = column ->
                isPlanning() ? QueueOutput.rank(sweep.columns().get(column).replaceAll("\\.(low|high)$", "")) : 0;
        return IntStream.range(0, sweep.columns().size())
                .boxed()
                .sorted(Comparator.comparingInt(rank))
                .toList();
    }

    private boolean isPlanning() {
        return usual && sweep.example().description().queue().isPresent();
    }

    private List<String> columns() {
        return order().stream().map(sweep.columns()::get).toList();
    }

    /** A queue's figures in a planner's words. */
    private String title(String column) {
        Times times = new Times(sweep.example().description().inSeconds());
        if (!isPlanning()) {
            return column;
        }
        return switch (column) {
            case "meanWait" -> times.axis("Mean wait");
            case "serviceLevel:0" -> "Service level: share served at once";
            case "utilisation" -> "Utilisation";
            case "abandonment" -> "Share who give up";
            case "loss" -> "Share turned away";
            case "meanLevel" -> "Mean number in the system";
            case "meanQueueLength" -> "Mean number who wait";
            case "meanSojourn" -> times.axis("Mean time in all");
            default -> column.replace("serviceLevel:", "Service level: share served within ");
        };
    }

    private static boolean varies(Collection<List<SweepRow>> curves, int column) {
        DoubleSummaryStatistics range = curves.stream()
                .flatMap(List::stream)
                .mapToDouble(row -> row.value(column))
                .filter(Double::isFinite)
                .summaryStatistics();
        return range.getMax() - range.getMin() > 1e-9 * Math.abs(range.getMax());
    }

    private List<String> header() {
        return Stream.of(names(), List.of("status"), columns(), List.of("errorEstimate", "message"))
                .flatMap(List::stream)
                .toList();
    }

    private List<Object> cells(SweepRow row) {
        List<Object> cells = new ArrayList<>(row.point());
        cells.add(row.status());
        order().forEach(column -> cells.add(row.value(column)));
        cells.addAll(List.of(row.error(), row.message()));
        return cells;
    }

    public Fields fields(SweepRow row) {
        Fields fields = new Fields();
        Iterator<Object> cells = cells(row).iterator();
        header().forEach(name -> fields.with(name, cells.next()));
        Fields intervals = new Fields();
        order().forEach(column -> sweep.interval(row, column)
                .ifPresent(found -> intervals.with(sweep.columns().get(column), List.of(found.low(), found.high()))));
        return intervals.values().isEmpty() ? fields : fields.with("intervals", intervals);
    }

    private static void stream(Rows rows, Writer out, RowWriter writer) throws IOException {
        AtomicBoolean first = new AtomicBoolean(true);
        rows.forEach(row -> {
            try {
                writer.write(row, first.getAndSet(false));
                out.flush();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }

    public void csv(Rows rows, Writer out) throws IOException {
        Fields.writeCsvRow(out, header());
        stream(rows, out, (row, _) -> Fields.writeCsvRow(out, cells(row)));
    }

    public void json(Rows rows, Writer out) throws IOException {
        out.write("{\"formatVersion\": 1,\n \"parameters\": " + Json.line(names()) + ",\n \"figures\": "
                + Json.line(columns()) + ",\n \"rows\": [");
        stream(rows, out, (row, first) -> out.write((first ? "\n  " : ",\n  ") + Json.line(fields(row))));
        out.write("\n]}\n");
    }

    public void text(Rows rows, Writer out) throws IOException {
        List<List<String>> table = new ArrayList<>(List.of(Stream.concat(
                        sweep.axes().stream().map(SweepOutput::label),
                        columns().stream().map(this::withUnit))
                .toList()));
        List<String> notes = new ArrayList<>();
        rows.forEach(row -> {
            List<String> cells = new ArrayList<>(
                    row.point().stream().map(value -> Text.number(value, 13)).toList());
            boolean simulated = row.values().size() > sweep.columns().size();
            int digits = Double.isNaN(row.error()) || simulated ? 5 : Math.clamp((long) -Math.log10(row.error()), 2, 7);
            order().stream()
                    .limit(row.values().size())
                    .map(row::value)
                    .forEach(value -> cells.add(Double.isNaN(value) ? "-" : Text.number(value, digits)));
            if (row.status() != SweepRow.Status.SOLVED) {
                cells.add(row.status().toString());
            }
            table.add(cells);
            if (!row.message().isEmpty()) {
                notes.add(label(row.point(), names().size()) + ": " + row.message());
            }
        });
        Layout page = new Layout(out);
        page.table(table);
        for (int i = 0; i < Math.min(notes.size(), MAX_PANELS); i++) {
            out.write((i == 0 ? "\n" : "")
                    + (i + 1 == MAX_PANELS
                            ? "CSV and JSON have the messages of " + (notes.size() - i) + " more rows."
                            : notes.get(i))
                    + "\n");
        }
    }

    private String withUnit(String column) {
        return column.matches("(.*\\.)?(meanWait|meanSojourn|passage:.*|\\w+Quantile:.*)")
                ? new Times(sweep.example().description().inSeconds()).axis(column)
                : column;
    }

    private String label(List<Double> point, int count) {
        return IntStream.range(0, count)
                .mapToObj(i -> names().get(i) + " = " + Text.number(point.get(i), 13))
                .collect(Collectors.joining(", "));
    }

    private static String label(Axis axis) {
        return axis.unit().isEmpty() ? axis.name() : axis.name() + " (" + axis.unit() + ")";
    }

    private List<String> names() {
        return sweep.axes().stream().map(Axis::name).toList();
    }

    /** Each figure that has a target, around where all are met. */
    public Chart chart(GoalSeek found, List<SweepRow> rows) {
        double[] values =
                rows.stream().mapToDouble(row -> row.point().getFirst()).toArray();
        double met = found.meets().point().getFirst();
        List<Panel> panels = new ArrayList<>();
        for (GoalSeek.Target target : found.targets()) {
            int column = sweep.columns().indexOf(target.figure());
            List<Panel.Series> curves = List.of(
                    series(target.figure(), rows, column, false),
                    Panel.Series.of("target", values, _ -> target.value()),
                    Panel.Series.of(
                            "met at " + Text.number(met, 6),
                            new double[] {met},
                            _ -> found.meets().value(column)));
            panels.add(
                    new Panel.Curves(target.toString(), label(sweep.axes().getFirst()), target.figure(), true, curves));
        }
        return new Chart(panels);
    }

    /** Each figure over the last constant, with a curve for each value of the others. */
    public Chart chart(Rows rows) {
        int last = names().size() - 1;
        long length = sweep.axes().getLast().size();
        Set<Long> shown = Arrays.stream(Panel.spaced(0, sweep.size() / length - 1, MAX_CURVES))
                .mapToObj(curve -> (long) curve)
                .collect(Collectors.toSet());
        Map<String, List<SweepRow>> curves = new LinkedHashMap<>();
        AtomicLong count = new AtomicLong();
        try {
            rows.forEach(row -> {
                long index = count.getAndIncrement();
                if (shown.contains(index / length) && index % length % Math.ceilDiv(length, 1_000) == 0) {
                    curves.computeIfAbsent(label(row.point(), last), _ -> new ArrayList<>())
                            .add(row);
                }
            });
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        List<String> columns = sweep.columns();
        boolean intervals = columns.size() > 1 && columns.get(1).equals(columns.getFirst() + ".low");
        List<Integer> all =
                order().stream().filter(column -> !intervals || column % 3 == 0).toList();
        List<Integer> telling = all.stream()
                .filter(column -> !usual || varies(curves.values(), column))
                .toList();
        return new Chart((telling.isEmpty() ? all : telling)
                .stream()
                        .limit(isPlanning() ? 4 : MAX_PANELS)
                        .map(column -> panel(curves, column, intervals))
                        .toList());
    }

    private Panel panel(Map<String, List<SweepRow>> curves, int column, boolean intervals) {
        List<Panel.Series> series = new ArrayList<>();
        curves.forEach((name, rows) -> series.add(series(name, rows, column, intervals)));
        return new Panel.Curves(
                title(sweep.columns().get(column)), label(sweep.axes().getLast()), "", true, series);
    }

    private static Panel.Series series(String name, List<SweepRow> rows, int column, boolean intervals) {
        List<Panel.Point> points = new ArrayList<>();
        for (SweepRow row : rows) {
            double low = intervals ? row.value(column + 1) : Double.NaN;
            double high = intervals ? row.value(column + 2) : Double.NaN;
            points.add(new Panel.Point(row.point().getLast(), row.value(column), low, high));
        }
        return new Panel.Series(name, points);
    }
}
