package qbd.commands;

import java.io.File;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import qbd.modeling.TimeFit;
import qbd.modeling.kendall.General;
import qbd.output.Console;
import qbd.output.Destination;
import qbd.output.FitOutput;

@Command(
        description = "Fits phases to moments, a distribution or measured times, as a G in Kendall's notation does.",
        footer = {
            "  qbd fit mean=2,scv=4",
            "  qbd fit 'lognormal(mean=3min,sd=4min)' --phases 4",
            "  qbd fit examples/calls.csv,column=duration_s --plot results/fit.svg"
        })
final class FitCommand extends ResultCommand {
    @Parameters(
            paramLabel = "TIMES",
            description = "A log of durations or timestamps, moments, or a named distribution.")
    private String times = "";

    @Option(
            names = "--phases",
            paramLabel = "N",
            order = 1,
            description = "The most phases, unless two moments need more (default: 8).")
    private @Nullable Integer phases;

    @Option(
            names = "--gaps",
            order = 2,
            description = "The durations are gaps between arrivals, so their order counts.")
    private boolean gaps;

    @Option(names = "--output", paramLabel = "FILE", order = 30, description = "Write to this file.")
    private @Nullable Path output;

    FitCommand(Console console) {
        super("fit", console);
    }

    @Override
    void execute() {
        boolean stated = times.matches("(?s)@.*|\\s*\\w+\\s*[=(].*") && !new File(times).exists();
        TimeFit fitted = TimeFit.of((stated ? "" : "@") + times + (phases == null ? "" : ",phases=" + phases), gaps);
        console.warn(fitted.warnings());
        General.Described found = fitted.details();
        emit(new Destination(console, output, found.files()), new FitOutput(found.fit(), found.inSeconds()).result());
    }
}
