package qbd.engine.sparse;

import java.util.Arrays;
import java.util.Optional;
import java.util.Set;
import qbd.internal.CsrMatrix;
import qbd.internal.Interruption;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;
import qbd.linalg.sparse.Aggregates;
import qbd.linalg.sparse.SparseLu;

/**
 * A cycle of multilevel aggregation (Horton and Leutenegger, 1994) with fixed weights. Sweeps remove the errors that differ
 * between neighbours, and a smaller chain on groups of states removes the others. The smallest is factored without
 * subtraction, which gets the shares of groups that rarely meet right.
 */
final class Multilevel implements Preconditioner {
    private static final int MAX_FACTORED = 150;
    private static final int PAIRINGS = 2;

    /** A smaller chain is visited twice if both visits together cost less than this share of the one above. */
    private static final double CHEAP = 0.85;

    private static final int WEIGHING_SWEEPS = 4;

    /** Beside the largest weight, the least. */
    private static final double LIGHTEST = 1e-250;

    private final Equations equations;
    private final Aggregates groups;
    private final Preconditioner coarse;
    private final int visits;
    private final double[] coarseSource;
    private final double[] coarseSolution;

    /** @param solution an estimate that is fair even in rare states, which for forward equations gives the weights */
    static Preconditioner of(Workspace work, Equations equations, Optional<double[]> solution) {
        double[] weights = solution.filter(_ -> equations.forward)
                .map(double[]::clone)
                .orElseGet(() -> Arrays.stream(equations.generator.exits())
                        .map(exit -> 1 / exit)
                        .toArray());
        if (equations.held != Equations.NONE_HELD && solution.isPresent()) {
            weights[equations.held] = 1;
        }
        Preconditioner cycle = of(work, equations, weights, 1);
        work.lap("aggregating");
        return cycle;
    }

    /** Makes the weights of neighbours like the times spent in them. What leaks is put back where it left. */
    private static void balance(Workspace work, Generator chain, double[] weights) {
        Equations forward = new Equations(work, chain, true, Equations.NONE_HELD);
        double[] returning = new double[weights.length];
        Vectors.addProducts(returning, weights, chain.leaks());
        for (int sweep = 0; sweep < WEIGHING_SWEEPS; sweep++) {
            forward.improve(returning, weights);
        }
        double most = Vectors.max(weights);
        Arrays.setAll(weights, i -> most > 0 ? Math.max(weights[i] / most, LIGHTEST) : 1);
    }

    /** @param cost that of this level, beside the last one that was visited twice */
    private static Preconditioner of(Workspace work, Equations equations, double[] weights, double cost) {
        Generator chain = equations.generator;
        if (chain.size() <= MAX_FACTORED && equations.held == Equations.NONE_HELD) {
            return factored(work, equations);
        }
        Interruption.check();
        balance(work, chain, weights);
        Aggregates groups = Aggregates.of(chain.out(), chain.in(), weights, equations.held, PAIRINGS);
        return groups.count() == 0 ? equations : new Multilevel(work, equations, groups, cost);
    }

    private static Generator joined(Generator chain, Aggregates groups) {
        double[] leaks = groups.means(chain.leaks());
        CsrMatrix in = groups.ratesInto(chain.out(), leaks);
        return Generator.withoutStates(in, leaks);
    }

    private static Preconditioner factored(Workspace work, Equations equations) {
        Generator chain = equations.generator;
        SparseLu lu = new SparseLu(
                work, chain.links(), chain.order(work, Set.of(), Double.MAX_VALUE), SparseLu.Keep.BOTH_FACTORS);
        return (b, x) -> System.arraycopy(equations.forward ? lu.solveRow(b) : lu.solveColumn(b, 0), 0, x, 0, x.length);
    }

    private Multilevel(Workspace work, Equations equations, Aggregates groups, double cost) {
        this.equations = equations;
        this.groups = groups;
        Generator smaller = joined(equations.generator, groups);
        double next = cost * smaller.entries() / equations.generator.entries();
        visits = 2 * next < CHEAP && smaller.size() > MAX_FACTORED ? 2 : 1;
        coarse = of(
                work,
                new Equations(work, smaller, equations.forward, Equations.NONE_HELD),
                groups.weights(),
                visits == 2 ? Math.min(1, 2 * next / CHEAP) : next);
        coarseSource = new double[groups.count()];
        coarseSolution = new double[groups.count()];
    }

    @Override
    public void improve(double[] b, double[] x) {
        equations.sweep(b, x, true, false);
        restrict(b, x);
        Arrays.fill(coarseSolution, 0);
        for (int visit = 0; visit < visits; visit++) {
            coarse.improve(coarseSource, coarseSolution);
        }
        prolong(x);
        equations.sweep(b, x, false, true);
    }

    /** Flows add up, and what is accumulated is averaged. */
    private void restrict(double[] b, double[] x) {
        int[] owners = groups.owners();
        Arrays.fill(coarseSource, 0);
        for (int i = 0; i < x.length; i++) {
            if (owners[i] != Aggregates.NONE) {
                coarseSource[owners[i]] += (equations.forward ? 1 : groups.shares()[i]) * equations.residual(i, b, x);
            }
        }
    }

    private void prolong(double[] x) {
        int[] owners = groups.owners();
        for (int i = 0; i < x.length; i++) {
            if (owners[i] != Aggregates.NONE) {
                x[i] += (equations.forward ? groups.shares()[i] : 1) * coarseSolution[owners[i]];
            }
        }
    }
}
