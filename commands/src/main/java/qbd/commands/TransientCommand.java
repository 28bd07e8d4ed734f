package qbd.commands;

import java.util.List;
import java.util.OptionalInt;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import qbd.InvalidInputException;
import qbd.analysis.Axis;
import qbd.analysis.Day;
import qbd.analysis.Transient;
import qbd.modeling.ModelSource;
import qbd.modeling.Schedule;
import qbd.modeling.text.Quantity;
import qbd.output.Console;
import qbd.output.Destination;
import qbd.output.Format;
import qbd.output.Result;
import qbd.output.Seconds;
import qbd.output.TransientOutput;

@Command(
        description =
                "Finds the distribution and the measures at given times after a start, or over the intervals of a schedule.",
        footer = {
            "  qbd transient examples/breakdown.qbd --time 1,10,100",
            "  qbd transient M/M/1 --arrival 0.9 --service 1 --time 0:50:500 --start L=30 --plot results/drain.svg",
            "  qbd transient M/M/40 --schedule examples/forecast.csv --patience 3min --times 20s"
        })
final class TransientCommand extends DayCommand {
    private static final int MAX_TIMES = 100_000;

    @Option(
            names = "--time",
            paramLabel = "TIMES",
            order = 1,
            description = "One time, a list with commas, or FROM:STEP:TO.")
    private String times = "";

    @Option(
            names = "--levels",
            paramLabel = "N",
            order = 3,
            description = "List levels 0 to N (default in JSON: until the rest is negligible).")
    private @Nullable Integer levels;

    @Option(names = "--phases", order = 4, description = "List each state too, in JSON.")
    private boolean phases;

    TransientCommand(Console console) {
        super("transient", console);
    }

    @Override
    void execute() {

        unused("on a transient", "--no-shift", "--max-levels");

        if (scheduleFile != null) {
            if (!times.isEmpty() || levels != null || phases) {
                throw new InvalidInputException(
                        "a schedule gives the measures over each interval, so it goes without --time, --levels and --phases");
            }
            long begun = System.nanoTime();
            Schedule schedule = schedule(scheduleFile);
            tabulate(Day.of(models(), schedule, start, solver()), schedule, List.of(), List.of(), begun);
            return;
        }
        if (times.isEmpty() || !within.isEmpty()) {
            throw new InvalidInputException(
                    "transient needs a --time, or a --schedule, with which --times gives service levels");
        }
        Axis axis = Axis.of("--time", times);
        if (axis.size() > MAX_TIMES || (levels != null && (levels < 0 || levels > 1_000_000))) {
            throw new InvalidInputException("give at most " + MAX_TIMES + " times, and --levels from 0 to 1000000");
        }
        if (phases && format != Format.JSON) {
            throw new InvalidInputException("--phases needs --format json");
        }
        ModelSource source = measures.addTo(readModel());
        Destination destination = new Destination(console, output, source.files());

        long begun = System.nanoTime();
        boolean isMatrix = source.description().origin().chain().isMatrix();
        Transient chain = Transient.of(source, start, solver());
        List<Transient.Moment> moments = LongStream.range(0, axis.size())
                .mapToDouble(index -> Quantity.time(
                        axis.value(index) + axis.unit(), source.description().inSeconds(), "--time"))
                .sorted()
                .distinct()
                .mapToObj(time -> chain.at(time, phases || isMatrix))
                .toList();
        console.warn(source.model().warnings());
        TransientOutput result = new TransientOutput(
                chain,
                moments,
                source.description(),
                levels == null ? OptionalInt.empty() : OptionalInt.of(levels),
                Seconds.since(begun));
        emit(destination, new Result(result::text, result::json, result::csv, () -> {
            Transient fresh = Transient.of(source, start, solver());
            return result.chart(time -> fresh.at(time, isMatrix));
        }));
    }
}
