package qbd.analysis.checking;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import qbd.Options;
import qbd.SparseChain;
import qbd.analysis.walks.StateSpace;
import qbd.internal.CsrMatrix;
import qbd.internal.Engine;
import qbd.internal.Engines;
import qbd.internal.Exploration;
import qbd.internal.MoveList;
import qbd.internal.StateTable;
import qbd.internal.Subchain;
import qbd.modeling.description.Description;
import qbd.modeling.description.SparseForm;
import qbd.modeling.expressions.Expression;

/** The states of a chain that were found, with their moves. Those that were not opened have none. */
final class Graph {
    final Description source;
    final SparseChain chain;
    final StateTable table;
    final CsrMatrix moves;
    final double[] exits;
    final int size;

    /** They have the first numbers. */
    final int starts;

    private final Engines.Choice choice;
    private @Nullable CsrMatrix reversed;
    private @Nullable List<int[]> closed;

    Graph(Description source, SparseChain chain, Exploration found, Options options) {
        this.source = source;
        this.chain = chain;
        table = found.states();
        size = table.size();
        starts = 1 + chain.moreStarts().size();
        BitSet opened = found.opened();
        moves = CsrMatrix.among(
                new MoveList() {
                    @Override
                    public int firstMove(int state) {
                        return opened.get(state) ? found.firstMove(state) : 0;
                    }

                    @Override
                    public int endMove(int state) {
                        return opened.get(state) ? found.endMove(state) : 0;
                    }

                    @Override
                    public int target(int move) {
                        return found.target(move);
                    }

                    @Override
                    public double rate(int move) {
                        return found.rate(move);
                    }
                },
                size,
                IntStream.range(0, size).toArray(),
                new double[size]);
        exits = moves.rowSums();
        choice = Engines.installed().choose(options, chain);
    }

    static Graph ofAll(Description source, SparseChain chain, Options options) {
        Exploration found = new Exploration(chain, options).open(_ -> true);
        Graph graph = new Graph(source, chain, found, options);
        found.forgetMoves();
        return graph;
    }

    /** The model on its variables, from another start if one is given. */
    static SparseChain chainOf(Description source, String start) {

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

    Engine engine() {
        return choice.engine();
    }

    Options options() {
        return choice.options();
    }

    Subchain part(int[] members) {
        return Subchain.of(table, moves, members);
    }

    CsrMatrix reversed() {
        reversed = reversed != null ? reversed : moves.transposed();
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
                || IntStream.range(moves.firstMove(state), moves.endMove(state))
                        .anyMatch(move -> targets.get(moves.target(move)));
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
    List<int[]> closedClasses() {
        if (closed == null) {
            List<int[]> found = new ArrayList<>();
            int[] owner = new int[size];
            Components.forEach(moves, where(_ -> true), members -> {
                Arrays.stream(members).forEach(state -> owner[state] = members[0] + 1);
                if (Arrays.stream(members)
                        .allMatch(state -> IntStream.range(moves.firstMove(state), moves.endMove(state))
                                .allMatch(move -> owner[moves.target(move)] == owner[state]))) {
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
    double[] variables(int state, double[] into) {
        for (int i = 0; i < table.variables(); i++) {
            into[i] = table.value(state, i);
        }
        return into;
    }

    String describe(int state) {
        List<String> names = source.origin().chain().stateNames();
        return names.isEmpty()
                ? Expression.describe(
                        variables(state, new double[table.variables()]),
                        source.scope().variables())
                : names.get(table.value(state, 0) - 1);
    }
}
