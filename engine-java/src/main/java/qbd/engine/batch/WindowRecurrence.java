package qbd.engine.batch;

import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import qbd.Matrix;
import qbd.engine.distribution.Recurrence;
import qbd.engine.phases.Jump;
import qbd.internal.Memory;
import qbd.linalg.kernels.Runner;
import qbd.linalg.kernels.Vectors;

/**
 * Ramaswami's (1988) formula as a {@link Recurrence}. Its state is the last K levels, newest first, and its matrices are
 * built only if a tail is asked for too far out to step there.
 */
final class WindowRecurrence implements Recurrence {
    private final Matrix toNext;
    private final Matrix toAllLater;
    private final double[] toMass;
    private final List<Jump> jumps;
    private final Runner runner;
    private @Nullable Matrix matrix;
    private @Nullable Matrix sum;

    /**
     * A recurrence from two tall matrices.
     *
     * @param toNext takes a state to the next level
     * @param toAllLater takes it to the sum of all later levels
     */
    WindowRecurrence(Matrix toNext, Matrix toAllLater, List<Jump> jumps, Runner runner) {
        this.toNext = toNext;
        this.toAllLater = toAllLater;
        toMass = Vectors.rowSums(toAllLater);
        Vectors.addTo(toMass, 1, Vectors.ones(toNext.columns()));
        this.jumps = jumps;
        this.runner = runner;
    }

    @Override
    public int phases() {
        return toNext.columns();
    }

    @Override
    public double[] next(double[] x) {
        double[] next = Arrays.copyOf(Vectors.times(x, toNext), x.length);
        System.arraycopy(x, 0, next, phases(), x.length - phases());
        return next;
    }

    @Override
    public double[] beyond(double[] x) {
        int n = phases();
        double[] sums = Arrays.copyOf(Vectors.times(x, toAllLater), x.length);
        for (int i = n; i < sums.length; i++) {
            sums[i] = sums[i - n] + x[i - n];
        }
        return sums;
    }

    @Override
    public double[] toMass() {
        return toMass;
    }

    @Override
    public long mostSteps() {
        // About where one squaring of the whole matrix costs as much.
        long window = toNext.rows() / phases();
        return Math.min(window * toNext.rows(), 1024 * window);
    }

    @Override
    public synchronized Matrix matrix() {
        matrix = matrix == null ? explicit(this::next) : matrix;
        return matrix;
    }

    @Override
    public synchronized Matrix sum() {
        sum = sum == null ? explicit(this::beyond) : sum;
        return sum;
    }

    private Matrix explicit(UnaryOperator<double[]> map) {
        double[][] rows = new double[toNext.rows()][];
        Memory.requireHeap(16.0 * rows.length * rows.length, "a tail this far out");
        for (int i = 0; i < rows.length; i++) {
            double[] unit = new double[rows.length];
            unit[i] = 1;
            rows[i] = map.apply(unit);
        }
        return Matrix.of(rows);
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
