package qbd.engine.fluid;

import qbd.Matrix;
import qbd.NotSolvedException;
import qbd.engine.checks.Acceptance;
import qbd.internal.Interruption;
import qbd.linalg.equations.Smith;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/**
 * The time in which some work is done while customers of the first so many classes push in. It gives power series in a mark: with the
 * identity as the mark their terms are moments, and with a Poisson process or a class's arrivals they count its events (Horváth, 2015).
 * Every term is a sum of nonnegative ones.
 */
final class Draining {
    private static final int MAX_DOUBLINGS = 60;

    private final Workspace work;
    private final int n;
    private final int count;

    /** The terms of the generator of the arrivals' phase for each unit of work, the last at the top, and without the first. */
    private final Dense later;

    private final Dense first;

    /** Work as a matrix-exponential amount: it has the density start · exp(rates · x) · ends, by the arrivals' phase. */
    record Job(Matrix start, Matrix rates, Matrix ends) {}

    /**
     * What a series counts.
     *
     * @param unmarked the transitions of the arrivals' phase that stay in the first term, besides those of the classes that push in
     * @param stops whether the first term ends at a mark, as it does for probabilities and does not for moments
     */
    record Mark(Matrix matrix, Matrix unmarked, boolean stops) {}

    Draining(Workspace work, Traffic traffic, int pushing, Mark mark, int count) {
        this.work = work;
        this.count = count;
        n = traffic.phases();
        later = work.take(n * count, n).clear();
        double[] stopping = mark.stops ? Vectors.rowSums(mark.matrix) : new double[n];
        if (count > 1) {
            term(1).copy(mark.matrix);
        }
        if (pushing == 0) {
            first = work.copy(mark.unmarked).asGenerator(stopping);
            return;
        }
        int p = traffic.rising(pushing);
        Dense all = traffic.work(work, pushing, pushing, mark.unmarked);
        double[] exits = new double[p + n];
        System.arraycopy(stopping, 0, exits, p, n);
        Returns returns = Acceptance.require(Returns.of(work, all, exits, p).solved(), work.options(), false)
                .value();
        first = returns.u();
        Smith solver = solver(returns.k());
        Dense terms = work.take(p, n * count).clear();
        terms.columnRange(0, n).copy(returns.psi());
        for (int k = 1; k < count; k++) {
            // The k-th term of the generator holds only the mark so far.
            work.multiplyAdd(1, all.block(p, 0, n, p), next(solver, terms, k), term(k));
        }
    }

    private Dense term(int k) {
        return later.rowRange(n * (count - k), n);
    }

    private Smith solver(Dense rates) {
        return Smith.of(work, rates, first, MAX_DOUBLINGS)
                .orElseThrow(() -> new NotSolvedException("the rates lie too far apart, or the load is too near 1"));
    }

    private Dense next(Smith solver, Dense terms, int k) {
        Interruption.check();
        return solver.solve(work.multiply(
                1, terms.columnRange(0, n * k), later.rowRange(n * (count - k), n * k), terms.columnRange(n * k, n)));
    }

    /** The terms for this work side by side: from each row of its start, to the arrivals' phase at the end. */
    Dense of(Job job) {
        Smith solver = solver(work.copy(job.rates));
        Dense terms = work.take(job.rates.rows(), n * count);
        solver.solve(terms.columnRange(0, n).copy(job.ends));
        for (int k = 1; k < count; k++) {
            next(solver, terms, k);
        }
        return work.product(work.copy(job.start), terms);
    }
}
