package qbd.engine.fluid;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import qbd.Matrix;
import qbd.internal.Indexed;
import qbd.internal.Law;
import qbd.linalg.equations.Exponential;
import qbd.linalg.factor.Gth;
import qbd.linalg.factor.Lu;
import qbd.linalg.kernels.Runner;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/**
 * The time until a chain is left. Nothing here subtracts.
 *
 * @param atZero what the start lacks of 1
 */
record PhaseTypeLaw(Runner later, Law.PhaseType form, double atZero) implements Law.OfFluid {
    /**
     * The amount with the density start · exp(Kx) · weights, run backwards, which makes it a chain.
     *
     * @param integral of start · exp(Kx)
     */
    static Law.PhaseType reversed(double[] start, Matrix k, double[] integral, double[] weights) {
        int n = start.length;
        double[] first = new double[n];
        Vectors.addProducts(first, integral, weights);
        return new Law.PhaseType(
                first,
                Matrix.of(n, n, (i, j) -> i == j || integral[i] == 0 ? 0 : k.get(j, i) * integral[j] / integral[i]),
                Indexed.doubles(n, i -> integral[i] == 0 ? 1 : start[i] / integral[i]));
    }

    /** This time and then another, which is never 0. */
    PhaseTypeLaw then(Law.PhaseType second) {
        int a = form.start().length;
        int n = a + second.start().length;
        double[] start = Arrays.copyOf(form.start(), n);
        double[] exits = new double[n];
        System.arraycopy(Vectors.scaled(second.start(), atZero), 0, start, a, n - a);
        System.arraycopy(second.exits(), 0, exits, a, n - a);
        Matrix.Entries fromFirst = (i, j) -> j < a ? form.rates().get(i, j) : form.exits()[i] * second.start()[j - a];
        Matrix.Entries fromSecond = (i, j) -> j < a ? 0 : second.rates().get(i - a, j - a);
        Matrix rates = Matrix.of(n, n, (i, j) -> (i < a ? fromFirst : fromSecond).at(i, j));
        return new PhaseTypeLaw(later, new Law.PhaseType(start, rates, exits), 0);
    }

    @Override
    public double moment(int order) {
        return later.run(work -> moment(order, work));
    }

    double moment(int order, Workspace work) {
        return solved(work, 0, order, step -> step);
    }

    @Override
    public double erlangTail(double mean, int stages) {
        return later.run(work -> solved(work, stages / mean, stages, _ -> stages / mean));
    }

    /** The sum of the start, after so many products with a factor and the inverse of shift − A. */
    private double solved(Workspace work, double shift, int count, IntToDoubleFunction factor) {
        Lu lu = Gth.of(
                        work,
                        work.copy(form.rates()),
                        Vectors.plus(form.exits(), shift, Vectors.ones(form.exits().length)))
                .lu();
        double[] row = form.start();
        for (int step = 1; step <= count; step++) {
            row = Vectors.scaled(lu.solveRow(row), -factor.applyAsDouble(step));
        }
        return Vectors.sum(row);
    }

    @Override
    public double tail(double x) {
        return Vectors.sum(after(x));
    }

    @Override
    public double cumulative(double x) {
        double rest = 1 - tail(x);
        return rest >= 0.5
                ? rest
                : atZero
                        + Vectors.dot(
                                form.start(),
                                later.run(work -> Exponential.absorbed(work, form.rates(), form.exits(), x)));
    }

    private double[] after(double x) {
        return later.run(work -> Exponential.apply(work, form.start(), form.rates(), form.exits(), x));
    }

    @Override
    public Optional<Law.PhaseType> phaseType() {
        return Optional.of(form);
    }
}
