package qbd.commands;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import qbd.InvalidInputException;
import qbd.Solver;
import qbd.modeling.ModelSource;
import qbd.output.Console;
import qbd.output.Destination;
import qbd.output.PlanOutput;
import qbd.output.SideBySide;
import qbd.profiles.Plan;
import qbd.profiles.Profile;
import qbd.profiles.StoredProfile;

@Command(
        description = "Predicts the time and memory of each method, without solving. MODEL may be a block size alone.",
        footer = {
            "  qbd plan examples/breakdown.json",
            "  qbd plan 4096 --load 0.99 --profile examples/profiles/epyc.json",
            "  qbd plan 512 --last-level 1000000 --format json"
        })
final class PlanCommand extends ModelCommand {
    static final double USUAL_LOAD = 0.9;

    @Option(
            names = "--profile",
            paramLabel = "FILE",
            order = 1,
            description = "Plan for the machine of this profile; give several to compare them.")
    private List<Path> profiles = new ArrayList<>();

    @Option(names = "--load", paramLabel = "X", order = 2, description = "With a block size: the load (default: 0.9).")
    private @Nullable Double load;

    @Option(
            names = "--last-level",
            paramLabel = "N",
            order = 3,
            description = "With a block size: plan a finite model.")
    private @Nullable Long lastLevel;

    @Option(names = "--output", paramLabel = "FILE", order = 4, description = "Write to this file.")
    private @Nullable Path output;

    PlanCommand(Console console) {
        super("plan", console);
    }

    @Override
    void execute() {

        List<Path> inputs = new ArrayList<>(profiles);
        Function<Profile, Plan> planning;
        if (modelName().matches("\\d+")) {
            unused("on a block size", "--set", "--arrival", "--service", "--patience");
            planning = profile -> Plan.of(
                    (int) Double.parseDouble(modelName()),
                    load == null ? USUAL_LOAD : load,
                    lastLevel == null ? OptionalLong.empty() : OptionalLong.of(lastLevel),
                    profile,
                    solver());
        } else if (load != null || lastLevel != null) {
            throw new InvalidInputException("--load and --last-level go with a block size; a model has its own");
        } else {
            ModelSource file = readModel();
            inputs.addAll(file.files());
            planning = profile -> Plan.of(chainOf(file), profile, solver());
        }
        Destination destination = new Destination(console, output, inputs);
        if (profiles.stream().distinct().count() > 1) {
            List<SideBySide.Column> columns = new ArrayList<>();
            for (Path file : profiles) {
                Profile profile = Profile.read(file);
                columns.add(new SideBySide.Column(
                        file, profile, planning.apply(profile).figures()));
            }
            emit(destination, new SideBySide(columns).result());
            return;
        }
        Profile profile = profiles.isEmpty() ? profileHere(solver(), console) : Profile.read(profiles.getFirst());
        Plan plan = planning.apply(profile);
        PlanOutput result = new PlanOutput(
                plan.survey(),
                profile.machine(),
                plan.chosen(),
                plan.methods().stream()
                        .flatMap(method -> plan.of(method).stream())
                        .toList(),
                (profiles.isEmpty() ? "" : profiles.getFirst() + ", ") + PlanOutput.origin(profile));
        emit(destination, result.result());
    }

    static Profile profileHere(Solver solver, Console console) {
        StoredProfile stored = StoredProfile.load();
        console.warn(stored.warnings(solver));
        return stored.orBuiltIn(solver);
    }
}
