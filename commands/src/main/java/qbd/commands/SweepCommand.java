package qbd.commands;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import qbd.InvalidInputException;
import qbd.analysis.Axis;
import qbd.analysis.Check;
import qbd.analysis.GoalSeek;
import qbd.analysis.Grid;
import qbd.analysis.Sweep;
import qbd.analysis.SweepRow;
import qbd.internal.Lists;
import qbd.internal.OutputFile;
import qbd.internal.Text;
import qbd.modeling.ModelSource;
import qbd.modeling.recipes.Recipe;
import qbd.modeling.text.Fields;
import qbd.output.Console;
import qbd.output.Destination;
import qbd.output.Layout;
import qbd.output.Result;
import qbd.output.SweepOutput;
import qbd.output.charts.Chart;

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

    @Mixin
    private ClassOptions classes = new ClassOptions();

    SweepCommand(Console console) {
        super("sweep", console);
    }

    private Grid grid(Recipe recipe) {
        List<Axis> axes = new ArrayList<>();
        for (String text : varied) {
            String[] sides = text.split("=", 2);
            if (sides.length < 2 || sides[0].isBlank()) {
                throw new InvalidInputException(
                        "\"" + text + "\" needs a constant and its values, such as rate=0.1:0.1:0.9");
            }
            axes.add(Axis.of(sides[0].strip(), sides[1]));
        }
        return Grid.of(settings -> classes.read(recipe.with(settings)), axes, solver());
    }

    private List<String> figures() {
        return Stream.concat(
                        shown.isEmpty() ? Stream.of("*") : shown.stream(),
                        times.stream().map(time -> "serviceLevel:" + time.strip()))
                .toList();
    }

    Sweep sweep() {
        if (file != null || !properties.isEmpty()) {
            return checking(propertyGrid());
        }
        return sweep(grid(recipeWithMeasures()), times.isEmpty() ? shown : figures());
    }

    private void noteFits(Sweep sweep) {
        sweep.example()
                .description()
                .origin()
                .input()
                .fits()
                .forEach((side, fit) -> console.say("the " + side + " is a fit to "
                        + fit.target().what() + "; solve shows how far the answer moves between fits"));
    }

    private Sweep checking(Grid grid) {
        return grid.checking(properties.texts(file), recipe().settings(), start());
    }

    private Grid propertyGrid() {
        if (!shown.isEmpty() || !times.isEmpty() || simulates()) {
            throw new InvalidInputException(
                    "properties take the place of --show, and go with neither --times nor --simulate");
        }
        List<Check.Text> texts = properties.texts(file);
        // The file then counts among the inputs, so that a sweep does not go on after it has changed.
        Recipe recipe = recipeWithMeasures()
                .withSpare(PropertyOptions.namesIn(texts))
                .then(source -> ModelSource.of(source.description()
                        .from(Stream.concat(source.files().stream(), Stream.ofNullable(file))
                                .toArray(Path[]::new))));
        return grid(recipe);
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
        boolean ofProperties = file != null || !properties.isEmpty();
        Grid grid = ofProperties ? propertyGrid() : sampled(grid(recipeWithMeasures()));
        Destination destination =
                new Destination(console, output, grid.example().files());
        if (!ofProperties) {
            unused("on the long run", "--start");
        }
        GoalSeek found = ofProperties ? grid.seek(checking(grid), goals) : grid.seek(goals, figures());
        console.warn(found.doubts());
        List<GoalSeek.Target> targets = found.targets();
        String target = Text.joined(targets, " and ");
        Sweep sweep = found.around();
        Axis axis = sweep.axes().getFirst();
        noteFits(sweep);
        SweepOutput table = new SweepOutput(sweep, false);
        List<SweepRow> rows =
                Lists.concat(List.of(found.meets()), found.misses().stream().toList());
        double value = found.meets().point().getFirst();
        // Between whole steps the point that misses is the same to all the digits that text shows.
        boolean between = Math.abs(rows.getLast().point().getFirst() - value) <= 1e-9 * Math.abs(value);
        String where = found.misses().isEmpty() ? ", where the range starts" : "";
        String after = found.misses().isEmpty() && targets.size() == 1 ? ", and at each value tried after it" : "";
        OutputFile.Page text = out -> {
            Layout page = new Layout(out);
            page.line("Target", target);
            page.line("Met at", axis.name() + " = " + Text.number(value, 12) + axis.unit() + where + after);
            page.line("Work", found.solves() + " solves");
            page.gap();
            table.text((between ? rows.subList(0, 1) : rows)::forEach, out);
        };
        Fields json = new Fields()
                .with("target", target)
                .with("parameter", axis.name())
                .with("value", value)
                .with("solves", found.solves())
                .withAny("doubts", found.doubts())
                .with("rows", rows.stream().map(table::fields).toList());
        Supplier<Chart> chart = () -> table.chart(found, sweep.rows());
        emit(destination, new Result(text, json::writeJson, out -> table.csv(rows::forEach, out), chart));
    }
}
