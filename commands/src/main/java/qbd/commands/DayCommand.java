package qbd.commands;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import qbd.analysis.Day;
import qbd.analysis.GoalSeek;
import qbd.modeling.ModelSource;
import qbd.modeling.Schedule;
import qbd.modeling.recipes.Recipe;
import qbd.modeling.text.Quantity;
import qbd.modeling.text.Source;
import qbd.output.Console;
import qbd.output.DayOutput;
import qbd.output.Destination;
import qbd.output.Seconds;

/** What the commands share that follow a model over time, maybe along a schedule. */
abstract class DayCommand extends ModelCommand {
    @Option(
            names = "--schedule",
            paramLabel = "FILE",
            order = 2,
            description =
                    "A table of constants with a column until, or a forecast with clock times, calls and handling times.")
    @Nullable
    Path scheduleFile;

    @Option(
            names = "--times",
            paramLabel = "T",
            split = ",",
            order = 3,
            description = "With a schedule: give a queue's service level within these times.")
    List<String> within = new ArrayList<>();

    @Option(
            names = "--start",
            paramLabel = "START",
            order = 4,
            description = "A state such as L=5,P=2; @FILE of probabilities; long-run; or long-run:ACTION,x=x+1.")
    String start = "";

    @Option(names = "--output", paramLabel = "FILE", order = 30, description = "Write to this file.")
    @Nullable
    Path output;

    @Mixin
    MeasureOptions measures = new MeasureOptions();

    private final Set<Path> inputs = new LinkedHashSet<>();

    DayCommand(String name, Console console) {
        super(name, console);
    }

    final Schedule schedule(Path file) {
        Source text = console.caller().attachment(file);
        Schedule schedule = Schedule.parse(text.name(), text.text());
        inputs.add(file);
        Recipe given = recipe();
        schedule.intervals().getFirst().constants().keySet().stream()
                .filter(name -> given.settings().containsKey(name)
                        || (name.equals("arrival") && isNumber(given.arrival()))
                        || (name.equals("service") && isNumber(given.service())))
                .forEach(name ->
                        console.warn(List.of("the value given for " + name + " is replaced by those of the schedule")));
        return schedule;
    }

    private static boolean isNumber(String text) {
        return text.matches("[\\d./]+") || Quantity.read(text).isPresent();
    }

    final Function<Map<String, String>, ModelSource> models() {
        Recipe recipe = recipe().then(measures::addTo);
        return constants -> {
            ModelSource source = recipe.with(constants).read();
            inputs.addAll(source.files());
            return source;
        };
    }

    /** @param more times of service levels, besides those that were asked for */
    final void tabulate(Day day, Schedule schedule, List<GoalSeek.Target> targets, List<String> more, long begun) {
        Destination destination = new Destination(console, output, List.copyOf(inputs));
        List<Double> times = new ArrayList<>();
        more.forEach(time -> times.add(Quantity.time(time, day.inSeconds(), "--seek")));
        within.forEach(time -> times.add(Quantity.time(time, day.inSeconds(), "--times")));
        List<Day.Interval> intervals = day.intervals(times);
        console.warn(day.warnings());
        emit(destination, new DayOutput(day, intervals, schedule.notes(), targets, Seconds.since(begun)).result());
    }
}
