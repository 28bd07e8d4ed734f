package qbd.output;

import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import qbd.analysis.checking.Answer;
import qbd.internal.Text;
import qbd.modeling.properties.Property;
import qbd.output.charts.Chart;
import qbd.output.charts.Panel;

/** The answers to properties. */
public record CheckOutput(List<Property> properties, List<Answer> answers, List<String> warnings, double seconds) {
    private static Object value(double number, Answer answer) {
        return answer.isCondition()
                ? (Object) (number != 0)
                : Double.isInfinite(number) ? Double.toString(number) : (Object) number;
    }

    private static String shown(double number, Answer answer) {
        return answer.isCondition() || Double.isInfinite(number)
                ? value(number, answer).toString()
                : Text.number(
                        number,
                        answer.error() == 0
                                ? 12
                                : Math.clamp((long) Math.log10(Math.abs(number) / answer.error()), 1, 12));
    }

    private long states() {
        return answers.stream().mapToLong(Answer::states).max().orElse(0);
    }

    public void text(Writer out) throws IOException {
        List<List<String>> table = new ArrayList<>(List.of(List.of("Property", "Value", "Error")));
        for (int i = 0; i < answers.size(); i++) {
            Answer answer = answers.get(i);
            Property property = properties.get(i);
            String label = (property.name().isEmpty() ? "" : property.name() + ": ") + property.text();
            table.add(
                    answer.refusal().isPresent()
                            ? List.of(label, "refused", "")
                            : List.of(
                                    label,
                                    shown(answer.least(), answer)
                                            + (answer.least() == answer.most()
                                                    ? ""
                                                    : " to " + shown(answer.most(), answer)),
                                    answer.isCondition() ? "" : Text.number(answer.error(), 1)));
        }
        Layout page = new Layout(out);
        page.table(table);
        page.gap();
        if (answers.stream().anyMatch(answer -> answer.least() < answer.most())) {
            page.line("Ranges", "over the initial states, or a filter's; --start names one state");
        }
        page.line("Work", (states() > 0 ? states() + " states, " : "") + Text.number(seconds, 2) + " s");
    }

    private List<Fields> rows(boolean flat) {
        return IntStream.range(0, answers.size())
                .mapToObj(i -> {
                    Answer answer = answers.get(i);
                    Fields row = new Fields()
                            .with("property", properties.get(i).text())
                            .with("name", properties.get(i).name());
                    if (answer.refusal().isPresent()) {
                        return row.with("value", Double.NaN)
                                .with("error", Double.NaN)
                                .with(
                                        "refused",
                                        String.valueOf(answer.refusal().get().getMessage()));
                    }
                    if (answer.least() == answer.most()) {
                        row.with("value", value(answer.least(), answer));
                    } else {
                        row.with(
                                        "value",
                                        flat
                                                ? ""
                                                : List.of(value(answer.least(), answer), value(answer.most(), answer)))
                                .with("least", value(answer.least(), answer))
                                .with("most", value(answer.most(), answer));
                    }
                    return row.with("error", answer.error());
                })
                .toList();
    }

    public void json(Writer out) throws IOException {
        new Fields()
                .with("results", rows(false))
                .with("states", states())
                .with("seconds", seconds)
                .with("warnings", warnings)
                .writeJson(out);
    }

    public void csv(Writer out) throws IOException {
        Fields.writeCsv(out, rows(true));
    }

    public Chart chart() {
        Map<String, Double> values = new LinkedHashMap<>();
        IntStream.range(0, answers.size())
                .filter(i -> Double.isFinite(answers.get(i).most()))
                .limit(30)
                .forEach(i -> values.put(
                        properties.get(i).label() + ": " + shown(answers.get(i).most(), answers.get(i)),
                        answers.get(i).most()));
        return Chart.of(new Panel.Bars("Properties", "value", false, values));
    }
}
