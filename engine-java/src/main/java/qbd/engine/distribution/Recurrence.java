package qbd.engine.distribution;

import qbd.Matrix;
import qbd.engine.kernels.Runner;

/** The nonnegative matrix R that takes each repeating level to the next, in whatever form it is held. */
public interface Recurrence {
    /** x·R. */
    double[] next(double[] x);

    /** x·(R + R² + …). */
    double[] beyond(double[] x);

    /** R itself. */
    Matrix matrix();

    /** R + R² + … itself. */
    Matrix sum();

    /** The logarithm of an eigenvalue λ of R, given its left vector and λ / (1 − λ), to more digits than R holds. */
    double refinedLogRate(double[] mode, double odds);

    /** Where products are taken. */
    Runner runner();
}
