package qbd.modeling;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.Stream;
import qbd.InvalidInputException;
import qbd.LevelDependentQbd;
import qbd.Matrix;
import qbd.Method;
import qbd.Model;
import qbd.Options;
import qbd.SparseChain;
import qbd.internal.CsrMatrix;
import qbd.internal.Engines;
import qbd.internal.Entrywise;
import qbd.internal.Exploration;
import qbd.internal.OutputFile;
import qbd.modeling.description.Description;
import qbd.modeling.description.SparseForm;
import qbd.modeling.explicit.ExplicitWriter;
import qbd.modeling.matrices.MatrixFolder;
import qbd.modeling.matrices.MatrixFormat;
import qbd.modeling.matrices.MatrixMarket;
import qbd.modeling.text.Fields;

/** Writes a model as matrix files. */
public final class Export {
    /** An .npy file of more phases has over 3 GB. */
    private static final int LARGEST_DENSE = 20_000;

    private Export() {}

    /**
     * Writes the blocks, and a {@code model.json} that names them. A sparse chain gets a {@code generator.mtx} and a
     * {@code states.csv} instead. Each file appears whole or not at all.
     *
     * @param format npy, npz, mat, mtx, csv or txt; tra for PRISM's explicit files of any model; or empty for npy, and for mtx where the blocks are huge
     * @param lastLevel where to cut off a model that has no end and does not repeat, and else empty
     * @return the files
     * @throws InvalidInputException if the format or the last level does not suit the model, or a file cannot be written
     * @throws qbd.NotSolvedException if the model is too large
     */
    public static List<Path> write(ModelSource source, Path folder, String format, OptionalLong lastLevel) {
        boolean explicit = format.equals("tra");
        Description description = explicit ? SparseForm.of(source.description()) : source.description();
        Model model = description.model();
        boolean needsCut = model instanceof SparseChain chain
                ? !chain.isFinite()
                : model instanceof LevelDependentQbd && model.lastLevel().isEmpty();
        if (needsCut != lastLevel.isPresent() || lastLevel.orElse(0) < 0) {
            throw new InvalidInputException(
                    needsCut
                            ? "this model has no end" + (explicit ? "" : " and does not repeat")
                                    + "; give its last level, from 0, with --levels"
                            : "this model is exported whole, so leave out --levels");
        }
        if (model instanceof SparseChain chain) {
            if (!format.matches("(mtx|tra)?")) {
                throw new InvalidInputException("a sparse chain has no blocks; it is written as mtx or tra");
            }
            Exploration found = new Exploration(chain, Options.defaults());
            found.explore(state -> found.level(state) <= lastLevel.orElse(Long.MAX_VALUE));
            return explicit ? new ExplicitWriter(description, found).write(folder) : sparse(found, source, folder);
        }
        String usual = Engines.blockSize(model, Method.AUTO) > LARGEST_DENSE ? "mtx" : "npy";
        MatrixFormat kind = MatrixFormat.of(Path.of("blocks." + (format.isEmpty() ? usual : format)))
                .orElseThrow(() ->
                        new InvalidInputException(format + " is not one of npy, npz, mat, mtx, csv, txt and tra"));
        ExportedBlocks blocks = new ExportedBlocks(model, needsCut ? lastLevel : model.lastLevel());
        MatrixFolder files = new MatrixFolder(folder, kind, "blocks");
        Fields json = blocks.asJson(files::reference);
        OutputFile index = OutputFile.checked(folder.resolve("model.json"), source.files());
        files.writer(blocks.names(), source.files()).accept(blocks::named);
        index.print(json::writeJson);
        return Stream.concat(
                        Stream.of(index.file()),
                        blocks.names().stream().map(files::fileOf).distinct())
                .toList();
    }

    private static List<Path> sparse(Exploration found, ModelSource source, Path folder) {
        OutputFile generator = OutputFile.checked(folder.resolve("generator.mtx"), source.files());
        OutputFile table = OutputFile.checked(folder.resolve("states.csv"), source.files());
        int[] states = found.explored().stream().toArray();
        CsrMatrix rates = CsrMatrix.among(found, found.states().size(), states, new double[states.length]);
        Matrix all = Entrywise.withDiagonal(
                Matrix.ofStorage(rates),
                Arrays.stream(rates.rowSums()).map(exit -> -exit).toArray());
        generator.write(out -> MatrixMarket.write(states.length, states.length, all::forEachNonzero, out));
        table.print(out -> {
            Fields.writeCsvRow(out, source.description().scope().variables());
            for (int state : states) {
                Fields.writeCsvRow(
                        out, Arrays.stream(found.states().get(state)).boxed().toList());
            }
        });
        return List.of(generator.file(), table.file());
    }
}
