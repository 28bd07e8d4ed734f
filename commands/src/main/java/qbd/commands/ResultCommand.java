package qbd.commands;

import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import qbd.InvalidInputException;
import qbd.NoStationaryDistributionException;
import qbd.Options;
import qbd.Solver;
import qbd.modeling.text.TextFiles;
import qbd.output.Console;
import qbd.output.Destination;
import qbd.output.Format;
import qbd.output.Result;
import qbd.output.charts.Chart;

/** A command that has a {@link Result}. */
abstract class ResultCommand extends Subcommand {
    @Option(
            names = "--format",
            paramLabel = "FORMAT",
            order = 49,
            description = "text, json or csv (default: as the --output is named, or else text).")
    private @Nullable Format askedFormat;

    Format format = Format.TEXT;

    @Option(names = "--plot", paramLabel = "FILE", order = 50, description = "Draw a chart too, as .svg or .png.")
    private @Nullable Path plot;

    @Spec
    @Nullable
    CommandSpec spec;

    private Optional<Destination> picture = Optional.empty();

    ResultCommand(String name, Console console) {
        super(name, console);
    }

    abstract void execute();

    /** The file that the result goes to, if the command has one. */
    @Nullable
    Path outputFile() {
        OptionSpec option = spec == null ? null : spec.findOption("--output");
        return option != null && option.paramLabel().equals("FILE") ? option.getValue() : null;
    }

    Options options() {
        return Options.defaults().withProgress(console);
    }

    /** The one solver of a command. */
    final Solver solver() {
        return Solver.best().with(options());
    }

    @Override
    public final void run() {
        if (plot != null && !TextFiles.extension(plot).matches("svg|png")) {
            throw new InvalidInputException("--plot needs a file named .svg or .png, not " + plot);
        }
        Path output = outputFile();
        String extension = output == null ? "" : TextFiles.extension(output);
        Format named = Stream.of(Format.JSON, Format.CSV)
                .filter(each -> each.toString().equals(extension))
                .findFirst()
                .orElse(Format.TEXT);
        format = askedFormat != null ? askedFormat : named;
        picture = Optional.ofNullable(plot).map(file -> new Destination(console, file, List.of()));
        try {
            execute();
        } catch (NoStationaryDistributionException e) {
            throw explain(e);
        }
    }

    /** A refusal in the words of the model's source. */
    NoStationaryDistributionException explain(NoStationaryDistributionException refusal) {
        return refusal;
    }

    /** Warns of each of these options that was given. */
    final void unused(String where, String... options) {
        if (spec != null) {
            console.warn(Stream.of(options)
                    .filter(spec.commandLine().getParseResult()::hasMatchedOption)
                    .map(option -> option + " has no effect " + where)
                    .toList());
        }
    }

    final boolean plots() {
        return picture.isPresent();
    }

    final void emit(Destination destination, Result result) {
        console.collector().ifPresent(collector -> collector.accept(result));
        if (console.collector().isEmpty() || destination.isFile()) {
            print(destination, result);
        }
        draw(result.chart());
    }

    private void print(Destination destination, Result result) {
        // Text is worked out first, so that a fault in it leaves nothing half written.
        String text = format == Format.TEXT ? result.text().asText() : "";
        destination.print(
                switch (format) {
                    case TEXT -> out -> out.write(text);
                    case JSON -> result.json();
                    case CSV -> result.csv();
                });
    }

    final void draw(Supplier<Chart> drawing) {
        picture.ifPresent(destination -> {
            Chart chart = drawing.get();
            if (TextFiles.extension(Objects.requireNonNull(plot)).equals("png")) {
                destination.write(chart::writePng);
            } else {
                destination.print(out -> out.write(chart.svg()));
            }
        });
    }
}
