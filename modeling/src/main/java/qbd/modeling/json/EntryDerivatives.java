package qbd.modeling.json;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import qbd.Matrix;
import qbd.internal.CsrMatrix;
import qbd.modeling.changes.SignedBlocks;
import qbd.modeling.expressions.Expression;

/** The derivatives of the blocks of a JSON model, from those of the entries that are expressions. */
final class EntryDerivatives {
    private final IdentityHashMap<Matrix, Function<String, Matrix>> byBlock = new IdentityHashMap<>();
    private final Set<String> used = new HashSet<>();
    private final Set<String> withoutDerivative = new HashSet<>();
    private List<Entry> pending = new ArrayList<>();

    private record Entry(int row, int column, Map<String, Double> derivatives) {}

    /** An entry of the block that is being read. */
    double entry(int row, int column, Expression value) {
        if (!value.derivatives().isEmpty()) {
            pending.add(new Entry(row, column, value.derivatives()));
            value.derivatives()
                    .forEach((constant, derivative) ->
                            (Double.isFinite(derivative) ? used : withoutDerivative).add(constant));
        }
        return value.constant();
    }

    Matrix finish(Matrix block) {
        List<Entry> own = pending;
        pending = new ArrayList<>();
        return made(block, constant -> {
            CsrMatrix.Builder entries = new CsrMatrix.Builder(block.rows(), block.columns());
            own.forEach(entry ->
                    entries.add(entry.row(), entry.column(), entry.derivatives().getOrDefault(constant, 0.0)));
            return Matrix.ofStorage(entries.build());
        });
    }

    private Matrix made(Matrix block, Function<String, Matrix> derivative) {
        byBlock.put(block, derivative);
        return block;
    }

    Matrix sum(Matrix a, Matrix b) {
        return made(a.plus(b), constant -> of(a, constant).plus(of(b, constant)));
    }

    /** Any product that is linear in each factor. */
    Matrix product(Matrix a, Matrix b, BinaryOperator<Matrix> times) {
        return made(
                times.apply(a, b), constant -> times.apply(of(a, constant), b).plus(times.apply(a, of(b, constant))));
    }

    private Matrix of(Matrix block, String constant) {
        return byBlock.getOrDefault(
                        block, _ -> Matrix.ofStorage(new CsrMatrix.Builder(block.rows(), block.columns()).build()))
                .apply(constant);
    }

    /** A number of levels or phases. */
    double count(Expression value) {
        withoutDerivative.addAll(value.derivatives().keySet());
        return value.constant();
    }

    /** @param build makes a model of the same shape from changed blocks */
    SignedBlocks by(String constant, Function<UnaryOperator<Matrix>, SignedBlocks> build) {
        return withoutDerivative.contains(constant)
                ? SignedBlocks.NO_DERIVATIVE
                : used.contains(constant) ? build.apply(block -> of(block, constant)) : SignedBlocks.NONE;
    }
}
