package qbd.modeling.recipes;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import qbd.ClassQueue;
import qbd.InvalidInputException;
import qbd.modeling.ModelSource;
import qbd.modeling.description.Description;
import qbd.modeling.description.Origin;
import qbd.modeling.description.Perturbing;
import qbd.modeling.expressions.Scope;
import qbd.modeling.kendall.Classes;
import qbd.modeling.kendall.Kendall;
import qbd.modeling.sources.Readers;
import qbd.modeling.syntax.Parses;
import qbd.modeling.text.Source;

/**
 * All that it takes to read a model, again and again with other constants.
 *
 * @param name a file, or Kendall's notation
 * @param text stands in for the file's content
 * @param logs gives the text of the logs that a queue names
 * @param spare names whose settings may be meant for a property, and so need not be constants of the model
 */
public record Recipe(
        String name,
        Optional<String> text,
        String arrival,
        String service,
        Map<String, String> settings,
        Function<String, Source> logs,
        Set<String> spare,
        Parses parses,
        UnaryOperator<ModelSource> finish) {
    public static Recipe of(String name, String arrival, String service) {
        return new Recipe(
                name,
                Optional.empty(),
                arrival,
                service,
                Map.of(),
                Kendall.FILES,
                Set.of(),
                new Parses(),
                UnaryOperator.identity());
    }

    /** Text from others reads no file, but only the logs that come with it. */
    public Recipe withText(String content, Map<String, String> attached) {
        return new Recipe(name, Optional.of(content), arrival, service, settings, logs, spare, parses, finish)
                .withLogs(log -> new Source(
                        log,
                        Optional.ofNullable(attached.get(log))
                                .orElseThrow(() -> new InvalidInputException(
                                        log + ": no such log came with the model; choose its file"))));
    }

    public Recipe withText(String content) {
        return withText(content, Map.of());
    }

    public Recipe withLogs(Function<String, Source> other) {
        return new Recipe(name, text, arrival, service, settings, other, spare, parses, finish);
    }

    public Recipe withSpare(Set<String> names) {
        return new Recipe(name, text, arrival, service, settings, logs, names, parses, finish);
    }

    private Kendall.Written queue() {
        Map<String, String> own = new LinkedHashMap<>(settings);
        List<String> words = List.of(String.join(
                        " ", name, arrival, service, "arrival service patience", settings.getOrDefault("patience", ""))
                .split("\\W+", -1));
        own.keySet().removeIf(each -> spare.contains(each) && !words.contains(each));
        return new Kendall.Written(name, arrival, service, own, logs);
    }

    public Recipe with(Map<String, String> more) {
        Map<String, String> all = new LinkedHashMap<>(settings);
        more.forEach((constant, value) -> all.put(constant.strip(), value));
        return new Recipe(name, text, arrival, service, all, logs, spare, parses, finish);
    }

    /** One that shares the parsed texts of others. */
    @SuppressWarnings("exports")
    public Recipe with(Parses known) {
        return new Recipe(name, text, arrival, service, settings, logs, spare, known, finish);
    }

    /** With one more step after reading, such as adding a measure. */
    public Recipe then(UnaryOperator<ModelSource> step) {
        return new Recipe(
                name,
                text,
                arrival,
                service,
                settings,
                logs,
                spare,
                parses,
                source -> step.apply(finish.apply(source)));
    }

    public boolean isQueue() {
        boolean parameters = !arrival.isEmpty() || !service.isEmpty();
        if (text.isPresent()) {
            return Kendall.resembles(name);
        }
        if (parameters && Files.isRegularFile(Path.of(name))) {
            throw new InvalidInputException(
                    "--arrival and --service go with Kendall's notation; for a file's constants use --set");
        }
        return parameters
                || (Kendall.resembles(name) && !Files.exists(Path.of(name).getName(0)));
    }

    public ModelSource read() {
        return finish.apply(ModelSource.of(more -> with(more).describe()));
    }

    /** Its queue, with these classes in place of its own arrivals and service. */
    public ModelSource readClasses(List<String> classes, ClassQueue.Order order) {
        return finish.apply(ModelSource.of(more -> Classes.read(with(more).queue(), classes, order)));
    }

    private Description describe() {
        return isQueue()
                ? Kendall.read(queue())
                : Readers.model(Path.of(name), text, new Scope(settings, spare, parses));
    }

    /** Q + εQ̃, where this is Q. */
    public ModelSource readPerturbed(Recipe perturbation, double epsilon) {
        List<Origin> origins = new ArrayList<>();
        Runnable release = () -> origins.forEach(origin -> origin.release().run());
        try {
            Description q = read().description();

            origins.add(q.origin());
            Perturbing change = perturbation.readSigned();
            origins.add(change.origin());
            List<Path> files =
                    origins.stream().flatMap(origin -> origin.files().stream()).toList();
            return ModelSource.of(change.addedTo(q, epsilon, new Origin(files, Origin.NONE.derivatives(), release)));
        } catch (RuntimeException e) {
            release.run();
            throw e;
        }
    }

    private Perturbing readSigned() {
        Scope scope = new Scope(settings);
        return isQueue() ? Kendall.readSigned(queue()) : Readers.perturbation(Path.of(name), text, scope);
    }
}
