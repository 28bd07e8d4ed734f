package qbd.output;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.DoubleBinaryOperator;
import java.util.function.Function;
import qbd.analysis.MethodOutcome;
import qbd.internal.Kernel;
import qbd.output.charts.Chart;
import qbd.output.charts.Panel;
import qbd.profiles.Prediction;
import qbd.profiles.Profile;

/** The charts of what methods cost. */
public final class CostCharts {
    private static final int MAX_POINTS = 150;
    /** A bias of 0 has no place on a logarithmic axis. */
    private static final double ROUNDING = 1e-16;

    private CostCharts() {}

    public static Chart of(List<MethodOutcome> outcomes, Function<MethodOutcome.Solved, Map<Integer, Double>> trace) {
        Map<String, Double> seconds = new LinkedHashMap<>();
        List<Panel.Series> traces = new ArrayList<>();
        for (MethodOutcome outcome : outcomes) {
            if (outcome instanceof MethodOutcome.Solved solved
                    && seconds.put(solved.method().toString(), solved.seconds()) == null) {
                List<Panel.Point> points = new ArrayList<>();
                double growth = Math.pow(solved.iterations() + 1.0, 1.0 / MAX_POINTS);
                trace.apply(solved).forEach((step, bias) -> {
                    if (points.isEmpty() || step >= growth * points.getLast().x()) {
                        points.add(new Panel.Point(step, Math.max(bias, ROUNDING)));
                    }
                });
                if (!points.isEmpty()) {
                    traces.add(new Panel.Series(solved.method().toString(), points));
                }
            }
        }
        Panel time = new Panel.Bars("Time", "seconds", true, seconds);
        return traces.isEmpty()
                ? Chart.of(time)
                : Chart.of(
                        new Panel.Curves("Convergence", "step", "relative bias of the mean level", true, traces), time);
    }

    public static Chart of(List<Prediction> all) {
        Map<String, Double> seconds = new LinkedHashMap<>();
        Map<String, Double> megabytes = new LinkedHashMap<>();
        all.stream()
                .sorted(Comparator.comparingDouble(each -> each.seconds().likely()))
                .forEach(each -> {
                    seconds.putIfAbsent(each.method().toString(), each.seconds().likely());
                    megabytes.putIfAbsent(each.method().toString(), each.bytes() / 1e6);
                });
        return Chart.of(
                new Panel.Bars("Predicted time on the best backend", "seconds", true, seconds),
                new Panel.Bars("Predicted memory", "MB", true, megabytes));
    }

    public static Chart of(Profile profile) {
        BiFunction<Kernel, DoubleBinaryOperator, List<Panel.Series>> curves =
                (kernel, value) -> profile.rates().stream()
                        .map(rates -> new Panel.Series(
                                rates.toString(),
                                Objects.requireNonNull(rates.seconds().get(kernel.key())).entrySet().stream()
                                        .map(each -> new Panel.Point(
                                                each.getKey(), value.applyAsDouble(each.getKey(), each.getValue())))
                                        .toList()))
                        .toList();
        return Chart.of(
                new Panel.Curves(
                        "A product",
                        "phases",
                        "Gflop/s",
                        false,
                        curves.apply(Kernel.PRODUCT, (n, seconds) -> 2e-9 * n * n * n / seconds)),
                new Panel.Curves(
                        "A whole solve",
                        "phases",
                        "seconds",
                        true,
                        curves.apply(Kernel.SOLVE, (_, seconds) -> seconds)));
    }
}
