package qbd.modeling.matrices;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import qbd.InvalidInputException;
import qbd.Matrix;
import qbd.modeling.text.Faults;
import qbd.modeling.text.Source;
import qbd.modeling.text.TextFiles;

/** Reads a matrix from a file of any format. The content tells which. */
public final class MatrixFiles {
    private static final long MAX_BYTES = 1_000_000_000;

    private MatrixFiles() {}

    /**
     * Reads one matrix.
     *
     * @param name which matrix of an archive, or empty
     * @param usual the name to take otherwise, if the archive has several
     */
    public static Matrix read(Path file, String name, String usual) {
        return read(file, name, usual, new TableNotes());
    }

    /** The same, with a place for what the reader of a table has to say. */
    public static Matrix read(Path file, String name, String usual, TableNotes notes) {
        String start;
        try (InputStream in = Files.newInputStream(file)) {
            start = new String(in.readNBytes(128), StandardCharsets.ISO_8859_1);
        } catch (IOException e) {
            throw Faults.unreadable(file, e);
        }
        Function<List<String>, String> choose = names -> choose(file, names, name, usual);
        if (start.startsWith("PK\u0003\u0004") || start.startsWith("PK\u0005\u0006")) {
            return Npz.read(file, choose);
        }
        if (start.startsWith("MATLAB 7.3")
                || start.contains("HDF\r\n")
                || start.startsWith("Octave-1")
                || start.startsWith("\u001f\u008b")) {
            throw new InvalidInputException(file + ": this is HDF5, gzip or Octave's binary format; save it with -v7");
        }
        if (start.startsWith("MATLAB") && start.length() == 128 && start.matches("(?s).*(IM|MI)")) {
            return MatFiles.read(file, TextFiles.bytes(file, MAX_BYTES), choose);
        }
        if (start.matches("(?s).{0,8}[#%] (Created by Octave|name: ).*")) {
            Source saved = text(file);
            if (OctaveText.resembles(saved.text())) {
                return OctaveText.read(saved, choose);
            }
        }
        if (!name.isEmpty()) {
            throw new InvalidInputException(
                    file + ": only a .npz or .mat file has named matrices, so leave out #" + name);
        }
        if (start.startsWith("\u0093NUMPY") || TextFiles.extension(file).equals("npy")) {
            return Npy.read(file);
        }
        Source source = text(file);
        if (source.text().indexOf('\0') >= 0) {
            throw source.fault("this is neither text nor a .npy, .npz or .mat file of version 5 to 7");
        }
        return TextFiles.extension(file).equals("mtx") ? MatrixMarket.read(source) : read(source, notes);
    }

    private static Source text(Path file) {
        return new Source(file.toString(), TextFiles.decode(TextFiles.bytes(file, MAX_BYTES)));
    }

    private static String choose(Path file, List<String> names, String name, String usual) {
        String wanted = !name.isEmpty() ? name : names.size() == 1 ? names.getFirst() : usual;
        if (names.contains(wanted)) {
            return wanted;
        }
        throw new InvalidInputException(file + ": "
                + (names.isEmpty()
                        ? "it holds no matrix"
                        : name.isEmpty()
                                ? "it holds " + String.join(", ", names) + "; name one, as in " + file.getFileName()
                                        + "#" + names.getFirst()
                                : "it holds no \"" + name + "\"; " + Faults.suggestion(name, names)));
    }

    /** A table that came as text. */
    public static Matrix read(Source source, TableNotes notes) {
        return source.text().stripLeading().regionMatches(true, 0, "%%MatrixMarket", 0, 14)
                ? MatrixMarket.read(source)
                : new NumberTable(source, notes).read();
    }
}
