package qbd.engine.fluid;

import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import qbd.Matrix;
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
                IntStream.range(0, n)
                        .mapToDouble(i -> integral[i] == 0 ? 1 : start[i] / integral[i])
                        .toArray());
    }

    /** This time and then another, which is never 0. */
    PhaseTypeLaw then(Law.PhaseType second) {
        return new PhaseTypeLaw(later, sum(form, second), 0);
    }

    private Law.PhaseType sum(Law.PhaseType first, Law.PhaseType second) {
        int a = first.start().length;
        int n = a + second.start().length;

        return new Law.PhaseType(
                IntStream.range(0, n)
                        .mapToDouble(i -> i < a ? first.start()[i] : atZero * second.start()[i - a])
                        .toArray(),
                Matrix.of(
                        n,
                        n,
                        (i, j) -> j < a
                                ? i < a ? first.rates().get(i, j) : 0
                                : i < a
                                        ? first.exits()[i] * second.start()[j - a]
                                        : second.rates().get(i - a, j - a)),
                IntStream.range(0, n)
                        .mapToDouble(i -> i < a ? 0 : second.exits()[i - a])
                        .toArray());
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
