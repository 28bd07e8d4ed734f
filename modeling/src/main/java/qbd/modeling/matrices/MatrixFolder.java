package qbd.modeling.matrices;

import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import qbd.Matrix;
import qbd.internal.OutputFile;

/** Named matrices in a folder: a file for each, or one archive. */
public record MatrixFolder(Path folder, MatrixFormat format, String archive) {
    public Path fileOf(String name) {
        return folder.resolve((format.isArchive() ? archive : name) + "." + format);
    }

    /** How a JSON model in the folder names a matrix. */
    public String reference(String name) {
        return fileOf(name).getFileName() + (format.isArchive() ? "#" + name : "");
    }

    /** Refuses now if any could not be written, and returns what writes them. */
    public Consumer<Function<String, Matrix>> writer(Collection<String> names, List<Path> inputs) {
        Map<OutputFile, List<String>> files = new LinkedHashMap<>();
        names.stream()
                .collect(Collectors.groupingBy(this::fileOf, LinkedHashMap::new, Collectors.toList()))
                .forEach((file, inIt) -> files.put(OutputFile.checked(file, inputs), inIt));
        return matrices -> files.forEach((destination, inIt) -> {
            Map<String, Matrix> content = new LinkedHashMap<>();
            inIt.forEach(name -> content.put(name, matrices.apply(name)));
            destination.write(out -> format.write(content, out));
        });
    }
}
