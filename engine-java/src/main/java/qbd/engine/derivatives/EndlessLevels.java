package qbd.engine.derivatives;

import qbd.Level;
import qbd.Matrix;
import qbd.Qbd;
import qbd.engine.infinite.Stability;
import qbd.engine.iterations.Censored;
import qbd.engine.iterations.Route;
import qbd.engine.levels.PinnedChain;
import qbd.engine.phases.Blocks;
import qbd.engine.phases.Reachability;
import qbd.internal.Text;
import qbd.linalg.equations.Sylvester;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/**
 * Poisson's equation on the repeating levels of an infinite QBD. Its solution is h(k) = u(k) + G·h(k − 1), where u is what is
 * accumulated until the level falls: a polynomial in k, like the reward. The sum of h(k − 1)·π(k) over all levels then solves a Stein
 * equation in G and R. It is the adjoint of the equation for G, and serves every parameter.
 */
final class EndlessLevels {
    private static final double WORST_RESIDUAL = 1e-10;

    private final Workspace work;
    private final long firstRepeating;
    private final Censored censored;
    private final Level level;
    private final Matrix sum;
    private final Dense g;
    private final Dense r;

    EndlessLevels(Workspace work, Qbd model) {
        this.work = work;
        int first = model.boundaryLevels();
        firstRepeating = first;
        Stability stable =
                Stability.require(work, Blocks.of(model), () -> Reachability.repeatingPhases(model::level, first, 0));
        censored = Route.subtractionFree("derivatives need it")
                .run(work, stable.blocks(), stable.phases())
                .censored();
        level = Level.empty()
                .withDown(stable.blocks().down())
                .withLocal(censored.block().toMatrix());
        sum = stable.sum(work, censored);
        g = censored.g();
        r = censored.r();
    }

    long firstRepeating() {
        return firstRepeating;
    }

    /** A repeating level with all above it censored. */
    Level asOneLevel() {
        return level;
    }

    /**
     * The reward of each level with all that is accumulated above it.
     *
     * @param reward the coefficient of each C(k, j), as is the result
     */
    double[][] withAllAbove(double[][] reward) {
        double[][] totals = new double[reward.length][];
        double[] next = new double[sum.rows()];
        for (int j = reward.length - 1; j >= 0; j--) {
            totals[j] = Vectors.plus(reward[j], 1, Vectors.times(sum, Vectors.plus(reward[j], 1, next)));
            next = totals[j];
        }
        return totals;
    }

    /**
     * Sums over all levels from one on.
     *
     * @param table in column i, the sum of π(k, i) times h on the level below, on that level, and on the one above
     * @param sizes of the terms that make up each column
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Sums(Matrix table, double[] sizes) {}

    /**
     * Each level's h is counted from its mean on the level below, so that it grows no faster than its differences.
     *
     * @param totals of the reward less its mean, from {@link #withAllAbove}
     * @param totalSizes those of the terms of that difference
     * @param below h on the level below the first
     */
    Sums sums(double[] pi, double[][] totals, double[][] totalSizes, double[] below) {
        int n = pi.length;
        double[] ones = Vectors.ones(n);
        double[] centre = Vectors.max(pi) == 0 ? Vectors.normalised(ones) : Vectors.normalised(g.leftMultiply(pi));
        Dense table = work.take(3 * n, n).clear();
        Dense lower = table.rowRange(0, n);
        Dense own = table.rowRange(n, n);
        Dense upper = table.rowRange(2 * n, n);
        double[] moment = Vectors.plus(pi, 1, Vectors.times(pi, sum));
        double[] sizes = Vectors.scaled(moment, Vectors.max(below));
        for (int j = 0; j < totals.length; j++) {
            double[] untilFall = censored.lu().solveColumn(totals[j]);
            own.addOuter(-1, untilFall, moment);
            upper.addOuter(-1, untilFall, moment);
            if (j + 1 < totals.length) {
                upper.addOuter(-1, censored.lu().solveColumn(totals[j + 1]), moment);
            }
            Vectors.addTo(sizes, Vectors.max(censored.lu().solveColumn(totalSizes[j])), moment);
            moment = Vectors.times(moment, sum);
        }
        Dense x = work.product(own, r).addOuter(1, below, pi);
        x.addOuter(-1, ones, x.leftMultiply(centre));
        solveStein(work.copy(g).addOuter(-1, ones, g.leftMultiply(centre)), x);
        work.multiplyAdd(1, g, lower.copy(x), own);
        work.multiplyAdd(1, g, own, upper);
        work.free(x);
        return new Sums(work.release(table), sizes);
    }

    /** Overwrites c with the X for which X = c + left·X·R. */
    private void solveStein(Dense left, Dense c) {
        int n = c.rows();
        double[] probe = new double[n];
        Vectors.fillWithNoise(probe, -1);
        double[] miss = c.times(probe);
        Dense terms = work.take(n, 2 * n).clear();
        terms.columnRange(0, n).identity();
        terms.columnRange(n, n).add(-1, left);
        Sylvester.solve(work, terms, r, c);
        Vectors.addTo(miss, 1, left.times(c.times(r.times(probe))));
        Vectors.addTo(miss, -1, c.times(probe));
        if (!(Vectors.max(miss) <= WORST_RESIDUAL * c.norm() * (1 + r.norm()))) {
            throw PinnedChain.lost("the Stein equation is missed by " + Text.number(Vectors.max(miss) / c.norm(), 2));
        }
        work.free(terms, left);
    }
}
