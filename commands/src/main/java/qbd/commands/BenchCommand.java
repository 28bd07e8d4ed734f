package qbd.commands;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import qbd.Backend;
import qbd.InvalidInputException;
import qbd.Options;
import qbd.internal.OutputFile;
import qbd.output.BenchOutput;
import qbd.output.Console;
import qbd.output.Destination;
import qbd.output.SideBySide;
import qbd.profiles.Benchmark;

@Command(
        description = "Times a fixed suite of whole solves on this machine, or sets stored results side by side.",
        footer = {
            "  qbd bench",
            "  qbd bench --cases full-200 --seconds 0.1 --save results/here.json",
            "  qbd bench examples/profiles/epyc-bench.json examples/profiles/epyc.json"
        })
final class BenchCommand extends ResultCommand {
    @Parameters(paramLabel = "FILE", description = "Stored benchmarks or profiles to show, in place of a run.")
    private List<Path> files = new ArrayList<>();

    @Option(
            names = "--save",
            paramLabel = "FILE",
            order = 1,
            description = "Store the result there, to compare it later.")
    private @Nullable Path save;

    @Option(
            names = "--cases",
            paramLabel = "NAME",
            split = ",",
            order = 2,
            description = "Run only these (default: all).")
    private List<String> cases = new ArrayList<>();

    @Option(
            names = "--seconds",
            paramLabel = "S",
            order = 3,
            description = "How long to repeat each case (default: 7).")
    private double seconds = 7;

    @Option(names = "--backend", paramLabel = "NAME", order = 4, description = "auto (default), java or native.")
    private Backend backend = Backend.AUTO;

    @Option(names = "--threads", paramLabel = "N", order = 5, description = "The most threads to use.")
    private @Nullable Integer threads;

    @Option(names = "--output", paramLabel = "FILE", order = 6, description = "Write to this file.")
    private @Nullable Path output;

    BenchCommand(Console console) {
        super("bench", console);
    }

    @Override
    Options options() {
        Options options = super.options().withBackend(backend);
        return threads == null ? options : options.withThreads(threads);
    }

    @Override
    void execute() {
        Destination destination = new Destination(console, output, files);
        if (files.isEmpty()) {
            emit(destination, BenchOutput.of(measure()));
            return;
        }
        unused("on stored results", "--save", "--cases", "--seconds", "--backend", "--threads");
        List<Benchmark> stored = files.stream().map(Benchmark::read).toList();
        if (stored.size() == 1
                && !(stored.getFirst().solves().isEmpty()
                        && stored.getFirst().steps().isEmpty())) {
            emit(destination, BenchOutput.of(stored.getFirst()));
            return;
        }
        List<SideBySide.Column> columns = new ArrayList<>();
        for (int k = 0; k < files.size(); k++) {
            columns.add(new SideBySide.Column(
                    files.get(k), stored.get(k).profile(), stored.get(k).figures()));
        }
        emit(destination, new SideBySide(columns).result());
    }

    private Benchmark measure() {
        if (save != null
                && output != null
                && save.toAbsolutePath()
                        .normalize()
                        .equals(output.toAbsolutePath().normalize())) {
            throw new InvalidInputException("--save and --output name the same file");
        }
        OutputFile file = save == null ? null : OutputFile.checked(save, List.of());
        Benchmark benchmark = Benchmark.run(
                solver(),
                PlanCommand.profileHere(solver(), console),
                cases.isEmpty() ? Benchmark.cases() : cases.stream().distinct().toList(),
                seconds);
        if (file != null) {
            file.print(out -> out.write(benchmark.toJson()));
        }
        return benchmark;
    }
}
