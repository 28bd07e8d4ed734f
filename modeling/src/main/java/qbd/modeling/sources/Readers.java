package qbd.modeling.sources;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import qbd.InvalidInputException;
import qbd.Matrix;
import qbd.modeling.commands.PrismReader;
import qbd.modeling.commands.QbdReader;
import qbd.modeling.description.Description;
import qbd.modeling.description.Origin;
import qbd.modeling.description.Perturbing;
import qbd.modeling.description.PlainChain;
import qbd.modeling.explicit.ExplicitReader;
import qbd.modeling.expressions.Scope;
import qbd.modeling.json.JsonModel;
import qbd.modeling.matrices.MatrixFiles;
import qbd.modeling.matrices.TableNotes;
import qbd.modeling.octave.OctaveReader;
import qbd.modeling.text.Source;
import qbd.modeling.text.TextFiles;

/** Picks the reader of a file by its name. */
public final class Readers {
    private Readers() {}

    /** A text stands in for the file's content. Such a model reads no file and starts no process. */
    public static Description model(Path file, Optional<String> text, Scope scope) {
        Optional<Source> given = source(file, text);
        Path[] files = text.isPresent() ? new Path[0] : new Path[] {file};
        return switch (language(file, text)) {
            case "qbd" ->
                new QbdReader(given.orElseGet(() -> TextFiles.source(file)), scope)
                        .read()
                        .from(files);
            case "sm" ->
                new PrismReader(given.orElseGet(() -> TextFiles.source(file)), scope)
                        .read()
                        .from(files);
            case "m" -> OctaveReader.read(file, scope);
            case "tra" -> ExplicitReader.read(file, given, scope);
            default -> isMatrix(file, given) ? matrix(file, given, scope) : JsonModel.read(file, given, scope);
        };
    }

    /** A text file that starts with a brace is JSON, whatever its name. */
    private static boolean isMatrix(Path file, Optional<Source> given) {
        String extension = TextFiles.extension(file);
        if (extension.matches("(npy|npz|mat)(#.*)?|mtx")) {
            return true;
        }
        if (!extension.matches("csv|tsv|txt|dat") || (given.isEmpty() && !Files.isRegularFile(file))) {
            return false;
        }
        return file.toFile().length() > 100_000_000
                || !given.map(Source::text)
                        .orElseGet(() -> TextFiles.decode(TextFiles.bytes(file, 100_000_000)))
                        .stripLeading()
                        .startsWith("{");
    }

    private static Description matrix(Path named, Optional<Source> given, Scope scope) {
        String[] parts = named.toString().split("(?<=\\.(npz|mat))#", 2);
        Path file = Path.of(parts[0]);
        TableNotes notes = new TableNotes();
        Source source = given.orElse(new Source(file.toString(), ""));
        Matrix matrix = given.map(text -> MatrixFiles.read(text, notes))
                .orElseGet(() -> MatrixFiles.read(file, parts.length > 1 ? parts[1] : "", "", notes));
        scope.close(source);
        try {
            return PlainChain.of(
                    matrix,
                    "",
                    notes.names(),
                    source,
                    scope,
                    Origin.NONE
                            .from(given.isPresent() ? List.of() : List.of(file))
                            .assuming(notes.assumptions()));
        } catch (InvalidInputException e) {
            throw new InvalidInputException(notes.explain(String.valueOf(e.getMessage())));
        }
    }

    /** The same for a perturbation, whose rates may be negative. */
    public static Perturbing perturbation(Path file, Optional<String> text, Scope scope) {
        Optional<Source> given = source(file, text);
        Function<Perturbing, Perturbing> fromFile = read -> new Perturbing(
                read.variables(), read.changes(), read.origin().from(text.isPresent() ? List.of() : List.of(file)));
        return switch (language(file, text)) {
            case "qbd" ->
                fromFile.apply(new QbdReader(given.orElseGet(() -> TextFiles.source(file)), scope).readSigned());
            case "sm" ->
                fromFile.apply(new PrismReader(given.orElseGet(() -> TextFiles.source(file)), scope).readSigned());
            case "m" -> OctaveReader.readSigned(file, scope);
            default -> JsonModel.readSigned(file, given, scope);
        };
    }

    private static Optional<Source> source(Path file, Optional<String> text) {
        return text.map(
                content -> new Source(file.toString(), TextFiles.decode(content.getBytes(StandardCharsets.UTF_8))));
    }

    private static String language(Path file, Optional<String> text) {
        String extension = TextFiles.extension(file);
        if (extension.equals("m") && text.isPresent()) {
            throw new InvalidInputException(
                    file + ": an Octave function is a program, so it runs only from a file that you name");
        }
        return extension.matches("prism|pm|nm") ? "sm" : extension;
    }
}
