package qbd.commands;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import qbd.Backend;
import qbd.InvalidInputException;
import qbd.internal.OutputFile;
import qbd.internal.Text;
import qbd.modeling.text.Fields;
import qbd.output.Console;
import qbd.output.CostCharts;
import qbd.output.Destination;
import qbd.output.Layout;
import qbd.output.Result;
import qbd.profiles.Curve;
import qbd.profiles.Machine;
import qbd.profiles.Probe;
import qbd.profiles.Profile;
import qbd.profiles.Rates;
import qbd.profiles.StoredProfile;

@Command(
        description = "Measures this machine, and stores the profile that auto, plan and compare use.",
        footer = {"  qbd calibrate", "  qbd calibrate --seconds 3 --output results/profile.json"})
final class CalibrateCommand extends ResultCommand {
    private static final double BUSY = 0.1;
    private static final double LONG_ENOUGH_TO_TELL = 10;

    @Option(names = "--seconds", paramLabel = "S", order = 1, description = "About how long to take (default: 50).")
    private double seconds = 50;

    @Option(names = "--output", paramLabel = "FILE", order = 2, description = "Store it there, not in the usual place.")
    private @Nullable Path output;

    CalibrateCommand(Console console) {
        super("calibrate", console);
    }

    @Override
    void execute() {

        if (!(seconds >= 1)) {
            throw new InvalidInputException("--seconds must lie between 1 and 3600, not " + seconds);
        }
        Path file = Optional.ofNullable(output)
                .or(StoredProfile::place)
                .orElseThrow(() -> new InvalidInputException("QBD_PROFILE is none, so name a file with --output"));
        OutputFile.checked(file, List.of());
        solver().engines()
                .obstacle(Backend.NATIVE)
                .ifPresent(why -> console.warn(List.of("the native backend is left out: " + why)));
        Machine.otherLoad();
        Profile profile = Profile.calibrate(solver(), seconds);
        double busy = Machine.otherLoad();
        if (busy > BUSY && seconds >= LONG_ENOUGH_TO_TELL) {
            console.warn(List.of("other programs used " + Math.round(100 * busy)
                    + "% of the cores; calibrate again when the machine is idle"));
        }
        StoredProfile.store(profile, file)
                .ifPresent(copy ->
                        console.warn(List.of(file + " was no profile of this machine, and is kept as " + copy)));
        emit(
                new Destination(console, null, List.of()),
                new Result(
                        out -> text(new Layout(out), profile, file),
                        out -> out.write(profile.toJson()),
                        out -> Fields.writeCsv(out, rows(profile)),
                        () -> CostCharts.of(profile)));
    }

    /** That file gets the profile, and not the result. */
    @Override
    @Nullable
    Path outputFile() {
        return null;
    }

    private static void text(Layout page, Profile profile, Path file) throws IOException {
        page.line("Machine", profile.machine().toString());
        page.line("Stored in", file.toString());
        page.gap();
        List<List<String>> table = new ArrayList<>();
        table.add(List.of("Backend", "Threads", "Peak Gflop/s", "Solve at n = 16", "128", "1024", "Runs on"));
        for (Rates rates : profile.rates()) {
            Curve solve = rates.curve(Probe.SOLVE);
            table.add(List.of(
                    rates.backend().toString(),
                    Integer.toString(rates.threads()),
                    Text.number(2e-9 * rates.peak(), 3),
                    Layout.duration(solve.at(16)),
                    Layout.duration(solve.at(128)),
                    Layout.duration(solve.at(1024)),
                    rates.description()));
        }
        page.table(table);
    }

    private static List<Fields> rows(Profile profile) {
        List<Fields> rows = new ArrayList<>();
        for (Rates rates : profile.rates()) {
            rates.curves()
                    .forEach((probe, curve) -> curve.seconds()
                            .forEach((size, time) -> rows.add(new Fields()
                                    .with("backend", rates.backend())
                                    .with("threads", rates.threads())
                                    .with("kernel", probe.key())
                                    .with("size", size)
                                    .with("seconds", time))));
        }
        return rows;
    }
}
