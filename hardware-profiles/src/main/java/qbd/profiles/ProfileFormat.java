package qbd.profiles;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.jr.ob.JSON;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import qbd.Backend;
import qbd.InvalidInputException;
import qbd.internal.OutputFile;

/** A {@link Profile} as JSON. */
final class ProfileFormat {
    private static final String FORMAT = "qbd-profile";
    private static final int VERSION = 1;
    private static final long MAX_BYTES = 1 << 22;

    private ProfileFormat() {}

    static String write(Profile profile) {
        OutputFile.Page page =
                out -> out.write(JSON.std.with(JSON.Feature.PRETTY_PRINT_OUTPUT).asString(toTree(profile)) + "\n");
        return page.asText();
    }

    static Map<String, Object> toTree(Profile profile) {
        Machine machine = profile.machine();
        return ordered(
                "format", FORMAT,
                "version", VERSION,
                "date", profile.date(),
                "machine",
                        ordered(
                                "processor",
                                machine.processor(),
                                "system",
                                machine.system(),
                                "cores",
                                machine.cores(),
                                "memoryBytes",
                                machine.memoryBytes(),
                                "heapBytes",
                                machine.heapBytes()),
                "rates", profile.rates().stream().map(ProfileFormat::toTree).toList());
    }

    private static Map<String, Object> toTree(Rates rates) {
        Map<String, Object> seconds = new LinkedHashMap<>();
        for (Probe probe : Probe.values()) {
            seconds.put(
                    probe.key(),
                    rates.curve(probe).seconds().entrySet().stream()
                            .map(point -> List.of(point.getKey(), point.getValue()))
                            .toList());
        }
        return ordered(
                "backend",
                rates.backend().toString(),
                "description",
                rates.description(),
                "threads",
                rates.threads(),
                "seconds",
                seconds);
    }

    private static Map<String, Object> ordered(Object... keysAndValues) {
        Map<String, Object> map = new LinkedHashMap<>();
        for (int i = 0; i < keysAndValues.length; i += 2) {
            map.put((String) keysAndValues[i], keysAndValues[i + 1]);
        }
        return map;
    }

    /** Reads a file, or says what is wrong with it. */
    public static Profile read(Path file) {
        try {
            if (!Files.isRegularFile(file) || Files.size(file) > MAX_BYTES) {
                throw new InvalidInputException(
                        Files.exists(file) ? "it is not a file of up to 4 MB" : "there is no such file");
            }
            return fromTree(
                    JSON.std.with(JSON.Feature.FAIL_ON_DUPLICATE_MAP_KEYS).anyFrom(Files.readAllBytes(file)));
        } catch (JsonProcessingException e) {
            throw unusable(
                    file,
                    "its JSON is damaged"
                            + (e.getLocation() == null
                                    ? ""
                                    : " at line " + e.getLocation().getLineNr()));
        } catch (IOException | InvalidInputException e) {
            throw unusable(
                    file, e instanceof AccessDeniedException ? "permission is denied" : String.valueOf(e.getMessage()));
        }
    }

    private static InvalidInputException unusable(Path file, String why) {
        return new InvalidInputException("cannot use the profile " + file + ": " + why);
    }

    private static Profile fromTree(@Nullable Object root) {
        if (!(root instanceof Map<?, ?> map) || !FORMAT.equals(map.get("format"))) {
            throw new InvalidInputException("it is not a qbd profile");
        }
        int version = count(field(root, "version", Number.class), "version");
        if (version != VERSION) {
            throw new InvalidInputException("its format is version " + version + ", which needs a newer qbd");
        }
        Object machine = field(root, "machine", Map.class);
        List<?> rates = field(root, "rates", List.class);
        Profile profile = new Profile(
                new Machine(
                        field(machine, "processor", String.class),
                        field(machine, "system", String.class),
                        count(field(machine, "cores", Number.class), "cores"),
                        (long) positive(field(machine, "memoryBytes", Number.class), "memoryBytes"),
                        (long) positive(field(machine, "heapBytes", Number.class), "heapBytes")),
                field(root, "date", String.class),
                rates.stream().map(ProfileFormat::rates).toList());
        if (profile.rates().stream().noneMatch(each -> each.threads() == 1)) {
            throw new InvalidInputException("it has no rates for one thread");
        }
        return profile;
    }

    private static Rates rates(@Nullable Object tree) {
        String name = field(tree, "backend", String.class);
        Backend backend = Stream.of(Backend.JAVA, Backend.NATIVE)
                .filter(each -> each.toString().equals(name))
                .findFirst()
                .orElseThrow(() -> new InvalidInputException("there is no backend " + name));
        Map<Probe, Curve> curves = new EnumMap<>(Probe.class);
        for (Probe probe : Probe.values()) {
            if (probe == Probe.SPARSE && !field(tree, "seconds", Map.class).containsKey(probe.key())) {
                // Small factors without subtraction run in the same kind of loops.
                curves.put(
                        probe,
                        new Curve(
                                new TreeMap<>(Map.of(
                                        220,
                                        900
                                                * Objects.requireNonNull(curves.get(Probe.GTH))
                                                        .at(36))),
                                probe.power));
                continue;
            }
            NavigableMap<Integer, Double> seconds = new TreeMap<>();
            for (Object point : field(field(tree, "seconds", Map.class), probe.key(), List.class)) {
                if (!(point instanceof List<?> pair && pair.size() == 2)) {
                    throw new InvalidInputException(probe.key() + " needs pairs of a size and a time");
                }
                seconds.put(
                        count(pair.getFirst(), "a size of " + probe.key()),
                        positive(pair.getLast(), "a time of " + probe.key()));
            }
            if (seconds.isEmpty()) {
                throw new InvalidInputException(probe.key() + " has no times");
            }
            curves.put(probe, new Curve(seconds, probe.power));
        }
        return new Rates(
                backend,
                field(tree, "description", String.class),
                count(field(tree, "threads", Number.class), "threads"),
                curves);
    }

    private static <T> T field(@Nullable Object tree, String key, Class<T> type) {
        if (tree instanceof Map<?, ?> map && type.isInstance(map.get(key))) {
            return type.cast(Objects.requireNonNull(map.get(key)));
        }
        throw new InvalidInputException(
                key + " is missing, or is no " + type.getSimpleName().toLowerCase(Locale.ROOT));
    }

    private static double positive(@Nullable Object value, String what) {
        if (value instanceof Number number && number.doubleValue() > 1e-30 && number.doubleValue() < 1e30) {
            return number.doubleValue();
        }
        throw new InvalidInputException(what + " is " + value + ", not a positive number");
    }

    private static int count(@Nullable Object value, String what) {
        double number = positive(value, what);
        if (number != (int) number) {
            throw new InvalidInputException(what + " is " + value + ", not a whole number");
        }
        return (int) number;
    }
}
