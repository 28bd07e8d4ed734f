package qbd.commands;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import qbd.InvalidInputException;
import qbd.Model;
import qbd.Options;
import qbd.SparseChain;
import qbd.analysis.Axis;
import qbd.analysis.Grid;
import qbd.analysis.Sensitivity;
import qbd.modeling.ModelSource;
import qbd.modeling.recipes.Recipe;
import qbd.output.Console;
import qbd.output.Destination;
import qbd.output.Seconds;
import qbd.output.SensitivityOutput;

@Command(
        description = "Finds exact derivatives of the measures by the constants, or the measures of Q + epsilon Q~.",
        footer = {
            "  qbd sensitivity examples/breakdown.qbd",
            "  qbd sensitivity M/E2/3 --arrival 2.5 --service 1 --parameter service --show meanWait,tail:20",
            "  qbd sensitivity examples/breakdown.qbd --from 0 --to 50",
            "  qbd sensitivity examples/coxian-service.qbd --perturbation examples/faster-exit.qbd --epsilon 0:0.1:0.5"
        })
final class SensitivityCommand extends GridCommand {
    @Option(
            names = "--parameter",
            paramLabel = "NAME",
            split = ",",
            order = 1,
            description = "The constants to differentiate by (default: all).")
    private List<String> parameters = new ArrayList<>();

    @Option(
            names = "--from",
            paramLabel = "I",
            order = 2,
            description = "With --to: the passage time from each phase of this level.")
    private @Nullable Long from;

    @Option(names = "--to", paramLabel = "J", order = 3, description = "The level that the passage ends on.")
    private @Nullable Long to;

    @Option(
            names = "--perturbation",
            paramLabel = "MODEL",
            order = 11,
            description = "Q~, in any model format. Its rates may be negative.")
    private @Nullable String perturbation;

    @Option(
            names = "--epsilon",
            paramLabel = "VALUES",
            order = 12,
            description = "Its weights: FROM:STEP:TO, or a list with commas.")
    private @Nullable String epsilon;

    @Option(
            names = "--perturbation-arrival",
            paramLabel = "X",
            order = 13,
            description = "For a Q~ in Kendall's notation.")
    private String arrival = "";

    @Option(names = "--perturbation-service", paramLabel = "X", order = 14, description = "Likewise.")
    private String service = "";

    SensitivityCommand(Console console) {
        super("sensitivity", console);
    }

    @Override
    void execute() {
        if ((from == null) != (to == null) || (perturbation == null) != (epsilon == null)) {
            throw new InvalidInputException("--from and --to go together, and so do --perturbation and --epsilon");
        }
        if (perturbation == null ? simulates() : !parameters.isEmpty()) {
            throw new InvalidInputException("--simulate goes with a --perturbation, and --parameter without one");
        }
        if (perturbation != null && epsilon != null) {
            Recipe change = console.caller().perturbation(Recipe.of(perturbation, arrival, service));
            Recipe model = recipeWithMeasures();
            Grid grid = Grid.of(
                    settings -> model.readPerturbed(
                            change, Double.parseDouble(Objects.requireNonNull(settings.get("epsilon")))),
                    List.of(Axis.of("epsilon", epsilon)),
                    solver());
            List<String> figures = figures(
                    simulates() ? 0 : phases(grid.example().description().model()));
            tabulate(sweep(grid, figures.isEmpty() ? List.of("*") : figures));
            return;
        }
        unused("without --perturbation", "--perturbation-arrival", "--perturbation-service", "--start");
        Options options = options();
        ModelSource source = recipeWithMeasures().read();
        Destination destination = new Destination(console, output, source.files());
        long start = System.nanoTime();
        List<String> names = parameters.stream().map(String::strip).distinct().toList();
        Sensitivity found = Sensitivity.of(source, figures(phases(chainOf(source))), names, options);
        console.warn(found.warnings());
        Map<String, Double> constants = new LinkedHashMap<>(source.constants());
        constants.keySet().removeIf(name -> !names.isEmpty() && !names.contains(name));
        emit(destination, new SensitivityOutput(found, constants, names.size() == 1, Seconds.since(start)).result());
    }

    private int phases(Model model) {
        if (from == null || to == null) {
            return 0;
        }
        return model instanceof SparseChain ? solver().passage(model, from, to).meanTimes().length : model.phases(from);
    }

    /** @param phases of the level that a passage starts on; 0 for one passage, without naming its phase */
    private List<String> figures(int phases) {
        String passage = "passage:" + from + ":" + to;
        List<String> figures = new ArrayList<>(shown);
        for (int phase = 1; from != null && phase <= Math.max(1, phases); phase++) {
            figures.add(phases <= 1 ? passage : passage + ":" + phase);
        }
        return figures;
    }
}
