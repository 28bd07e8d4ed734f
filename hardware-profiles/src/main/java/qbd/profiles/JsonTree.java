package qbd.profiles;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.jr.ob.JSON;
import java.io.IOException;
import java.lang.reflect.RecordComponent;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import qbd.InvalidInputException;
import qbd.internal.OutputFile;

/** A part of a profile's or a benchmark's file, whose faults are told in words. */
record JsonTree(@Nullable Object value) {
    private static final long MAX_BYTES = 1 << 22;

    static Map<String, Object> ordered(Object... keysAndValues) {
        Map<String, Object> map = new LinkedHashMap<>();
        for (int i = 0; i < keysAndValues.length; i += 2) {
            map.put((String) keysAndValues[i], keysAndValues[i + 1]);
        }
        return map;
    }

    /** The components of a public record are part of the interface, so their names serve as keys. */
    static Map<String, Object> of(Record record) {
        Map<String, Object> map = new LinkedHashMap<>();
        for (RecordComponent component : record.getClass().getRecordComponents()) {
            try {
                Object value = component.getAccessor().invoke(record);
                map.put(component.getName(), value instanceof Number ? value : String.valueOf(value));
            } catch (ReflectiveOperationException e) {
                throw new LinkageError(component + " cannot be read", e);
            }
        }
        return map;
    }

    static String write(Map<String, Object> tree) {
        OutputFile.Page page =
                out -> out.write(JSON.std.with(JSON.Feature.PRETTY_PRINT_OUTPUT).asString(tree) + "\n");
        return page.asText();
    }

    /** Reads a file, or says what is wrong with it. */
    static <T> T read(Path file, String what, Function<JsonTree, T> reader) {
        String why;
        try {
            if (!Files.isRegularFile(file) || Files.size(file) > MAX_BYTES) {
                throw new InvalidInputException(
                        Files.exists(file) ? "it is not a file of up to 4 MB" : "there is no such file");
            }
            return reader.apply(new JsonTree(
                    JSON.std.with(JSON.Feature.FAIL_ON_DUPLICATE_MAP_KEYS).anyFrom(Files.readAllBytes(file))));
        } catch (JsonProcessingException e) {
            why = "its JSON is damaged"
                    + (e.getLocation() == null
                            ? ""
                            : " at line " + e.getLocation().getLineNr());
        } catch (AccessDeniedException _) {
            why = "permission is denied";
        } catch (IOException | InvalidInputException e) {
            why = String.valueOf(e.getMessage());
        }
        throw new InvalidInputException("cannot use the " + what + " " + file + ": " + why);
    }

    boolean hasFormat(String format) {
        return value instanceof Map<?, ?> map && format.equals(map.get("format"));
    }

    int version(int newest) {
        int version = count("version");
        if (version > newest) {
            throw new InvalidInputException("its format is version " + version + ", which needs a newer qbd");
        }
        return version;
    }

    boolean has(String key) {
        return value instanceof Map<?, ?> map && map.containsKey(key);
    }

    private <T> T field(String key, Class<T> type) {
        if (value instanceof Map<?, ?> map && type.isInstance(map.get(key))) {
            return type.cast(Objects.requireNonNull(map.get(key)));
        }
        throw new InvalidInputException(
                key + " is missing, or is no " + type.getSimpleName().toLowerCase(Locale.ROOT));
    }

    JsonTree object(String key) {
        return new JsonTree(field(key, Map.class));
    }

    List<JsonTree> list(String key) {
        List<?> items = field(key, List.class);
        return items.stream().map(JsonTree::new).toList();
    }

    String text(String key) {
        return field(key, String.class);
    }

    double positive(String key) {
        return positive(field(key, Number.class), key);
    }

    double notNegative(String key) {
        return field(key, Number.class).doubleValue() == 0 ? 0 : positive(key);
    }

    int count(String key) {
        return count(field(key, Number.class), key);
    }

    static double positive(@Nullable Object value, String what) {
        if (value instanceof Number number && number.doubleValue() > 1e-30 && number.doubleValue() < 1e30) {
            return number.doubleValue();
        }
        throw new InvalidInputException(what + " is " + value + ", not a positive number");
    }

    static int count(@Nullable Object value, String what) {
        double number = positive(value, what);
        if (number != (int) number) {
            throw new InvalidInputException(what + " is " + value + ", not a whole number");
        }
        return (int) number;
    }
}
