package qbd.engine.sparse;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import qbd.InvalidInputException;
import qbd.Method;
import qbd.NotSolvedException;
import qbd.Options;
import qbd.QbdException;
import qbd.SparseChain;
import qbd.engine.checks.Acceptance;
import qbd.internal.Exploration;
import qbd.internal.Growth;
import qbd.internal.Solved;
import qbd.internal.Text;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/** Mean first passage times between the levels of a {@link SparseChain}. */
public final class SparsePassage implements Growth<Solved<double[]>> {
    private static final int FIRST_MARGIN = 16;

    private final Workspace work;
    private final SparseChain chain;
    private final long from;
    private final long to;
    private final Exploration found;
    private long margin = FIRST_MARGIN / 2;

    public SparsePassage(Workspace work, SparseChain chain, long from, long to) {
        this.work = work;
        this.chain = chain;
        this.from = from;
        this.to = to;
        Options options = work.options();
        found = new Exploration(
                chain,
                chain.isFinite()
                        ? options
                        : options.withMaxStates(options.maxStates().orElse(Truncations.MAX_STATES)));
    }

    /** One for each state of the level, in the order of their variables. */
    public Solved<double[]> times() {
        Method asked = work.options().method();
        Acceptance.requireOneOf(
                asked,
                "it does not find passage times in a sparse chain",
                Method.SPARSE_LU,
                Method.BICGSTAB,
                Method.MULTILEVEL);
        return (chain.isFinite() ? within(_ -> true) : byTruncations())
                .with(said -> said.because(asked == Method.AUTO ? "the default for a sparse chain" : "asked for"));
    }

    private Solved<double[]> byTruncations() {
        try {
            Settled<Solved<double[]>> settled =
                    settle(work.options().tolerance().orElse(USUAL_TOLERANCE));
            return settled.result()
                    .with(said -> said.withError(said.error() + settled.error()).truncatedAt(highest(), 0));
        } catch (NotSolvedException e) {
            throw new NotSolvedException(
                    "the truncations did not converge, so the mean time may be infinite: " + e.getMessage());
        }
    }

    private long highest() {
        return Math.max(found.level(0), Math.max(from, to)) + margin;
    }

    @Override
    public boolean grow() {
        margin *= 2;
        return margin < Integer.MAX_VALUE;
    }

    @Override
    public Optional<Round<Solved<double[]>>> solve() {
        Solved<double[]> times = within(state -> found.level(state) <= highest());
        return Optional.of(new Round<>(
                times, times.value(), times.value(), 0, times.diagnostics().error()));
    }

    @Override
    public QbdException unsettled(double change) {
        return new NotSolvedException("it last changed by a share of " + Text.number(change, 2));
    }

    /** The open states of a level, in the order of their variables. */
    static int[] atLevel(Exploration found, long level) {
        return found.explored().stream()
                .filter(state -> found.level(state) == level)
                .boxed()
                .sorted(Comparator.comparing(found.states()::get, Arrays::compare))
                .mapToInt(Integer::intValue)
                .toArray();
    }

    private Solved<double[]> within(IntPredicate region) {
        found.explore(region);
        int[] starts = atLevel(found, from);
        if (starts.length == 0) {
            throw new InvalidInputException("the chain has no state at level " + from);
        }
        IntPredicate arrived = state -> from < to ? found.level(state) >= to : found.level(state) <= to;
        Generator before = leakingTo(
                found, found.explored().stream().filter(arrived.negate()).toArray(), arrived);
        BitSet mayArrive = before.leadingTo(i -> before.leaks()[i] > 0);
        BitSet sure = before.leadingTo(i -> !mayArrive.get(i));
        sure.flip(0, before.size());
        work.lap("states");

        int[] members = before.select(sure);
        Solved<double[]> solved = members.length == 0
                ? FiniteMethods.solved(new double[0], Method.SPARSE_LU, 0, 0, Vectors.EPSILON)
                : new FiniteMethods(work, false).timesToLeak(leakingTo(found, members, arrived));
        double[] times = Arrays.stream(starts)
                .map(state -> Arrays.binarySearch(members, state))
                .mapToDouble(i -> i < 0 ? Double.POSITIVE_INFINITY : solved.value()[i])
                .toArray();
        List<String> warnings = Arrays.stream(times).anyMatch(Double::isInfinite)
                ? List.of("some states may never reach level " + to + ", so their mean time is infinite")
                : List.of();
        return new Solved<>(
                times,
                solved.diagnostics().withStates(found.explored().cardinality()).warning(warnings));
    }

    /** Only moves that arrive leak. Those past a truncation are dropped. */
    private static Generator leakingTo(Exploration found, int[] members, IntPredicate arrived) {
        Generator generator = Generator.of(found, members, false);
        for (int i = 0; i < members.length; i++) {
            generator.leaks()[i] = found.rateTo(members[i], arrived);
            generator.exits()[i] += generator.leaks()[i];
        }
        return generator;
    }
}
