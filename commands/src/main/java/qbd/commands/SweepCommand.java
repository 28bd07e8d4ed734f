package qbd.commands;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import qbd.InvalidInputException;
import qbd.analysis.figures.Figure;
import qbd.analysis.figures.Figures;
import qbd.analysis.sweeps.Axis;
import qbd.analysis.sweeps.GoalSeek;
import qbd.analysis.sweeps.PropertyStudy;
import qbd.analysis.sweeps.Row;
import qbd.analysis.sweeps.Sweep;
import qbd.internal.Text;
import qbd.modeling.ModelSource;
import qbd.modeling.description.Description;
import qbd.modeling.properties.Property;
import qbd.modeling.recipes.Recipe;
import qbd.modeling.text.Source;
import qbd.output.Console;
import qbd.output.Destination;
import qbd.output.Fields;
import qbd.output.Layout;
import qbd.output.Result;
import qbd.output.SweepOutput;
import qbd.output.charts.Chart;
import qbd.output.charts.Panel;

@Command(
        description = "Finds figures over a grid of constants, or the value at which one meets a target.",
        footer = {
            "  qbd sweep examples/breakdown.qbd --vary sigma=1:0.5:7 --show meanLevel,tail:100",
            "  qbd sweep examples/repairable.sm --vary good=1,2,3 --vary inspection=0.01:x2:2 --format csv",
            "  qbd sweep M/M/c --arrival 300/h --service 3min --vary c=1:100 --seek 'serviceLevel:20s>80%%'",
            "  qbd sweep M/M/1/K --arrival 0.9 --service 1 --vary K=1:1:1000 --seek loss=1e-9",
            "  qbd sweep M/M/3 --service 1 --vary arrival=0.1:3 --seek waitQuantile:0.99=5"
        })
final class SweepCommand extends GridCommand {
    private static final int POINTS_AROUND_A_GOAL = 60;
    private static final int POINTS_OF_A_RANGE = 21;
    private static final int STEPS_AROUND_A_GOAL = 6;

    @Option(
            names = "--vary",
            paramLabel = "NAME=VALUES",
            required = true,
            order = 1,
            description = "FROM:TO, FROM:STEP:TO, FROM:xFACTOR:TO, or a list with commas. The last varies fastest.")
    private List<String> varied = new ArrayList<>();

    @Option(
            names = "--seek",
            paramLabel = "FIGURE<X",
            order = 2,
            description =
                    "Find where the figure just meets a target, given with <, >, <= or >=, within --vary NAME=FROM:TO. Several give the first value that meets all.")
    private List<String> goals = new ArrayList<>();

    @Option(
            names = "--times",
            paramLabel = "T",
            split = ",",
            order = 3,
            description = "Give a queue's service level within these times.")
    private List<String> times = new ArrayList<>();

    @Option(
            names = "--properties",
            paramLabel = "FILE",
            order = 5,
            description = "Give the properties in this file, in place of figures.")
    private @Nullable Path file;

    @Mixin
    private PropertyOptions properties = new PropertyOptions();

    SweepCommand(Console console) {
        super("sweep", console);
    }

    private static boolean isRange(String axis) {
        return axis.matches("[^:,]*:[^:,]*");
    }

    /** A range has just its two ends here. */
    private Sweep asWritten() {
        return sweep(
                varied.stream()
                        .map(axis -> Axis.read(isRange(axis) ? axis.replace(':', ',') : axis))
                        .toList(),
                this::figures);
    }

    private List<Figure> figures(Description source) {
        return simulates() ? Figures.named(shown, source) : Figures.named(shown, times, source);
    }

    Sweep sweep() {
        Sweep written = asWritten();
        return varied.stream().noneMatch(SweepCommand::isRange)
                ? written
                : sweep(
                        IntStream.range(0, varied.size())
                                .mapToObj(i -> {
                                    Axis axis = written.axes().get(i);
                                    return !isRange(varied.get(i))
                                            ? axis
                                            : (written.example().scope().has(axis.name())
                                                            ? written.example()
                                                                    .scope()
                                                                    .isWhole(axis.name())
                                                            : written.example().isDiscrete())
                                                    ? axis.inWholeSteps()
                                                    : axis.thinned(POINTS_OF_A_RANGE, true);
                                })
                                .toList(),
                        this::figures);
    }

    private void noteFits(Sweep sweep) {
        sweep.example()
                .origin()
                .input()
                .fits()
                .forEach((side, fit) -> console.say("the " + side + " is a fit to "
                        + fit.target().what() + "; solve shows how far the answer moves between fits"));
    }

    private boolean asksProperties() {
        return file != null || !properties.isEmpty();
    }

    private Sweep ofProperties(List<Axis> axes) {
        if (!goals.isEmpty() || !shown.isEmpty() || !times.isEmpty() || simulates()) {
            throw new InvalidInputException(
                    "properties take the place of --show, and go with none of --seek, --times and --simulate");
        }
        List<Source> sources = properties.sources(file);
        // The file then counts among the inputs, so that a sweep does not go on after it has changed.
        Recipe recipe = recipeWithMeasures()
                .withSpare(Property.namesIn(sources))
                .then(source -> ModelSource.of(source.description()
                        .from(Stream.concat(source.files().stream(), Stream.ofNullable(file))
                                .toArray(Path[]::new))));
        Map<String, String> first = new HashMap<>();
        axes.forEach(axis -> first.put(axis.name(), axis.value(0) + axis.unit()));
        return new Sweep(
                axes,
                settings -> recipe.with(settings).read(),
                model -> PropertyStudy.of(sources, recipe.settings(), start(), model, first),
                options());
    }

    private Sweep sweep(List<Axis> axes, Function<Description, List<Figure>> figures) {
        if (asksProperties()) {
            return ofProperties(axes);
        }
        Recipe recipe = recipeWithMeasures();
        return new Sweep(
                axes,
                settings -> recipe.with(settings).read(),
                description -> study(figures.apply(description), description),
                options());
    }

    @Override
    void execute() {
        varied.stream()
                .map(axis -> axis.split("=", 2)[0].strip())
                .filter(recipe().settings()::containsKey)
                .forEach(name ->
                        console.warn(List.of("the value given for " + name + " is replaced by those of --vary")));
        if (goals.isEmpty()) {
            Sweep sweep = sweep();
            noteFits(sweep);
            tabulate(sweep);
            return;
        }
        if (varied.size() > 1 || simulates()) {
            throw new InvalidInputException("--seek needs exactly one --vary, and solves rather than simulates");
        }
        List<GoalSeek.Target> targets =
                goals.stream().map(GoalSeek.Target::read).distinct().toList();
        String target = GoalSeek.describe(targets);
        Sweep written = asWritten();
        Axis ends = written.axes().getFirst();
        boolean whole = isRange(varied.getFirst()) && written.example().scope().isWhole(ends.name());
        boolean between = isRange(varied.getFirst()) && !whole;
        Axis axis = whole ? ends.inWholeSteps() : ends;
        Function<Description, List<Figure>> figures = description -> Figures.named(
                Stream.of(
                                targets.stream().map(GoalSeek.Target::figure).toList(),
                                shown,
                                shown.isEmpty()
                                                && description
                                                        .queue()
                                                        .filter(queue ->
                                                                queue.servers().count() < Long.MAX_VALUE)
                                                        .isPresent()
                                        ? List.of("meanWait", "utilisation")
                                        : List.<String>of())
                        .flatMap(List::stream)
                        .toList(),
                times,
                description);
        Sweep sweep = sweep(List.of(axis), figures);
        noteFits(sweep);
        Destination destination = new Destination(console, output, sweep.files());
        GoalSeek found = GoalSeek.find(sweep, targets, between, console);
        SweepOutput table = new SweepOutput(sweep, false);
        List<Row> rows =
                Stream.concat(Stream.of(found.meets()), found.misses().stream()).toList();
        double value = found.meets().point().getFirst();
        emit(
                destination,
                new Result(
                        out -> {
                            Layout page = new Layout(out);
                            page.line("Target", target);
                            page.line(
                                    "Met at",
                                    axis.name() + " = " + Text.number(value, 12) + axis.unit()
                                            + (found.misses().isEmpty()
                                                    ? ", where the range starts"
                                                            + (targets.size() == 1
                                                                    ? ", and at each value tried after it"
                                                                    : "")
                                                    : ""));
                            page.line("Work", found.solves() + " solves");
                            page.gap();
                            table.text(rows::forEach, out);
                        },
                        out -> new Fields()
                                .with("target", target)
                                .with("parameter", axis.name())
                                .with("value", value)
                                .with("solves", found.solves())
                                .with("rows", rows.stream().map(table::fields).toList())
                                .writeJson(out),
                        out -> table.csv(rows::forEach, out),
                        () -> chart(
                                sweep(
                                        List.of(
                                                whole
                                                                && (targets.size() > 1
                                                                        || targets.getFirst()
                                                                                .strict())
                                                        ? axis.near(value, STEPS_AROUND_A_GOAL)
                                                        : axis.thinned(POINTS_AROUND_A_GOAL, between)),
                                        figures),
                                targets,
                                found.meets())));
    }

    private static Chart chart(Sweep around, List<GoalSeek.Target> targets, Row meets) {
        List<Row> rows = new ArrayList<>();
        around.run(0, rows::add);
        return new Chart(targets.stream()
                .map(target -> panel(around, rows, target, meets))
                .toList());
    }

    private static Panel panel(Sweep around, List<Row> rows, GoalSeek.Target target, Row meets) {
        int column = around.columns().indexOf(target.figure());
        double[] values =
                rows.stream().mapToDouble(row -> row.point().getFirst()).toArray();
        return new Panel.Curves(
                target.toString(),
                around.axes().getFirst().label(),
                target.figure(),
                true,
                List.of(
                        new Panel.Series(
                                target.figure(),
                                rows.stream()
                                        .map(row -> new Panel.Point(row.point().getFirst(), row.value(column)))
                                        .toList()),
                        Panel.Series.of("target", values, _ -> target.value(around.example())),
                        Panel.Series.of(
                                "met at " + Text.number(meets.point().getFirst(), 6),
                                new double[] {meets.point().getFirst()},
                                _ -> meets.value(column))));
    }
}
