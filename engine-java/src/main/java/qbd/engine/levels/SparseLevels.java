package qbd.engine.levels;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntBinaryOperator;
import java.util.function.LongFunction;
import java.util.stream.LongStream;
import qbd.Level;
import qbd.Matrix;
import qbd.internal.CsrMatrix;
import qbd.internal.Interruption;

/**
 * Some levels as one sparse matrix of rates, with their states numbered in order. Moves to other levels are left out.
 *
 * @param offsets where each level starts, and at the end the number of states
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record SparseLevels(int[] offsets, CsrMatrix rates) {
    /** The last level gives only its transitions down, since the caller knows better what happens on it. */
    public static SparseLevels of(LongFunction<Level> levels, int last) {
        int[] offsets = new int[last + 2];
        List<Level> listed = LongStream.rangeClosed(0, last).mapToObj(levels).toList();
        for (int k = 0; k <= last; k++) {
            offsets[k + 1] = Math.addExact(
                    offsets[k], listed.get(k).local().orElseThrow().rows());
        }
        CsrMatrix.Builder rates = new CsrMatrix.Builder(offsets[last + 1], offsets[last + 1]);
        for (int k = 0; k <= last; k++) {
            Interruption.check();
            for (Map.Entry<Integer, Matrix> transition :
                    Levels.transitions(listed.get(k)).entrySet()) {
                int to = k + transition.getKey();
                if (to >= 0 && (k < last || to < k)) {
                    int row = offsets[k];
                    int column = offsets[to];
                    transition
                            .getValue()
                            .forEachNonzero(
                                    (i, j, rate) -> rates.add(row + i, column + j, row + i == column + j ? 0 : rate));
                }
            }
        }
        return new SparseLevels(offsets, rates.build());
    }

    /** The mean number of entries in a row of a level's blocks. */
    public static double entriesOfARow(Level level) {
        double entries = 0;
        for (Matrix block : Levels.transitions(level).values()) {
            entries += block.storage().terms() / block.rows();
        }
        return entries;
    }

    public int levels() {
        return offsets.length - 1;
    }

    /** The first state of the last level. */
    public int lastStart() {
        return offsets[levels() - 1];
    }

    /** A number for each state, from its level and its phase. */
    public int[] coordinate(IntBinaryOperator ofLevelAndPhase) {
        int[] values = new int[offsets[levels()]];
        for (int k = 0; k < levels(); k++) {
            for (int state = offsets[k]; state < offsets[k + 1]; state++) {
                values[state] = ofLevelAndPhase.applyAsInt(k, state - offsets[k]);
            }
        }
        return values;
    }

    public double[] level(double[] states, int level) {
        return Arrays.copyOfRange(states, offsets[level], offsets[level + 1]);
    }
}
