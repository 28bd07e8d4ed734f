package qbd.output;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import qbd.RandomVariable;
import qbd.analysis.Delay;
import qbd.internal.Text;
import qbd.modeling.text.Fields;
import qbd.output.charts.Panel;

/** The figures of a time or of an amount of fluid. */
public record LawOutput(
        String name,
        RandomVariable law,
        double mean,
        double variance,
        Map<Double, Double> quantiles,
        Map<Double, Double> tails) {
    public static final List<Double> USUAL_SHARES = List.of(0.5, 0.9, 0.99, 0.999);

    public static LawOutput of(String name, RandomVariable law, List<Double> shares, List<Double> points) {
        Map<Double, Double> quantiles = new LinkedHashMap<>();
        Map<Double, Double> tails = new LinkedHashMap<>();
        shares.forEach(p -> quantiles.put(p, law.quantile(p)));
        points.forEach(x -> tails.put(x, law.tail(x)));
        return new LawOutput(name, law, law.mean(), law.variance(), quantiles, tails);
    }

    public Fields fields() {
        Fields fields = new Fields()
                .with("mean", mean)
                .with("variance", variance)
                .with("quantiles", Fields.byNumber(quantiles))
                .with("tails", Fields.byNumber(tails));
        if (law instanceof Delay delay) {
            fields.with(
                    "moments",
                    IntStream.rangeClosed(1, 4).mapToObj(delay::moment).toList());
            delay.assumption().ifPresent(text -> fields.with("assumption", text).with("warnings", delay.warnings()));
        }
        return fields;
    }

    /** Its mean is checked to nine digits, and the rest is shown with fewer. */
    public void write(Layout page, String unit) throws IOException {
        DoubleFunction<String> number =
                x -> page instanceof TextPage vouched ? vouched.number(x, 6) : Text.number(x, 6);
        page.line(
                name.substring(0, 1).toUpperCase(Locale.ROOT) + name.substring(1),
                "mean " + number.apply(mean) + unit + ", std deviation " + number.apply(Math.sqrt(variance)) + unit);
        if (law instanceof Delay delay && delay.assumption().isPresent()) {
            page.line("", "assuming that " + delay.assumption().get());
        }
        StringJoiner line = new StringJoiner("   ");
        quantiles.forEach((p, x) -> line.add(Text.number(100 * p, 15) + "%: " + number.apply(x) + unit));
        page.line("", line.toString());
        for (Map.Entry<Double, Double> tail : tails.entrySet()) {
            String point = Text.number(tail.getKey(), 15) + unit;
            page.line("", "P(" + name + " > " + point + ") = " + number.apply(tail.getValue()));
        }
    }

    public Panel panel(int points) {
        double[] at = Panel.upTo(mean + 5 * Math.sqrt(variance), points, false);
        return Panel.curve("Tail of the " + name, name, "probability of more", true, at, law::tail);
    }
}
