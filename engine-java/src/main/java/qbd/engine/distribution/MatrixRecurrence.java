package qbd.engine.distribution;

import java.util.List;
import qbd.Matrix;
import qbd.engine.kernels.Runner;
import qbd.engine.kernels.Vectors;
import qbd.engine.phases.Jump;
import qbd.engine.phases.ModeEquation;

/** A {@link Recurrence} held as two dense matrices. */
public record MatrixRecurrence(Matrix matrix, Matrix sum, List<Jump> jumps, Runner runner) implements Recurrence {
    @Override
    public double[] next(double[] x) {
        return Vectors.times(x, matrix);
    }

    @Override
    public double[] beyond(double[] x) {
        return Vectors.times(x, sum);
    }

    @Override
    public double refinedLogRate(double[] mode, double odds) {
        return runner.run(work -> new ModeEquation(work, jumps, Vectors.normalised(mode)).logRate(1 / odds));
    }
}
