package qbd.modeling.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import qbd.InvalidInputException;
import qbd.Matrix;
import qbd.internal.Memory;
import qbd.modeling.expressions.Expression;
import qbd.modeling.expressions.Scope;
import qbd.modeling.expressions.Syntax;
import qbd.modeling.matrices.MatrixFiles;
import qbd.modeling.matrices.MatrixFormat;
import qbd.modeling.matrices.TableNotes;
import qbd.modeling.text.Faults;
import qbd.modeling.text.Place;
import qbd.modeling.text.Source;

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

    /** A path has an extension, which no expression has. */
    private static final Pattern PATH = Pattern.compile("\\.(?![eE][-+]?\\d)[A-Za-z]\\w*+(#[^#]*+)?$");

    private final Path file;
    private final JsonParser parser;
    private final Source text;
    private final Scope scope;
    private final boolean readsFiles;
    private final EntryDerivatives derivatives = new EntryDerivatives();
    private final Map<String, Matrix> matrices = new HashMap<>();
    private final TableNotes notes = new TableNotes();
    private final Set<Path> files = new LinkedHashSet<>();

    /** Work that reads from the file. */
    interface Reading<T> {
        T run() throws IOException;
    }

    /** What to do with each member of an object or list, whose value is the current token. */
    interface Member<K> {
        void read(K key) throws IOException;
    }

    /** @param given the text, if it is not that of a file; it then may name none */
    JsonSource(Path file, Reader content, Optional<Source> given, Scope scope) {
        this.file = file;
        this.scope = scope;
        readsFiles = given.isEmpty();
        text = given.orElseGet(() -> Source.streamed(file));
        if (readsFiles) {
            files.add(file);
        }
        try {
            parser = FACTORY.createParser(content);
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
        return List.copyOf(files);
    }

    List<String> assumptions() {
        return List.copyOf(notes.assumptions());
    }

    Source text() {
        return text;
    }

    Place place() {
        return place(parser.currentTokenLocation());
    }

    private Place place(JsonLocation location) {
        return new Place(text, location.getLineNr(), location.getColumnNr());
    }

    void skip() throws IOException {
        parser.skipChildren();
    }

    /** A number, a truth value, or an expression in quotes. */
    Syntax expression(String name) throws IOException {
        if (!parser.currentToken().isScalarValue() || parser.currentToken() == JsonToken.VALUE_NULL) {
            throw fault(name + " must be a number, or an expression in quotes, not " + parser.getText());
        }
        return Syntax.of(Source.quoted(parser.getText(), place()));
    }

    EntryDerivatives derivatives() {
        return derivatives;
    }

    boolean isAtList() {
        return parser.currentToken() == JsonToken.START_ARRAY;
    }

    Expression number(String name) throws IOException {
        return parser.currentToken().isNumeric()
                ? Expression.number(parser.getDoubleValue(), place())
                : scope.bind(expression(name)).asNumber();
    }

    /** A fault at the current token. */
    InvalidInputException fault(String message) {
        return at(parser.currentTokenLocation(), message);
    }

    /** A fault of the model as a whole. */
    InvalidInputException faultOfFile(String message) {
        return new InvalidInputException(notes.explain(file + ": " + message));
    }

    private InvalidInputException at(JsonLocation place, String message) {
        return place(place).fault(message);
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
        double value = derivatives.count(scope.counting(number(name)));
        if (Math.rint(value) != value) {
            throw fault(name + " must be a whole number, not " + value);
        }
        return (long) value;
    }

    /** A list of rows, a {@link StructuredBlock}, the path of a matrix file, or one number for a block of one entry. */
    Matrix matrix(String name) throws IOException {
        if (parser.currentToken() == JsonToken.START_OBJECT) {
            return new StructuredBlock(this, name).read();
        }
        if (parser.currentToken() == JsonToken.VALUE_STRING
                && PATH.matcher(parser.getText()).find()) {
            return matrixFile(name, parser.getText());
        }
        if (parser.currentToken().isNumeric() || parser.currentToken() == JsonToken.VALUE_STRING) {
            return derivatives.finish(Matrix.diagonal(
                    parser.currentToken().isNumeric()
                            ? parser.getDoubleValue()
                            : derivatives.entry(0, 0, number(name))));
        }
        expect(JsonToken.START_ARRAY, name + " must be a list of rows, or the path of a matrix file");
        List<double[]> rows = new ArrayList<>();
        list(name, index -> {
            double[] row = row(name + ", row " + (index + 1), index, rows.isEmpty() ? 8 : rows.getFirst().length);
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
        return derivatives.finish(Matrix.of(rows.toArray(double[][]::new)));
    }

    private double[] row(String name, int index, int expected) throws IOException {
        expect(
                JsonToken.START_ARRAY,
                name + " must be a list: write one row as [[1, 2]], and one column as [[1], [2]]");
        double[] row = new double[expected + 1];
        int count = 0;
        while (parser.nextToken() != JsonToken.END_ARRAY) {
            row = count < row.length ? row : Arrays.copyOf(row, 2 * count);
            row[count] = parser.currentToken().isNumeric()
                    ? parser.getDoubleValue()
                    : derivatives.entry(index, count, number(name + ", column " + (count + 1)));
            count++;
        }
        return Arrays.copyOf(row, count);
    }

    /** A file that several blocks name is read and stored once. */
    private Matrix matrixFile(String name, String path) {
        if (!readsFiles) {
            throw fault(name + ": a model that is given as text cannot read files; write the block as a list of rows");
        }
        int mark = path.lastIndexOf('#');
        boolean named = mark > path.lastIndexOf('.');
        String usual = name.substring(name.lastIndexOf('.') + 1);
        try {
            Path matrixFile = file.resolveSibling((named ? path.substring(0, mark) : path).replace('\\', '/'))
                    .normalize();
            files.add(matrixFile);
            boolean archive = MatrixFormat.of(matrixFile)
                    .filter(format -> !format.isArchive())
                    .isEmpty();
            return matrices.computeIfAbsent(
                    path + (archive && !named ? "#" + usual : ""),
                    _ -> MatrixFiles.read(matrixFile, named ? path.substring(mark + 1) : "", usual, notes));
        } catch (InvalidInputException | InvalidPathException e) {
            // A fault with a line of its own needs no second one.
            throw e instanceof InvalidInputException fault && fault.line().isPresent()
                    ? new InvalidInputException(
                            name + ": " + e.getMessage(),
                            fault.source().orElse(""),
                            fault.line().getAsInt())
                    : fault(name + ": " + e.getMessage());
        }
    }

    private void expect(JsonToken token, String message) {
        if (parser.currentToken() != token) {
            throw fault(message);
        }
    }
}
