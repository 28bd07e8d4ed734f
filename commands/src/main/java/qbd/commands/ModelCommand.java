package qbd.commands;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import qbd.InvalidInputException;
import qbd.Method;
import qbd.Model;
import qbd.NoStationaryDistributionException;
import qbd.Options;
import qbd.modeling.ModelSource;
import qbd.modeling.blocks.LevelFunction;
import qbd.modeling.recipes.Recipe;
import qbd.output.Console;

/** What all commands that solve a model share: the model and the solver's options. */
abstract class ModelCommand extends ResultCommand {
    /** The options that only steer a solve for the long run. */
    static final String[] SOLVING_OPTIONS = {"--tolerance", "--max-iterations", "--no-shift", "--max-levels"};

    private static final Pattern SIZE = Pattern.compile("(\\d+(?:\\.\\d+)?) ?([KMGT]?)B?");

    @Mixin
    private ModelInput input = new ModelInput();

    @Option(names = "--method", paramLabel = "NAME", order = 51, description = "One of ${COMPLETION-CANDIDATES}.")
    private Method method = Method.AUTO;

    @Option(
            names = "--backend",
            paramLabel = "NAME",
            order = 52,
            description = "auto (default), java, native, or another provider.")
    private String backend = "auto";

    @Option(
            names = "--threads",
            paramLabel = "N",
            order = 53,
            description = "The most threads to use (default: as the profile says, or all cores).")
    private @Nullable Integer threads;

    @Option(
            names = "--tolerance",
            paramLabel = "X",
            order = 54,
            description = "When to stop (default: at full double accuracy).")
    private @Nullable Double tolerance;

    @Option(names = "--max-iterations", paramLabel = "N", order = 55, description = "When to give up.")
    private @Nullable Integer maxIterations;

    @Option(names = "--no-shift", order = 56, description = "Run the iteration exactly as its paper prints it.")
    private boolean noShift;

    @Option(
            names = "--max-memory",
            paramLabel = "SIZE",
            order = 57,
            description = "The most working memory to use, such as 2G.")
    private @Nullable String maxMemory;

    @Option(names = "--max-levels", paramLabel = "N", order = 58, description = "How far a truncation may grow.")
    private @Nullable Long maxLevels;

    @Option(names = "--max-states", paramLabel = "N", order = 59, description = "The most states of a sparse chain.")
    private @Nullable Long maxStates;

    private @Nullable ModelSource read;

    ModelCommand(String name, Console console) {
        super(name, console);
    }

    final void nameModel(String name) {
        input.name(name);
    }

    final String modelName() {
        return input.name();
    }

    final boolean hasRates() {
        return input.hasRates();
    }

    final ModelSource readModel() {
        read = Preload.during(solver(), recipe()::read);
        return read;
    }

    @Override
    final NoStationaryDistributionException explain(NoStationaryDistributionException refusal) {

        return read == null ? refusal : read.description().explain(refusal);
    }

    final Recipe recipe() {
        return input.recipe(console).then(source -> method.isSparse() ? source.asSparseChain() : source);
    }

    /** For a command that runs none of the methods. */
    final void refuseMethod(String why) {
        if (method != Method.AUTO) {
            throw new InvalidInputException("--method " + method + " would not run: " + why);
        }
    }

    /** The model's Markov chain. */
    static Model chainOf(ModelSource source) {
        return source.description().modelWithMeasures();
    }

    @Override
    final Options options() {
        Options options = Options.defaults()
                .withMethod(method)
                .withBackendNamed(backend)
                .withShift(!noShift)
                .withProgress(console);
        options = threads == null ? options : options.withThreads(threads);
        options = tolerance == null ? options : options.withTolerance(tolerance);
        options = maxIterations == null ? options : options.withMaxIterations(maxIterations);
        options = maxLevels != null
                ? options.withMaxLevels(maxLevels)
                : input.name().endsWith(".m") ? options.withMaxLevels(LevelFunction.MAX_LEVELS) : options;
        options = maxStates == null ? options : options.withMaxStates(maxStates);
        return maxMemory == null ? options : options.withMaxMemory(bytes(maxMemory));
    }

    private static long bytes(String size) {
        Matcher parts = SIZE.matcher(size.toUpperCase(Locale.ROOT));
        if (!parts.matches()) {
            throw new InvalidInputException("--max-memory needs a size such as 500M or 2G, not " + size);
        }
        int unit = parts.group(2).isEmpty() ? 0 : 1 + "KMGT".indexOf(parts.group(2));
        return (long) (Double.parseDouble(parts.group(1)) * Math.pow(1000, unit));
    }
}
