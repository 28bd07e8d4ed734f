package qbd.commands;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import qbd.Backend;
import qbd.InvalidInputException;
import qbd.Options;
import qbd.internal.Survey;
import qbd.modeling.ModelSource;
import qbd.output.Console;
import qbd.output.CostCharts;
import qbd.output.Destination;
import qbd.output.PlanOutput;
import qbd.output.Result;
import qbd.profiles.Plan;

@Command(
        description = "Predicts the time and memory of each method, without solving. MODEL may be a block size alone.",
        footer = {
            "  qbd plan examples/breakdown.json",
            "  qbd plan 4096 --load 0.99 --profile examples/profiles/epyc.json",
            "  qbd plan 512 --last-level 1000000 --format json"
        })
final class PlanCommand extends ModelCommand {
    private static final double USUAL_LOAD = 0.9;

    @Option(names = "--profile", paramLabel = "FILE", order = 1, description = "Plan for the machine of this profile.")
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
        Options options = options();
        if (profiles.stream().distinct().count() > 1) {
            throw new InvalidInputException("a plan is for one machine, so give one --profile");
        }
        List<Path> inputs = new ArrayList<>(profiles);
        Survey survey;
        if (modelName().matches("\\d+")) {
            unused("on a block size", "--set", "--arrival", "--service", "--patience");
            survey = ofSize();
        } else if (load != null || lastLevel != null) {
            throw new InvalidInputException("--load and --last-level go with a block size; a model has its own");
        } else {
            ModelSource file = readModel();
            inputs.addAll(file.files());
            survey =
                    Plan.survey(chainOf(file), options.withBackend(Backend.AUTO).withMaxMemory(Long.MAX_VALUE));
        }
        Destination destination = new Destination(console, output, inputs);
        ProfileSource source =
                profiles.isEmpty() ? ProfileSource.here(options, console) : ProfileSource.of(profiles.getFirst());
        PlanOutput plan = new PlanOutput(Plan.of(survey, options, source.profile()), source.origin());
        emit(destination, new Result(plan::text, plan::json, plan::csv, () -> CostCharts.of(plan.plan())));
    }

    private Survey ofSize() {
        double phases = Double.parseDouble(modelName());
        double given = load == null ? USUAL_LOAD : load;
        if (phases < 1 || phases > 1e7) {
            throw new InvalidInputException("a block size lies between 1 and 10000000, not " + modelName());
        }
        if (!(given > 0 && given < (lastLevel == null ? 1 : 1e9))) {
            throw new InvalidInputException("--load must be positive, and below 1 without --last-level, not " + given);
        }
        return Plan.survey((int) phases, given, lastLevel == null ? OptionalLong.empty() : OptionalLong.of(lastLevel));
    }

    @Override
    @Nullable
    Path outputFile() {
        return output;
    }
}
