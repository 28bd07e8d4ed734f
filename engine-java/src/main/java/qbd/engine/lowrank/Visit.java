package qbd.engine.lowrank;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import qbd.Matrix;
import qbd.internal.CsrMatrix;
import qbd.internal.Indexed;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;
import qbd.linalg.sparse.Dissection;
import qbd.linalg.sparse.Links;
import qbd.linalg.sparse.SparseLu;

/**
 * A stay on one level, from the channel by which it is entered to the one by which it is left.
 *
 * @param passes the probability of each way out, for each way in
 * @param times the mean length, for each way in
 * @param spent takes a number of stays for each way in to the time in each phase
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Visit(Matrix passes, double[] times, UnaryOperator<double[]> spent) {
    /** The level's phases, and after them its ways in and out, in an order of elimination that leaves those. */
    record Graph(Links links, Dissection order, CsrMatrix entries) {
        static Graph of(Workspace work, Matrix local, CsrMatrix entries, CsrMatrix exits, double mostWork) {
            int n = local.rows();
            int size = n + entries.rows() + exits.columns();
            CsrMatrix.Builder transitions = new CsrMatrix.Builder(size, size);
            local.forEachNonzero((i, j, rate) -> transitions.add(i, j, i == j ? 0 : rate));
            entries.forEach((k, j, share) -> transitions.add(n + k, j, share));
            exits.forEach((i, k, rate) -> transitions.add(i, n + entries.rows() + k, rate));
            Links links = Links.of(transitions.build(), new double[size]);
            BitSet last = new BitSet();
            last.set(n, size);
            return new Graph(
                    links,
                    new Dissection(work, links, List.of(IntStream.range(0, size).toArray()), last, mostWork),
                    entries);
        }
    }

    /** By one sparse factorisation without subtraction. */
    static Visit of(Workspace work, Graph graph) {
        CsrMatrix entries = graph.entries;
        int n = entries.columns();
        int size = graph.links.size();
        SparseLu lu = new SparseLu(work, graph.links, graph.order, SparseLu.Keep.BOTH_FACTORS);
        Matrix rest = lu.rest();
        return new Visit(
                Matrix.of(entries.rows(), size - n - entries.rows(), (i, k) -> rest.get(i, entries.rows() + k)),
                entries.multiply(lu.solveColumn(Vectors.ones(size), 0)),
                remembered(stays -> Arrays.copyOf(lu.solveRow(Arrays.copyOf(entries.leftMultiply(stays), size)), n)));
    }

    /** The probabilities of the phases, from those of being on a stay that began by each way in. */
    double[] phases(double[] ofStays) {
        double[] stays = Indexed.doubles(times.length, k -> ofStays[k] / times[k]);
        return spent.apply(stays);
    }

    /** Each measure asks for the same few sums. */
    static UnaryOperator<double[]> remembered(UnaryOperator<double[]> spent) {
        Map<DoubleBuffer, double[]> known = new ConcurrentHashMap<>();
        return stays -> {
            if (known.size() > 32) {
                known.clear();
            }
            return known.computeIfAbsent(DoubleBuffer.wrap(stays.clone()), _ -> spent.apply(stays))
                    .clone();
        };
    }
}
