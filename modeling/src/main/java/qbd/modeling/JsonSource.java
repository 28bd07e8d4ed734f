package qbd.modeling;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import qbd.InvalidInputException;
import qbd.Matrix;
import qbd.spi.Memory;

/** The tokens of a JSON file, read as a stream so that large blocks cost no more than their entries. */
final class JsonSource {
    private static final JsonFactory FACTORY = JsonFactory.builder()
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .enable(
                    JsonReadFeature.ALLOW_JAVA_COMMENTS,
                    JsonReadFeature.ALLOW_YAML_COMMENTS,
                    JsonReadFeature.ALLOW_TRAILING_COMMA,
                    JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS,
                    JsonReadFeature.ALLOW_LEADING_DECIMAL_POINT_FOR_NUMBERS,
                    JsonReadFeature.ALLOW_TRAILING_DECIMAL_POINT_FOR_NUMBERS)
            .build();

    private final Path file;
    private final JsonParser parser;
    private final Map<Path, Matrix> matrixFiles = new LinkedHashMap<>();

    /** Work that reads from the file. */
    interface Reading<T> {
        T run() throws IOException;
    }

    /** What to do with each member of an object or list, whose value is the current token. */
    interface Member<K> {
        void read(K key) throws IOException;
    }

    JsonSource(Path file) {
        this.file = file;
        try {
            parser = FACTORY.createParser(Files.newInputStream(file));
        } catch (IOException e) {
            throw Faults.unreadable(file, e);
        }
    }

    /** Reads the one value that the file must hold. */
    <T> T parse(Reading<T> reading) {
        try (parser) {
            if (parser.nextToken() == null) {
                throw new InvalidInputException(file + ": the file is empty; expected a JSON model");
            }
            T value = reading.run();
            if (parser.nextToken() != null) {
                throw fault("there is more text after the model's closing brace");
            }
            return value;
        } catch (JsonProcessingException e) {
            String why = e.getOriginalMessage()
                    .replaceAll("\\[Source: .*?; line: (\\d+), column: (\\d+)]", "line $1, column $2")
                    .replaceAll(": enable `.*", "");
            throw at(e.getLocation() == null ? parser.currentLocation() : e.getLocation(), "broken JSON: " + why);
        } catch (IOException e) {
            throw Faults.unreadable(file, e);
        }
    }

    List<Path> files() {
        return Stream.concat(Stream.of(file), matrixFiles.keySet().stream()).toList();
    }

    /** A fault at the current token. */
    InvalidInputException fault(String message) {
        return at(parser.currentTokenLocation(), message);
    }

    /** A fault of the model as a whole. */
    InvalidInputException faultOfFile(String message) {
        return new InvalidInputException(file + ": " + message);
    }

    private InvalidInputException at(JsonLocation place, String message) {
        return new InvalidInputException(file + ":" + place.getLineNr() + ":" + place.getColumnNr() + ": " + message);
    }

    /** @param keys those that are allowed, or none to allow any */
    void object(String name, List<String> keys, Member<String> member) throws IOException {
        expect(JsonToken.START_OBJECT, name + " must be an object, in braces");
        while (parser.nextToken() != JsonToken.END_OBJECT) {
            String key = parser.currentName();
            if (!keys.isEmpty() && !keys.contains(key)) {
                throw fault("unknown key \"" + key + "\" in " + name + "; " + Faults.suggestion(key, keys));
            }
            parser.nextToken();
            member.read(key);
        }
    }

    void list(String name, Member<Integer> member) throws IOException {
        expect(JsonToken.START_ARRAY, name + " must be a list, in square brackets");
        for (int index = 0; parser.nextToken() != JsonToken.END_ARRAY; index++) {
            member.read(index);
        }
    }

    String choice(String name, List<String> choices) throws IOException {
        String text = parser.getText().strip().toLowerCase(Locale.ROOT);
        if (parser.currentToken() != JsonToken.VALUE_STRING || !choices.contains(text)) {
            throw fault(name + " cannot be \"" + parser.getText() + "\"; " + Faults.suggestion(text, choices));
        }
        return text;
    }

    long wholeNumber(String name) throws IOException {
        if (!parser.currentToken().isNumeric() || Math.rint(parser.getDoubleValue()) != parser.getDoubleValue()) {
            throw fault(name + " must be a whole number, without quotes, not " + parser.getText());
        }
        return (long) parser.getDoubleValue();
    }

    /** A list of rows, the path of a matrix file, or one number for a block of one entry. */
    Matrix matrix(String name) throws IOException {
        if (parser.currentToken() == JsonToken.VALUE_STRING) {
            return matrixFile(name, parser.getText());
        }
        if (parser.currentToken().isNumeric()) {
            return Matrix.diagonal(parser.getDoubleValue());
        }
        expect(JsonToken.START_ARRAY, name + " must be a list of rows, or the path of a matrix file");
        List<double[]> rows = new ArrayList<>();
        list(name, index -> {
            double[] row = row(name + ", row " + (index + 1), rows.isEmpty() ? 8 : rows.getFirst().length);
            if (index > 0 && row.length != rows.getFirst().length) {
                throw fault(name + ", row " + (index + 1) + " has " + row.length + " entries, but row 1 has "
                        + rows.getFirst().length);
            }
            if (index % 256 == 0) {
                Memory.requireHeap(8.0 * 256 * row.length, name);
            }
            rows.add(row);
        });
        if (rows.isEmpty() || rows.getFirst().length == 0) {
            throw fault(name + " has no entries");
        }
        return Matrix.of(rows.toArray(double[][]::new));
    }

    private double[] row(String name, int expected) throws IOException {
        expect(
                JsonToken.START_ARRAY,
                name + " must be a list: write one row as [[1, 2]], and one column as [[1], [2]]");
        double[] row = new double[expected + 1];
        int count = 0;
        while (parser.nextToken() != JsonToken.END_ARRAY) {
            if (!parser.currentToken().isNumeric()) {
                throw fault(name + ", column " + (count + 1) + " must be a number, without quotes, not "
                        + parser.getText());
            }
            row = count < row.length ? row : Arrays.copyOf(row, 2 * count);
            row[count++] = parser.getDoubleValue();
        }
        return Arrays.copyOf(row, count);
    }

    /** A file that several blocks name is read and stored once. */
    private Matrix matrixFile(String name, String path) {
        try {
            return matrixFiles.computeIfAbsent(file.resolveSibling(path).normalize(), Npy::read);
        } catch (InvalidInputException | InvalidPathException e) {
            throw fault(name + ": " + e.getMessage());
        }
    }

    private void expect(JsonToken token, String message) {
        if (parser.currentToken() != token) {
            throw fault(message);
        }
    }
}
