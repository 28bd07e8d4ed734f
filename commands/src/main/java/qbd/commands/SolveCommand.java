package qbd.commands;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import qbd.InvalidInputException;
import qbd.Matrix;
import qbd.Options;
import qbd.Solver;
import qbd.Stationary;
import qbd.analysis.Measures;
import qbd.analysis.checking.ClosedClass;
import qbd.modeling.ModelSource;
import qbd.modeling.description.Description;
import qbd.modeling.description.PlainChain;
import qbd.modeling.expressions.Scope;
import qbd.modeling.matrices.MatrixFormat;
import qbd.modeling.text.Quantity;
import qbd.modeling.text.Source;
import qbd.output.Console;
import qbd.output.DelaySummary;
import qbd.output.Destination;
import qbd.output.Format;
import qbd.output.LevelCharts;
import qbd.output.QueueSummary;
import qbd.output.Repeats;
import qbd.output.Result;
import qbd.output.Seconds;
import qbd.output.SolutionData;
import qbd.output.SolutionText;
import qbd.output.StatesOutput;
import qbd.output.Summary;

@Command(
        description = "Finds the stationary distribution of a model, and its measures.",
        footer = {
            "  qbd solve examples/breakdown.json",
            "  qbd solve M/E2/3 --arrival 2.5 --service 1 --times 1,10",
            "  qbd solve M/G/18 --arrival 300/h --service mean=3min,sd=4min --patience 2min --times 20s",
            "  qbd solve M/M/1 --class gold:0.2:1 --class bulk:0.6:1 --order priority",
            "  qbd solve examples/breakdown.qbd --set n=12 --measure working=P-1",
            "  qbd solve examples/breakdown.json --tail 1000 --quantiles 0.95,0.999999",
            "  qbd solve examples/breakdown.json --levels 50 --phases --format csv",
            "  qbd solve examples/breakdown.json --method naoumov --format json"
        })
final class SolveCommand extends ModelCommand {
    @Option(
            names = "--levels",
            paramLabel = "N",
            order = 1,
            description = "List levels 0 to N (default in JSON and CSV: until the rest is negligible, or to 1000).")
    private @Nullable Long levels;

    @Option(names = "--phases", order = 2, description = "List each level's phases too.")
    private boolean phases;

    @Option(
            names = "--tail",
            paramLabel = "LEVEL",
            split = ",",
            order = 3,
            description = "Give the probability of all levels above this one.")
    private List<Long> tails = new ArrayList<>();

    @Option(
            names = "--quantiles",
            paramLabel = "P",
            split = ",",
            order = 4,
            description = "The quantiles to give (default: 0.5,0.9,0.99,0.999).")
    private List<Double> quantiles = new ArrayList<>();

    @Mixin
    private MeasureOptions measures = new MeasureOptions();

    @Option(
            names = "--sojourn",
            order = 6,
            description = "Give the sojourn time, reading the model as a first-come queue.")
    private boolean sojourn;

    @Option(
            names = "--times",
            paramLabel = "T",
            split = ",",
            order = 7,
            description = "Give the service level, and the probability of a longer wait and sojourn.")
    private List<String> times = new ArrayList<>();

    @Option(
            names = "--marginal",
            paramLabel = "X,Y",
            order = 8,
            description = "Give the joint distribution of these variables.")
    private List<String> marginals = new ArrayList<>();

    @Option(
            names = "--closed-classes",
            order = 9,
            description = "Give each closed class, its distribution, and the chance of ending in it.")
    private boolean closedClasses;

    @Option(
            names = "--start",
            paramLabel = "X=I,Y=J",
            order = 10,
            description = "The state that those chances are from.")
    private String start = "";

    @Mixin
    private ChainRequests chain = new ChainRequests();

    @Mixin
    private ClassOptions classes = new ClassOptions();

    @Mixin
    private Repeats repeats = new Repeats();

    @Mixin
    private ResultFile output = new ResultFile();

    SolveCommand(Console console) {
        super("solve", console);
    }

    @Override
    void execute() {
        repeats.check();
        Options options = options();
        Solver solver = Solver.best().with(options);
        if (classes.areGiven()) {
            if (hasRates()
                    || levels != null
                    || phases
                    || !tails.isEmpty()
                    || !marginals.isEmpty()
                    || !measures.isEmpty()
                    || output.matrices().isPresent()) {
                throw new InvalidInputException(
                        "each --class has its own arrivals and service, and classes have --times and --quantiles, but no levels or measures");
            }
            unused(
                    "with classes",
                    "--closed-classes",
                    "--start",
                    "--known",
                    "--start-from",
                    "--repeat",
                    "--no-shift",
                    "--max-levels",
                    "--max-states");
            emit(output.destination(console, List.of()), classes.solve(recipe(), solver, times, quantiles, console));
            return;
        }
        ModelSource file = measures.addTo(chain.applyTo(readModel()));
        Destination destination = output.destination(console, file.files());
        if (closedClasses
                || !start.isEmpty()
                || file.description().origin().chain().isMatrix()) {
            listStates(file, solver, destination);
            return;
        }
        Summary.Request request = new Summary.Request(
                levels,
                phases,
                tails,
                quantiles,
                sojourn,
                times.stream()
                        .map(time -> Quantity.time(time, file.description().inSeconds(), "--times"))
                        .toList());
        Optional<MatrixFormat> matrices = output.matrices();
        boolean table = matrices.isPresent() || (format == Format.CSV && !request.asksPlanning(file.description()));
        boolean archive = matrices.filter(MatrixFormat::isArchive).isPresent();
        for (String marginal : marginals) {
            Scope scope = file.description().scope();
            Summary.variables(marginal).forEach(name -> scope.variableIndex(name, new Source("--marginal", name)));
        }
        if (table
                && (sojourn
                        || !marginals.isEmpty()
                        || !(tails.isEmpty()
                                && quantiles.isEmpty()
                                && times.isEmpty()
                                && (archive || measures.isEmpty())))) {
            throw new InvalidInputException(
                    "CSV and matrices hold only the list of levels; use text or JSON for measures, marginals, times, tails and quantiles");
        }
        Supplier<Summary> solve = () -> {
            ModelSource withChain = file.withChain(solver);
            return summary(solver.stationary(withChain.model()), withChain, request, !table || archive, !table);
        };
        if (matrices.isPresent()) {
            unused("when matrices are written", "--repeat", "--format");
            Summary summary = solve.get();
            Map<String, Matrix> content = SolutionData.matrices(summary, archive);
            destination.write(out -> matrices.get().write(content, out));
            draw(() -> LevelCharts.of(summary));
            return;
        }
        Run run = repeats.fastest(() -> Run.of(solve, format), Run::seconds);
        emit(
                destination,
                new Result(
                        run.page(Format.TEXT),
                        run.page(Format.JSON),
                        run.page(Format.CSV),
                        () -> LevelCharts.of(run.summary())));
    }

    private void listStates(ModelSource file, Solver solver, Destination destination) {
        if (levels != null
                || sojourn
                || Stream.of(tails, quantiles, times, marginals).anyMatch(list -> !list.isEmpty())) {
            throw new InvalidInputException(
                    "one matrix and closed classes have states and measures, but no levels or times; check answers other questions");
        }
        if (closedClasses ? output.matrices().isPresent() : !start.isEmpty()) {
            throw new InvalidInputException("--start goes with --closed-classes, whose result is text, JSON or CSV");
        }
        unused("for one matrix or closed classes", "--repeat");
        Description source = file.description();
        if (closedClasses) {
            emit(
                    destination,
                    StatesOutput.ofClasses(
                            ClosedClass.of(source, start, options()),
                            source.scope().variables()));
            return;
        }
        Stationary pi = solver.stationary(file.model());
        Measures found = Measures.of(file, pi);
        console.warn(pi.report().warnings());
        console.warn(found.warnings());
        Result result = StatesOutput.ofMatrix(source, pi, found.values());
        Optional<MatrixFormat> matrices = output.matrices();
        if (matrices.isPresent()) {
            destination.write(out -> matrices.get()
                    .write(Map.of("probabilities", Matrix.of(PlainChain.probabilities(source, pi))), out));
            draw(result.chart());
        } else {
            emit(destination, result);
        }
    }

    private Summary summary(
            Stationary pi, ModelSource file, Summary.Request request, boolean withMeasures, boolean withDelays) {
        console.warn(pi.report().warnings());
        Map<String, Double> values = new LinkedHashMap<>();
        if (withMeasures) {
            console.begin("measures");
            Measures found = Measures.of(file, pi);
            console.warn(found.warnings());
            values.putAll(found.values());
        }
        Map<String, Map<List<Long>, Double>> joint = new LinkedHashMap<>();
        for (String marginal : marginals) {
            joint.put(marginal, Measures.marginal(file, pi, Summary.variables(marginal)));
        }
        console.begin("waiting times");
        List<DelaySummary> delays = withDelays ? DelaySummary.of(file, pi, request, console) : List.of();
        console.begin("quantiles and tails");
        Optional<QueueSummary> queue = Optional.empty();
        if (withDelays && file.description().queue().isPresent()) {
            queue = Optional.of(QueueSummary.of(
                    file, pi, values, delays.stream().findFirst().map(DelaySummary::delay), request.times(), solver()));
            if (!request.times().isEmpty()) {
                values.putAll(QueueSummary.named(queue.get().serviceLevels()));
            }
        }
        return new Summary(pi, file.description(), request, values, joint, delays, queue, console);
    }

    /** One whole solve, from the blocks to every figure of one format. */
    private record Run(Summary summary, Format format, Function<Seconds, Destination.Page> figures, double seconds) {
        static Run of(Supplier<Summary> solve, Format format) {
            long begun = System.nanoTime();
            Summary summary = solve.get();
            return new Run(summary, format, figures(summary, format), Seconds.since(begun));
        }

        private static Function<Seconds, Destination.Page> figures(Summary summary, Format format) {
            return switch (format) {
                case TEXT -> SolutionText.of(summary);
                case JSON -> SolutionData.json(summary);
                case CSV -> {
                    Destination.Page table = SolutionData.csv(summary);
                    yield _ -> table;
                }
            };
        }

        Destination.Page page(Format wanted) {
            return out -> (wanted == format ? figures : figures(summary, wanted))
                    .apply(Seconds.withFigures(summary.pi().report(), seconds))
                    .writeTo(out);
        }
    }

    @Override
    @Nullable
    Path outputFile() {
        return output.pageFile();
    }
}
