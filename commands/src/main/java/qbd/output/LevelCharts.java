package qbd.output;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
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
        List<Long> tails = view.request().tails();
        last = Math.max(last, tails.isEmpty() ? 1 : Collections.max(tails));
        double[] levels = Panel.spaced(
                asked.isPresent() ? 0 : Math.min(last, pi.quantile(FAR)),
                Math.min(last, view.source().lastLevel().orElse(last)),
                POINTS);
        List<Panel> panels = new ArrayList<>(List.of(
                Panel.curve(
                        "Distribution of the level",
                        "level",
                        "probability",
                        true,
                        levels,
                        k -> pi.probability((long) k)),
                Panel.curve("Tail", "level", "probability of a higher level", true, levels, k -> pi.tail((long) k))));
        int place = view.queue().isPresent() ? 0 : panels.size();
        boolean discrete = view.source().isDiscrete();
        String axis = new Times(view.source().inSeconds()).axis("time");
        for (LawOutput each : view.delays()) {
            double longest = each.law().quantile(1 - 1e-6);
            double[] times = Panel.upTo(longest, discrete ? POINTS : POINTS / 2, discrete);
            String y = "probability of a longer " + each.name();
            if (longest > 0) {
                panels.add(place++, Panel.curve("Tail of the " + each.name(), axis, y, true, times, each.law()::tail));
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
        List<Panel.Point> shown = new ArrayList<>();
        for (double index : Panel.spaced(0, all.size() - 1, INTERVALS)) {
            Estimate found = all.get((int) index).getValue();
            shown.add(
                    new Panel.Point((double) all.get((int) index).getKey(), found.value(), found.low(), found.high()));
        }
        List<Panel.Series> series =
                new ArrayList<>(List.of(new Panel.Series("simulated, with " + confidence + " intervals", shown)));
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
