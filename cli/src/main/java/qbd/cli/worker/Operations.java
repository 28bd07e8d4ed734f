package qbd.cli.worker;

import static java.util.Map.entry;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import qbd.BatchQbd;
import qbd.InvalidInputException;
import qbd.LevelDependentQbd;
import qbd.Matrices;
import qbd.Matrix;
import qbd.Method;
import qbd.Model;
import qbd.NoStationaryDistributionException;
import qbd.Options;
import qbd.Passage;
import qbd.Qbd;
import qbd.Solver;
import qbd.Stationary;
import qbd.analysis.Estimate;
import qbd.analysis.Evaluation;
import qbd.analysis.Simulation;
import qbd.analysis.walks.Overload;
import qbd.internal.Diagnostics;
import qbd.internal.Distribution;
import qbd.internal.Memory;
import qbd.internal.Representation;
import qbd.internal.RowSums;
import qbd.internal.Solved;
import qbd.internal.Text;
import qbd.modeling.ModelSource;
import qbd.modeling.blocks.LevelFunction;
import qbd.modeling.blocks.Phases;
import qbd.modeling.description.Description;
import qbd.modeling.description.Origin;
import qbd.modeling.description.PlainChain;
import qbd.modeling.expressions.Scope;
import qbd.modeling.recipes.Recipe;
import qbd.modeling.syntax.Parses;
import qbd.modeling.text.Source;

/**
 * What a client may ask for.
 *
 * @param levels asks the client for a level's blocks
 */
record Operations(Message request, Message reply, Parses parses, LongFunction<Message> levels) {

    private static final Map<String, Consumer<Operations>> ALL = new TreeMap<>(Map.ofEntries(
            entry("matrices", Operations::matrices),
            entry("solve", own -> own.withSource(own.solving()::solve)),
            entry("figures", own -> own.withSource(own.solving()::figures)),
            entry("geometric", Operations::geometric),
            entry("decay", own -> own.withSource(own::decay)),
            entry("passage", own -> own.withSource(own::passage)),
            entry("simulate", own -> own.withSource(own::simulate)),
            entry("estimate", Operations::estimate),
            entry("fluid", own -> own.flowing().fluid()),
            entry("fluid-matrices", own -> own.flowing().matrices()),
            entry("fluid-cumulative", own -> own.flowing().cumulative()),
            entry("classes", own -> own.flowing().classes()),
            entry("signed", Operations::signed),
            entry("level-0", Operations::levelZero),
            entry("representation", Operations::representation),
            entry("command", own -> CommandRun.run(own.request, own.reply)),
            entry("each", own -> ManyRequests.run(own.request, own.reply, own.parses)),
            entry("batch", own -> Batch.run(own.request, own.reply, own.parses))));
    private static final String[] NAMES = ALL.keySet().toArray(String[]::new);

    void run() {
        request.choice("op", NAMES)
                .map(ALL::get)
                .orElseThrow(() -> new InvalidInputException("op is missing"))
                .accept(this);
    }

    private SolveOperations solving() {
        return new SolveOperations(request, reply, this::solver);
    }

    private FluidOperations flowing() {
        return new FluidOperations(request, reply, this::solver);
    }

    /** Read last, since it refuses what has not been read by then. */
    private Solver solver() {
        Options options = Options.defaults()
                .withMethod(request.choice("method", Method.values()).orElse(Method.AUTO))
                .withBackendNamed(request.text("backend").orElse("auto"))
                .withShift(request.count("shift", 1) != 0);
        options = request.has("threads") ? options.withThreads(request.count("threads", 0)) : options;
        options =
                request.has("max-iterations") ? options.withMaxIterations(request.count("max-iterations", 0)) : options;
        options = request.number("tolerance").map(options::withTolerance).orElse(options);
        options = request.matrix("start").map(options::withStart).orElse(options);
        options = request.has("function") || request.text("file").orElse("").endsWith(".m")
                ? options.withMaxLevels(LevelFunction.MAX_LEVELS)
                : options;
        options = request.whole("max-levels").map(options::withMaxLevels).orElse(options);
        options = request.whole("max-states").map(options::withMaxStates).orElse(options);
        options = request.whole("max-memory").map(options::withMaxMemory).orElse(options);
        request.requireAllRead();
        return Solver.best().with(options);
    }

    private ModelSource source() {
        if (request.has("file")) {
            Map<String, String> settings = new LinkedHashMap<>();
            request.after("set:").forEach(name -> settings.put(name, request.setting("set:" + name)));
            Recipe recipe = Recipe.of(
                            request.text("file").orElseThrow(),
                            request.text("arrival").orElse(""),
                            request.text("service").orElse(""))
                    .with(settings)
                    .with(parses);
            return request.text("text").map(recipe::withText).orElse(recipe).read();
        }
        Scope scope = new Scope(Map.of());
        scope.levelAndPhase(new Source("the blocks", ""));
        if (request.has("local")
                && Stream.of("down", "up", "down:0:0", "up:0:0", "function", "last-level")
                        .noneMatch(request::has)) {
            return ModelSource.of(PlainChain.of(
                    request.required("local"),
                    request.choice("time", new String[] {"continuous", "discrete"})
                            .orElse(""),
                    List.of(),
                    new Source("the matrix", ""),
                    new Scope(Map.of()),
                    Origin.NONE));
        }
        Model model = request.count("function", 0) == 0 ? new SentBlocks(request).model() : asked();
        return ModelSource.of(new Description(
                model, "", scope, Map.of(), Phases.PLAIN, !request.has("function"), Optional.empty(), Origin.NONE));
    }

    private Model asked() {
        LevelFunction function = new LevelFunction(level -> {
            Message answer = levels.apply(level);
            answer.text("message").ifPresent(why -> {
                throw new InvalidInputException("at level " + level + ": " + why);
            });
            return SentBlocks.level(answer, "", false);
        });
        return request.whole("last-level")
                .map(last -> LevelDependentQbd.continuous(function::level).withLastLevel(last))
                .orElseGet(function::model);
    }

    private void withSource(Consumer<ModelSource> operation) {
        ModelSource source = source();
        try {
            operation.accept(source);
            reply.warn(source.warnings());
        } catch (NoStationaryDistributionException e) {
            throw source.description().explain(e);
        } finally {
            source.description().origin().release().run();
        }
    }

    private void matrices() {
        if (request.has("file")) {
            withSource(source -> matrices(source.description().model(), Integer.MAX_VALUE));
        } else {
            SentBlocks blocks = new SentBlocks(request);
            matrices(blocks.forMatrices(), blocks.phases());
        }
    }

    private void matrices(Model model, int phases) {
        String which = request.text("which").orElse("");
        boolean brief = request.count("brief", 0) != 0;
        if (!which.matches("[RGU]*") || !(model instanceof Qbd || model instanceof BatchQbd)) {
            throw new InvalidInputException("the matrices are R, G and U, and belong to levels that repeat");
        }
        List<Matrices.Kind> all =
                model instanceof BatchQbd batch ? Matrices.kindsOf(batch) : List.of(Matrices.Kind.values());
        List<Matrices.Kind> kinds = which.isEmpty()
                ? all
                : which.chars()
                        .distinct()
                        .mapToObj(letter -> Matrices.Kind.valueOf(Character.toString(letter)))
                        .toList();
        // The reply is dense, whatever the blocks are, and a refusal should not wait for the solve.
        double n = model instanceof Qbd qbd ? qbd.phases() : ((BatchQbd) model).phases();
        Memory.requireHeap(8 * n * n * (kinds.size() + 1), "the reply");
        Solver solver = solver();
        Matrices.Kind[] asked = kinds.toArray(Matrices.Kind[]::new);
        Matrices found =
                model instanceof Qbd qbd ? solver.matrices(qbd, asked) : solver.matrices((BatchQbd) model, asked);
        kinds.forEach(kind -> reply.with(
                kind.name(),
                found.get(kind).rows() > phases ? Matrix.of(phases, phases, found.get(kind)::get) : found.get(kind)));
        if (brief) {
            reply.warn(found.report().warnings());
        } else {
            reply.with(found.report());
        }
    }

    private void signed() {
        List<Matrix> blocks =
                Stream.of("down", "local", "up").map(request::required).toList();
        int n = blocks.getFirst().rows();
        if (blocks.stream().anyMatch(block -> block.rows() != n || block.columns() != n)) {
            throw new InvalidInputException("the blocks must be square, and of one size");
        }
        double[] sums = RowSums.sum(blocks.get(0).plus(blocks.get(1)).plus(blocks.get(2)));
        for (int i = 0; i < n; i++) {
            if (!(Math.abs(sums[i]) <= 1e-8 * Math.abs(blocks.get(1).get(i, i)) + 1e-14)) {
                throw new InvalidInputException(
                        "row " + (i + 1) + " of the blocks sums to " + Text.number(sums[i], 9) + ", not to 0");
            }
        }
        Solved<Map<Matrices.Kind, Matrix>> solved =
                solver().engineFor(n).signedMatrices(blocks.get(0), blocks.get(1), blocks.get(2));
        solved.value().forEach((kind, matrix) -> reply.with(kind.name(), matrix));
        Diagnostics found = solved.diagnostics();
        reply.with("iterations", found.iterations())
                .with("residual", found.residual())
                .with("error", found.error())
                .warn(found.warnings());
    }

    private void representation() {
        Representation.Kind kind = request.choice("kind", Representation.Kind.values())
                .orElseThrow(() -> new InvalidInputException("kind is missing"));
        Optional<Matrix> serviceD0 = request.matrix("service-D0");
        if (!(new SentBlocks(request).model() instanceof Qbd qbd
                && qbd.boundaryLevels() == 1
                && qbd.phases(0) == qbd.phases()
                && qbd.lastLevel().isEmpty()
                && !qbd.isDiscrete())) {
            throw new InvalidInputException(
                    "a representation takes the three blocks in continuous time, and boundary:0:local");
        }
        Solver solver = solver();
        Stationary pi = solver.stationary(qbd);
        Representation found = solver.engineFor(qbd).representation(qbd, pi, kind, serviceD0);
        reply.with("start", found.start())
                .with("matrix", found.matrix())
                .warn(pi.report().warnings());
    }

    /** R and level 0 in one exchange. Near load 1, level 0 would lose digits if it came from R alone. */
    private void levelZero() {
        Matrix first = request.required("boundary:0:local");
        Matrix down = request.required("down");
        Model whole = new SentBlocks(request).model();
        Solver solver = solver();
        if (!(whole instanceof Qbd qbd)) {
            throw new InvalidInputException("level-0 takes the blocks down, local and up");
        }
        Matrices found = solver.matrices(qbd, Matrices.Kind.R);
        Matrix r = found.get(Matrices.Kind.R);
        int n = r.rows();

        boolean fromRate = found.report().load().orElse(1) < 0.999
                && qbd.warnings().isEmpty()
                && IntStream.range(0, n).anyMatch(i -> first.get(i, i) != 0);
        Matrix toFirst = Matrix.of(2 * n, n, (i, j) -> i < n ? first.get(i, j) : down.get(i - n, j));
        double[] lowest = fromRate
                ? solver.engineFor(n)
                        .withRate(toFirst, Optional.empty(), r, false)
                        .value()
                        .level(0)
                : solver.stationary(qbd).level(0);
        reply.with("R", r).warn(found.report().warnings()).with("phases", lowest);
    }

    private void geometric() {
        Matrix r = request.required("R");
        Matrix toFirst = request.required("to-level-0");
        Optional<Matrix> toSecond = request.matrix("to-level-1");
        Listing listing = Listing.of(request);
        boolean signed = request.count("signed", 0) != 0;
        Solved<Distribution> pi = solver().engineFor(r.rows()).withRate(toFirst, toSecond, r, signed);
        listing.write(pi.value()::level, pi.value()::above, Long.MAX_VALUE, reply);
        reply.with("error", pi.diagnostics().error()).warn(pi.diagnostics().warnings());
    }

    private void decay(ModelSource source) {
        Solver solver = solver();
        boolean overloaded = source.description().hasChain()
                && Overload.of(source.model(), solver).isPresent();
        reply.with(
                "decay",
                overloaded ? 1 : Evaluation.of(source, solver).stationary().decayRate());
    }

    private long level(String name) {
        return request.whole(name).orElseThrow(() -> new InvalidInputException(name + " is missing"));
    }

    private void passage(ModelSource source) {
        long from = level("from");
        long to = level("to");
        Passage passage = solver().passage(source.description().modelWithMeasures(), from, to);
        reply.with("times", passage.meanTimes()).with(passage.report());
    }

    private void simulate(ModelSource source) {
        Simulation.Plan plan = new Simulation.Plan(
                request.text("state").orElse(""),
                request.number("duration").orElse(Double.NaN),
                request.number("warm-up").map(OptionalDouble::of).orElse(OptionalDouble.empty()),
                request.count("batches", 40),
                request.whole("seed").orElse(1L),
                request.number("confidence").orElse(0.95),
                true);
        Simulation run = Simulation.of(source, plan, solver());
        Map<String, Estimate> figures = run.figures();
        reply.with("mean", Objects.requireNonNull(figures.get("meanLevel")).value())
                .with(
                        "variance",
                        Objects.requireNonNull(figures.get("levelVariance")).value())
                .with("lowest", (double) run.lowestLevel())
                .with("highest", (double) run.highestLevel())
                .warn(run.warnings());
        table("states", run.states(), key -> key.stream().mapToDouble(Long::doubleValue));
        table("passages", run.passages(), key -> DoubleStream.of((double) key));
    }

    private <K> void table(String name, Map<K, Estimate> estimates, Function<K, DoubleStream> key) {
        List<double[]> rows = new ArrayList<>();
        estimates.forEach((each, found) ->
                rows.add(DoubleStream.concat(key.apply(each), DoubleStream.of(found.value(), found.low(), found.high()))
                        .toArray()));
        if (!rows.isEmpty()) {
            reply.with(name, Matrix.of(rows.toArray(double[][]::new)));
        }
    }

    private void estimate() {
        double[] sample = request.numbers("sample");
        double confidence = request.number("confidence").orElse(0.95);
        request.requireAllRead();
        Estimate estimate = Estimate.of(sample, confidence);
        reply.with("mean", estimate.value()).with("low", estimate.low()).with("high", estimate.high());
    }
}
