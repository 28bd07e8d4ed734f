package qbd.analysis.means;

import java.util.Optional;
import qbd.InvalidInputException;
import qbd.Solver;
import qbd.SparseChain;
import qbd.Stationary;
import qbd.modeling.description.Description;
import qbd.modeling.queues.Embedded;
import qbd.modeling.queues.Queue;

/**
 * A source with its stationary distribution.
 *
 * @param source for a queue with constant times, it has the birth-death chain with the same levels
 * @param embedded where such a queue was solved
 */
public record SolvedModel(Description source, Stationary pi, Optional<Embedded> embedded, Solver solver) {
    /** The distribution is found unless it is given. */
    public static SolvedModel of(Description source, Optional<Stationary> pi, Solver solver) {
        Optional<Embedded> embedded =
                source.queue().filter(queue -> !queue.isMarkovian()).map(queue -> Embedded.of(queue, solver));
        Description chain = embedded.map(each -> source.withModel(each.model())).orElse(source);
        return new SolvedModel(
                chain, pi.orElseGet(() -> solver.stationary(chain.modelWithMeasures())), embedded, solver);
    }

    public SolvedQueue queue() {
        Queue queue = source.queue()
                .orElseThrow(() ->
                        new InvalidInputException("only a queue in Kendall's notation tells waiting from service"));
        return new SolvedQueue(queue, source.blocks(), pi, source.model() instanceof SparseChain);
    }
}
