package qbd.modeling;

import java.nio.file.Path;
import java.util.List;
import qbd.Model;

/** A model read from a file. */
public final class ModelFile {
    private final Model model;
    private final List<Path> files;

    private ModelFile(Model model, List<Path> files) {
        this.model = model;
        this.files = files;
    }

    /**
     * Reads a JSON model, and the matrix files that it names.
     *
     * @throws InvalidInputException if a file cannot be read or is wrong; the message names the place
     * @throws NotSolvedException if the model is too large for the memory
     */
    public static ModelFile read(Path file) {
        JsonSource source = new JsonSource(file);
        Model model = source.parse(() -> new JsonModel(source).read());
        return new ModelFile(model, source.files());
    }

    /** The model. */
    public Model model() {
        return model;
    }

    /** Every file that was read for it. */
    public List<Path> files() {
        return files;
    }
}
