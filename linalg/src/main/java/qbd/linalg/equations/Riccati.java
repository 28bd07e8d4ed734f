package qbd.linalg.equations;

import java.util.Arrays;
import qbd.NotSolvedException;
import qbd.internal.Indexed;
import qbd.linalg.factor.Gth;
import qbd.linalg.factor.Lu;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/**
 * The least nonnegative X with B + AX + XD + XCX = 0, where [A B; C D] is a generator whose states may also leave it. It is found by
 * doubling (Guo, Lin and Xu, 2006), with every pivot taken as a sum (Xue and Li, 2017), so that nothing is subtracted.
 *
 * @param lost what each row of X lacks of 1
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Riccati(Dense x, double[] lost, int steps) {
    private static final int MAX_STEPS = 200;

    /** Where some classes of states drift up and others down, no norm vanishes. By then every rate has had its say. */
    private static final int ENOUGH_STEPS = 120;

    /**
     * Solves.
     *
     * @param generator is overwritten; its diagonal is ignored
     * @param p the rows of A
     */
    public static Riccati solve(Workspace work, Dense generator, double[] exits, int p) {
        int n = generator.rows();
        double fastest =
                Math.max(Double.MIN_NORMAL, generator.asGenerator(exits).fastest());
        Dense steps = work.copy(generator).addToDiagonal(fastest);
        Lu lu = Gth.of(work, generator, Vectors.plus(exits, fastest, Vectors.ones(n)))
                .lu();
        lu.solveLeft(steps).negate();
        double[] leaks = Vectors.scaled(lu.solveColumn(exits), -2);
        Doubling doubling = new Doubling(work, steps, leaks, p);
        int most = work.options().maxIterations().orElse(MAX_STEPS);
        for (int step = 1; step <= most; step++) {
            work.step("doubling", step, 0);

            double change = doubling.step();
            if (change <= Vectors.EPSILON && (doubling.e.norm() * doubling.f.norm() < 1e-14 || step >= ENOUGH_STEPS)) {
                Riccati found = new Riccati(
                        work.copy(doubling.x), Vectors.plus(doubling.upperLeaks, 1, doubling.f.rowSums()), step);
                work.free(steps);
                return found;
            }
        }
        throw new NotSolvedException("the doubling did not converge in " + most + " steps");
    }

    /** [F X; Y E] holds the probabilities of leaving a band of levels at its top or its bottom. Each step joins two bands. */
    private static final class Doubling {
        private final Workspace work;
        private final Dense f;
        private final Dense x;
        private final Dense y;
        private final Dense e;
        private double[] upperLeaks;
        private double[] lowerLeaks;

        Doubling(Workspace work, Dense all, double[] leaks, int p) {
            this.work = work;
            int m = all.rows() - p;
            f = all.block(0, 0, p, p);
            x = all.block(0, p, p, m);
            y = all.block(p, 0, m, p);
            e = all.block(p, p, m, m);
            upperLeaks = Arrays.copyOf(leaks, p);
            lowerLeaks = Arrays.copyOfRange(leaks, p, p + m);
        }

        /** Scales each row to the sum 1, and returns its leak. Otherwise each step would double the error of a slow phase. */
        private static double[] keepMass(Dense left, Dense right, double[] leaks) {
            double[] factors = Vectors.plus(Vectors.plus(leaks, 1, left.rowSums()), 1, right.rowSums());
            Arrays.setAll(factors, i -> 1 / factors[i]);
            left.scaleRows(factors);
            right.scaleRows(factors);
            return Indexed.doubles(leaks.length, i -> leaks[i] * factors[i]);
        }

        /** Returns the relative change of X's rows. */
        double step() {
            int p = f.rows();
            int m = e.rows();
            double[] leaking = Vectors.plus(lowerLeaks, 1, y.times(upperLeaks));
            Lu lu = Gth.of(
                            work,
                            work.product(y, x),
                            Vectors.plus(Vectors.plus(leaking, 1, e.rowSums()), 1, y.times(f.rowSums())))
                    .lu();
            Dense ends = work.take(m, p + m);
            work.multiply(1, y, f, ends.columnRange(0, p));
            ends.columnRange(p, m).copy(e);
            lu.solveLeft(ends).negate();
            double[] leaked = Vectors.scaled(lu.solveColumn(leaking), -1);
            Dense turned = work.product(f, x);
            upperLeaks = Vectors.plus(Vectors.plus(upperLeaks, 1, f.times(upperLeaks)), 1, turned.times(leaked));
            lowerLeaks = Vectors.plus(lowerLeaks, 1, e.times(leaked));
            Dense upper = work.product(turned, ends);
            Dense lower = work.product(e, ends);
            work.multiplyAdd(1, f, f, upper.columnRange(0, p));
            f.copy(upper.columnRange(0, p));
            x.add(1, upper.columnRange(p, m));
            y.add(1, lower.columnRange(0, p));
            e.copy(lower.columnRange(p, m));
            upperLeaks = keepMass(f, x, upperLeaks);
            lowerLeaks = keepMass(y, e, lowerLeaks);
            double change = Vectors.maxRatio(upper.columnRange(p, m).rowSums(), x.rowSums());
            lu.free();
            work.free(ends, turned, upper, lower);
            return change;
        }
    }
}
