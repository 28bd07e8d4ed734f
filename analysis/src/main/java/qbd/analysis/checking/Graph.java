package qbd.analysis.checking;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import qbd.Solver;
import qbd.SparseChain;
import qbd.analysis.walks.StateSpace;
import qbd.internal.CsrMatrix;
import qbd.internal.Engine;
import qbd.internal.Exploration;
import qbd.internal.StateTable;
import qbd.internal.Subchain;
import qbd.modeling.description.Description;
import qbd.modeling.description.SparseForm;
import qbd.modeling.expressions.Expression;

/** The states of a chain that were found, with their transitions. Those that were not explored have none. */
public final class Graph {
    final Description source;
    final SparseChain chain;
    public final StateTable table;
    final CsrMatrix transitions;
    final double[] exits;
    public final int size;

    /** They have the first numbers. */
    final int starts;

    final Engine engine;
    private @Nullable CsrMatrix reversed;
    private @Nullable List<int[]> closed;
    private int[] inOrder = {};

    Graph(Description source, SparseChain chain, StateTable table, CsrMatrix transitions, Solver solver) {
        this.source = source;
        this.chain = chain;
        this.table = table;
        this.transitions = transitions;
        size = table.size();
        int listed = 1 + chain.moreStarts().size();
        starts = Math.min(listed, source.origin().chain().initialStates().orElse(listed));
        exits = transitions.rowSums();
        engine = solver.engineFor(chain);
    }

    public static Graph ofAll(Description source, SparseChain chain, Solver solver) {
        Exploration found = new Exploration(chain, solver.options()).explore(_ -> true);
        return new Graph(source, chain, found.states(), found.takeTransitions(), solver);
    }

    /** The model on its variables, from another start if one is given. */
    public static SparseChain chainOf(Description source, String start) {

        SparseChain chain = (SparseChain) SparseForm.of(source).model();
        if (start.isBlank()) {
            return chain;
        }
        return startingIn(chain, StateSpace.of(SparseForm.of(source), start).startState());
    }

    static SparseChain startingIn(SparseChain chain, int[] state) {
        return startingIn(chain, state, chain.isFinite());
    }

    static SparseChain startingIn(SparseChain chain, int[] state, boolean finite) {
        SparseChain moved =
                finite ? SparseChain.finite(state, chain.moves()) : SparseChain.infinite(state, chain.moves());
        return (chain.isDiscrete() ? moved.inDiscreteTime() : moved).withLevel(chain.levelVariables());
    }

    Subchain part(int[] members) {
        return Subchain.of(table, transitions, Optional.ofNullable(reversed), members);
    }

    public CsrMatrix reversed() {
        reversed = reversed != null ? reversed : transitions.transposed();
        return reversed;
    }

    BitSet where(IntPredicate test) {
        long[] words = new long[Math.ceilDiv(size, Long.SIZE)];
        for (int state = 0; state < size; state++) {
            words[state / Long.SIZE] |= test.test(state) ? 1L << state : 0;
        }
        return BitSet.valueOf(words);
    }

    /** All states, in the order of their variables. */
    int[] inOrder() {
        inOrder = inOrder.length > 0
                ? inOrder
                : table.sorted(IntStream.range(0, size).toArray());
        return inOrder;
    }

    BitSet all() {
        return without(new BitSet());
    }

    BitSet without(BitSet states) {
        BitSet others = (BitSet) states.clone();
        others.flip(0, size);
        return others;
    }

    /** What is left of 1 for staying, in discrete time. Less than this is the rounding of the other probabilities. */
    double staying(int state) {
        return exits[state] < 1 - 1e-15 ? 1 - exits[state] : 0;
    }

    boolean mayStepInto(int state, BitSet targets) {
        return (targets.get(state) && staying(state) > 0) || transitions.rateTo(state, targets::get) > 0;
    }

    /** The goals, and the states that can come to one through the allowed states alone. */
    BitSet reaching(BitSet goals, BitSet allowed) {
        BitSet found = where(state -> !allowed.get(state) && !goals.get(state));
        BitSet barred = (BitSet) found.clone();
        int[] queue = new int[size];
        goals.stream().forEach(goal -> reversed().spread(goal, found, queue));
        found.andNot(barred);
        return found;
    }

    private boolean leadsTo(int[] members, BitSet others) {
        for (int i = 0; i < members.length && !others.isEmpty(); i++) {
            if (transitions.rateTo(members[i], others::get) > 0) {
                return true;
            }
        }
        return false;
    }

    /** Each has its states in order. */
    public List<int[]> closedClasses() {
        // One start leads to every state.
        if (closed == null
                && chain.moreStarts().isEmpty()
                && reversed().spread(0, new BitSet(), new int[size]).cardinality() == size) {
            closed = List.of(IntStream.range(0, size).toArray());
        }
        if (closed == null) {
            List<int[]> found = new ArrayList<>();
            // Each component comes after all that it leads to.
            BitSet earlier = new BitSet(size);
            Components.forEach(transitions, all(), members -> {
                if (!leadsTo(members, earlier)) {
                    Arrays.sort(members);
                    found.add(members);
                }
                for (int state : members) {
                    earlier.set(state);
                }
            });
            found.sort(Comparator.comparingInt(members -> members[0]));
            closed = found;
        }
        return closed;
    }

    /** With room for more values after the variables. */
    public double[] variables(int state, double[] into) {
        return table.read(state, into);
    }

    public String describe(int state) {
        List<String> names = source.origin().chain().stateNames();
        return names.isEmpty()
                ? Expression.describe(
                        variables(state, new double[table.variables()]),
                        source.scope().variables())
                : names.get(table.value(state, 0) - 1);
    }
}
