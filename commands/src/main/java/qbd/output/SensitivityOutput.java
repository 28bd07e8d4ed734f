package qbd.output;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import qbd.analysis.Sensitivity;
import qbd.internal.Text;
import qbd.modeling.text.Fields;
import qbd.output.charts.Chart;
import qbd.output.charts.Panel;

/**
 * What {@code sensitivity} prints.
 *
 * @param single whether just one constant was named
 */
public record SensitivityOutput(Sensitivity found, Map<String, Double> constants, boolean single, double seconds) {
    private static final int MAX_PANELS = 6;
    private static final int MAX_BARS = 15;

    private List<String> withoutDerivative() {
        return constants.keySet().stream()
                .filter(name -> found.values().keySet().stream()
                        .anyMatch(figure -> found.derivatives(figure).stream()
                                .noneMatch(each -> each.constant().equals(name))))
                .toList();
    }

    private static String shown(double value, Sensitivity.Derivative of, int mostDigits) {
        return Double.isNaN(value)
                ? "-"
                : Text.number(value, Math.clamp((long) Math.log10(Math.abs(of.value()) / of.error()), 1, mostDigits));
    }

    private void text(Layout page) throws IOException {
        List<List<String>> table =
                new ArrayList<>(List.of(List.of("Figure", "Value", "By", "Derivative", "Elasticity", "Error")));
        found.values().forEach((figure, value) -> {
            int before = table.size();
            for (Sensitivity.Derivative each : found.derivatives(figure)) {
                boolean first = table.size() == before;
                table.add(List.of(
                        first ? figure : "",
                        first ? Text.number(value, 7) : "",
                        each.constant(),
                        shown(each.value(), each, 10),
                        shown(each.elasticity(), each, 4),
                        Text.number(each.error(), 1)));
            }
        });

        page.table(table);
        page.gap();
        page.line(
                "At",
                constants.entrySet().stream()
                        .map(each -> each.getKey() + " = " + Text.number(each.getValue(), 12))
                        .collect(Collectors.joining(", ")));
        if (!withoutDerivative().isEmpty()) {
            page.line(
                    "Left out",
                    String.join(", ", withoutDerivative())
                            + ": no derivative at a step or a corner; a sweep shows the effect");
        }
        page.line("Elasticity", "the percent by which a figure moves for one percent of a constant");
    }

    private Fields byFigure(ToDoubleFunction<Sensitivity.Derivative> number) {
        Fields figures = new Fields();
        for (String figure : found.values().keySet()) {
            Fields byConstant = new Fields();
            found.derivatives(figure)
                    .forEach(each -> (single ? figures : byConstant)
                            .with(single ? figure : each.constant(), number.applyAsDouble(each)));
            if (!single) {
                figures.with(figure, byConstant);
            }
        }
        return figures;
    }

    private List<Fields> rows() {
        return found.values().entrySet().stream()
                .flatMap(figure -> found.derivatives(figure.getKey()).stream()
                        .map(each -> new Fields()
                                .with("figure", figure.getKey())
                                .with("value", figure.getValue())
                                .with("parameter", each.constant())
                                .with("derivative", each.value())
                                .with("elasticity", each.elasticity())
                                .with("errorEstimate", each.error())))
                .toList();
    }

    private Fields json() {
        return new Fields()
                .with("parameters", constants)
                .with("values", found.values())
                .with("derivatives", byFigure(Sensitivity.Derivative::value))
                .with("elasticities", byFigure(Sensitivity.Derivative::elasticity))
                .with("rows", rows())
                .with("withoutDerivative", withoutDerivative())
                .with("warnings", found.warnings())
                .with("seconds", new Fields().with("total", seconds));
    }

    public Result result() {
        return Result.of(this::text, this::json, this::rows, this::chart);
    }

    private Chart chart() {
        Map<String, Map<String, Double>> panels = new LinkedHashMap<>();
        for (String figure : found.values().keySet()) {
            found.derivatives(figure).stream()
                    .filter(each -> Double.isFinite(each.elasticity()))
                    .limit(MAX_BARS)
                    .forEach(each -> panels.computeIfAbsent(
                                    single ? "By " + each.constant() : figure, _ -> new LinkedHashMap<>())
                            .put(single ? figure : each.constant(), each.elasticity()));
        }
        return new Chart(panels.entrySet().stream()
                .limit(MAX_PANELS)
                .<Panel>map(panel -> new Panel.Bars(panel.getKey(), "elasticity", false, panel.getValue()))
                .toList());
    }
}
