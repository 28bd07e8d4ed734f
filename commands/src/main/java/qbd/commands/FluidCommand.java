package qbd.commands;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import qbd.FluidQueue;
import qbd.FluidSolution;
import qbd.Matrix;
import qbd.internal.Text;
import qbd.modeling.matrices.MatrixFiles;
import qbd.modeling.text.Fields;
import qbd.output.Console;
import qbd.output.Destination;
import qbd.output.LawOutput;
import qbd.output.Result;
import qbd.output.charts.Chart;

@Command(
        description =
                "Solves a fluid queue: a buffer that fills and drains at rates that depend on the phase of a chain.",
        footer = "  qbd fluid examples/two-sources.csv --in 0,2,4 --out 1.5 --tail 5")
final class FluidCommand extends ResultCommand {

    private static final int POINTS = 60;

    @Parameters(paramLabel = "FILE", description = "A matrix file with the chain's generator.")
    private Path file = Path.of("");

    @Option(
            names = "--in",
            paramLabel = "RATE",
            split = ",",
            required = true,
            order = 1,
            description = "The flow in for each phase, or one for all.")
    private List<Double> in = new ArrayList<>();

    @Option(
            names = "--out",
            paramLabel = "RATE",
            split = ",",
            required = true,
            order = 2,
            description = "Likewise the flow out.")
    private List<Double> out = new ArrayList<>();

    @Option(
            names = "--tail",
            paramLabel = "LEVEL",
            split = ",",
            order = 3,
            description = "Give the probability of a higher level.")
    private List<Double> tails = new ArrayList<>();

    @Option(
            names = "--times",
            paramLabel = "T",
            split = ",",
            order = 4,
            description = "Give the sojourn time, and the probability of a longer one.")
    private List<Double> times = new ArrayList<>();

    FluidCommand(Console console) {
        super("fluid", console);
    }

    private static double[] forEach(List<Double> rates, int phases) {
        return (rates.size() == 1 ? Collections.nCopies(phases, rates.getFirst()) : rates)
                .stream().mapToDouble(rate -> rate).toArray();
    }

    @Override
    void execute() {
        Matrix generator = MatrixFiles.read(file, "", "generator");
        FluidSolution found =
                solver().fluid(FluidQueue.of(generator, forEach(in, generator.rows()), forEach(out, generator.rows())));
        console.warn(found.report().warnings());
        List<LawOutput> laws =
                new ArrayList<>(List.of(LawOutput.of("level", found.level(), LawOutput.USUAL_SHARES, tails)));
        if (!times.isEmpty()) {
            laws.add(LawOutput.of("sojourn", found.sojourn(), LawOutput.USUAL_SHARES, times));
        }
        double empty = Arrays.stream(found.empty()).sum();
        Fields all = new Fields().with("emptyProbability", empty);
        laws.forEach(law -> all.with(law.name(), law.fields()));
        all.with("method", found.report().method())
                .with("errorEstimate", found.report().errorEstimate());
        Result.Lines text = page -> {
            page.line("Empty", Text.number(empty, 9) + " of the time");
            for (LawOutput law : laws) {
                law.write(page, "");
            }
            page.line(
                    "Accuracy",
                    "relative error about " + Text.number(found.report().errorEstimate(), 1));
        };
        Supplier<Chart> chart =
                () -> new Chart(laws.stream().map(law -> law.panel(POINTS)).toList());
        emit(new Destination(console, null, List.of(file)), Result.of(text, () -> all, () -> List.of(all), chart));
    }
}
