package qbd.commands;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import qbd.InvalidInputException;
import qbd.NotSolvedException;
import qbd.analysis.Grid;
import qbd.analysis.Sweep;
import qbd.analysis.SweepRow;
import qbd.modeling.recipes.Recipe;
import qbd.output.Console;
import qbd.output.Destination;
import qbd.output.Format;
import qbd.output.Result;
import qbd.output.SweepOutput;

/** What the commands share that find figures at many points. */
abstract class GridCommand extends ModelCommand {
    private static final long MAX_KEPT = 200_000;
    private static final long MAX_FOR_THE_PAGE = 20_000;
    /** These change no row. */
    private static final Set<String> NO_PART_OF_THE_QUESTION = Set.of("--format", "--output", "--plot", "--threads");

    @Option(
            names = "--show",
            paramLabel = "FIGURE",
            split = ",",
            order = 10,
            description = "Such as meanLevel, a measure, tail:100 or passage:0:10 (default: all means).")
    List<String> shown = new ArrayList<>();

    @Option(names = "--simulate", order = 19, description = "Simulate each point for --time, instead of solving it.")
    private boolean simulate;

    @Option(
            names = "--output",
            paramLabel = "FILE",
            order = 30,
            description = "Write to this file. The same command resumes an interrupted sweep.")
    @Nullable
    Path output;

    @Mixin
    private SimulationOptions simulation = new SimulationOptions();

    @Mixin
    private MeasureOptions measures = new MeasureOptions();

    @Mixin
    private SamplingOptions sampling = new SamplingOptions();

    private boolean answered;
    private @Nullable SweepRow firstFailure;

    GridCommand(String name, Console console) {
        super(name, console);
    }

    final Recipe recipeWithMeasures() {
        return recipe().then(measures::addTo);
    }

    final String start() {
        return simulation.start();
    }

    final boolean simulates() {
        if (simulation.hasTime() && !simulate) {
            throw new InvalidInputException("--time goes with --simulate");
        }
        if (simulate) {
            refuseMethod("a simulation solves nothing");
            unused("on a simulation", SOLVING_OPTIONS);
            unused("on a simulation for a given time", "--exact", "--precision");
        } else {
            unused("without --simulate", "--batches", "--warm-up");
        }
        return simulate;
    }

    final Sweep sweep(Grid grid, List<String> figures) {
        if (simulates()) {
            return grid.simulating(
                    figures, simulation.plan(false, grid.example().description()));
        }
        unused("on the long run", "--start");
        return sampled(grid).solving(figures);
    }

    final Grid sampled(Grid grid) {
        if (grid.example().description().station().isEmpty()) {
            unused("without --simulate", "--seed", "--confidence", "--precision");
        }
        return grid.sampling(sampling.sampling(false, simulation.seed(), simulation.confidence()));
    }

    /** Writes every row, and then fails if no point gave any answer. That a point is unstable is one. */
    final void tabulate(Sweep sweep) {
        write(sweep);
        if (!answered && firstFailure != null) {
            String why = "no point of the sweep was solved; at the first, " + firstFailure.message();
            throw firstFailure.status() == SweepRow.Status.INVALID
                    ? new InvalidInputException(why)
                    : new NotSolvedException(why);
        }
    }

    private Consumer<SweepRow> watched(Consumer<SweepRow> rows) {
        return row -> {
            answered |= row.status() == SweepRow.Status.SOLVED || row.status() == SweepRow.Status.UNSTABLE;
            firstFailure = firstFailure == null ? row : firstFailure;
            rows.accept(row);
        };
    }

    private void write(Sweep sweep) {
        SweepOutput table = new SweepOutput(sweep, shown.isEmpty());
        Destination destination =
                new Destination(console, output, sweep.example().files());
        if (output != null && (!Files.exists(output) || Files.isRegularFile(output))) {
            requireAtMost(sweep, format == Format.TEXT ? MAX_KEPT : Long.MAX_VALUE);
            resume(sweep, table, destination, output.toAbsolutePath());
            return;
        }
        boolean streams = format != Format.TEXT && console.collector().isEmpty();
        long most = streams && !plots() ? Long.MAX_VALUE : MAX_KEPT;
        requireAtMost(sweep, console.collector().isPresent() ? MAX_FOR_THE_PAGE : most);
        List<SweepRow> kept = new ArrayList<>();
        if (!streams) {
            console.caller().sweep(sweep, 0, watched(kept::add));
        }
        SweepOutput.Rows rows = !streams
                ? kept::forEach
                : each -> console.caller().sweep(sweep, 0, row -> {
                    console.clearProgress();
                    watched(each).accept(row);
                    if (plots()) {
                        kept.add(row);
                    }
                });
        emit(destination, result(table, rows, kept::forEach));
    }

    private static Result result(SweepOutput table, SweepOutput.Rows rows, SweepOutput.Rows again) {
        return new Result(
                out -> table.text(rows, out),
                out -> table.json(rows, out),
                out -> table.csv(rows, out),
                () -> table.chart(again));
    }

    private static void requireAtMost(Sweep sweep, long most) {
        if (sweep.size() > most) {
            throw new InvalidInputException("the grid has " + sweep.size() + " points; above " + most
                    + " it needs the command line, with --format csv or json and an --output");
        }
    }

    private void resume(Sweep sweep, SweepOutput table, Destination destination, Path file) {
        Path unfinished = file.resolveSibling(file.getFileName() + ".unfinished");
        try {
            Files.createDirectories(Objects.requireNonNull(file.getParent()));
            try (Journal journal = new Journal(unfinished, sweep, question())) {
                if (journal.rows() > 0) {
                    console.say("going on after " + journal.rows() + " of " + sweep.size() + " points, from "
                            + unfinished.getFileName());
                }
                console.caller().sweep(sweep, journal.rows(), journal::add);
                // A journal of an earlier release may lack columns that a sweep has now.
                SweepOutput.Rows rows = each -> journal.replay(row -> watched(each)
                        .accept(
                                row.status() == SweepRow.Status.SOLVED
                                                && row.values().size()
                                                        < sweep.columns().size()
                                        ? sweep.at(row.point())
                                        : row));
                emit(destination, result(table, rows, rows));
                journal.discard();
            }
        } catch (IOException | UncheckedIOException e) {
            throw new InvalidInputException("cannot write " + unfinished + ": " + e.getMessage());
        }
    }

    private String question() {
        return name() + "\n"
                + Objects.requireNonNull(spec).commandLine().getParseResult().matchedArgs().stream()
                        .distinct()
                        .filter(arg -> !(arg instanceof OptionSpec option
                                && NO_PART_OF_THE_QUESTION.contains(option.longestName())))
                        .map(arg -> (arg instanceof OptionSpec option ? option.longestName() : "")
                                + arg.originalStringValues())
                        .sorted()
                        .collect(Collectors.joining("\n"));
    }
}
