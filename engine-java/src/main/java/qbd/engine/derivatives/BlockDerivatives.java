package qbd.engine.derivatives;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import qbd.Level;
import qbd.Matrix;
import qbd.engine.levels.Levels;
import qbd.internal.CsrMatrix;
import qbd.internal.Perturbation;

/** The derivatives of the blocks in a window, by parameter. */
final class BlockDerivatives {
    /** The parameters that have no derivative, or lead to states that the model lacks. */
    final BitSet unknown = new BitSet();

    private final Window window;
    private final Map<Integer, List<RateDerivative>> derivatives = new TreeMap<>();

    private record RateDerivative(int from, int to, double value) {}

    /** Of the transitions out of the groups from one index in the window up to another. */
    BlockDerivatives(Window window, Perturbation perturbation, int fromGroup, int toGroup) {
        this.window = window;
        for (int state = window.first(fromGroup); state < window.first(toGroup); state++) {
            int from = state;
            long level = window.level(state);
            perturbation.from(level, window.phase(state), (parameter, derivative, _, target, phase) -> {
                if (phase < 0
                        || Double.isNaN(derivative)
                        || Math.abs(window.groupOf(target) - window.groupOf(level)) > 1) {
                    unknown.set(parameter);
                } else {
                    derivatives
                            .computeIfAbsent(parameter, _ -> new ArrayList<>())
                            .add(new RateDerivative(from, window.number(target, phase), derivative));
                }
            });
        }
    }

    /** Those that move any rate. */
    Set<Integer> parameters() {
        return derivatives.keySet();
    }

    /** By the group's index in the window. */
    Level level(int parameter, int group) {
        return Levels.of(
                Optional.of(group).filter(_ -> group > 0).map(_ -> block(parameter, group, group - 1)),
                block(parameter, group, group),
                Optional.of(group)
                        .filter(_ -> group + 1 < window.groups())
                        .map(_ -> block(parameter, group, group + 1)));
    }

    private Matrix block(int parameter, int from, int to) {
        int row = window.first(from);
        int column = window.first(to);
        int rows = window.first(from + 1) - row;
        int columns = window.first(to + 1) - column;
        CsrMatrix.Builder block = new CsrMatrix.Builder(rows, columns);
        for (RateDerivative derivative : derivatives.getOrDefault(parameter, List.of())) {
            if (derivative.from >= row
                    && derivative.from < row + rows
                    && derivative.to >= column
                    && derivative.to < column + columns) {
                block.add(derivative.from - row, derivative.to - column, derivative.value);
            }
        }
        return Matrix.ofStorage(block.build());
    }
}
