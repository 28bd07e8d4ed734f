package qbd.cli.worker;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import qbd.InvalidInputException;
import qbd.Matrix;
import qbd.Solver;
import qbd.SparseChain;
import qbd.Stationary;
import qbd.analysis.Delay;
import qbd.analysis.Evaluation;
import qbd.analysis.Sensitivity;
import qbd.internal.Indexed;
import qbd.modeling.ModelSource;
import qbd.modeling.description.Description;
import qbd.modeling.description.PlainChain;

/** The requests for figures of the long run. The solver is fetched last, since that refuses what has not been read by then. */
record SolveOperations(Message request, Message reply, Supplier<Solver> solvers) {
    private ModelSource withMeasures(ModelSource given) {
        ModelSource source = given;
        for (String name : request.after("measure:")) {
            source = source.withMeasure(name, request.text("measure:" + name).orElseThrow());
        }
        return source;
    }

    /** Only the figures that are named, and their derivatives by the constants that are. */
    void figures(ModelSource given) {
        ModelSource source = withMeasures(given);
        List<String> names = words("figures");
        List<String> constants = words("by");
        Solver solver = solvers.get();
        if (names.isEmpty()) {
            throw new InvalidInputException("name at least one figure, such as meanLevel");
        }
        if (constants.isEmpty()) {
            Evaluation figures = Evaluation.of(source, solver);
            write(names, figures);
            reply.warn(figures.warnings());
            return;
        }
        Sensitivity found = Sensitivity.of(source, names, constants, solver.options());
        reply.with("values", names.stream().mapToDouble(found.values()::get).toArray())
                .with(
                        "gradients",
                        Matrix.of(
                                names.size(),
                                constants.size(),
                                (i, j) -> derivative(found, names.get(i), constants.get(j))))
                .warn(found.warnings());
    }

    private static double derivative(Sensitivity found, String figure, String constant) {
        return found.derivatives(figure).stream()
                .filter(each -> each.constant().equals(constant))
                .findFirst()
                .orElseThrow(() -> new InvalidInputException(figure + " has no derivative by " + constant + " here"))
                .value();
    }

    /** One in each line. */
    private List<String> words(String name) {
        return request.text(name).stream().flatMap(String::lines).toList();
    }

    private void write(List<String> names, Evaluation figures) {
        List<Evaluation.Figure> found = names.stream().map(figures::figure).toList();
        reply.with(
                        "values",
                        found.stream().mapToDouble(Evaluation.Figure::value).toArray())
                .with(
                        "errors",
                        found.stream().mapToDouble(Evaluation.Figure::error).toArray());
    }

    void solve(ModelSource given) {
        ModelSource source = withMeasures(given);
        List<String> names = words("figures");
        boolean listed = request.count("brief", 0) == 0;
        Listing listing = Listing.of(request);
        int moments = request.count("moments", 0);
        int delayMoments = request.count("sojourn-moments", 0);
        double[] times = request.numbers("sojourn-times");
        Map<String, String> within = new LinkedHashMap<>();
        request.after("within:")
                .forEach(name -> within.put(name, request.text("within:" + name).orElseThrow()));
        Solver solver = solvers.get();
        ModelSource solved = solver.options().method().isSparse() ? source.asSparseChain() : source;
        Evaluation figures = Evaluation.of(solved, solver);
        Stationary pi = figures.stationary();
        Description described = solved.description();
        boolean matrix = described.origin().chain().isMatrix();
        write(names, figures);
        if (listed) {
            listing.write(
                    matrix ? _ -> PlainChain.probabilities(described, pi) : pi::level,
                    pi::tail,
                    matrix ? 0 : described.lastLevel().orElse(Long.MAX_VALUE),
                    reply);
            nameStates(described, pi);
        }
        reply.with(pi.report())
                .with("mean", pi.meanLevel())
                .with("variance", pi.levelVariance())
                .with("moments", Message.firstOf(moments, pi::moment));
        if (described.lastLevel().isPresent() && described.losesArrivals()) {
            reply.with("loss", pi.lossProbability().stream().toArray());
        }
        figures.measures().forEach((name, value) -> reply.with("measure:" + name, value));
        within.forEach((name, time) -> List.of("serviceLevel:", "waitTail:")
                .forEach(kind -> reply.with(
                        "measure:" + kind + name, figures.figure(kind + time).value())));
        if (delayMoments > 0 || times.length > 0) {
            Delay delay = figures.sojourn();
            reply.with("sojourn-moments", Message.firstOf(delayMoments, delay::moment))
                    .with("sojourn-tails", Arrays.stream(times).map(delay::tail).toArray());
        }
        reply.warn(figures.warnings().stream()
                .filter(warning -> !pi.report().warnings().contains(warning))
                .toList());
    }

    /** The variables of each listed state, where its place in the list does not tell them. */
    private void nameStates(Description source, Stationary pi) {
        double[] sizes = reply.numbers("sizes");
        if (request.has("file") && !source.origin().chain().isMatrix()) {
            reply.with("variables", String.join(",", source.scope().variables()));
            double[][] states = IntStream.range(0, sizes.length)
                    .boxed()
                    .flatMap(level -> IntStream.range(0, (int) sizes[level])
                            .mapToObj(phase -> source.chain() instanceof SparseChain
                                    ? Indexed.doubles(pi.state(level, phase))
                                    : source.phases().variables(level, phase)))
                    .toArray(double[][]::new);
            if (states.length > 0 && states[0].length > 0) {
                reply.with("states", Matrix.of(states));
            }
        }
    }
}
