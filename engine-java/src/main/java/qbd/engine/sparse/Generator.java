package qbd.engine.sparse;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import qbd.NoStationaryDistributionException;
import qbd.internal.CsrMatrix;
import qbd.internal.Exploration;
import qbd.internal.StateTable;
import qbd.internal.Subchain;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;
import qbd.linalg.sparse.Dissection;
import qbd.linalg.sparse.Links;

/** The transitions among some of a chain's states, which it numbers from 0. */
final class Generator {
    private static final int MAX_COORDINATES = 6;
    private static final int MAX_WALK = 2_000_000;

    private final StateTable table;
    private final int[] members;
    private final CsrMatrix out;
    private final double[] leaks;
    private final double[] exits;
    private @Nullable CsrMatrix in;

    private Generator(StateTable table, int[] members, CsrMatrix out, @Nullable CsrMatrix in, double[] leaks) {
        this.table = table;
        this.members = members;
        this.out = out;
        this.in = in;
        this.leaks = leaks;
        exits = Vectors.plus(out.rowSums(), 1, leaks);
    }

    /** One whose states stand for nothing in a table, from its transposed rates. */
    static Generator withoutStates(CsrMatrix in, double[] leaks) {
        StateTable one = new StateTable(0);
        one.add(new int[0]);
        return new Generator(one, new int[leaks.length], in.transposed(), in, leaks);
    }

    /** The members must have been opened. */
    static Generator of(Exploration found, int[] members, boolean leaky) {
        double[] leaks = new double[members.length];
        CsrMatrix out = CsrMatrix.among(found, found.states().size(), members, leaks);
        return new Generator(found.states(), members, out, null, leaky ? leaks : new double[members.length]);
    }

    static Generator of(Subchain chain) {
        return new Generator(
                chain.table(),
                chain.members(),
                chain.transitions(),
                chain.reversed().orElse(null),
                chain.leaks());
    }

    /** All of a finite chain, whose moves it takes over. */
    static Generator ofWhole(Exploration found) {
        int[] members = found.explored().stream().toArray();
        return new Generator(found.states(), members, found.takeTransitions(), null, new double[members.length]);
    }

    StateTable table() {
        return table;
    }

    /** Each state's number in the table. */
    int[] members() {
        return members;
    }

    CsrMatrix out() {
        return out;
    }

    CsrMatrix in() {
        in = in != null ? in : out.transposed();
        return in;
    }

    /** The rate at which each state leaves the others; 0 where such transitions are dropped. */
    double[] leaks() {
        return leaks;
    }

    /** The sum of each state's rates, with its leak. */
    double[] exits() {
        return exits;
    }

    /** Those of its matrix, with the diagonal. */
    double entries() {
        return (double) transitions() + size();
    }

    /** The mean number of states at one distance from the first. */
    double width() {
        BitSet met = new BitSet();
        int[] queue = new int[size()];
        met.set(0);
        double depth = 0;
        int count = 1;
        for (int next = 0; next < count; depth++) {
            for (int end = count; next < end; next++) {
                for (int k = out.firstOf(queue[next]); k < out.endOf(queue[next]); k++) {
                    if (!met.get(out.target(k))) {
                        met.set(out.target(k));
                        queue[count++] = out.target(k);
                    }
                }
            }
        }
        return count / depth;
    }

    /** Some of the states, without the transitions that leave them. */
    Generator restrictedTo(BitSet some) {
        int count = some.cardinality();
        return count == size()
                ? this
                : new Generator(
                        table,
                        select(some),
                        CsrMatrix.among(out, size(), some.stream().toArray(), new double[count]),
                        null,
                        new double[count]);
    }

    int size() {
        return members.length;
    }

    Links links() {
        return Links.of(out, in(), leaks);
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
        return Vectors.max(leaks) == 0 ? this : new Generator(table, members, out, in, new double[size()]);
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

    /** The states that lead to any of these. */
    BitSet leadingTo(IntPredicate goals) {
        BitSet found = new BitSet();
        int[] queue = new int[size()];
        IntStream.range(0, size()).filter(goals).forEach(goal -> in().spread(goal, found, queue));
        return found;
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
            in().spread(state, met, queue);
            last = state;
        }
        return last;
    }

    /** The one closed class, or a refusal. */
    Generator closedClass() {
        int one = closedOutside(new BitSet());
        int another = closedOutside(leadingTo(state -> state == one));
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
        long steps = 1000 + Math.min(MAX_WALK, 2L * size());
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
            double miss = Math.abs(in().times(i, pi) - pi[i] * exits[i]);
            worst = miss == 0
                    ? worst
                    : Math.max(worst, miss / (byState ? Math.max(pi[i] * exits[i], 1e-200 * largest) : largest));
        }
        return worst;
    }
}
