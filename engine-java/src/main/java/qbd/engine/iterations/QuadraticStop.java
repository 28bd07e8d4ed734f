package qbd.engine.iterations;

/** The stopping rule of an iteration whose corrections square, until they reach its rounding error and stay there. */
final class QuadraticStop {
    private static final double ROUNDING_AT_MOST = 1e-7;
    private static final double QUADRATIC_BELOW = 1e-5;

    private double last = Double.NaN;

    /** The size that the next correction is expected to have. */
    double after(double correction) {
        double ratio = correction / last;
        last = correction;
        if (ratio >= 0.9 && correction < ROUNDING_AT_MOST) {
            return 0;
        }
        return ratio < 1 && correction < QUADRATIC_BELOW ? correction * ratio * ratio : correction;
    }
}
