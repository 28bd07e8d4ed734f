package qbd.engine.sparse;

import java.util.Optional;
import java.util.OptionalInt;
import qbd.Method;
import qbd.NotSolvedException;
import qbd.internal.Interruption;
import qbd.internal.Solved;
import qbd.internal.Text;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/** The iterative ways to a finite generator's stationary distribution. Each ends with a bound on its error. */
final class Iterations {
    private static final double TOLERANCE = 1e-10;
    private static final int FIRST_SWEEPS = 20;
    private static final int STEPS_A_CHECK = 10;

    /** Unless told otherwise, a relaxation gives up after these multiply-adds: a minute or so. */
    private static final double MAX_WORK = 4e10;

    private final Workspace work;
    private final Method method;

    /** Over all generators so far. */
    private int steps;

    private double done;

    Iterations(Workspace work, Method method) {
        this.work = work;
        this.method = method;
    }

    Solved<double[]> solve(Generator generator, Optional<double[]> estimate, int likely, double spread) {
        // A mean weighs the errors, so they are held well below the tolerance.
        double goal = work.options().tolerance().orElse(TOLERANCE) / Math.max(100, 2 * spread);
        double[] x = estimate.map(double[]::clone).orElse(new double[generator.size()]);
        x[likely] = Math.max(x[likely], Double.MIN_NORMAL);
        if (x.length == 1) {
            return FiniteMethods.solved(Vectors.ones(1), method, steps, 0, 0);
        }
        double[] smoothed = sweep(generator, x, likely, FIRST_SWEEPS);
        int held = Vectors.indexOfMax(smoothed);
        ErrorBound bound = new ErrorBound(work, generator, held, method);
        work.lap("check");
        double[] pi =
                switch (method) {
                    case STEWART -> relax(new Stewart(work, generator, Vectors.normalised(x)), bound, goal);
                    case BRANDWAJN -> relax(new Brandwajn(generator, Vectors.normalised(x)), bound, goal);
                    default -> bicgstab(generator, smoothed, held, bound, goal);
                };
        work.lap("iteration");
        Solved<double[]> solved = FiniteMethods.solved(pi, method, steps, generator.residual(pi, false), bound.of(pi));
        work.lap("check");
        return solved;
    }

    private double[] bicgstab(Generator generator, double[] start, int held, ErrorBound bound, double goal) {
        double[] y = Vectors.scaled(start, 1 / start[held]);
        y[held] = 0;
        double[] b = new double[y.length];
        for (int k = generator.out().firstOf(held); k < generator.out().endOf(held); k++) {
            b[generator.out().target(k)] += generator.out().rate(k);
        }
        Bicgstab solver = new Bicgstab(
                work,
                generator.in(),
                generator.exits(),
                held,
                work.options().maxIterations().orElse(Bicgstab.MAX_STEPS));
        work.usage().hold(88L * y.length, 0);
        solver.solve(b, y, bound::ofResidual, Math.max(2 * bound.floor(start), goal) / start[held]);
        steps += solver.steps();
        y[held] = 1;
        Vectors.clip(y);
        return sweep(generator, y, held, 2);
    }

    private double[] relax(Relaxation relaxation, ErrorBound bound, double goal) {
        work.usage().hold((long) relaxation.bytes(), 0);
        String name = method.toString();
        OptionalInt limit = work.options().maxIterations();
        while (true) {
            double[] pi = relaxation.estimate();
            double error = bound.of(pi);
            if (Vectors.sum(pi) > 0.5 && error <= Math.max(goal, 40 * bound.floor(pi))) {
                return pi;
            }
            if (limit.isPresent() ? steps >= limit.getAsInt() : done > MAX_WORK) {
                throw new NotSolvedException(name + " did not converge in " + steps + " iterations: on "
                        + pi.length + " states its error may still be " + Text.number(error, 2)
                        + ". Allow more iterations, or try the default method");
            }
            for (int k = 0; k < STEPS_A_CHECK; k++) {
                relaxation.step();
                work.step(name, ++steps, 0);
            }
            done += STEPS_A_CHECK * (relaxation.work() + 1000);
        }
    }

    /** Gauss–Seidel, up and down. It keeps every probability positive. The first round leaves one state as it is. */
    private static double[] sweep(Generator generator, double[] start, int source, int rounds) {
        int n = generator.size();
        double[] x = Vectors.normalised(start);
        for (int round = 0; round < rounds; round++) {
            Interruption.check();
            for (int k = 0; k < 2 * n; k++) {
                int i = k < n ? k : 2 * n - 1 - k;
                x[i] = i == source && round == 0
                        ? x[i]
                        : generator.in().times(i, x) / generator.exits()[i];
            }
            Vectors.scale(x, 1 / Vectors.sum(x));
        }
        return x;
    }
}
