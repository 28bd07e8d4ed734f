package qbd.engine.sparse;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import qbd.NoStationaryDistributionException;
import qbd.internal.CsrMatrix;
import qbd.internal.Exploration;
import qbd.internal.StateTable;
import qbd.internal.Subchain;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;
import qbd.linalg.sparse.Dissection;
import qbd.linalg.sparse.Links;

/**
 * The transitions among some of a chain's states, which it numbers from 0.
 *
 * @param members each one's number in the table
 * @param leaks the rate at which each leaves the others; 0 where such transitions are dropped
 * @param exits the sum of each one's rates, with its leak
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Generator(StateTable table, int[] members, CsrMatrix out, CsrMatrix in, double[] leaks, double[] exits) {
    private static final int MAX_COORDINATES = 6;

    /** The members must have been opened. */
    static Generator of(Exploration found, int[] members, boolean leaky) {
        double[] leaks = new double[members.length];
        CsrMatrix out = CsrMatrix.among(found, found.states().size(), members, leaks);
        return of(found.states(), members, out, leaky ? leaks : new double[members.length]);
    }

    static Generator of(Subchain chain) {
        return of(chain.table(), chain.members(), chain.transitions(), chain.leaks());
    }

    /** All of a finite chain, whose moves it takes over. */
    static Generator ofWhole(Exploration found) {
        int[] members = found.explored().stream().toArray();
        double[] leaks = new double[members.length];
        CsrMatrix out = CsrMatrix.among(found, members.length, members, leaks);
        found.forgetTransitions();
        return of(found.states(), members, out, leaks);
    }

    private static Generator of(StateTable table, int[] members, CsrMatrix out, double[] leaks) {
        double[] ones = Vectors.ones(members.length);
        double[] exits = new double[members.length];
        Arrays.setAll(exits, i -> leaks[i] + out.times(i, ones));
        return new Generator(table, members, out, out.transposed(), leaks, exits);
    }

    /** Some of the states, without the transitions that leave them. */
    Generator restrictedTo(BitSet some) {
        int count = some.cardinality();
        return count == size()
                ? this
                : of(
                        table,
                        select(some),
                        CsrMatrix.among(out, size(), some.stream().toArray(), new double[count]),
                        new double[count]);
    }

    int size() {
        return members.length;
    }

    Links links() {
        return Links.of(out, in, leaks);
    }

    /** An order of elimination. The variables of the widest range serve as coordinates. */
    Dissection order(Workspace work, Set<Integer> last, double mostWork) {
        BitSet apart = new BitSet();
        last.forEach(apart::set);
        int[] least = state(0);
        int[] most = least.clone();
        int[] state = least.clone();
        for (int member : members) {
            table.read(member, state);
            for (int v = 0; v < state.length; v++) {
                least[v] = Math.min(least[v], state[v]);
                most[v] = Math.max(most[v], state[v]);
            }
        }
        List<int[]> coordinates = IntStream.range(0, state.length)
                .filter(v -> most[v] - 1L > least[v])
                .boxed()
                .sorted(Comparator.comparingLong(v -> (long) least[v] - most[v]))
                .limit(MAX_COORDINATES)
                .map(v -> Arrays.stream(members)
                        .map(member -> table.value(member, v))
                        .toArray())
                .toList();
        return new Dissection(work, links(), coordinates, apart, mostWork);
    }

    int transitions() {
        return out.indices().length;
    }

    /** −1 if the state is not among them. */
    int indexOf(int[] state) {
        int number = table.find(state);
        return IntStream.range(0, size())
                .filter(i -> members[i] == number)
                .findFirst()
                .orElse(-1);
    }

    Generator withoutLeaks() {
        double[] ones = Vectors.ones(size());
        return Vectors.max(leaks) == 0
                ? this
                : new Generator(
                        table,
                        members,
                        out,
                        in,
                        new double[size()],
                        IntStream.range(0, size())
                                .mapToDouble(i -> out.times(i, ones))
                                .toArray());
    }

    int[] state(int i) {
        return table.get(members[i]);
    }

    /** The table's numbers for some of them. */
    int[] select(BitSet some) {
        return some.stream().map(i -> members[i]).toArray();
    }

    BitSet reachableFrom(int state) {
        return out.spread(state, new BitSet(), new int[size()]);
    }

    BitSet leadingTo(int state) {
        return in.spread(state, new BitSet(), new int[size()]);
    }

    /**
     * A state of a closed class that holds none of these. Searching backwards from one state after another, the last that
     * no search has met leads nowhere else.
     */
    int closedOutside(BitSet states) {
        BitSet met = (BitSet) states.clone();
        int[] queue = new int[size()];
        int last = -1;
        for (int state = met.nextClearBit(0); state < size(); state = met.nextClearBit(state)) {
            in.spread(state, met, queue);
            last = state;
        }
        return last;
    }

    /** The one closed class, or a refusal. */
    Generator closedClass() {
        int one = closedOutside(new BitSet());
        int another = closedOutside(leadingTo(one));
        if (another >= 0) {
            throw separate(one, another);
        }
        return restrictedTo(reachableFrom(one));
    }

    NoStationaryDistributionException separate(int one, int another) {
        return new NoStationaryDistributionException(
                "the states fall into closed classes that do not communicate, so the"
                        + " stationary distribution is not unique: one holds " + Arrays.toString(state(one))
                        + "; another holds "
                        + Arrays.toString(state(another)) + ". Add a transition between them, or start in one");
    }

    /** The state in which a seeded random walk spends most time. */
    int likelyState() {
        SplittableRandom random = new SplittableRandom(1);
        double[] time = new double[size()];
        long steps = 1000 + 2L * size();
        int state = 0;
        for (long step = 0; step < steps && out.start()[state] < out.start()[state + 1]; step++) {
            time[state] += 2 * step < steps ? 0 : 1 / exits[state];
            int k = out.start()[state];
            for (double left = random.nextDouble() * (exits[state] - leaks[state]) - out.values()[k];
                    left > 0 && k + 1 < out.start()[state + 1];
                    left -= out.values()[k]) {
                k++;
            }
            state = out.indices()[k];
        }
        return Vectors.indexOfMax(time);
    }

    /** The largest net flow into a state, relative to its own outflow or to the largest. */
    double residual(double[] pi, boolean byState) {
        double largest = 0;
        for (int i = 0; i < size(); i++) {
            largest = Math.max(largest, pi[i] * exits[i]);
        }
        double worst = 0;
        for (int i = 0; i < size(); i++) {
            double miss = Math.abs(in.times(i, pi) - pi[i] * exits[i]);
            worst = miss == 0
                    ? worst
                    : Math.max(worst, miss / (byState ? Math.max(pi[i] * exits[i], 1e-200 * largest) : largest));
        }
        return worst;
    }
}
