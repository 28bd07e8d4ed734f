package qbd.output;

import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.OptionalInt;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import qbd.analysis.Transient;
import qbd.analysis.means.Names;
import qbd.internal.Text;
import qbd.modeling.description.Description;
import qbd.modeling.text.Fields;
import qbd.output.charts.Chart;
import qbd.output.charts.Panel;

/** What {@code transient} prints. */
public record TransientOutput(
        Transient chain, List<Transient.Moment> moments, Description source, OptionalInt levels, double seconds) {

    private static final double NEGLIGIBLE = 1e-16;
    /** A list of levels that would begin with more zeros starts at the first that has any probability. */
    private static final long MAX_ZEROS = 10_000;

    private static final int POINTS = 60;
    private static final int MAX_CURVES = 6;

    /** Of the states of one matrix, text shows so many, and CSV so many. JSON has all. */
    private static final int MAX_STATES = 8;

    private static final int MAX_COLUMNS = 1_000;

    private Map<String, Double> row(Transient.Moment moment) {
        Map<String, Double> row = new LinkedHashMap<>(Map.of("time", moment.time()));
        row.putAll(moment.figures());
        LongStream.rangeClosed(0, levels.orElse(-1))
                .forEach(
                        level -> row.put("probability:" + level, moment.levels().getOrDefault(level, 0.0)));
        row.put("errorEstimate", moment.error());
        IntStream.rangeClosed(1, Math.min(MAX_COLUMNS, source.origin().chain().stateCount()))
                .forEach(state -> row.put("state:" + state, probability(moment, state)));
        return row;
    }

    private static double probability(Transient.Moment moment, long state) {
        return moment.states().getOrDefault(List.of(state), 0.0);
    }

    /** The states of one matrix: all of few, and else those that are likeliest in the end. */
    private List<Integer> shownStates() {
        return IntStream.rangeClosed(1, source.origin().chain().stateCount())
                .boxed()
                .sorted(Comparator.comparingDouble(state -> -probability(moments.getLast(), state)))
                .limit(MAX_STATES)
                .sorted()
                .toList();
    }

    /** One matrix has states, and no levels. */
    private Map<String, Double> shownRow(Transient.Moment moment) {
        if (!source.origin().chain().isMatrix()) {
            return row(moment);
        }
        Map<String, Double> row = new LinkedHashMap<>(Map.of("time", moment.time()));
        shownStates()
                .forEach(state ->
                        row.put("P(" + source.origin().chain().stateName(state) + ")", probability(moment, state)));
        moment.figures().entrySet().stream()
                .filter(each -> !Names.isBuiltIn(each.getKey()))
                .forEach(each -> row.put(each.getKey(), each.getValue()));
        row.put("errorEstimate", moment.error());
        return row;
    }

    public void text(Writer out) throws IOException {
        Layout page = new Layout(out);
        List<List<String>> table =
                new ArrayList<>(List.of(List.copyOf(shownRow(moments.getFirst()).keySet())));
        for (Transient.Moment moment : moments) {
            table.add(shownRow(moment).entrySet().stream()
                    .map(cell -> switch (cell.getKey()) {
                        case "time" -> Text.number(cell.getValue(), 12);
                        case "errorEstimate" -> Text.number(cell.getValue(), 1);
                        default -> shown(cell.getValue(), moment.error());
                    })
                    .toList());
        }
        page.line("Start", chain.start());
        page.gap();
        page.table(table);
        page.gap();
        page.line("Method", chain.method());
        page.line("Work", chain.states() + " states, " + chain.steps() + " steps, " + Text.number(seconds, 2) + " s");
        page.line("Accuracy", "errorEstimate bounds the sum of the errors of all states' probabilities");
    }

    /** The error is absolute, so a small value has few digits. */
    private static String shown(double value, double error) {
        if (Double.isNaN(value) || Math.abs(value) <= error) {
            return Double.isNaN(value) ? "-" : "0";
        }
        return Text.number(value, Math.clamp((long) Math.log10(Math.min(1, Math.abs(value)) / error), 1, 9));
    }

    private Fields fields(Transient.Moment moment) {
        Fields fields = new Fields().with("time", moment.time());
        Fields measures = new Fields();
        moment.figures().forEach((name, value) -> (Names.isBuiltIn(name) ? fields : measures).with(name, value));
        NavigableMap<Long, Double> seen = moment.levels();
        long first = levels.isEmpty() && seen.firstKey() > MAX_ZEROS ? seen.firstKey() : 0;
        long last = levels.isPresent()
                ? levels.getAsInt()
                : seen.reversed().entrySet().stream()
                        .filter(each -> each.getValue() >= NEGLIGIBLE)
                        .findFirst()
                        .orElseThrow()
                        .getKey();
        double[] listed = LongStream.rangeClosed(first, last)
                .mapToDouble(k -> seen.getOrDefault(k, 0.0))
                .toArray();
        double tail =
                seen.tailMap(last, false).values().stream().mapToDouble(p -> p).sum();
        fields.with("measures", measures)
                .with("errorEstimate", moment.error())
                .with("firstLevel", first)
                .with("levelProbabilities", listed)
                .with("tailProbability", tail);
        List<Fields> states = new ArrayList<>();
        moment.states()
                .forEach((state, p) ->
                        states.add(new Fields().with("state", state).with("probability", p)));
        return states.isEmpty()
                ? fields
                : fields.with("variables", source.scope().variables()).with("stateProbabilities", states);
    }

    public void json(Writer out) throws IOException {
        new Fields()
                .with("method", "uniformisation")
                .with("start", chain.start())
                .with("iterations", chain.steps())
                .with("states", chain.states())
                .withAll(fields(moments.getLast()).values())
                .with("times", moments.stream().map(this::fields).toList())
                .with("warnings", source.model().warnings())
                .with("seconds", new Fields().with("total", seconds))
                .writeJson(out);
    }

    public void csv(Writer out) throws IOException {
        Fields.writeCsvRow(out, List.copyOf(row(moments.getFirst()).keySet()));
        for (Transient.Moment moment : moments) {
            Fields.writeCsvRow(out, List.copyOf(row(moment).values()));
        }
    }

    /** The last argument fills in the times between those that were asked for */
    public Chart chart(DoubleFunction<Transient.Moment> at) {
        double end = moments.getLast().time();
        double[] times = Panel.upTo(end, POINTS, source.model().isDiscrete());

        if (source.origin().chain().isMatrix()) {
            List<Transient.Moment> all = Arrays.stream(times).mapToObj(at).toList();
            List<Panel.Series> states = new ArrayList<>();
            for (int state : shownStates()) {
                List<Panel.Point> points = all.stream()
                        .map(moment -> new Panel.Point(moment.time(), probability(moment, state)))
                        .toList();
                states.add(new Panel.Series(source.origin().chain().stateName(state), points));
            }
            return Chart.of(new Panel.Curves("Probabilities of the states", "time", "probability", false, states));
        }
        DoubleUnaryOperator mean = time -> at.apply(time).figures().getOrDefault("meanLevel", Double.NaN);
        List<Panel.Series> distributions = Arrays.stream(Panel.spaced(0, moments.size() - 1, MAX_CURVES))
                .mapToObj(index -> distribution(moments.get((int) index)))
                .toList();
        return Chart.of(
                Panel.curve("Mean level", "time", "mean level", false, times, mean),
                new Panel.Curves("Distribution of the level", "level", "probability", true, distributions));
    }

    private static Panel.Series distribution(Transient.Moment moment) {
        List<Panel.Point> points = moment.levels().entrySet().stream()
                .filter(each -> each.getValue() >= Math.max(1e-8, 100 * moment.error()))
                .map(each -> new Panel.Point((double) each.getKey(), each.getValue()))
                .toList();
        return new Panel.Series("time " + Text.number(moment.time(), 12), points);
    }
}
