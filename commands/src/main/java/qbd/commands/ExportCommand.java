package qbd.commands;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import qbd.modeling.Export;
import qbd.modeling.ModelSource;
import qbd.modeling.text.Fields;
import qbd.output.Console;
import qbd.output.Destination;
import qbd.output.Format;

@Command(
        description = "Writes a model's blocks as matrix files, with a JSON model that names them.",
        footer = {
            "  qbd export examples/breakdown.qbd --output results --as mat",
            "  qbd export M/E2/3 --arrival 2 --service 1 --output results/queue --as csv"
        })
final class ExportCommand extends Subcommand {

    @Mixin
    private ModelInput input = new ModelInput();

    @Option(names = "--output", paramLabel = "DIR", required = true, order = 1, description = "The folder to write to.")
    private Path folder = Path.of("");

    @Option(
            names = "--as",
            paramLabel = "KIND",
            order = 2,
            description = "npy (default), npz, mat, mtx (default for huge blocks), csv, txt, or tra for PRISM.")
    private String kind = "";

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
        console.begin("export");
        List<Path> written = Export.write(
                source,
                folder,
                kind.toLowerCase(Locale.ROOT),
                levels == null ? OptionalLong.empty() : OptionalLong.of(levels));
        console.warn(source.model().warnings());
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
}
