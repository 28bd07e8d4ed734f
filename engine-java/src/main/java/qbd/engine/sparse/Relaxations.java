package qbd.engine.sparse;

import java.util.Optional;
import java.util.OptionalInt;
import qbd.Method;
import qbd.NotSolvedException;
import qbd.internal.Diagnostics;
import qbd.internal.Solved;
import qbd.internal.Text;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/** Runs Stewart's or Brandwajn's method until a bound on its error is met. */
final class Relaxations {
    private static final int STEPS_A_CHECK = 10;

    /** Unless told otherwise, a relaxation gives up after these multiply-adds: a minute or so. */
    private static final double MAX_WORK = 4e10;

    /** The times for the bound need only this relative error. */
    private static final double ROUGH = 0.05;

    /** A bound that is within this many times its own rounding can shrink no more. */
    private static final double NEAR_ROUNDING = 40;

    private final Workspace work;

    /** Over all generators so far. */
    private int steps;

    private double done;

    Relaxations(Workspace work) {
        this.work = work;
    }

    Solved<double[]> solve(Generator generator, Optional<double[]> estimate, double goal) {
        Method method = work.options().method();
        if (generator.size() == 1) {
            return FiniteMethods.solved(Vectors.ones(1), method, steps, 0, 0);
        }
        int likely = estimate.map(Vectors::indexOfMax).orElseGet(generator::likelyState);
        double[] x = estimate.map(double[]::clone).orElse(new double[generator.size()]);
        x[likely] = Math.max(x[likely], Double.MIN_NORMAL);
        double[] times = timesTo(
                generator,
                StationaryTask.start(work, generator, estimate, likely).equations().held);
        work.lap("check");
        Relaxation relaxation = method == Method.STEWART
                ? new Stewart(work, generator, Vectors.normalised(x))
                : new Brandwajn(generator, Vectors.normalised(x));
        work.usage().hold((long) relaxation.bytes(), 0);
        OptionalInt limit = work.options().maxIterations();
        while (true) {
            double[] pi = relaxation.estimate();
            double rounding = 0;
            double error = 0;
            for (int i = 0; i < pi.length; i++) {
                double leaving = pi[i] * generator.exits()[i];
                rounding += 2 * Vectors.EPSILON * leaving * times[i];
                error += 2 * Math.abs(generator.in().times(i, pi) - leaving) * times[i];
            }
            error += rounding;
            if (Vectors.sum(pi) > 0.5 && error <= Math.max(goal, NEAR_ROUNDING * rounding)) {
                work.lap("iteration");
                return FiniteMethods.solved(pi, method, steps, generator.residual(pi, false), error)
                        .with(Diagnostics::withAbsoluteError);
            }
            if (limit.isPresent() ? steps >= limit.getAsInt() : done > MAX_WORK) {
                throw new NotSolvedException(method + " did not converge in " + steps + " iterations: on "
                        + pi.length + " states its error may still be " + Text.number(error, 2)
                        + ". Allow more iterations, or try the default method");
            }
            for (int k = 0; k < STEPS_A_CHECK; k++) {
                relaxation.step();
                work.step(method.toString(), ++steps, 0);
            }
            done += STEPS_A_CHECK * (relaxation.work() + 1000);
        }
    }

    /** If h bounds the mean times to reach one state, all errors add up to at most 2 Σ |residual|·h. */
    private double[] timesTo(Generator generator, int state) {
        Equations equations = new Equations(work, generator, false, state);
        double[] ones = Vectors.ones(generator.size());
        double[] first = new double[ones.length];
        equations.improve(ones, first);
        Refinement times = new Refinement(work, equations, ones, first, true);
        if (!times.run(_ -> equations, new Patience(Patience.MAX_STEPS), ROUGH)) {
            throw new NotSolvedException(
                    work.options().method()
                            + " did not converge: some states reach the others too rarely to bound its error. Try the default method");
        }
        return Vectors.scaled(times.values(), 1 + times.error());
    }
}
