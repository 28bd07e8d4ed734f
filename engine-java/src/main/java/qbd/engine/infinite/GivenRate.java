package qbd.engine.infinite;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import qbd.InvalidInputException;
import qbd.Matrix;
import qbd.Method;
import qbd.NoStationaryDistributionException;
import qbd.engine.distribution.GeometricTail;
import qbd.engine.distribution.MatrixRecurrence;
import qbd.engine.distribution.Recurrence;
import qbd.engine.levels.ScaledLevels;
import qbd.internal.Diagnostics;
import qbd.internal.Distribution;
import qbd.internal.Solved;
import qbd.linalg.factor.Gth;
import qbd.linalg.factor.Lu;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Runner;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/**
 * The distribution of a chain of GI/M/1 type from its R and the blocks into its lowest levels (Neuts, 1981). Without the other blocks,
 * I − R has to be factored with subtraction, so the digits go as the load nears 1.
 */
public record GivenRate(Workspace work, Runner later, Matrix r, boolean signed) {
    private static final double BALANCED = 1e-8;
    private static final int SQUARINGS = 48;

    public Solved<Distribution> solve(Matrix toFirst, Optional<Matrix> toSecond) {
        int n = r.rows();
        int own = toFirst.columns();
        int first = toSecond.isPresent() ? own : 0;
        Predicate<Matrix> stacked = blocks -> blocks.rows() >= own && (blocks.rows() - own) % n == 0;
        boolean fits = toSecond.map(blocks -> blocks.columns() == n && blocks.rows() > own && stacked.test(blocks))
                .orElse(own == n);
        if (r.columns() != n || !stacked.test(toFirst) || !fits) {
            String second = toSecond.map(
                            blocks -> ", and those into level 1 " + blocks.rows() + " x " + blocks.columns())
                    .orElse("");
            throw new InvalidInputException("the blocks do not fit R, which is " + r.rows() + " x " + r.columns()
                    + ": those into level 0 are " + toFirst.rows() + " x " + own + second);
        }
        Dense rate = work.copy(r);
        Dense sum = Lu.pivoted(work, work.copy(rate).negate().addToDiagonal(1)).solveLeft(work.copy(rate));
        double error = 4 * Vectors.EPSILON * (4 + sum.norm());
        requireConvergence(rate, sum, error);
        Dense censored = work.take(first + n, first + n).clear();
        gather(toFirst, rate, first, censored.columnRange(0, own));
        toSecond.ifPresent(blocks -> gather(blocks, rate, first, censored.columnRange(first, n)));
        double residual = requireBalance(censored, work.copy(toFirst).norm());
        double[] pi = signed ? fixedRow(censored) : stationary(censored);
        double[] geometric = Arrays.copyOfRange(pi, first, first + n);
        ScaledLevels levels = new ScaledLevels(first > 0 ? 2 : 1);
        levels.set(0, first > 0 ? Arrays.copyOf(pi, first) : geometric, 0);
        Recurrence tail = new MatrixRecurrence(r, work.release(signed ? sum : sum.clip()), List.of(), later);
        Diagnostics.Accuracy accuracy = new Diagnostics.Accuracy(residual, error + residual, 0);
        Diagnostics found =
                Diagnostics.of(Method.LEVEL_REDUCTION, 0, Double.NaN, accuracy).noting("from the given R");
        return new Solved<>(GeometricTail.after(levels, geometric, 0, tail), found);
    }

    private double[] stationary(Dense censored) {
        double[] none = new double[censored.rows()];
        Gth gth = Gth.of(work, censored.asGenerator(none), none);
        if (gth.closed().cardinality() != 1) {
            throw new NoStationaryDistributionException(
                    "the lowest levels fall into closed classes that do not communicate");
        }
        return gth.stationary();
    }

    /** The rows sum to 0, so one column can give way to the sum of the entries. */
    private double[] fixedRow(Dense censored) {
        double[] unit = new double[censored.rows()];
        unit[0] = 1;
        censored.write(0, Vectors.ones(unit.length));
        double[] row = Lu.pivoted(work, censored).solveRow(unit);
        if (!Double.isFinite(Vectors.max(row))) {
            throw new NoStationaryDistributionException("the lowest levels have no unique stationary vector");
        }
        return row;
    }

    /** Without signs, R + R² + … has no negative entry just if it converges. With them, the powers of R must vanish. */
    private void requireConvergence(Dense rate, Dense sum, double error) {
        double size = rate.norm();
        if (!Double.isFinite(size)
                || (!signed && work.copy(rate).negate().clip().norm() > 1e-12 * size)) {
            throw new InvalidInputException("R must be finite, with no negative entry");
        }
        Dense power = work.copy(rate);
        for (int k = 0; signed && k < SQUARINGS && power.norm() >= 1; k++) {
            power.copy(work.product(power, power));
        }
        if (!(error < 1e-2
                && (signed ? power.norm() < 1 : work.copy(sum).negate().clip().norm() <= 1e-9 * sum.norm()))) {
            throw new NoStationaryDistributionException(
                    "the spectral radius of R is not below 1, so the load is 1 or more");
        }
    }

    /** Level 0's own rows, if it has any, and under them the sum of Rᵏ times each further block. */
    private void gather(Matrix given, Dense rate, int own, Dense into) {
        int n = rate.rows();
        Dense blocks = work.copy(given);
        for (int row = blocks.rows() - 2 * n; row >= own; row -= n) {
            work.multiplyAdd(1, rate, blocks.rowRange(row + n, n), blocks.rowRange(row, n));
        }
        int rows = Math.min(blocks.rows(), own + n);
        into.rowRange(0, rows).copy(blocks.rowRange(0, rows));
    }

    /** With the right R the lowest levels are a chain of their own, in rates or in probabilities. */
    private double requireBalance(Dense censored, double scale) {
        double[] sums = censored.rowSums();
        double asProbabilities = signed ? 1 : Vectors.max(Vectors.plus(sums, -1, Vectors.ones(sums.length)));
        double residual = Math.min(Vectors.max(sums) / scale, asProbabilities);
        Dense negative = work.copy(censored)
                .update((j, column) -> column[j] = 0)
                .negate()
                .clip();
        if (!(residual <= BALANCED && (signed || negative.norm() <= BALANCED * scale))) {
            throw new InvalidInputException(
                    "R does not belong to these blocks, or they are no chain: with it their rows sum to neither 0 nor 1,"
                            + " or have a negative entry. Check their order");
        }
        return residual;
    }
}
