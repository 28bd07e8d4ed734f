package qbd.engine.iterations;

import java.util.Map;
import qbd.Matrices;
import qbd.Matrix;
import qbd.Method;
import qbd.NotSolvedException;
import qbd.internal.Diagnostics;
import qbd.internal.Solved;
import qbd.linalg.block.Full;
import qbd.linalg.factor.Lu;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/** Cyclic reduction on blocks with entries of any sign, as rational arrival processes give (Bean and Nielsen, 2010). */
public final class SignedReduction {
    private static final int MAX_STEPS = 64;

    private SignedReduction() {}

    /** The local block with the returns from above, as a new matrix. */
    public record Reduced(Dense censored, int steps) {}

    /** Goes on until a step's blocks up and down have a product below the tolerance, beside the local block. */
    public static Reduced reduce(Workspace work, Dense down, Dense local, Dense up, double tolerance, int most) {
        int iterations = 0;
        double size = local.norm();
        CyclicReduction steps = new CyclicReduction(
                work,
                work.copy(local),
                returns -> returns.add(1, local),
                (_, rise, _, fall, _) -> ((Full) rise).entries().norm()
                        / size
                        * ((Full) fall).entries().norm(),
                new Full(work, work.copy(up)),
                new Full(work, work.copy(down)));
        do {
            if (++iterations > most) {
                throw new NotSolvedException("cyclic reduction did not converge in " + most
                        + " steps; the blocks may be those of no process");
            }
        } while (!(steps.step() < tolerance));
        Dense censored = steps.censored();
        steps.free();
        return new Reduced(censored, iterations);
    }

    public static Solved<Map<Matrices.Kind, Matrix>> solve(Workspace work, Matrix down, Matrix local, Matrix up) {
        double size = work.copy(local).norm();
        Reduced reduced = reduce(
                work,
                work.copy(down),
                work.copy(local),
                work.copy(up),
                Vectors.EPSILON * Vectors.EPSILON,
                work.options().maxIterations().orElse(MAX_STEPS));
        int iterations = reduced.steps();
        Dense u = reduced.censored();
        Lu lu = Lu.pivoted(work, work.copy(u).negate());
        Dense g = lu.solveLeft(work.copy(down));
        Dense r = lu.solveRight(work.copy(up));
        double residual = work.multiplyAdd(1, work.copy(up), g, work.copy(local))
                        .add(-1, u)
                        .norm()
                / size;
        // Without a shift each step doubles the errors before it, until the quadratic end.
        double error = Math.max(residual, Math.scalb(Vectors.EPSILON, Math.max(2, iterations - 4)));
        return new Solved<>(
                Map.of(Matrices.Kind.G, g.toMatrix(), Matrices.Kind.R, r.toMatrix(), Matrices.Kind.U, u.toMatrix()),
                Diagnostics.of(
                        Method.CYCLIC_REDUCTION, iterations, Double.NaN, new Diagnostics.Accuracy(residual, error, 0)));
    }
}
