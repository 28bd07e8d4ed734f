package qbd.commands;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import qbd.Matrix;
import qbd.Passage;
import qbd.Solver;
import qbd.modeling.ModelSource;
import qbd.modeling.matrices.MatrixFormat;
import qbd.modeling.text.Fields;
import qbd.output.Console;
import qbd.output.Destination;
import qbd.output.LevelCharts;
import qbd.output.PhaseLabels;
import qbd.output.ReportData;
import qbd.output.Result;
import qbd.output.TextPage;
import qbd.output.charts.Chart;

@Command(
        description = "Finds the mean first passage time from one level to another, for each starting phase.",
        footer = {
            "  qbd passage examples/erlang-service.json --from 1 --to 0",
            "  qbd passage examples/finite-buffer.json --from 0 --to 100 --format json"
        })
final class PassageCommand extends ModelCommand {
    @Option(names = "--from", paramLabel = "I", required = true, order = 1, description = "The level to start on.")
    private long from;

    @Option(
            names = "--to",
            paramLabel = "J",
            required = true,
            order = 2,
            description = "The level to reach, or to jump past.")
    private long to;

    @Mixin
    private ResultFile output = new ResultFile();

    PassageCommand(Console console) {
        super("passage", console);
    }

    @Override
    void execute() {
        Solver solver = solver();
        ModelSource file = readModel();
        Destination destination = output.destination(console, file.files());
        unused("on passage times", "--no-shift");
        Passage passage = solver.passage(chainOf(file), from, to);
        console.warn(passage.report().warnings());
        double[] times = passage.meanTimes();
        List<Object> phases = new PhaseLabels(file.description()).of(from, times.length);
        Supplier<Chart> chart = () -> LevelCharts.passages(
                level -> solver.passage(file.model(), from, level).meanTimes(),
                file.model().isDiscrete(),
                from,
                to,
                phases);
        Optional<MatrixFormat> matrices = output.matrices();
        if (matrices.isPresent()) {
            destination.write(out -> matrices.get()
                    .write(Map.of("meanPassageTime", Matrix.of(times.length, 1, (i, _) -> times[i])), out));
            draw(chart);
            return;
        }
        emit(
                destination,
                new Result(
                        out -> text(out, passage, phases, file),
                        out -> json(out, passage, phases, file.description().remark()),
                        out -> csv(out, times, phases),
                        chart));
    }

    private void text(Writer out, Passage passage, List<Object> phases, ModelSource file) throws IOException {
        TextPage page = new TextPage(out, passage.report());
        String unit = file.model().isDiscrete() ? "steps" : "time";
        if (!file.description().remark().isEmpty()) {
            page.line("Model", file.description().remark());
            page.gap();
        }
        List<List<String>> table =
                new ArrayList<>(List.of(List.of("Phase", "Mean " + unit + " from level " + from + " to " + to)));
        for (double time : passage.meanTimes()) {
            table.add(List.of(
                    phases.get(table.size() - 1).toString(), Double.isFinite(time) ? page.number(time) : "infinite"));
        }
        page.table(table);
        page.gap();
        page.howSolved();
    }

    private static void json(Writer out, Passage passage, List<Object> phases, String remark) throws IOException {
        Fields own = new Fields()
                .with("remark", Optional.of(remark).filter(text -> !text.isEmpty()))
                .with("phases", phases)
                .with(
                        "meanPassageTime",
                        Arrays.stream(passage.meanTimes()).boxed().toList());
        ReportData.around(own, passage.report()).writeJson(out);
    }

    private static void csv(Writer out, double[] times, List<Object> phases) throws IOException {
        out.write("phase,meanPassageTime\n");
        for (int phase = 0; phase < times.length; phase++) {
            out.write(phases.get(phase) + "," + times[phase] + "\n");
        }
    }

    @Override
    @Nullable
    Path outputFile() {
        return output.pageFile();
    }
}
