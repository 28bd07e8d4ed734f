package qbd.modeling.description;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import qbd.InvalidInputException;
import qbd.LevelDependentQbd;
import qbd.Matrix;
import qbd.Model;
import qbd.SparseChain;
import qbd.internal.Indexed;
import qbd.internal.StateTable;
import qbd.modeling.blocks.LevelBlocks;
import qbd.modeling.blocks.Phases;
import qbd.modeling.matrices.MatrixFiles;
import qbd.modeling.text.Source;

/** A model as a sparse chain on its source's variables, and what can be asked of one. */
public final class SparseForm {
    private SparseForm() {}

    public static Description of(Description source) {
        Model model = source.model();
        return model instanceof SparseChain
                ? source
                : new Description(
                        source.phases().chain().orElseGet(() -> onLevelAndPhase(model)),
                        "",
                        source.scope(),
                        source.measures(),
                        Phases.PLAIN,
                        false,
                        source.queue(),
                        source.origin());
    }

    /** The transitions of a level are wanted for one phase after another, so the last level's are kept. */
    private static SparseChain onLevelAndPhase(Model model) {
        AtomicReference<Map.Entry<Integer, NavigableMap<Integer, Matrix>>> last =
                new AtomicReference<>(Map.entry(-1, new TreeMap<>()));
        SparseChain.Moves transitions = (state, sink) -> Objects.requireNonNull(last.updateAndGet(kept ->
                        kept.getKey() == state[0] ? kept : Map.entry(state[0], LevelBlocks.at(model, state[0]))))
                .getValue()
                .forEach((jump, block) -> block.storage()
                        .row(state[1] - 1, (to, rate) -> sink.to(Math.max(0, rate), state[0] + jump, to + 1)));
        int[] start = {0, 1};
        long boundary = model instanceof LevelDependentQbd ? 0 : LevelBlocks.firstRepeating(model);
        SparseChain chain = model.lastLevel().isPresent()
                ? SparseChain.finite(start, transitions)
                : SparseChain.infinite(start, transitions);
        return (model.isDiscrete() ? chain.inDiscreteTime() : chain)
                .withLevel(0)
                .withThreshold(0, boundary);
    }

    /** A table with a column for each variable, and then one of probabilities. */
    public static Matrix table(Description source, Path file) {
        List<String> names = source.scope().variables();
        Matrix saved = MatrixFiles.read(file, "", "states");
        if (saved.columns() != names.size() + 1) {
            throw new InvalidInputException(
                    file + ": expected the columns " + String.join(", ", names) + " and probability, but it has "
                            + saved.columns() + "; save a solution with --phases --format csv");
        }
        return saved;
    }

    /** Reads such as "x=0,y=2:1/8". A variable that is not named is as at the start. */
    public static Description withKnown(Description given, String text) {
        Description sparse = of(given);
        SparseChain chain = (SparseChain) sparse.model();
        Source source = new Source("--known", text);
        String[] halves = text.split(":", 2);
        if (halves.length < 2) {
            throw source.fault("expected a state and its probability, such as x=0,y=0:0.25");
        }
        double[] state = sparse.scope().state(halves[0], Indexed.doubles(chain.start()), source);
        return sparse.withModel(
                chain.withKnownProbability(Indexed.ints(state), sparse.scope().number(halves[1], source)));
    }

    /** From a table with a column for each variable, and then one of probabilities. */
    public static Description withEstimate(Description given, Path file) {
        Description sparse = of(given);
        List<String> names = sparse.scope().variables();
        Matrix saved = table(sparse, file);
        StateTable states = new StateTable(names.size());
        double[] probabilities = new double[saved.rows()];
        for (int i = 0; i < saved.rows(); i++) {
            int row = i;
            if (saved.get(row, names.size()) < 0
                    || IntStream.range(0, names.size()).anyMatch(j -> saved.get(row, j) != (int) saved.get(row, j))) {
                throw new InvalidInputException(
                        file + ": row " + (row + 1) + " is not a state in whole numbers and its probability");
            }
            probabilities[states.add(Indexed.ints(names.size(), j -> (int) saved.get(row, j)))] +=
                    saved.get(row, names.size());
        }
        return sparse.withModel(((SparseChain) sparse.model())
                        .withEstimate(state -> states.find(state) < 0 ? 0 : probabilities[states.find(state)]))
                .from(Stream.concat(sparse.files().stream(), Stream.of(file)).toArray(Path[]::new));
    }
}
