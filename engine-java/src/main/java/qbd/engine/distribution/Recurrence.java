package qbd.engine.distribution;

import java.util.List;
import qbd.Matrix;
import qbd.engine.phases.Jump;
import qbd.linalg.kernels.Runner;
import qbd.linalg.kernels.Vectors;

/**
 * The nonnegative matrix R that takes the state of each repeating level to the next, in whatever form it is held. A
 * state starts with its level's phases.
 */
public interface Recurrence {
    int phases();

    /** x·R. */
    double[] next(double[] x);

    /** The same where {@link #matrix} is at hand. */
    default double[] nextByMatrix(double[] x) {
        return next(x);
    }

    /** x·(R + R² + …). */
    double[] beyond(double[] x);

    /** What each entry of a state adds to {@link #massFrom}. The caller must not change it. */
    double[] toMass();

    /** The probability of the level with this state and all above it. */
    default double massFrom(double[] x) {
        return Vectors.dot(x, toMass());
    }

    /** The most levels that are better crossed by {@link #next} than by a power of R. */
    long mostSteps();

    /** R itself. */
    Matrix matrix();

    /** R + R² + … itself. */
    Matrix sum();

    /** The transitions that it stands for. */
    List<Jump> jumps();

    /** Where products are taken. */
    Runner runner();
}
