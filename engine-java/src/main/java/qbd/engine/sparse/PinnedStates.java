package qbd.engine.sparse;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;
import qbd.Method;
import qbd.SparseChain;
import qbd.engine.levels.PinnedChain;
import qbd.internal.CsrMatrix;
import qbd.internal.Exploration;
import qbd.internal.Perturbation;
import qbd.internal.Solved;
import qbd.internal.StateTable;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/** A {@link PinnedChain} on some states of a sparse chain. */
public final class PinnedStates implements PinnedChain {
    private final Exploration found;
    private final int anchor;
    private final IntPredicate arrived;
    /** The states that count, by their numbers in the table. */
    private final BitSet members;
    /** All of them but the anchor. */
    private final int[] free;

    private final BitSet atCut = new BitSet();
    private final Function<double[], Solved<double[]>> solver;
    private double error = 8 * Vectors.EPSILON;

    private PinnedStates(Workspace work, Exploration found, BitSet members, int anchor, IntPredicate arrived) {
        this.found = found;
        this.members = members;
        this.anchor = anchor;
        this.arrived = arrived;
        free = members.stream().filter(state -> state != anchor).toArray();
        double[] cut = ratesTo(target -> !members.get(target) && !arrived.test(target));
        members.stream().filter(state -> cut[state] > 0).forEach(atCut::set);
        solver = free.length == 0
                ? rates -> FiniteMethods.solved(rates, Method.SPARSE_LU, 0, 0, 0)
                : new FiniteMethods(work, false).accumulator(Generator.of(found, free, true));
    }

    /** Those of a table's states that are admitted, by their numbers in it. */
    public static PinnedStates among(
            Workspace work, SparseChain chain, StateTable table, IntPredicate admitted, int anchor) {
        int count = table.size();
        Exploration found =
                new Exploration(chain, table, work.options()).explore(state -> state < count && admitted.test(state));
        return new PinnedStates(work, found, found.explored(), anchor, _ -> false);
    }

    /** The states up to a level that a passage can come to before it arrives. */
    public static PinnedStates before(
            Workspace work, SparseChain chain, long highest, LongPredicate arrived, long from, Optional<int[]> likely) {
        Exploration found = new Exploration(chain, work.options());
        found.explore(state -> found.level(state) <= highest);
        IntPredicate ends = state -> arrived.test(found.level(state));
        int[] before = found.explored().stream().filter(ends.negate()).toArray();
        CsrMatrix transitions = CsrMatrix.among(found, found.states().size(), before, new double[before.length]);
        BitSet reached = new BitSet();
        int[] queue = new int[before.length];
        int[] starts = IntStream.range(0, before.length)
                .filter(i -> found.level(before[i]) == from)
                .toArray();
        Arrays.stream(starts).forEach(start -> transitions.spread(start, reached, queue));
        BitSet members = new BitSet();
        reached.stream().forEach(i -> members.set(before[i]));
        int anchor = likely.map(found.states()::find)
                .filter(state -> state >= 0 && members.get(state))
                .orElse(before[starts[0]]);
        return new PinnedStates(work, found, members, anchor, ends);
    }

    /** In the order of their variables. */
    public int[] atLevel(long level) {
        return SparsePassage.atLevel(found, level);
    }

    @Override
    public int size() {
        return members.length();
    }

    @Override
    public int anchor() {
        return anchor;
    }

    @Override
    public double[] accumulated(double[] rates) {
        Solved<double[]> result = solver.apply(
                Arrays.stream(free).mapToDouble(state -> rates[state]).toArray());
        double[] solved = result.value();
        error = Math.max(error, result.diagnostics().error());
        double[] all = new double[rates.length];
        IntStream.range(0, free.length).forEach(i -> all[free[i]] = solved[i]);
        double own = rates[anchor];
        for (int transition = found.firstOf(anchor); transition < found.endOf(anchor); transition++) {
            own += members.get(found.target(transition)) ? found.rate(transition) * all[found.target(transition)] : 0;
        }
        all[anchor] = own;
        return all;
    }

    private double[] ratesTo(IntPredicate targets) {
        double[] rates = new double[size()];
        members.stream().forEach(state -> rates[state] = found.rateTo(state, targets));
        return rates;
    }

    @Override
    public double[] arriving() {
        return ratesTo(arrived);
    }

    @Override
    public double[] returning() {
        return ratesTo(target -> target == anchor || (!members.get(target) && !arrived.test(target)));
    }

    @Override
    public boolean isAtCut(int state) {
        return atCut.get(state);
    }

    @Override
    public void derivatives(int state, Perturbation derivatives, Sink sink) {
        if (members.get(state)) {
            derivatives.from(found.states().get(state), (parameter, derivative, isNew, target) -> {
                int number = found.states().find(target);
                sink.to(
                        parameter,
                        derivative,
                        number >= 0 && members.get(number)
                                ? number
                                : number >= 0 && arrived.test(number)
                                        ? ARRIVED
                                        : isNew && !isAtCut(state) ? UNKNOWN : CUT);
            });
        }
    }

    @Override
    public double error() {
        return error;
    }
}
