package qbd.engine.sparse;

/** One step of a linear iteration on some {@link Equations}. */
interface Preconditioner {
    /** Brings x nearer to the solution for b. */
    void improve(double[] b, double[] x);
}
