package qbd.commands;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.DoubleFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import qbd.InvalidInputException;
import qbd.Matrix;
import qbd.NotSolvedException;
import qbd.Report;
import qbd.Solver;
import qbd.Stationary;
import qbd.analysis.Evaluation;
import qbd.analysis.Sampling;
import qbd.internal.Lists;
import qbd.internal.OutputFile;
import qbd.modeling.ModelSource;
import qbd.modeling.description.Description;
import qbd.modeling.description.PlainChain;
import qbd.modeling.matrices.MatrixFormat;
import qbd.modeling.text.Quantity;
import qbd.modeling.text.Source;
import qbd.output.Console;
import qbd.output.CustomersOutput;
import qbd.output.Destination;
import qbd.output.Format;
import qbd.output.LawOutput;
import qbd.output.LevelCharts;
import qbd.output.QueueOutput;
import qbd.output.Repeats;
import qbd.output.Result;
import qbd.output.Seconds;
import qbd.output.SolutionData;
import qbd.output.SolutionText;
import qbd.output.SolutionView;
import qbd.output.StatesOutput;
import qbd.output.TextPage;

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

    @Option(
            names = "--stages",
            order = 11,
            description = "Show the time and memory of each stage; JSON always has them.")
    private boolean stages;

    @Mixin
    private ChainRequests chain = new ChainRequests();

    @Mixin
    private ClassOptions classes = new ClassOptions();

    @Option(
            names = "--simulate",
            order = 48,
            description = "Simulate a queue with its true times, even if it could be solved.")
    private boolean simulate;

    @Option(names = "--seed", paramLabel = "S", order = 48, description = "Of a queue's simulation (default: 1).")
    private long seed = Sampling.USUAL.seed();

    @Mixin
    private SamplingOptions sampling = new SamplingOptions();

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
        Solver solver = solver();
        Sampling how = sampling.sampling(simulate, seed, Sampling.USUAL.confidence());
        if (classes.areGiven() && (hasRates() || levels != null || !tails.isEmpty() || needsChain())) {
            throw new InvalidInputException(
                    "each --class has its own arrivals and service, and classes have --times and --quantiles, but no levels or measures");
        }
        if (simulate && needsChain()) {
            throw new InvalidInputException("a simulated queue has no phases, states, measures of its own or matrices");
        }
        ModelSource given = classes.areGiven() ? classes.read(recipe()) : measures.addTo(chain.applyTo(readModel()));
        // Only the true phases will do for these.
        ModelSource file =
                needsChain() && given.description().origin().input().deferred().isPresent()
                        ? given.withChain(solver)
                        : given;
        Destination destination = output.destination(console, file.files());
        Evaluation first = Evaluation.of(file, solver, how);
        if (closedClasses
                || !start.isEmpty()
                || file.description().origin().chain().isMatrix()) {
            listStates(file, solver, destination);
            return;
        }
        List<List<String>> joint = marginals.stream()
                .distinct()
                .map(names -> Stream.of(names.split(",", -1)).map(String::strip).toList())
                .toList();
        joint.stream()
                .flatMap(List::stream)
                .forEach(name -> file.description().scope().variableIndex(name, new Source("--marginal", name)));
        SolutionView.Request request = new SolutionView.Request(
                levels == null ? OptionalLong.empty() : OptionalLong.of(levels),
                phases,
                tails,
                quantiles,
                sojourn,
                times.stream()
                        .map(time -> Quantity.time(time, file.description().inSeconds(), "--times"))
                        .toList(),
                times,
                joint);
        if (!first.solvesChain() && !needsChain()) {
            withoutChain(first, file, request, how, destination);
            return;
        }
        try {
            solveChain(file, request, destination);
            unused("where nothing is simulated", "--seed", "--precision");
        } catch (NotSolvedException e) {
            if (!first.maySimulate() || needsChain()) {
                throw e;
            }
            console.say(e.getMessage() + "; the queue is simulated instead");
            withoutChain(Evaluation.of(file, solver, how.with(Sampling.When.ALWAYS)), file, request, how, destination);
        }
    }

    private boolean needsChain() {
        return phases
                || closedClasses
                || !start.isEmpty()
                || !marginals.isEmpty()
                || !measures.isEmpty()
                || output.matrices().isPresent();
    }

    private void withoutChain(
            Evaluation figures, ModelSource file, SolutionView.Request request, Sampling how, Destination destination) {
        unused(
                "where no chain is solved",
                "--known",
                "--start-from",
                "--repeat",
                "--stages",
                "--no-shift",
                "--max-levels",
                "--max-states");
        if (simulate) {
            refuseMethod("a simulation solves nothing");
            unused("on a simulation", "--tolerance", "--max-iterations", "--max-memory", "--backend");
        }
        Result result = new CustomersOutput(figures, file.description(), request, how).result();
        if (!figures.method().startsWith("simulation")) {
            unused("where nothing is simulated", "--seed", "--precision");
        }
        console.warn(figures.warnings());
        emit(destination, result);
    }

    private void solveChain(ModelSource file, SolutionView.Request request, Destination destination) {
        Solver solver = solver();
        Optional<MatrixFormat> matrices = output.matrices();
        boolean table = matrices.isPresent() || (format == Format.CSV && !request.asksPlanning(file.description()));
        boolean archive = matrices.filter(MatrixFormat::isArchive).isPresent();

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
        Supplier<SolutionView> solve = () -> view(
                Evaluation.of(file, solver, Sampling.USUAL.with(Sampling.When.NEVER)),
                file.description(),
                request,
                !table || archive,
                !table);
        if (matrices.isPresent()) {
            unused("when matrices are written", "--repeat", "--format", "--stages");
            SolutionView view = solve.get();
            Map<String, Matrix> content = SolutionData.matrices(view, archive);
            console.warn(view.figures().warnings());
            destination.write(out -> matrices.get().write(content, out));
            draw(() -> LevelCharts.of(view));
            return;
        }
        Run run = repeats.fastest(() -> Run.of(solve, format), Run::seconds);
        console.warn(run.view().figures().warnings());
        emit(
                destination,
                new Result(
                        withStages(
                                run.page(Format.TEXT),
                                run.view().figures().stationary().report(),
                                run.seconds()),
                        run.page(Format.JSON),
                        run.page(Format.CSV),
                        () -> LevelCharts.of(run.view())));
    }

    private OutputFile.Page withStages(OutputFile.Page text, Report report, double seconds) {
        if (format == Format.CSV) {
            unused("in CSV", "--stages");
        }
        return out -> {
            text.writeTo(out);
            if (stages) {
                new TextPage(out, report).stages(seconds);
            }
        };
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
            unused("for closed classes", "--stages");
            emit(
                    destination,
                    StatesOutput.ofClasses(
                            Evaluation.of(file, solver).closedClasses(start),
                            source.scope().variables()));
            return;
        }
        Evaluation figures = Evaluation.of(file, solver);
        Stationary pi = figures.stationary();
        Result result = StatesOutput.ofMatrix(source, pi, figures.measures());
        console.warn(figures.warnings());
        Optional<MatrixFormat> matrices = output.matrices();
        if (matrices.isPresent()) {
            destination.write(out -> matrices.get()
                    .write(Map.of("probabilities", Matrix.of(PlainChain.probabilities(source, pi))), out));
            draw(result.chart());
        } else {
            OutputFile.Page text =
                    withStages(result.text(), pi.report(), pi.report().seconds());
            emit(destination, new Result(text, result.json(), result.csv(), result.chart()));
        }
    }

    private SolutionView view(
            Evaluation figures,
            Description source,
            SolutionView.Request request,
            boolean withMeasures,
            boolean withDelays) {
        console.warn(figures.stationary().report().warnings());
        console.begin("measures");
        Map<String, Double> values = withMeasures ? figures.measures() : Map.of();
        console.begin("waiting times");
        List<LawOutput> delays = withDelays ? delays(figures, source.queue().isPresent(), request) : List.of();
        console.begin("quantiles and tails");
        if (!withDelays || source.queue().isEmpty()) {
            return new SolutionView(figures, source, request, values, delays, Optional.empty());
        }
        List<Double> within = request.times().isEmpty() ? List.of(0.0) : request.times();
        QueueOutput queue = QueueOutput.of(source, figures, delays.isEmpty() ? List.of() : within);
        if (!request.times().isEmpty()) {
            queue.measures().putAll(QueueOutput.named(queue.serviceLevels()));
        }
        return new SolutionView(figures, source, request, queue.measures(), delays, Optional.of(queue));
    }

    /** A queue in Kendall's notation gets both unasked, if they come quickly. */
    private List<LawOutput> delays(Evaluation figures, boolean isQueue, SolutionView.Request request) {
        boolean asked = request.sojourn() || !request.times().isEmpty();
        List<LawOutput> delays = new ArrayList<>();
        try {
            if (isQueue) {
                delays.add(LawOutput.of(
                        "wait", figures.waiting(), request.shares(), Lists.concat(List.of(0.0), request.times())));
            }
            if (isQueue || asked) {
                delays.add(LawOutput.of("sojourn", figures.sojourn(), request.shares(), request.times()));
            }
        } catch (NotSolvedException e) {
            if (asked && (delays.isEmpty() || request.sojourn())) {
                throw e;
            }
            console.warn(List.of(e.getMessage() + "; only its mean is given"));
        }
        return delays;
    }

    /** One whole solve, from the blocks to every figure of one format. */
    private record Run(SolutionView view, Format format, DoubleFunction<OutputFile.Page> figures, double seconds) {
        static Run of(Supplier<SolutionView> solve, Format format) {
            long begun = System.nanoTime();
            SolutionView view = solve.get();
            return new Run(view, format, figures(view, format), Seconds.since(begun));
        }

        private static DoubleFunction<OutputFile.Page> figures(SolutionView view, Format format) {
            return switch (format) {
                case TEXT -> SolutionText.of(view);
                case JSON -> SolutionData.json(view);
                case CSV -> {
                    OutputFile.Page table = SolutionData.csv(view);
                    yield _ -> table;
                }
            };
        }

        OutputFile.Page page(Format wanted) {
            return out -> (wanted == format ? figures : figures(view, wanted))
                    .apply(seconds)
                    .writeTo(out);
        }
    }

    @Override
    @Nullable
    Path outputFile() {
        return output.pageFile();
    }
}
