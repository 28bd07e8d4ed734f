package qbd.output;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import qbd.Stationary;
import qbd.analysis.ClosedClass;
import qbd.internal.Indexed;
import qbd.internal.Text;
import qbd.modeling.description.Description;
import qbd.modeling.description.PlainChain;
import qbd.modeling.text.Fields;
import qbd.output.charts.Chart;
import qbd.output.charts.Panel;

/** The results that list states by name: those of one matrix, and closed classes. */
public final class StatesOutput {
    private static final int MAX_SHOWN = 40;
    private static final int MAX_CLASSES = 20;

    private StatesOutput() {}

    /** All of few states in their order, and else the likeliest. */
    private static Map<String, Double> shown(List<String> names, IntToDoubleFunction probability) {
        Map<String, Double> shown = new LinkedHashMap<>();
        IntStream.range(0, names.size())
                .boxed()
                .sorted(Comparator.comparingDouble(i -> names.size() <= MAX_SHOWN ? 0 : -probability.applyAsDouble(i)))
                .limit(MAX_SHOWN)
                .forEach(i -> shown.put(
                        shown.containsKey(names.get(i)) ? names.get(i) + " (" + (i + 1) + ")" : names.get(i),
                        probability.applyAsDouble(i)));
        return shown;
    }

    private static void table(
            Layout page,
            String heading,
            String column,
            Map<String, Double> values,
            int of,
            DoubleFunction<String> number)
            throws IOException {
        if (!values.isEmpty()) {
            List<List<String>> rows = new ArrayList<>(List.of(List.of(heading, column)));
            values.forEach((name, value) -> rows.add(List.of(name, Double.isNaN(value) ? "-" : number.apply(value))));
            if (of > values.size()) {
                rows.add(List.of("...", "these are the likeliest; JSON and CSV list all " + of));
            }
            page.table(rows);
            page.gap();
        }
    }

    public static Result ofMatrix(Description source, Stationary pi, Map<String, Double> measures) {
        double[] probabilities = PlainChain.probabilities(source, pi);
        List<String> given = source.origin().chain().stateNames();
        List<String> names = given.isEmpty()
                ? IntStream.rangeClosed(1, probabilities.length)
                        .mapToObj(Integer::toString)
                        .toList()
                : given;
        String time = source.model().isDiscrete() ? "discrete" : "continuous";
        Map<String, Double> likeliest = shown(names, i -> probabilities[i]);
        Fields own = new Fields()
                .with("time", time)
                .with("probabilities", probabilities)
                .withAny("names", given)
                .with("measures", measures);
        IntFunction<Fields> row = i -> new Fields().with("state", names.get(i)).with("probability", probabilities[i]);
        return new Result(
                out -> {
                    TextPage page = new TextPage(out, pi.report());
                    page.line("Model", "a chain of " + names.size() + " states, in " + time + " time");
                    page.gap();
                    table(page, "State", "Probability", likeliest, names.size(), page::number);
                    table(page, "Measure", "Value", measures, 0, page::number);
                    page.howSolved();
                },
                ReportData.around(own, pi.report())::writeJson,
                out -> Fields.writeCsv(out, Indexed.list(names.size(), row)),
                () -> Chart.of(new Panel.Bars("Stationary distribution", "probability", false, likeliest)));
    }

    public static Result ofClasses(List<ClosedClass> classes, List<String> variables) {
        double error = classes.stream().mapToDouble(ClosedClass::error).max().orElse(0);
        List<String> names = classes.stream()
                .map(each -> "with " + each.states().getFirst().name())
                .toList();
        return Result.of(
                page -> text(page, classes, error),
                () -> new Fields()
                        .with("variables", variables)
                        .with(
                                "classes",
                                classes.stream().map(StatesOutput::fields).toList())
                        .with("errorEstimate", error),
                () -> rows(classes),
                () -> Chart.of(new Panel.Bars(
                        "Where the chain ends",
                        "chance",
                        false,
                        shown(names, k -> classes.get(k).chance()))));
    }

    private static void text(Layout page, List<ClosedClass> classes, double error) throws IOException {
        DoubleFunction<String> number = value -> Text.number(value, Math.clamp((long) -Math.log10(error), 2, 12));
        for (int k = 0; k < Math.min(MAX_CLASSES, classes.size()); k++) {
            List<ClosedClass.State> states = classes.get(k).states();
            List<String> names = states.stream().map(ClosedClass.State::name).toList();
            String chance = "the chance of ending in it from the start is "
                    + number.apply(classes.get(k).chance());
            page.line("Class " + (k + 1) + " of " + classes.size(), chance);
            table(page, "State", "Probability", shown(names, i -> states.get(i).probability()), states.size(), number);
            table(page, "Measure", "Value", classes.get(k).measures(), 0, number);
        }
        page.line("Accuracy", "relative error about " + Text.number(error, 1));
    }

    private static Fields fields(ClosedClass closed) {
        List<ClosedClass.State> states = closed.states();
        return new Fields()
                .with("chance", closed.chance())
                .with("states", states.stream().map(ClosedClass.State::values).toList())
                .with(
                        "probabilities",
                        states.stream().map(ClosedClass.State::probability).toList())
                .with("measures", new Fields().withAll(closed.measures()));
    }

    private static List<Fields> rows(List<ClosedClass> classes) {
        List<Fields> rows = new ArrayList<>();
        for (int k = 0; k < classes.size(); k++) {
            for (ClosedClass.State state : classes.get(k).states()) {
                rows.add(new Fields()
                        .with("class", k + 1)
                        .with("chance", classes.get(k).chance())
                        .with("state", state.name())
                        .with("probability", state.probability()));
            }
        }
        return rows;
    }
}
