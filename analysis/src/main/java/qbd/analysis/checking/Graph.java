package qbd.analysis.checking;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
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
import qbd.internal.TransitionList;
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

    Graph(Description source, SparseChain chain, Exploration found, Solver solver) {
        this.source = source;
        this.chain = chain;
        table = found.states();
        size = table.size();
        starts = 1 + chain.moreStarts().size();
        BitSet explored = found.explored();
        transitions = CsrMatrix.among(
                new TransitionList() {
                    @Override
                    public int firstOf(int state) {
                        return explored.get(state) ? found.firstOf(state) : 0;
                    }

                    @Override
                    public int endOf(int state) {
                        return explored.get(state) ? found.endOf(state) : 0;
                    }

                    @Override
                    public int target(int transition) {
                        return found.target(transition);
                    }

                    @Override
                    public double rate(int transition) {
                        return found.rate(transition);
                    }
                },
                size,
                IntStream.range(0, size).toArray(),
                new double[size]);
        exits = transitions.rowSums();
        engine = solver.engineFor(chain);
    }

    public static Graph ofAll(Description source, SparseChain chain, Solver solver) {
        Exploration found = new Exploration(chain, solver.options()).explore(_ -> true);
        Graph graph = new Graph(source, chain, found, solver);
        found.forgetTransitions();
        return graph;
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
        SparseChain moved = chain.isFinite()
                ? SparseChain.finite(state, chain.moves())
                : SparseChain.infinite(state, chain.moves());
        return (chain.isDiscrete() ? moved.inDiscreteTime() : moved).withLevel(chain.levelVariables());
    }

    Subchain part(int[] members) {
        return Subchain.of(table, transitions, members);
    }

    public CsrMatrix reversed() {
        reversed = reversed != null ? reversed : transitions.transposed();
        return reversed;
    }

    BitSet where(IntPredicate test) {
        BitSet set = new BitSet(size);
        IntStream.range(0, size).filter(test).forEach(set::set);
        return set;
    }

    BitSet without(BitSet states) {
        return where(state -> !states.get(state));
    }

    /** What is left of 1 for staying, in discrete time. Less than this is the rounding of the other probabilities. */
    double staying(int state) {
        return exits[state] < 1 - 1e-15 ? 1 - exits[state] : 0;
    }

    boolean mayStepInto(int state, BitSet targets) {
        return (targets.get(state) && staying(state) > 0)
                || IntStream.range(transitions.firstOf(state), transitions.endOf(state))
                        .anyMatch(transition -> targets.get(transitions.target(transition)));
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

    /** Each has its states in order. */
    public List<int[]> closedClasses() {
        if (closed == null) {
            List<int[]> found = new ArrayList<>();
            int[] owner = new int[size];
            Components.forEach(transitions, where(_ -> true), members -> {
                Arrays.stream(members).forEach(state -> owner[state] = members[0] + 1);
                if (Arrays.stream(members)
                        .allMatch(state -> IntStream.range(transitions.firstOf(state), transitions.endOf(state))
                                .allMatch(transition -> owner[transitions.target(transition)] == owner[state]))) {
                    Arrays.sort(members);
                    found.add(members);
                }
            });
            found.sort(Comparator.comparingInt(members -> members[0]));
            closed = found;
        }
        return closed;
    }

    /** With room for more values after the variables. */
    public double[] variables(int state, double[] into) {
        for (int i = 0; i < table.variables(); i++) {
            into[i] = table.value(state, i);
        }
        return into;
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
