package qbd.bench;

import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import qbd.Matrices;
import qbd.Qbd;
import qbd.Solver;

/** Whole solves of dense blocks by the default method. */
public class SolveBenchmark extends Timed {
    @Param({"16", "64", "256", "1024"})
    public int n;

    private Qbd model = Families.dense(2);
    private Solver solver = Solver.best();

    @Setup
    public void prepare() {
        model = Families.dense(n);
        solver = Solver.best().with(options());
    }

    @Benchmark
    public Matrices rateMatrix() {
        return solver.matrices(model, Matrices.Kind.R);
    }

    @Benchmark
    public double meanLevel() {
        return solver.stationary(model).meanLevel();
    }
}
