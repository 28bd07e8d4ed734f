package qbd.output;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.DoubleUnaryOperator;
import java.util.function.LongFunction;
import java.util.function.LongToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import qbd.QbdException;
import qbd.Stationary;
import qbd.analysis.Estimate;
import qbd.analysis.Simulation;
import qbd.output.charts.Chart;
import qbd.output.charts.Panel;

/** The charts of distributions and passage times. */
public final class LevelCharts {
    private static final int POINTS = 200;
    private static final int PASSAGES = 24;
    private static final int MAX_PHASES = 8;
    private static final int INTERVALS = 60;
    private static final double FAR = 1e-9;

    private LevelCharts() {}

    public static Chart of(SolutionView view) {
        Stationary pi = view.pi();
        OptionalLong asked = view.request().levels();
        long last = asked.orElseGet(() -> view.isCountable(1 - FAR) ? pi.quantile(1 - FAR) : 1L << 61);
        last = Math.max(
                last,
                view.request().tails().stream().mapToLong(level -> level).max().orElse(1));
        double[] levels = Panel.spaced(
                asked.isPresent() ? 0 : Math.min(last, pi.quantile(FAR)),
                Math.min(last, view.source().lastLevel().orElse(last)),
                POINTS);
        List<Panel> panels = new ArrayList<>(List.of(
                new Panel.Curves(
                        "Distribution of the level",
                        "level",
                        "probability",
                        true,
                        List.of(Panel.Series.of("", levels, level -> pi.probability((long) level)))),
                new Panel.Curves(
                        "Tail",
                        "level",
                        "probability of a higher level",
                        true,
                        List.of(Panel.Series.of("", levels, level -> pi.tail((long) level))))));
        int place = view.queue().isPresent() ? 0 : panels.size();
        for (LawOutput each : view.delays()) {
            double longest = each.law().quantile(1 - 1e-6);
            double[] times = view.source().isDiscrete()
                    ? Panel.spaced(0, (long) longest, POINTS)
                    : IntStream.rangeClosed(0, POINTS / 2)
                            .mapToDouble(i -> 2 * longest * i / POINTS)
                            .toArray();
            if (longest > 0) {
                panels.add(
                        place++,
                        new Panel.Curves(
                                "Tail of the " + each.name(),
                                new Times(view.source().inSeconds()).axis("time"),
                                "probability of a longer " + each.name(),
                                true,
                                List.of(Panel.Series.of("", times, each.law()::tail))));
            }
        }
        panels.addAll(place, view.queue().map(QueueOutput::fitPanels).orElse(List.of()));
        return new Chart(panels);
    }

    /** The mean time to each level on the way, from some of the starting phases. */
    public static Chart passages(
            LongFunction<double[]> timesTo, boolean discrete, long from, long to, List<Object> phases) {
        double[] targets = Panel.spaced(from + Long.signum(to - from), to, PASSAGES);
        Map<Double, double[]> times = new HashMap<>();
        return Chart.of(new Panel.Curves(
                "First passage from level " + from,
                "level to reach",
                discrete ? "mean steps" : "mean time",
                true,
                Arrays.stream(Panel.spaced(0, phases.size() - 1, MAX_PHASES))
                        .mapToObj(phase -> Panel.Series.of(
                                "phase " + phases.get((int) phase),
                                targets,
                                target ->
                                        times.computeIfAbsent(target, _ -> timesTo.apply((long) target))[(int) phase]))
                        .toList()));
    }

    /** The intervals, over the exact curves where the model can be solved. */
    public static Chart of(
            Simulation run, Supplier<Stationary> exact, Optional<LongToDoubleFunction> passageTo, String confidence) {
        List<Panel> panels = new ArrayList<>();
        panels.add(overExact(
                "Distribution of the level",
                "level",
                "probability",
                run.levels(),
                confidence,
                POINTS,
                level -> exact.get().probability((long) level)));
        NavigableMap<Long, Estimate> passages = run.passages();
        if (!passages.isEmpty()) {
            panels.add(overExact(
                    "First passage from the start",
                    "level to reach",
                    "mean time",
                    passages,
                    confidence,
                    passageTo.isEmpty() ? 0 : PASSAGES,
                    level -> (long) level == run.startLevel()
                            ? Double.NaN
                            : passageTo.orElseThrow().applyAsDouble((long) level)));
        }
        return new Chart(panels);
    }

    private static Panel overExact(
            String title,
            String x,
            String y,
            NavigableMap<Long, Estimate> estimates,
            String confidence,
            int points,
            DoubleUnaryOperator exact) {
        List<Map.Entry<Long, Estimate>> all = List.copyOf(estimates.entrySet());
        List<Panel.Series> series = new ArrayList<>(List.of(new Panel.Series(
                "simulated, with " + confidence + " intervals",
                Arrays.stream(Panel.spaced(0, all.size() - 1, INTERVALS))
                        .mapToObj(index -> all.get((int) index))
                        .map(each -> new Panel.Point(
                                (double) each.getKey(),
                                each.getValue().value(),
                                each.getValue().low(),
                                each.getValue().high()))
                        .toList())));
        try {
            if (points > 0) {
                series.add(Panel.Series.of(
                        "exact", Panel.spaced(estimates.firstKey(), estimates.lastKey(), points), exact));
            }
        } catch (QbdException _) {
            // A model may be simulated just because it cannot be solved.
        }
        return new Panel.Curves(
                series.size() > 1 ? title : title + " (" + confidence + " intervals)", x, y, true, series);
    }
}
