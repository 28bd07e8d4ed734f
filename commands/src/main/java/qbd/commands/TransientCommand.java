package qbd.commands;

import java.nio.file.Path;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import qbd.InvalidInputException;
import qbd.analysis.Axis;
import qbd.analysis.Transient;
import qbd.modeling.ModelSource;
import qbd.modeling.text.Quantity;
import qbd.output.Console;
import qbd.output.Destination;
import qbd.output.Format;
import qbd.output.Result;
import qbd.output.TransientOutput;

@Command(
        description = "Finds the distribution and the measures at given times after a start.",
        footer = {
            "  qbd transient examples/breakdown.qbd --time 1,10,100",
            "  qbd transient M/M/1 --arrival 0.9 --service 1 --time 0:50:500 --start L=30 --plot results/drain.svg"
        })
final class TransientCommand extends ModelCommand {
    private static final int MAX_TIMES = 100_000;

    @Option(
            names = "--time",
            paramLabel = "TIMES",
            required = true,
            order = 1,
            description = "One time, a list with commas, or FROM:STEP:TO.")
    private String times = "";

    @Option(
            names = "--start",
            paramLabel = "X=I,Y=J",
            order = 2,
            description = "The state to start in, such as L=5,P=2.")
    private String start = "";

    @Option(
            names = "--levels",
            paramLabel = "N",
            order = 3,
            description = "List levels 0 to N (default in JSON: until the rest is negligible).")
    private @Nullable Integer levels;

    @Option(names = "--phases", order = 4, description = "List each state too, in JSON.")
    private boolean phases;

    @Option(names = "--output", paramLabel = "FILE", order = 30, description = "Write to this file.")
    private @Nullable Path output;

    @Mixin
    private MeasureOptions measures = new MeasureOptions();

    TransientCommand(Console console) {
        super("transient", console);
    }

    @Override
    void execute() {

        unused("on a transient", "--no-shift", "--max-levels");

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
        Transient chain = Transient.of(source, start, solver());
        List<Transient.Moment> moments = LongStream.range(0, axis.size())
                .mapToDouble(index -> Quantity.time(
                        axis.value(index) + axis.unit(), source.description().inSeconds(), "--time"))
                .sorted()
                .distinct()
                .mapToObj(time -> chain.at(time, phases))
                .toList();
        console.warn(source.model().warnings());
        TransientOutput result = new TransientOutput(
                chain,
                moments,
                source.description(),
                levels == null ? OptionalInt.empty() : OptionalInt.of(levels),
                (System.nanoTime() - begun) / 1e9);
        emit(destination, new Result(result::text, result::json, result::csv, () -> {
            Transient fresh = Transient.of(source, start, solver());
            return result.chart(time -> fresh.at(time, false));
        }));
    }
}
