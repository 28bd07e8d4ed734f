package qbd.modeling;

import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import qbd.ClassQueue;
import qbd.InvalidInputException;
import qbd.Model;
import qbd.Solver;
import qbd.internal.Lists;
import qbd.modeling.description.Description;
import qbd.modeling.description.Measure;
import qbd.modeling.description.Perturbing;
import qbd.modeling.description.SparseForm;
import qbd.modeling.expressions.Scope;
import qbd.modeling.kendall.Classes;
import qbd.modeling.kendall.Kendall;
import qbd.modeling.queues.Embedded;
import qbd.modeling.sources.Readers;
import qbd.modeling.syntax.Parses;

/**
 * A model as its author wrote it, with its constants, variables and named measures. Reading fails with an
 * {@link qbd.InvalidInputException} that names the place, or a {@link qbd.NotSolvedException} if the model is too large.
 */
public final class ModelSource {
    private final Description description;
    private final @Nullable Model model;

    /** Reads it again, with some constants changed. */
    private final Function<Map<String, String>, Description> reader;

    private @Nullable ModelSource withChain;

    private ModelSource(Description description, Function<Map<String, String>, Description> reader) {
        this.description = description;
        this.reader = reader;
        model = description.hasChain() ? description.modelWithMeasures() : null;
    }

    /**
     * Reads a {@code .qbd}, {@code .sm} or {@code .prism}, or Octave {@code .m} file. Any other is taken as JSON.
     *
     * @return the source
     * @throws qbd.InvalidInputException for a fault of the model, with its place
     * @throws qbd.NotSolvedException if the model is too large
     */
    public static ModelSource read(Path file) {
        return read(file, Map.of());
    }

    /**
     * {@return the same with other values for some constants} Each value is a number, or an expression such as {@code
     * 1/3}.
     *
     * @throws qbd.InvalidInputException for a fault of the model, with its place
     * @throws qbd.NotSolvedException if the model is too large
     */
    public static ModelSource read(Path file, Map<String, String> constants) {
        return read(file, Optional.empty(), constants);
    }

    /**
     * Reads a model's text, in the language that a file of this name would have. It can neither read files nor run
     * Octave, so it suits text from others.
     *
     * @return the source
     * @throws qbd.InvalidInputException for a fault of the model, with its place
     * @throws qbd.NotSolvedException if the model is too large
     */
    public static ModelSource parse(String name, String text, Map<String, String> constants) {
        return read(Path.of(name), Optional.of(text), constants);
    }

    private static ModelSource read(Path file, Optional<String> text, Map<String, String> constants) {
        Parses parses = new Parses();
        Map<String, String> own = new LinkedHashMap<>(constants);
        return of(more -> Readers.model(file, text, new Scope(joined(own, more), Set.of(), parses)));
    }

    private static Map<String, String> joined(Map<String, String> constants, Map<String, String> changed) {
        Map<String, String> all = new LinkedHashMap<>(constants);
        all.putAll(changed);
        return all;
    }

    /**
     * {@return this model with other values for some constants} Its text is not parsed again unless its file has changed.
     *
     * @param constants each a number or an expression, as on the command line
     * @throws qbd.InvalidInputException if there is no such constant, or the model is invalid with these values
     */
    public ModelSource with(Map<String, String> constants) {
        Map<String, String> own = new LinkedHashMap<>(constants);
        return of(more -> reader.apply(joined(own, more)));
    }

    private ModelSource then(UnaryOperator<Description> change) {
        return new ModelSource(change.apply(description), reader.andThen(change));
    }

    /**
     * {@return a queue in Kendall's notation, such as {@code queue("M/PH/1", "0.5", "[1,0];[-2,2;0,-2]")}}
     *
     * @throws qbd.InvalidInputException for a fault of the model, with its place
     * @throws qbd.NotSolvedException if the model is too large
     */
    public static ModelSource queue(String notation, String arrival, String service) {
        return queue(notation, arrival, service, Map.of());
    }

    /**
     * {@return the same, where the parameters use these constants} The constant {@code patience} is the rate at which
     * each who waits gives up, or any time that a {@code G} takes. A parameter such as {@code @times.csv} reads that file. A queue with constant times throws {@link qbd.NoStationaryDistributionException} if it is overloaded.
     *
     * @throws qbd.InvalidInputException for a fault of the model, with its place
     * @throws qbd.NotSolvedException if the model is too large
     */
    public static ModelSource queue(String notation, String arrival, String service, Map<String, String> constants) {
        Map<String, String> own = new LinkedHashMap<>(constants);
        return of(more -> {
            Description read =
                    Kendall.read(new Kendall.Written(notation, arrival, service, joined(own, more), Kendall.FILES));
            read.queue().filter(queue -> !queue.isMarkovian()).ifPresent(Embedded::requireStable);
            return read;
        });
    }

    /**
     * {@return a queue with classes of customers, the first of which has the highest priority} It has figures such as
     * {@code gold.meanWait}, but no {@link #model}.
     *
     * @param classes each with its name, arrivals and service, as in {@code gold:6/h:3min}
     * @throws qbd.InvalidInputException for a fault of the queue
     */
    public static ModelSource classes(
            String notation, List<String> classes, ClassQueue.Order order, Map<String, String> constants) {
        Map<String, String> own = new LinkedHashMap<>(constants);
        List<String> written = List.copyOf(classes);
        return of(more ->
                Classes.read(new Kendall.Written(notation, "", "", joined(own, more), Kendall.FILES), written, order));
    }

    /**
     * {@return Q + εQ̃, where this is Q and the file holds Q̃} That may be in any model format, and have negative rates.
     *
     * @throws qbd.InvalidInputException for a fault of the file, or if the sum is no chain
     */
    public ModelSource perturbed(Path file, double epsilon) {
        Perturbing change = Readers.perturbation(file, Optional.empty(), new Scope(Map.of()));
        return then(own -> change.addedTo(
                own,
                epsilon,
                change.origin().from(Lists.concat(files(), change.origin().files()))));
    }

    /**
     * {@return this source with one more measure, or another of that name} A condition gives its probability, and a
     * number its mean; {@code x given y = 2} is a conditional mean.
     *
     * @throws qbd.InvalidInputException for a fault of the model, with its place
     * @throws qbd.NotSolvedException if the model is too large
     */
    public ModelSource withMeasure(String name, String expression) {
        return then(own -> own.withMeasure(name, Measure.read(name, expression, own.scope())));
    }

    /** {@return the same model as a {@link qbd.SparseChain} on its variables, for the methods that need one} Classes have no chain, and stay as they are. */
    public ModelSource asSparseChain() {
        return description().hasClasses() ? this : then(SparseForm::of);
    }

    /**
     * {@return that chain, normalised by a state's probability, given as {@code x=0,y=2:0.125}} Other variables are as
     * at the start.
     *
     * @throws qbd.InvalidInputException for a fault of the model, with its place
     * @throws qbd.NotSolvedException if the model is too large
     */
    public ModelSource withKnownProbability(String stateAndProbability) {
        return then(own -> SparseForm.withKnown(own, stateAndProbability));
    }

    /**
     * {@return that chain, with an estimate from a table that has a column for each variable and then one of
     * probabilities}
     *
     * @throws qbd.InvalidInputException for a fault of the model, with its place
     * @throws qbd.NotSolvedException if the model is too large
     */
    public ModelSource withEstimate(Path table) {
        return then(own -> SparseForm.withEstimate(own, table));
    }

    /**
     * {@return the model} A queue with constant times is no Markov chain. It is solved here, with the default options, and gives a chain that has the same distribution of the level. An {@code Evaluation} needs no such chain.
     */
    public Model model() {
        return model != null ? model : withChain().model();
    }

    /** {@return this source with the chain that {@link #model} gives} */
    public synchronized ModelSource withChain() {
        withChain = withChain != null ? withChain : withChain(Solver.best());
        return withChain;
    }

    /** {@return the same by this solver} */
    public ModelSource withChain(Solver solver) {
        return model != null
                ? this
                : then(own -> own.withModel(own.queue()
                        .filter(queue -> !queue.isMarkovian())
                        .map(queue -> (Model) Embedded.of(queue, solver).model())
                        .orElseGet(own::model)));
    }

    /** {@return the values of its constants that hold numbers, in the order of the source} */
    public Map<String, Double> constants() {
        return Collections.unmodifiableMap(description.scope().constants());
    }

    /** {@return what the readers had to guess, such as that a line of a table is its header} */
    public List<String> warnings() {
        return description.origin().assumptions();
    }

    /** {@return what was fitted for each G of a queue, by "arrival" and "service"} */
    public Map<String, String> fits() {
        Map<String, String> fits = new LinkedHashMap<>();
        description.origin().input().fits().forEach((side, fit) -> fits.put(side, fit.summary()));
        return fits;
    }

    /** {@return every file that was read for it} */
    public List<Path> files() {
        return description.files();
    }

    /** For qbd's own modules; its type is not exported, and may change. */
    @SuppressWarnings("exports")
    public Description description() {
        return description;
    }

    /** For qbd's own modules, like {@link #description}. */
    @SuppressWarnings("exports")
    public static ModelSource of(Description description) {
        return new ModelSource(description, _ -> {
            throw new InvalidInputException("this model was not read from a text, so its constants cannot be changed");
        });
    }

    /** {@return what a reader gives without any change of constants} For qbd's own modules. */
    @SuppressWarnings("exports")
    public static ModelSource of(Function<Map<String, String>, Description> reader) {
        return new ModelSource(reader.apply(Map.of()), reader);
    }
}
