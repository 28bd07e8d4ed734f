package qbd.analysis.means;

import java.util.Optional;
import qbd.InvalidInputException;
import qbd.Model;
import qbd.Solver;
import qbd.SparseChain;
import qbd.Stationary;
import qbd.modeling.description.Description;
import qbd.modeling.queues.Embedded;
import qbd.modeling.queues.Queue;
import qbd.modeling.queues.TimeLaw;

/**
 * A source with its stationary distribution.
 *
 * @param source for a queue with constant times, it has the birth-death chain with the same levels
 * @param embedded where such a queue was solved
 * @param written a queue in which only the mean service counts. The source then has exponential ones
 */
public record SolvedModel(
        Description source, Stationary pi, Optional<Embedded> embedded, Optional<Queue> written, Solver solver) {
    /** Whether the source has no chain at hand, and one with exponential services has the same levels. */
    public static boolean needsOnlyTheMean(Description source) {
        return !source.hasChain()
                && source.measures().isEmpty()
                && source.queue().filter(Queue::isInsensitive).isPresent()
                && source.station()
                        .map(station -> station.classes().getFirst())
                        .filter(only -> only.gaps() instanceof TimeLaw.OfPhases
                                && (only.queue().isMarkovian() || only.service() instanceof TimeLaw.Constant))
                        .isPresent();
    }

    /** The distribution is found unless it is given. */
    public static SolvedModel of(Description source, Optional<Stationary> pi, Solver solver) {
        Optional<Queue> written = source.queue().filter(_ -> pi.isEmpty() && needsOnlyTheMean(source));
        Optional<Embedded> embedded = source.queue()
                .filter(queue -> !queue.isMarkovian() && written.isEmpty())
                .map(queue -> Embedded.of(queue, solver));
        Description chain = written.map(queue -> source.withQueue(queue.withExponentialService()))
                .orElseGet(() ->
                        source.withModel(embedded.<Model>map(Embedded::model).orElseGet(source::model)));
        return new SolvedModel(
                chain, pi.orElseGet(() -> solver.stationary(chain.modelWithMeasures())), embedded, written, solver);
    }

    public SolvedQueue queue() {
        Queue queue = source.queue()
                .orElseThrow(() ->
                        new InvalidInputException("only a queue in Kendall's notation tells waiting from service"));
        return new SolvedQueue(queue, source.blocks(), pi, source.model() instanceof SparseChain);
    }
}
