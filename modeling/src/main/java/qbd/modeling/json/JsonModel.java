package qbd.modeling.json;

import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import qbd.BatchQbd;
import qbd.InvalidInputException;
import qbd.Matrix;
import qbd.Model;
import qbd.modeling.blocks.LevelBlocks;
import qbd.modeling.blocks.Phases;
import qbd.modeling.changes.BlockChanges;
import qbd.modeling.changes.SignedBlocks;
import qbd.modeling.description.Description;
import qbd.modeling.description.Measure;
import qbd.modeling.description.Origin;
import qbd.modeling.description.Perturbing;
import qbd.modeling.description.PlainChain;
import qbd.modeling.expressions.Scope;
import qbd.modeling.expressions.Syntax;
import qbd.modeling.text.Place;
import qbd.modeling.text.Source;
import qbd.modeling.text.TextFiles;

/** The keys of a JSON model, and the model that they make. */
public final class JsonModel {
    private static final List<String> KEYS = List.of(
            "time",
            "down",
            "local",
            "up",
            "jumps",
            "boundary",
            "lastLevel",
            "top",
            "overflow",
            "constants",
            "measures");

    private final JsonSource source;
    private JsonLevel repeating = new JsonLevel();
    private final List<JsonLevel> boundary = new ArrayList<>();
    private final List<JsonLevel> top = new ArrayList<>();
    private String time = "";
    private String overflow = "";
    private OptionalLong lastLevel = OptionalLong.empty();

    private final Map<String, Syntax> measures = new LinkedHashMap<>();

    private JsonModel(JsonSource source) {
        this.source = source;
    }

    /** Reads the given text, or else the file. */
    public static Description read(Path file, Optional<Source> given, Scope scope) {
        JsonModel json = parse(file, given, scope);
        if (json.isOneMatrix()) {
            return json.plainChain(scope);
        }
        Model model = json.build();
        Map<String, Measure> measures = new LinkedHashMap<>();
        json.measures.forEach((name, syntax) -> measures.put(name, Measure.of(scope.bind(syntax))));
        Origin origin = Origin.of(constants -> new BlockChanges(constants.stream()
                .map(constant -> json.source.derivatives().by(constant, json::signed))
                .toList()));
        return new Description(
                model,
                "",
                scope,
                measures,
                Phases.PLAIN,
                true,
                Optional.empty(),
                origin.from(json.source.files()).assuming(json.source.assumptions()));
    }

    private boolean isOneMatrix() {
        return repeating.has(0)
                && !repeating.hasJumps()
                && !repeating.has(1)
                && !repeating.has(-1)
                && boundary.isEmpty()
                && top.isEmpty()
                && lastLevel.isEmpty();
    }

    /** Its one variable replaces the level and the phase, so it has a scope of its own. */
    private Description plainChain(Scope withLevels) {
        Scope scope = new Scope(Map.of());
        withLevels
                .constants()
                .forEach((name, value) -> scope.constant(
                        name,
                        new Place(source.text(), 1, 1),
                        Scope.Type.ANY,
                        Optional.of(Syntax.of(new Source(name, value.toString())))));
        scope.close(source.text());
        Origin origin = Origin.of(_ -> {
            throw source.faultOfFile("for derivatives add \"lastLevel\": 0, with down and up blocks of zeros");
        });
        Description chain = PlainChain.of(
                Objects.requireNonNull(repeating.blocks().get(0)),
                time,
                List.of(),
                source.text(),
                scope,
                origin.from(source.files()).assuming(source.assumptions()));
        Map<String, Measure> bound = new LinkedHashMap<>();
        measures.forEach((name, syntax) -> bound.put(name, Measure.of(scope.bind(syntax))));
        return chain.withMeasures(bound);
    }

    /** As changes of another model's rates. */
    public static Perturbing readSigned(Path file, Optional<Source> given, Scope scope) {
        JsonModel json = parse(file, given, scope);
        SignedBlocks blocks = json.signed(UnaryOperator.identity());
        json.repeating.unbalancedRow().ifPresent(row -> {
            throw json.source.faultOfFile(
                    "row " + row + " of the perturbation does not sum to 0; mend its diagonal entry, or leave that 0");
        });
        return Perturbing.ofBlocks(blocks, Origin.NONE.from(json.source.files()));
    }

    /** Gains and losses each make a valid model, so the rules for the ends apply to them as to any. */
    private SignedBlocks signed(UnaryOperator<Matrix> change) {
        IntFunction<Model> part = sign -> {
            JsonModel json = new JsonModel(source);
            json.time = "continuous";
            json.overflow = overflow;
            json.lastLevel = lastLevel;
            json.repeating = repeating.positivePart(change, sign);
            boundary.forEach(level -> json.boundary.add(level.positivePart(change, sign)));
            top.forEach(level -> json.top.add(level.positivePart(change, sign)));
            return json.build();
        };
        return SignedBlocks.between(part.apply(1), part.apply(-1));
    }

    /** Constants may stand anywhere, so a first pass reads only them. */
    private static JsonModel parse(Path file, Optional<Source> given, Scope scope) {
        Supplier<Reader> content =
                given.isPresent() ? () -> new StringReader(given.get().text()) : TextFiles.readers(file);
        JsonSource first = new JsonSource(file, content.get(), given, scope);
        scope.levelAndPhase(first.text());
        first.parse(() -> {
                    first.object("the model", KEYS, key -> {
                        if (key.equals("constants")) {
                            first.object(
                                    key,
                                    List.of(),
                                    name -> scope.constant(
                                            name, first.place(), Scope.Type.ANY, Optional.of(first.expression(name))));
                        } else {
                            first.skip();
                        }
                    });
                    return scope;
                })
                .close(first.text());
        JsonSource source = new JsonSource(file, content.get(), given, scope);
        return source.parse(new JsonModel(source)::read);
    }

    private JsonModel read() throws IOException {
        source.object("the model", KEYS, key -> {
            switch (key) {
                case "time" -> time = source.choice(key, List.of("continuous", "discrete"));
                case "overflow" -> overflow = source.choice(key, List.of("truncate", "reject"));
                case "lastLevel" -> lastLevel = OptionalLong.of(source.wholeNumber(key));
                case "boundary" -> readLevels(key, boundary);
                case "top" -> readLevels(key, top);
                case "constants" -> source.skip();
                case "measures" -> source.object(key, List.of(), name -> measures.put(name, source.expression(name)));
                default -> repeating.read(source, "", key);
            }
        });
        return this;
    }

    private Model build() {
        if (time.isEmpty()) {
            throw source.faultOfFile(
                    "time is missing; add \"time\": \"continuous\" for rates, or \"discrete\" for probabilities");
        }
        if (!overflow.isEmpty() && lastLevel.isEmpty()) {
            throw source.faultOfFile("overflow needs a lastLevel");
        }
        try {
            boolean jumps = repeating.hasJumps()
                    || Stream.concat(boundary.stream(), top.stream()).anyMatch(JsonLevel::hasJumps);
            return jumps ? batch() : plain();
        } catch (InvalidInputException e) {
            throw source.faultOfFile(e.getMessage());
        }
    }

    private void readLevels(String name, List<JsonLevel> levels) throws IOException {
        source.list(name, index -> {
            String entry = name + "[" + index + "]";
            levels.add(new JsonLevel());
            source.object(entry, JsonLevel.KEYS, key -> levels.getLast().read(source, entry + ".", key));
        });
    }

    private Model plain() {
        return LevelBlocks.model(
                time.equals("discrete"),
                false,
                repeating.blocks(),
                boundary.stream().map(JsonLevel::blocks).toList(),
                top.stream().map(JsonLevel::blocks).toList(),
                lastLevel,
                BatchQbd.Overflow.TRUNCATE);
    }

    private Model batch() {
        if (boundary.isEmpty() && !repeating.hasJumps()) {
            boundary.add(new JsonLevel());
        }
        return LevelBlocks.model(
                time.equals("discrete"),
                true,
                repeating.asJumps(repeating, List.of()),
                jumpsOf(boundary, 0),
                jumpsOf(top, lastLevel.orElse(0) - top.size() + 1),
                lastLevel,
                overflow.equals("reject") ? BatchQbd.Overflow.REJECT : BatchQbd.Overflow.TRUNCATE);
    }

    private List<Map<Integer, Matrix>> jumpsOf(List<JsonLevel> levels, long first) {
        List<Map<Integer, Matrix>> transitions = new ArrayList<>();
        for (JsonLevel each : levels) {
            long level = first + transitions.size();
            List<Integer> absent = new ArrayList<>(level == 0 ? List.of(-1) : List.of());
            if (lastLevel.equals(OptionalLong.of(level)) && each.has(0)) {
                absent.add(1);
            }
            Map<Integer, Matrix> own = each.asJumps(repeating, absent);
            transitions.add(own.equals(repeating.asJumps(repeating, List.of())) ? Map.of() : own);
        }
        return transitions;
    }
}
