package qbd.output;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.DoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import qbd.InvalidInputException;
import qbd.Matrix;
import qbd.Stationary;
import qbd.analysis.Evaluation;
import qbd.internal.OutputFile;
import qbd.internal.Text;
import qbd.modeling.text.Fields;

/** A solution for programs to read. */
public final class SolutionData {
    private SolutionData() {}

    /** Reads the figures. The page then lacks only the time that this took. */
    public static DoubleFunction<OutputFile.Page> json(SolutionView view) {
        Stationary pi = view.pi();
        List<Evaluation.Level> rows = view.rows();
        Fields json = new Fields()
                .with("shape", view.source().shape())
                .with("shapeDetail", view.shape())
                .with("meanLevel", pi.meanLevel())
                .with("levelVariance", pi.levelVariance())
                .with("decayRate", pi.decayRate())
                .withAll(view.ofFiniteModel())
                .with("quantiles", Fields.byNumber(view.quantiles()))
                .with("tails", view.tails())
                .with("measures", view.request().withWrittenTimes(view.measures()))
                .withAll(view.queue().map(QueueOutput::fields).orElse(Map.of()))
                .withAny(
                        "marginals",
                        view.request().marginals().stream()
                                .map(variables -> marginal(view, variables))
                                .toList())
                .with("bounds", BoundsOutput.of(view, false).map(BoundsOutput::fields));
        view.delays().forEach(delay -> json.with(delay.name(), delay.fields()));
        json.withAny("phaseNames", view.source().phases().names())
                .with(
                        "phaseMarginal",
                        Optional.of(view.figures().phaseMarginal()).filter(marginal -> marginal.length > 0))
                .with(
                        "levelProbabilities",
                        rows.stream().mapToDouble(Evaluation.Level::probability).toArray())
                .with("tailProbability", rows.getLast().tail());
        if (view.request().phases()) {
            json.with(
                    "phaseProbabilities",
                    rows.stream().map(Evaluation.Level::phases).toList());
        }
        if (view.listsStates()) {
            json.with("variables", view.source().scope().variables())
                    .with("phaseStates", rows.stream().map(view::states).toList());
        }
        return seconds -> ReportData.around(json, pi.report(), OptionalDouble.of(seconds))::writeJson;
    }

    private static Fields marginal(SolutionView view, List<String> variables) {
        Map<List<Long>, Double> joint = view.figures().marginal(variables);
        return new Fields()
                .with("variables", variables)
                .with("values", joint.keySet())
                .with("probabilities", joint.values());
    }

    /** The table that CSV has. An archive also gets each single figure, under a name that MATLAB allows. */
    public static Map<String, Matrix> matrices(SolutionView view, boolean archive) {
        List<List<Number>> table = table(view);
        int widest = table.stream().mapToInt(List::size).max().orElseThrow();
        Map<String, Matrix> matrices = new LinkedHashMap<>();
        matrices.put(
                view.listsStates() ? "states" : "levels",
                Matrix.of(
                        table.size(),
                        widest,
                        (i, j) -> j < table.get(i).size() ? table.get(i).get(j).doubleValue() : 0));
        if (archive) {
            matrices.put("meanLevel", Matrix.diagonal(view.pi().meanLevel()));
            matrices.put("levelVariance", Matrix.diagonal(view.pi().levelVariance()));
            view.measures().forEach((name, value) -> {
                if (matrices.put("measure_" + name.replaceAll("\\W", "_"), Matrix.diagonal(value)) != null) {
                    throw new InvalidInputException(
                            "in an archive the measure " + name + " would get the name of another; rename it");
                }
            });
        }
        return matrices;
    }

    /** A row for each state of a sparse chain whose phases were asked for, and else for each level. */
    private static List<List<Number>> table(SolutionView view) {
        List<List<Number>> table = new ArrayList<>();
        for (Evaluation.Level row : view.rows()) {
            List<int[]> states = view.states(row);
            for (int i = 0; i < states.size(); i++) {
                table.add(Stream.<Number>concat(Arrays.stream(states.get(i)).boxed(), Stream.of(row.phases()[i]))
                        .toList());
            }
            if (!view.listsStates()) {
                table.add(Stream.<Number>concat(
                                Stream.<Number>of(row.level(), row.probability(), row.tail()),
                                Arrays.stream(row.phases()).boxed())
                        .toList());
            }
        }
        return table;
    }

    public static OutputFile.Page csv(SolutionView view) {
        if (view.request().asksPlanning(view.source())) {
            return view.queue().orElseThrow()::csv;
        }
        List<List<Number>> table = table(view);
        int widest = table.stream().mapToInt(List::size).max().orElseThrow();
        Stream<String> header = view.listsStates()
                ? Stream.concat(view.source().scope().variables().stream(), Stream.of("probability"))
                : Stream.concat(
                        Stream.of("level", "probability", "tail"),
                        IntStream.rangeClosed(1, widest - 3).mapToObj(phase -> "phase" + phase));
        String names = header.collect(Collectors.joining(",", "", "\n"));
        return out -> {
            out.write(names);
            for (List<Number> row : table) {
                out.write(Text.joined(row, ",") + ",".repeat(widest - row.size()) + "\n");
            }
        };
    }
}
