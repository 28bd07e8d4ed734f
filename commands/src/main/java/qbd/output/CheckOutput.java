package qbd.output;

import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import qbd.QbdException;
import qbd.analysis.Check;
import qbd.analysis.StateValues;
import qbd.internal.Indexed;
import qbd.internal.Text;
import qbd.modeling.text.Fields;
import qbd.output.charts.Chart;
import qbd.output.charts.Panel;

/** The answers to properties. */
public record CheckOutput(Check check, double seconds) {
    private static final int MAX_BARS = 30;

    static Object value(double number, Check.Result result) {
        if (result.isCondition()) {
            return number != 0;
        }
        return Double.isInfinite(number) ? Double.toString(number) : (Object) number;
    }

    static String shown(double number, double error, Check.Result result) {
        return value(number, result) instanceof Double
                ? Text.number(number, error == 0 ? 12 : Math.clamp((long) Math.log10(Math.abs(number) / error), 1, 12))
                : value(number, result).toString();
    }

    private static String shown(double number, Check.Result result) {
        return shown(number, result.error(), result);
    }

    public void text(Writer out) throws IOException {
        List<List<String>> table = new ArrayList<>(List.of(List.of("Property", "Value", "Error")));
        for (Check.Result each : check.results()) {
            String label = (each.name().isEmpty() ? "" : each.name() + ": ") + each.property();
            String range = each.least() < each.most() ? " to " + shown(each.most(), each) : "";
            table.add(
                    check.refusal(table.size() - 1).isPresent()
                            ? List.of(label, "refused", "")
                            : List.of(
                                    label,
                                    shown(each.least(), each) + range,
                                    each.isCondition() ? "" : Text.number(each.error(), 1)));
        }
        Layout page = new Layout(out);
        page.table(table);
        page.gap();
        new ValuesOutput(check).text(page);
        if (check.results().stream().anyMatch(each -> each.least() < each.most())) {
            page.line("Ranges", "over the initial states, or a filter's; name a start to get one value");
        }
        page.line("Work", (check.states() > 0 ? check.states() + " states, " : "") + Text.number(seconds, 2) + " s");
    }

    private List<Fields> rows(boolean flat) {
        return Indexed.list(check.results().size(), index -> row(index, flat));
    }

    private Fields row(int index, boolean flat) {
        Check.Result result = check.results().get(index);
        Fields row = new Fields().with("property", result.property()).with("name", result.name());
        if (check.refusal(index).isPresent()) {
            return row.with("refused", check.refusal(index).map(QbdException::getMessage));
        }
        Object least = value(result.least(), result);
        Object most = value(result.most(), result);
        if (least.equals(most)) {
            row.with("value", least);
        } else {
            row.with("value", flat ? "" : List.of(least, most))
                    .with("least", least)
                    .with("most", most);
        }
        row.with("error", result.error());
        if (check.isBounded(index)) {
            row.with("lower", result.most() - result.error()).with("upper", result.most() + result.error());
        }
        return flat ? row : new ValuesOutput(check).addTo(row, index);
    }

    public void json(Writer out) throws IOException {
        new ValuesOutput(check)
                .addStatesTo(new Fields().with("results", rows(false)))
                .with("states", check.states())
                .with("seconds", seconds)
                .with("warnings", check.warnings())
                .writeJson(out);
    }

    public void csv(Writer out) throws IOException {
        ValuesOutput byState = new ValuesOutput(check);
        if (byState.isEmpty()) {
            Fields.writeCsv(out, rows(true));
        } else {
            byState.csv(out);
        }
    }

    public Chart chart() {
        Map<String, Double> values = new LinkedHashMap<>();
        Optional<StateValues> states =
                check.values(0).filter(all -> check.results().size() == 1 && all.size() <= MAX_BARS);
        if (states.isPresent()) {
            double[] found = states.get().values();
            IntStream.range(0, found.length)
                    .filter(i -> Double.isFinite(found[i]))
                    .forEach(i -> values.put(
                            states.get()
                                    .name(i)
                                    .orElse(Layout.state(states.get().state(i))),
                            found[i]));
            return Chart.of(
                    new Panel.Bars(check.results().getFirst().property() + ", by state", "value", false, values));
        }
        check.results().stream()
                .filter(each -> Double.isFinite(each.most()))
                .limit(MAX_BARS)
                .forEach(each -> values.put(
                        (each.name().isEmpty() ? each.property() : each.name()) + ": " + shown(each.most(), each),
                        each.most()));
        return Chart.of(new Panel.Bars("Properties", "value", false, values));
    }
}
