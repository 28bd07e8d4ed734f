package qbd.commands;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import qbd.InvalidInputException;
import qbd.modeling.recipes.Recipe;
import qbd.modeling.text.Numbers;
import qbd.modeling.text.Quantity;
import qbd.output.Console;

/** The options that say which model is meant. */
public final class ModelInput {
    @Parameters(
            index = "0",
            paramLabel = "MODEL",
            arity = "0..1",
            description = "A .json, .qbd, .sm, .pm or .m file, a matrix file, or Kendall's notation such as M/M/3/10.")
    private String name = "";

    @Option(
            names = "--set",
            paramLabel = "NAME=VALUE",
            split = ",(?=\\s*\\w+\\s*=[^=])(?![^(]*\\))",
            splitSynopsisLabel = ",",
            order = 40,
            description = "Give constants these values.")
    private Map<String, String> settings = new LinkedHashMap<>();

    @Option(
            names = "--arrival",
            paramLabel = "X",
            order = 41,
            description = "In Kendall's notation: a rate such as 300/h, moments, @log, or matrices.")
    private String arrival = "";

    @Option(names = "--service", paramLabel = "X", order = 42, description = "Likewise for one server.")
    private String service = "";

    @Option(
            names = "--patience",
            paramLabel = "X",
            order = 43,
            description = "The rate at which each who waits gives up, or the mean time such as 2min.")
    private @Nullable String patience;

    boolean hasRates() {
        return !arrival.isEmpty() || !service.isEmpty();
    }

    public String name() {
        return name;
    }

    public void name(String model) {
        name = model;
    }

    public Recipe recipe(Console console) {
        if (name.isEmpty()) {
            throw new InvalidInputException("the MODEL is missing: name a file, or a queue such as M/M/3/10");
        }
        Map.of("arrival", arrival, "service", service, "patience", Objects.requireNonNullElse(patience, ""))
                .forEach((option, value) -> {
                    if (settings.containsKey(option)
                            && !value.isEmpty()
                            && (option.equals("patience")
                                    || !Double.isNaN(Numbers.parse(value))
                                    || Quantity.read(value).isPresent())) {
                        console.warn(List.of("--" + option + " " + value + " is replaced by --set " + option + "="
                                + settings.get(option)));
                    }
                });
        return console.caller()
                .model(Recipe.of(name, arrival, service)
                        .with(patience == null ? Map.of() : Map.of("patience", patience))
                        .with(settings))
                .then(source -> {
                    console.warn(source.warnings());
                    return source;
                });
    }
}
