package qbd.engine.distribution;

import java.util.List;
import qbd.Matrix;
import qbd.engine.phases.Jump;
import qbd.linalg.kernels.Runner;
import qbd.linalg.kernels.Vectors;

/**
 * A {@link Recurrence} held as two dense matrices.
 *
 * @param toMass one more than each row sum of {@code sum}
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record MatrixRecurrence(Matrix matrix, Matrix sum, double[] toMass, List<Jump> jumps, Runner runner)
        implements Recurrence {
    public MatrixRecurrence(Matrix matrix, Matrix sum, List<Jump> jumps, Runner runner) {
        this(matrix, sum, Vectors.plus(Vectors.rowSums(sum), 1, Vectors.ones(sum.rows())), jumps, runner);
    }

    @Override
    public int phases() {
        return matrix.rows();
    }

    @Override
    public double[] next(double[] x) {
        return Vectors.times(x, matrix);
    }

    @Override
    public double[] beyond(double[] x) {
        return Vectors.times(x, sum);
    }

    @Override
    public long mostSteps() {
        return Math.clamp(phases() / 16, 1, 16);
    }
}
