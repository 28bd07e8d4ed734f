package qbd.output;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import qbd.Report;
import qbd.Stationary;
import qbd.analysis.Evaluation;
import qbd.internal.OutputFile;
import qbd.internal.Text;

/** A solution for a person to read. */
public final class SolutionText {
    private static final int MAX_BARS = 12;
    private static final int LONGEST_BAR = 40;
    private static final double MIN_SHOWN = 1e-6;
    private static final int MAX_SHOWN = 40;

    private static final double BIN_TOLERANCE = 1e-9;
    private static final double MIN_ROUGH = 1e5 * BIN_TOLERANCE;

    private SolutionText() {}

    /** Reads the figures. The page then lacks only the time that this took. */
    public static DoubleFunction<OutputFile.Page> of(SolutionView view) {
        Report report = view.pi().report();
        OutputFile.Page page = out -> write(view, new TextPage(out, report));
        String figures = page.asText();
        return seconds -> out -> {
            if (out instanceof Outline) {
                page.writeTo(out);
            } else {
                out.write(figures);
            }
            new TextPage(out, report).howSolved(seconds);
        };
    }

    private static void write(SolutionView view, TextPage page) throws IOException {
        Stationary pi = view.pi();
        if (view.queue().isPresent()) {
            view.queue().get().lead(page);
        }
        page.line("Model", view.shape());
        page.load();
        page.line("Mean level", page.number(pi.meanLevel()));
        page.line("Std deviation", page.number(Math.sqrt(pi.levelVariance())));
        if (pi.decayRate() > 0) {
            page.line("Tail decay", TextPage.nearOne(pi.decayRate()) + " per level");
        }
        for (Map.Entry<String, Double> figure : view.ofFiniteModel().entrySet()) {
            page.line(figure.getKey().startsWith("loss") ? "Loss" : "P(last level)", page.number(figure.getValue()));
        }
        StringJoiner quantiles = new StringJoiner("   ").setEmptyValue("beyond 2^61");
        view.quantiles().forEach((p, level) -> quantiles.add(Text.number(100 * p, 15) + "%: " + level));
        page.line("Quantiles", quantiles.toString());
        for (Map.Entry<Long, Double> tail : view.tails().entrySet()) {
            page.line("P(level > " + tail.getKey() + ")", page.number(tail.getValue()));
        }
        page.gap();
        if (!view.measures().isEmpty()) {
            List<List<String>> rows = new ArrayList<>(List.of(List.of("Measure", "Value")));
            for (Map.Entry<String, Double> measure : view.measures().entrySet()) {
                rows.add(List.of(measure.getKey(), page.number(measure.getValue())));
            }
            page.table(rows);
            page.gap();
        }
        for (List<String> variables : view.request().marginals()) {
            page.table(marginal(String.join(",", variables), view.figures().marginal(variables), pi.report()));
            page.gap();
        }
        Optional<BoundsOutput> bounds = BoundsOutput.of(view, true);
        if (bounds.isPresent()) {
            bounds.get().text(page);
            page.gap();
        }
        for (LawOutput delay : view.delays()) {
            delay.write(page, new Times(view.source().inSeconds()).unit());
            page.gap();
        }
        if (view.listsStates()) {
            page.table(states(view, page));
            page.gap();
        } else if (view.request().levels().isPresent() || view.request().phases()) {
            page.table(list(view, page));
            page.gap();
        } else if (view.isCountable(0.99)) {
            page.table(histogram(pi));
            page.gap();
        }
    }

    /** The likely values, each with the digits that an error beside 1 leaves it. */
    private static List<List<String>> marginal(String variables, Map<List<Long>, Double> probabilities, Report report) {
        List<List<String>> table = new ArrayList<>(List.of(List.of(variables, "Probability")));
        double least = Math.max(MIN_SHOWN, 10 * report.errorEstimate());
        probabilities.entrySet().stream()
                .filter(each -> each.getValue() >= least)
                .limit(MAX_SHOWN)
                .forEach(each -> table.add(List.of(
                        Text.joined(each.getKey(), ", "),
                        Text.number(
                                each.getValue(),
                                Math.clamp((long) Math.log10(each.getValue() / report.errorEstimate()), 1, 12)))));
        if (table.size() <= probabilities.size()) {
            table.add(List.of("...", "JSON lists all"));
        }
        return table;
    }

    private static List<List<String>> states(SolutionView view, TextPage page) {
        List<List<String>> table = new ArrayList<>(
                List.of(List.of(String.join(", ", view.source().scope().variables()), "Probability")));
        for (Evaluation.Level row : view.rows()) {
            List<int[]> states = view.states(row);
            IntStream.range(0, states.size())
                    .forEach(i -> table.add(List.of(Layout.state(states.get(i)), page.number(row.phases()[i]))));
        }
        return table;
    }

    private static List<List<String>> list(SolutionView view, TextPage page) {
        List<List<String>> table = new ArrayList<>();
        table.add(List.of("Level", "Probability", "Above", view.request().phases() ? "Phases" : ""));
        for (Evaluation.Level row : view.rows()) {
            List<String> cells = new ArrayList<>(
                    List.of(Long.toString(row.level()), page.number(row.probability()), page.number(row.tail())));
            Arrays.stream(row.phases()).mapToObj(page::number).forEach(cells::add);
            table.add(cells);
        }
        return table;
    }

    /** Bins of a round width over the middle 98% of the probability, and one for what is left on each side. */
    private static List<List<String>> histogram(Stationary pi) {
        long low = pi.quantile(0.01);
        long high = pi.quantile(0.99);
        long width = 1;
        for (int i = 0; high / width - low / width >= MAX_BARS; i++) {
            width = i % 3 == 1 ? width / 2 * 5 : width * 2;
        }
        long first = high / width < MAX_BARS ? 0 : low / width * width;
        Map<String, Double> bins = new LinkedHashMap<>();
        if (first > 0) {
            bins.put("below " + first, between(pi, 0, first - 1));
        }
        long start = first;
        for (; start <= high; start += width) {
            long end = start + width - 1;
            bins.put(
                    width == 1 ? Long.toString(start) : start + "-" + end,
                    width == 1 ? pi.probability(start) : between(pi, start, end));
        }
        double rough = pi.tail(start - 1, BIN_TOLERANCE);
        double rest = rough > MIN_ROUGH ? rough : pi.tail(start - 1);
        if (rest > 0) {
            bins.put("above " + (start - 1), rest);
        }
        double tallest = Collections.max(bins.values());
        List<List<String>> table = new ArrayList<>(List.of(List.of("Level", "Probability")));
        bins.forEach((label, mass) -> table.add(
                List.of(label, Text.number(mass, 4), "#".repeat((int) Math.round(LONGEST_BAR * mass / tallest)))));
        return table;
    }

    /** The probability of these levels, to the four digits that a bin shows. */
    private static double between(Stationary pi, long start, long end) {
        double rough = (start == 0 ? 1 : pi.tail(start - 1, BIN_TOLERANCE)) - pi.tail(end, BIN_TOLERANCE);
        if (rough > MIN_ROUGH) {
            return rough;
        }
        double upToEnd = pi.cumulative(end);
        return start == 0
                ? upToEnd
                : Math.max(0, upToEnd < 0.5 ? upToEnd - pi.cumulative(start - 1) : pi.tail(start - 1) - pi.tail(end));
    }
}
