package qbd.engine.sparse;

import java.util.Set;
import qbd.Method;
import qbd.SparseChain;
import qbd.internal.Exploration;
import qbd.internal.Survey;
import qbd.linalg.kernels.Workspace;
import qbd.linalg.sparse.Dissection;
import qbd.linalg.sparse.SparseLu;

/** What decides the cost of a sparse chain: its states, and the fill of its factors. */
public record SparseSurvey(Workspace work) {
    /** The order is worked out up to an hour's worth of factoring or so. */
    private static final double MAX_WORK = 1e14;

    /** An infinite chain is solved to this tolerance, and its size then scaled to the one that was asked for. */
    private static final double ROUGH = 1e-3;

    private static final double USUAL = 1e-10;

    public Survey.Sparse of(SparseChain chain) {
        if (chain.isFinite()) {
            Generator generator = Generator.ofWhole(new Exploration(chain, work.options()).explore(_ -> true))
                    .closedClass();
            return of(generator, chain.start().length, 1, 1);
        }
        try (Workspace rough = new Workspace(
                work.kernels(), work.options().withMethod(Method.AUTO).withTolerance(ROUGH))) {
            Truncations truncations = new Truncations(rough, chain);
            Generator generator = truncations.stationary().generator();
            Exploration found = truncations.found();
            long height = truncations.region().height();
            int dimensions = Math.max(1, chain.levelVariables().length);
            // Whole diagonals up to half the height are counted, which is cheap however narrow the default's region is.
            double diagonals = Math.pow(2, dimensions)
                    * (double) found.explore(state -> 2 * found.level(state) <= height).explored().stream()
                            .filter(state -> 2 * found.level(state) <= height)
                            .count();
            // Tails fall exponentially, and a truncation is taken once it is about twice as long as the tolerance
            // needs.
            double stretch =
                    Math.max(1, (8 - Math.log(work.options().tolerance().orElse(USUAL))) / (8 - Math.log(ROUGH)));
            return of(generator, dimensions, stretch, Math.max(1, diagonals / generator.size()));
        }
    }

    /** A cut through a grid has one dimension less than the grid. */
    private Survey.Sparse of(Generator generator, int dimensions, double stretch, double diagonals) {
        Dissection tree = generator.order(work, Set.of(0), MAX_WORK);
        double more = Math.pow(stretch, dimensions);
        double wider = Math.pow(stretch, dimensions - 1);
        double madds = tree.multiplyAdds() * Math.max(more, wider * wider * wider);
        return new Survey.Sparse(
                more * generator.size(),
                more * generator.transitions(),
                dimensions,
                madds,
                SparseLu.bytes(tree, SparseLu.Keep.LEAST) / 8 * Math.max(more, wider * wider),
                wider * tree.largestFront(),
                diagonals);
    }
}
