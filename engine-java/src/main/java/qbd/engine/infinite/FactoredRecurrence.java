package qbd.engine.infinite;

import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import qbd.Matrix;
import qbd.engine.distribution.Recurrence;
import qbd.engine.phases.Jump;
import qbd.linalg.block.Products;
import qbd.linalg.factor.KeptLu;
import qbd.linalg.kernels.Runner;
import qbd.linalg.kernels.Vectors;

/**
 * R = −up·K⁻¹ and its sum −up·M⁻¹, held as the subtraction-free factors of K and of the transpose of M. A vector needs
 * no more, so the two matrices are formed only for a question that needs their powers.
 */
final class FactoredRecurrence implements Recurrence {
    private final Matrix up;
    private final UnaryOperator<double[]> rise;
    private final KeptLu censored;
    private final KeptLu summed;
    private final double[] toMass;
    private final List<Jump> jumps;
    private final Runner runner;
    private @Nullable Matrix matrix;
    private @Nullable Matrix sum;

    FactoredRecurrence(Matrix up, KeptLu censored, KeptLu summed, List<Jump> jumps, Runner runner) {
        this.up = up;
        this.censored = censored;
        this.summed = summed;
        this.jumps = jumps;
        this.runner = runner;
        rise = Products.ifFewEntries(up)
                .<UnaryOperator<double[]>>map(sparse -> sparse::leftMultiply)
                .orElse(x -> Vectors.times(x, up));
        double[] ones = Vectors.ones(up.rows());
        toMass = Vectors.plus(Vectors.times(up, summed.minusSolveRow(ones)), 1, ones);
    }

    @Override
    public int phases() {
        return up.rows();
    }

    @Override
    public double[] next(double[] x) {
        return censored.minusSolveRow(rise.apply(x));
    }

    @Override
    public double[] nextByMatrix(double[] x) {
        return Vectors.times(x, matrix());
    }

    @Override
    public double[] beyond(double[] x) {
        return summed.minusSolveColumn(rise.apply(x));
    }

    @Override
    public double[] toMass() {
        return toMass;
    }

    @Override
    public long mostSteps() {
        return Math.clamp(phases() / 16, 1, 32);
    }

    @Override
    public synchronized Matrix matrix() {
        if (matrix == null) {
            matrix = runner.run(work ->
                    censored.restore(work).solveRight(work.copy(up)).negate().toMatrix());
        }
        return matrix;
    }

    @Override
    public synchronized Matrix sum() {
        if (sum == null) {
            sum = runner.run(work ->
                    SumFactor.solve(work, summed.restore(work), work.copy(up)).toMatrix());
        }
        return sum;
    }

    @Override
    public List<Jump> jumps() {
        return jumps;
    }

    @Override
    public Runner runner() {
        return runner;
    }
}
