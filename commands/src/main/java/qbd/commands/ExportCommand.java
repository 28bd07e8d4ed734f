package qbd.commands;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import qbd.InvalidInputException;
import qbd.LevelDependentQbd;
import qbd.Method;
import qbd.Model;
import qbd.Options;
import qbd.SparseChain;
import qbd.internal.Engines;
import qbd.internal.Exploration;
import qbd.modeling.ModelSource;
import qbd.modeling.matrices.MatrixFormat;
import qbd.modeling.matrices.MatrixMarket;
import qbd.output.Console;
import qbd.output.Destination;
import qbd.output.ExportedBlocks;
import qbd.output.Fields;
import qbd.output.Format;
import qbd.output.MatrixFolder;

@Command(
        description = "Writes a model's blocks as matrix files, with a JSON model that names them.",
        footer = {
            "  qbd export examples/breakdown.qbd --output results --as mat",
            "  qbd export M/E2/3 --arrival 2 --service 1 --output results/queue --as csv"
        })
final class ExportCommand extends Subcommand {
    /** An .npy file of more phases has over 3 GB. */
    private static final int LARGEST_DENSE = 20_000;

    @Mixin
    private ModelInput input = new ModelInput();

    @Option(names = "--output", paramLabel = "DIR", required = true, order = 1, description = "The folder to write to.")
    private Path folder = Path.of("");

    @Option(
            names = "--as",
            paramLabel = "KIND",
            order = 2,
            description = "One of ${COMPLETION-CANDIDATES} (default: npy, or mtx for huge blocks).")
    private @Nullable MatrixFormat kind;

    @Option(
            names = "--levels",
            paramLabel = "N",
            order = 3,
            description = "Where to cut off an infinite model that does not repeat.")
    private @Nullable Long levels;

    @Option(names = "--format", paramLabel = "FORMAT", order = 50, description = "text (default), json or csv.")
    private Format format = Format.TEXT;

    ExportCommand(Console console) {
        super("export", console);
    }

    @Override
    public void run() {
        ModelSource source = input.recipe(console).read();
        Model model = source.description().model();
        boolean needsCut = model instanceof SparseChain chain
                ? !chain.isFinite()
                : model instanceof LevelDependentQbd && model.lastLevel().isEmpty();
        if (needsCut != (levels != null) || (levels != null && levels < 0)) {
            throw new InvalidInputException(
                    needsCut
                            ? "this model has no end and does not repeat; give its last level, from 0, with --levels"
                            : "this model is exported whole, so leave out --levels");
        }
        List<Path> written = model instanceof SparseChain chain
                ? sparse(chain, source)
                : blocks(
                        new ExportedBlocks(model, levels == null ? model.lastLevel() : OptionalLong.of(levels)),
                        source);
        console.warn(model.warnings());
        new Destination(console, null, List.of()).print(out -> {
            switch (format) {
                case TEXT ->
                    out.write("Wrote " + written.getFirst() + " and "
                            + (written.size() == 2 ? written.getLast() : (written.size() - 1) + " more files") + "\n");
                case JSON -> new Fields().with("files", written).writeJson(out);
                case CSV ->
                    Fields.writeCsv(
                            out,
                            written.stream()
                                    .map(file -> new Fields().with("file", file))
                                    .toList());
            }
        });
    }

    private List<Path> blocks(ExportedBlocks blocks, ModelSource source) {
        MatrixFolder files = new MatrixFolder(
                folder,
                kind != null
                        ? kind
                        : Engines.blockSize(source.model(), Method.AUTO) > LARGEST_DENSE
                                ? MatrixFormat.MTX
                                : MatrixFormat.NPY,
                "blocks");
        Fields json = blocks.asJson(files::reference);
        Path model = folder.resolve("model.json");
        Destination destination = new Destination(console, model, source.files());
        files.writer(blocks.names(), console, source.files()).accept(blocks::named);
        destination.print(json::writeJson);
        return Stream.concat(
                        Stream.of(model),
                        blocks.names().stream().map(files::fileOf).distinct())
                .toList();
    }

    private List<Path> sparse(SparseChain chain, ModelSource source) {
        if (kind != null && kind != MatrixFormat.MTX) {
            throw new InvalidInputException("a sparse chain has no blocks; its generator is written as mtx");
        }
        List<Path> files = List.of(folder.resolve("generator.mtx"), folder.resolve("states.csv"));
        List<Destination> destinations = files.stream()
                .map(file -> new Destination(console, file, source.files()))
                .toList();
        Exploration found = new Exploration(chain, Options.defaults().withProgress(console));
        long last = levels == null ? Long.MAX_VALUE : levels;
        int[] states = found.open(state -> found.level(state) <= last).opened().stream()
                .toArray();
        destinations
                .getFirst()
                .write(out -> MatrixMarket.write(
                        states.length,
                        states.length,
                        entry -> {
                            for (int row = 0; row < states.length; row++) {
                                Map<Integer, Double> rates = new TreeMap<>();
                                for (int move = found.firstMove(states[row]);
                                        move < found.endMove(states[row]);
                                        move++) {
                                    int column = Arrays.binarySearch(states, found.target(move));
                                    if (column >= 0) {
                                        rates.merge(column, found.rate(move), Double::sum);
                                        rates.merge(row, -found.rate(move), Double::sum);
                                    }
                                }
                                for (Map.Entry<Integer, Double> rate : rates.entrySet()) {
                                    entry.visit(row, rate.getKey(), rate.getValue());
                                }
                            }
                        },
                        out));
        destinations.getLast().print(out -> {
            out.write(String.join(",", source.description().scope().variables()) + "\n");
            for (int state : states) {
                out.write(Arrays.stream(found.states().get(state))
                        .mapToObj(Integer::toString)
                        .collect(Collectors.joining(",", "", "\n")));
            }
        });
        return files;
    }
}
