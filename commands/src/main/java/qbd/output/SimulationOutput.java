package qbd.output;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import qbd.analysis.Estimate;
import qbd.analysis.Simulation;
import qbd.analysis.means.Names;
import qbd.internal.Text;
import qbd.modeling.description.ChainInput;
import qbd.modeling.text.Fields;
import qbd.output.charts.Chart;
import qbd.output.charts.Panel;

/** What {@code simulate} prints. */
public record SimulationOutput(Simulation run, Simulation.Plan plan, List<String> variables, ChainInput input) {
    private static final int MAX_SHOWN = 12;

    public String confidence() {
        return Text.number(100 * plan.confidence(), 12) + "%";
    }

    private Map<String, Estimate> means() {
        Map<String, Estimate> found = run.figures();
        Estimate variance = Objects.requireNonNull(found.get("levelVariance"));
        Map<String, Estimate> means = new LinkedHashMap<>();
        means.put("meanLevel", Objects.requireNonNull(found.get("meanLevel")));
        means.put("levelVariance", variance);
        means.put(
                "levelDeviation",
                new Estimate(Math.sqrt(variance.value()), Math.sqrt(variance.low()), Math.sqrt(variance.high())));
        found.forEach(means::putIfAbsent);
        return means;
    }

    private void text(Layout page) throws IOException {

        page.line("Start", run.start());
        page.line(
                "Batches",
                plan.batches() + " of length " + Text.number(run.batchLength(), 6) + ", each after a warm-up of "
                        + Text.number(run.warmUp(), 6) + "; seed " + plan.seed());
        if (input.isMatrix()) {
            Map<String, Estimate> measures = means();
            measures.keySet().removeIf(Names::isBuiltIn);
            page.line("Work", run.events() + " events, " + Text.number(run.seconds(), 2) + " s");
            table(
                    page,
                    "State",
                    "Probability",
                    run.states(),
                    Integer.MAX_VALUE,
                    state -> input.stateName(state.getFirst()));
            table(page, "Figure", "Estimate", measures, Integer.MAX_VALUE, name -> name);
            return;
        }
        page.line("Levels seen", run.lowestLevel() + " to " + run.highestLevel());
        page.line("Work", run.events() + " events, " + Text.number(run.seconds(), 2) + " s");
        table(page, "Figure", "Estimate", means(), Integer.MAX_VALUE, name -> name);
        table(page, "Level", "Probability", run.levels(), MAX_SHOWN, Object::toString);
        table(page, "To level", "Mean passage", run.passages(), MAX_SHOWN, Object::toString);
        table(
                page,
                String.join(", ", variables),
                "Probability",
                run.states(),
                Integer.MAX_VALUE,
                state -> Text.joined(state, ", "));
    }

    /** A long one shows rows at even distances. */
    private <K> void table(
            Layout page, String key, String value, Map<K, Estimate> estimates, int most, Function<K, String> name)
            throws IOException {
        List<List<String>> table = new ArrayList<>(List.of(List.of(key, value, confidence() + " interval")));
        List<Map.Entry<K, Estimate>> all = List.copyOf(estimates.entrySet());
        for (int i = 0; i < all.size(); i += Math.ceilDiv(all.size(), most)) {
            Estimate each = all.get(i).getValue();
            int digits = Math.clamp(2 + (long) Math.log10(Math.abs(each.value()) / each.halfWidth()), 2, 12) + 1;
            table.add(List.of(
                    name.apply(all.get(i).getKey()),
                    Text.number(each.value(), digits),
                    Text.number(each.low(), digits) + " to " + Text.number(each.high(), digits)));
        }
        if (!all.isEmpty()) {
            page.gap();
            page.table(table);
        }
    }

    private static List<Fields> list(Map<?, Estimate> estimates, String key, String name) {
        List<Fields> rows = new ArrayList<>();
        estimates.forEach((each, found) -> rows.add(new Fields()
                .with(key, each)
                .with(name, found.value())
                .with("low", found.low())
                .with("high", found.high())));
        return rows;
    }

    /** With this chart, unless the model is one matrix. */
    public Result result(Supplier<Chart> ofLevels) {
        return Result.of(this::text, this::json, this::rows, input.isMatrix() ? this::statesChart : ofLevels);
    }

    private Fields json() {
        Fields json = new Fields()
                .with("method", "simulation")
                .with("start", run.start())
                .with("seed", plan.seed())
                .with("batches", plan.batches())
                .with("batchLength", run.batchLength())
                .with("warmUp", run.warmUp())
                .with("confidence", plan.confidence())
                .with("events", run.events());
        Fields measures = new Fields();
        Fields intervals = new Fields();
        means().forEach((name, estimate) -> {
            (Names.isBuiltIn(name) ? json : measures).with(name, estimate.value());
            intervals.with(name, List.of(estimate.low(), estimate.high()));
        });
        json.with("measures", measures)
                .with("intervals", intervals)
                .with("lowestLevel", run.lowestLevel())
                .with("highestLevel", run.highestLevel())
                .with("levels", list(run.levels(), "level", "probability"))
                .with("passages", list(run.passages(), "level", "meanTime"));
        if (plan.states()) {
            json.with("variables", variables).with("states", list(run.states(), "state", "probability"));
        }
        return json.with("warnings", run.warnings()).with("seconds", new Fields().with("total", run.seconds()));
    }

    private List<Fields> rows() {
        Map<String, Estimate> all = means();
        run.levels().forEach((level, estimate) -> all.put("probability:" + level, estimate));
        run.passages().forEach((level, estimate) -> all.put("passage:" + run.startLevel() + ":" + level, estimate));
        run.states().forEach((state, estimate) -> all.put("state:" + Text.joined(state, ":"), estimate));
        return list(all, "figure", "estimate");
    }

    /** For one matrix, its likeliest states. */
    private Chart statesChart() {
        Map<String, Double> shares = new LinkedHashMap<>();
        run.states().entrySet().stream()
                .sorted(Comparator.comparingDouble(each -> -each.getValue().value()))
                .limit(MAX_SHOWN)
                .forEach(each -> shares.put(
                        input.stateName(each.getKey().getFirst()),
                        each.getValue().value()));
        return Chart.of(new Panel.Bars("Share of the time in each state", "probability", false, shares));
    }
}
