package qbd.cli.page;

import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import qbd.InvalidInputException;
import qbd.modeling.recipes.Recipe;
import qbd.modeling.text.TextFiles;

/** What the page posted. Only options that name no file and start no program get through. */
record Request(Map<String, List<String>> fields) {
    private static final Set<String> COMMANDS = Set.of(
            "constants",
            "check",
            "solve",
            "passage",
            "sensitivity",
            "sweep",
            "simulate",
            "transient",
            "staff",
            "compare");
    private static final Set<String> OPTIONS = Set.of(
            "set",
            "property",
            "patience",
            "schedule",
            "class",
            "order",
            "measure",
            "show",
            "tail",
            "times",
            "method",
            "from",
            "to",
            "parameter",
            "epsilon",
            "perturbation",
            "perturbation-arrival",
            "perturbation-service",
            "vary",
            "seek",
            "time",
            "seed",
            "start",
            "batches",
            "warm-up",
            "methods",
            "bias",
            "time-limit");
    private static final Set<String> FLAGS = Set.of("simulate", "no-shift", "closed-classes", "all-states", "exact");
    private static final Set<String> OF_THE_MODEL = Set.of(
            "command",
            "given",
            "name",
            "text",
            "arrival",
            "service",
            "perturbation-text",
            "schedule-text",
            "narrow",
            "log-name",
            "log");

    /** @throws IllegalArgumentException if it is not such a form */
    static Request parse(String form) {
        Map<String, List<String>> fields = new LinkedHashMap<>();
        for (String pair : form.split("&", -1)) {
            List<String> sides = Stream.of(pair.split("=", 2))
                    .map(side -> URLDecoder.decode(side, StandardCharsets.UTF_8))
                    .toList();
            String name = sides.getFirst();
            if (sides.size() < 2 || !(OPTIONS.contains(name) || FLAGS.contains(name) || OF_THE_MODEL.contains(name))) {
                throw new IllegalArgumentException("the page has no such field");
            }
            fields.computeIfAbsent(name, _ -> new ArrayList<>()).add(sides.getLast());
        }
        Request request = new Request(fields);
        if (!COMMANDS.contains(request.command())
                || Stream.of("name", "perturbation")
                        .anyMatch(field -> !request.one(field).orElse("").matches("[\\w./∞ +-]{0,200}"))) {
            throw new IllegalArgumentException("the page has no such command, or the model's name has odd characters");
        }
        if (fields.getOrDefault("start", List.of()).stream()
                .anyMatch(start -> start.strip().startsWith("@"))) {
            throw new IllegalArgumentException("--start: the page reads no file; give a state, or long-run");
        }
        return request;
    }

    Optional<String> one(String field) {
        return Optional.ofNullable(fields.get(field)).map(List::getLast);
    }

    String command() {
        return one("command").orElse("");
    }

    Recipe model(Optional<Recipe> given) {
        return given.filter(_ -> one("given").isPresent())
                .map(Request::withOwnLogsOnly)
                .orElseGet(() -> Recipe.of(
                                one("name").orElse(""),
                                one("arrival").orElse(""),
                                one("service").orElse(""))
                        .withText(one("text").orElse(""), logs()));
    }

    /** A posted class or patience could name any file. */
    private static Recipe withOwnLogsOnly(Recipe given) {
        List<String> texts =
                List.of(given.arrival(), given.service(), given.settings().getOrDefault("patience", ""));
        return given.withLogs(name -> {
            if (texts.stream()
                    .map(String::strip)
                    .noneMatch(text -> text.equals("@" + name) || text.startsWith("@" + name + ","))) {
                throw new InvalidInputException(name + ": no such log came with the model; choose its file");
            }
            return given.logs().apply(name);
        });
    }

    private Map<String, String> logs() {
        List<String> names = fields.getOrDefault("log-name", List.of());
        List<String> texts = fields.getOrDefault("log", List.of());
        Map<String, String> logs = new HashMap<>();
        for (int i = 0; i < Math.min(names.size(), texts.size()); i++) {
            // The page sends a file's bytes as the first 256 characters, since only the server tells its encoding.
            logs.put(names.get(i), TextFiles.decode(texts.get(i).getBytes(StandardCharsets.ISO_8859_1)));
        }
        return logs;
    }

    Map<String, String> settings() {
        Map<String, String> settings = new LinkedHashMap<>();
        fields.getOrDefault("set", List.of()).stream()
                .map(each -> each.split("=", 2))
                .forEach(sides -> settings.put(sides[0], sides[sides.length - 1]));
        one("patience").ifPresent(patience -> settings.put("patience", patience));
        return settings;
    }

    /** Each value is joined to its option, and the model comes after the options' end, so that no text can become an option. */
    List<String> arguments(Recipe model) {
        List<String> arguments = new ArrayList<>(List.of(command()));
        fields.forEach((name, values) -> {
            if (FLAGS.contains(name)) {
                arguments.add("--" + name);
            } else if (OPTIONS.contains(name)) {
                values.forEach(value -> arguments.add("--" + name + "=" + value));
            }
        });
        arguments.addAll(List.of("--", model.name()));
        return arguments;
    }
}
