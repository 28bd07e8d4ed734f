package qbd.commands;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import qbd.InvalidInputException;
import qbd.Method;
import qbd.Options;
import qbd.SparseChain;
import qbd.analysis.Comparison;
import qbd.analysis.MethodOutcome;
import qbd.internal.Text;
import qbd.modeling.ModelSource;
import qbd.output.ComparisonOutput;
import qbd.output.Console;
import qbd.output.CostCharts;
import qbd.output.Destination;
import qbd.output.PlanOutput;
import qbd.output.Result;
import qbd.profiles.Profile;

@Command(
        description = "Runs methods side by side: to a bias in the mean level, or each by its own stopping rule.",
        footer = {
            "  qbd compare examples/breakdown.json --bias 1e-3 --no-shift",
            "  qbd compare examples/finite-buffer.json --methods folding,naoumov"
        })
final class CompareCommand extends ModelCommand {
    @Option(names = "--methods", paramLabel = "NAME", split = ",", order = 1, description = "Default: all that apply.")
    private List<Method> methods = new ArrayList<>();

    @Option(
            names = "--bias",
            paramLabel = "X",
            order = 2,
            description = "Stop each method once its mean level is this close to the default's, relatively.")
    private @Nullable Double bias;

    @Option(
            names = "--time-limit",
            paramLabel = "S",
            order = 3,
            description = "The seconds that each method gets (default: 60).")
    private double timeLimit = 60;

    @Option(names = "--output", paramLabel = "FILE", order = 4, description = "Write to this file.")
    private @Nullable Path output;

    CompareCommand(Console console) {
        super("compare", console);
    }

    @Override
    void execute() {
        Options options = options();
        if (bias != null && options.tolerance().isPresent()) {
            throw new InvalidInputException("--bias and --tolerance are two ways to stop; give one");
        }
        if (options.method() != Method.AUTO) {
            methods.addFirst(options.method());
        }
        ModelSource file = !methods.isEmpty()
                        && methods.stream().allMatch(each -> each.isSparse() || each == Method.AUTO)
                        && methods.stream().anyMatch(Method::isSparse)
                ? readModel().asSparseChain()
                : readModel();
        Destination destination = new Destination(console, output, file.files());
        AtomicReference<String> origin = new AtomicReference<>("");
        Comparison comparison = new Comparison(
                chainOf(file),
                solver(),
                () -> {
                    Profile profile = PlanCommand.profileHere(solver(), console);
                    origin.set(PlanOutput.origin(profile));
                    return profile;
                },
                timeLimit);
        console.warn(comparison.reference().report().warnings());
        List<MethodOutcome> outcomes = (methods.isEmpty() ? comparison.methods() : methods)
                .stream()
                        .map(method -> bias == null ? comparison.byOwnRule(method) : comparison.toBias(method, bias))
                        .toList();
        String rule = bias != null
                ? "the mean level is within " + Text.number(bias, 3) + " of the reference"
                : "each method's own rule, at "
                        + (options.tolerance().isPresent()
                                ? Text.number(options.tolerance().getAsDouble(), 3)
                                : "full accuracy");
        ComparisonOutput result = new ComparisonOutput(
                comparison.reference(),
                outcomes,
                file.model() instanceof SparseChain ? rule : rule + (options.shift() ? "; shifted" : "; unshifted"),
                String.valueOf(origin.get()));
        emit(
                destination,
                new Result(result::text, result::json, result::csv, () -> CostCharts.of(outcomes, comparison::trace)));
    }
}
