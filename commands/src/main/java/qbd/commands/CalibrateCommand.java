package qbd.commands;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import qbd.Backend;
import qbd.InvalidInputException;
import qbd.Options;
import qbd.Solver;
import qbd.internal.OutputFile;
import qbd.internal.Text;
import qbd.modeling.text.Fields;
import qbd.output.Console;
import qbd.output.CostCharts;
import qbd.output.Destination;
import qbd.output.Layout;
import qbd.output.Result;
import qbd.profiles.Plan;
import qbd.profiles.Profile;
import qbd.profiles.Rates;
import qbd.profiles.StoredProfile;

@Command(
        description = "Measures this machine, and stores the profile that auto, plan and compare use.",
        footer = {"  qbd calibrate", "  qbd calibrate --seconds 3 --output results/profile.json"})
final class CalibrateCommand extends ResultCommand {
    private static final double LONG_ENOUGH_TO_TELL = 10;

    @Option(names = "--seconds", paramLabel = "S", order = 1, description = "About how long to take (default: 60).")
    private double seconds = 60;

    @Option(names = "--output", paramLabel = "FILE", order = 2, description = "Store it there, not in the usual place.")
    private @Nullable Path output;

    @Option(names = "--force", order = 3, description = "Replace a good profile even by one from a busy machine.")
    private boolean force;

    CalibrateCommand(Console console) {
        super("calibrate", console);
    }

    @Override
    void execute() {

        if (!(seconds >= 1)) {
            throw new InvalidInputException("--seconds must lie between 1 and 3600, not " + seconds);
        }
        Path wanted = Optional.ofNullable(output)
                .or(StoredProfile::place)
                .orElseThrow(() -> new InvalidInputException("QBD_PROFILE is none, so name a file with --output"));
        OutputFile.checked(wanted, List.of());
        solver().engines()
                .obstacle(Backend.NATIVE)
                .ifPresent(why -> console.warn(List.of("the native backend is left out: " + why)));
        Profile profile = Profile.calibrate(solver(), seconds);
        if (profile.isNoisy() && seconds >= LONG_ENOUGH_TO_TELL) {
            console.warn(List.of("this profile is noisy: its timings spread by " + Math.round(100 * profile.spread())
                    + "%, and other programs used " + Math.round(100 * profile.otherLoad())
                    + "% of the cores; calibrate again when the machine is idle"));
        }
        Optional<String> objection = force ? Optional.empty() : StoredProfile.objection(profile, wanted);
        Path file = objection.isEmpty() ? wanted : wanted.resolveSibling(wanted.getFileName() + ".busy");
        objection.ifPresent(why -> console.warn(List.of(wanted + " is kept, because " + why + ". The new profile is in "
                + file + "; --force replaces the old one")));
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

    private void text(Layout page, Profile profile, Path file) throws IOException {
        page.line("Machine", profile.machine().toString());
        page.line("Stored in", file.toString());
        page.gap();
        List<List<String>> table = new ArrayList<>();
        table.add(List.of(
                "Backend",
                "Threads",
                "Peak Gflop/s",
                "Memory",
                "Spread",
                "Reduction at n = 16",
                "128",
                "1024",
                "Runs on"));
        for (Rates rates : profile.rates()) {
            List<String> row = new ArrayList<>(List.of(
                    rates.backend().toString(),
                    Integer.toString(rates.threads()),
                    Text.number(2e-9 * rates.peak(), 3),
                    Text.bytes(rates.bandwidth()) + "/s",
                    Math.round(100 * rates.spread()) + "%"));
            Solver solver = solver().with(
                            Options.defaults().withBackend(rates.backend()).withThreads(rates.threads()));
            for (int phases : List.of(16, 128, 1024)) {
                Plan plan = Plan.of(phases, PlanCommand.USUAL_LOAD, OptionalLong.empty(), profile, solver);
                row.add(Layout.duration(plan.chosen().warmSeconds().likely()));
            }
            row.add(rates.description());
            table.add(row);
        }
        page.table(table);
    }

    private static List<Fields> rows(Profile profile) {
        List<Fields> rows = new ArrayList<>();
        for (Rates rates : profile.rates()) {
            rates.seconds()
                    .forEach((kernel, times) -> times.forEach((size, time) -> rows.add(new Fields()
                            .with("backend", rates.backend())
                            .with("threads", rates.threads())
                            .with("kernel", kernel)
                            .with("size", size)
                            .with("seconds", time))));
        }
        return rows;
    }
}
