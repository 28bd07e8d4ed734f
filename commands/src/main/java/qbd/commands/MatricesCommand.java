package qbd.commands;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import qbd.BatchQbd;
import qbd.InvalidInputException;
import qbd.Matrices;
import qbd.Matrix;
import qbd.Model;
import qbd.Qbd;
import qbd.Solver;
import qbd.modeling.ModelSource;
import qbd.modeling.blocks.LevelBlocks;
import qbd.modeling.matrices.MatrixFolder;
import qbd.modeling.matrices.MatrixFormat;
import qbd.output.Console;
import qbd.output.Destination;
import qbd.output.MatricesOutput;
import qbd.output.PhaseLabels;
import qbd.output.Repeats;
import qbd.output.Result;
import qbd.output.charts.Chart;
import qbd.output.charts.Panel;

@Command(
        description = "Finds the matrices R, G and U of the repeating levels, at any load.",
        footer = {
            "  qbd matrices examples/erlang-service.json",
            "  qbd matrices examples/breakdown.json --which R,G --output results"
        })
final class MatricesCommand extends ModelCommand {
    @Option(
            names = "--which",
            paramLabel = "NAME",
            split = ",",
            order = 1,
            description = "Any of R, G and U (default: all).")
    private List<Matrices.Kind> which = new ArrayList<>();

    @Option(
            names = "--output",
            paramLabel = "DIR",
            order = 2,
            description = "Write R.npy and so on there, instead of printing the matrices.")
    private @Nullable Path output;

    @Option(
            names = "--as",
            paramLabel = "KIND",
            order = 4,
            description = "The files' format: ${COMPLETION-CANDIDATES}.")
    private @Nullable MatrixFormat kind;

    @Mixin
    private Repeats repeats = new Repeats();

    MatricesCommand(Console console) {
        super("matrices", console);
    }

    @Override
    void execute() {
        Solver solver = solver();
        ModelSource file = readModel();
        repeats.check();
        unused("on R, G and U", "--max-levels", "--max-states");
        Model model = chainOf(file);
        if (!(model instanceof Qbd || model instanceof BatchQbd)) {
            throw new InvalidInputException(
                    "R, G and U belong to levels that repeat, but this model is not known to repeat; it has solve and passage");
        }
        List<Matrices.Kind> all =
                model instanceof BatchQbd batch ? Matrices.kindsOf(batch) : List.of(Matrices.Kind.values());
        Matrices.Kind[] kinds =
                (which.isEmpty() ? all : which).stream().distinct().toArray(Matrices.Kind[]::new);
        Map<Matrices.Kind, Path> paths = new LinkedHashMap<>();
        Consumer<Function<String, Matrix>> writer = _ -> {};
        if (output != null) {
            MatrixFolder folder = new MatrixFolder(output, kind == null ? MatrixFormat.NPY : kind, "matrices");
            Stream.of(kinds).forEach(each -> paths.put(each, folder.fileOf(each.name())));
            writer = folder.writer(Stream.of(kinds).map(Matrices.Kind::name).toList(), file.files());
        } else if (kind != null) {
            throw new InvalidInputException("--as needs an --output");
        }
        Matrices matrices = repeats.fastest(
                () -> model instanceof Qbd qbd ? solver.matrices(qbd, kinds) : solver.matrices((BatchQbd) model, kinds),
                each -> each.report().seconds());
        console.warn(matrices.report().warnings());
        writer.accept(name -> matrices.get(Matrices.Kind.valueOf(name)));
        MatricesOutput result = new MatricesOutput(
                matrices,
                output == null ? List.of(kinds) : List.of(),
                paths,
                new PhaseLabels(file.description())
                        .of(
                                LevelBlocks.firstRepeating(model),
                                matrices.get(kinds[0]).rows()));
        emit(
                new Destination(console, null, List.of()),
                new Result(
                        result::text,
                        result::json,
                        result::csv,
                        () -> new Chart(Stream.of(kinds)
                                .<Panel>map(each ->
                                        new Panel.Entries("The sizes of the entries of " + each, matrices.get(each)))
                                .toList())));
    }
}
