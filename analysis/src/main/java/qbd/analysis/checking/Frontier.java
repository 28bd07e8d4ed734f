package qbd.analysis.checking;

import java.util.BitSet;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import qbd.Solver;
import qbd.SparseChain;
import qbd.internal.Exploration;
import qbd.internal.Growth;
import qbd.internal.LikelyFirst;
import qbd.modeling.description.Description;
import qbd.modeling.properties.Formula;

/** Ever more states around the start of an infinite chain. Those that decide a path are not explored further. */
abstract class Frontier<T> implements Growth<T> {
    private static final int FIRST_STATES = 64;
    private static final long MAX_STATES = 2_000_000;

    /** Up to this size a round is so quick that the next may be four times as large. */
    private static final int SMALL = 100_000;

    private final Description source;
    private final SparseChain chain;
    private final Solver solver;
    private final Set<String> warnings;
    private final Exploration found;
    private final IntPredicate ends;
    private long limit;
    private BitSet cut = new BitSet();
    private double[] arrivals = {};
    private @Nullable Checker checker;

    Frontier(Description source, SparseChain chain, Formula.Asked asked, Solver solver, Set<String> warnings) {
        this.source = source;
        this.chain = chain;
        this.solver = solver;
        this.warnings = warnings;
        found = new Exploration(chain, solver.options());
        Predicate<double[]> decided = decided(asked);
        double[] variables = new double[found.states().variables()];
        ends = state -> decided.test(found.states().read(state, variables));
    }

    /** The states after which nothing counts any more. */
    private static Predicate<double[]> decided(Formula.Asked asked) {
        return switch (asked) {
            case Formula.Until until
            when until.from() == 0 ->
                state -> until.goal().expression().holds(state)
                        || !until.hold().expression().holds(state);
            case Formula.RewardUntil reward -> reward.goal().expression()::holds;
            case Formula.VarianceUntil variance -> variance.goal().expression()::holds;
            default -> _ -> false;
        };
    }

    @Override
    public final boolean grow() {
        long most = solver.options().maxStates().orElse(MAX_STATES);
        long next = Math.min(most, Math.max(FIRST_STATES, (long) ((double) limit * growth())));
        if (next == limit) {
            return false;
        }
        limit = next;
        if (arrivals.length == 0) {
            found.explore(state -> state < next && !ends.test(state));
        } else {
            exploreLikeliest();
        }
        checker = new Checker(new Graph(source, chain, found.states(), found.transitions(), solver), warnings);
        cut = checker.graph.where(state -> !found.explored().get(state) && !ends.test(state));
        return true;
    }

    /** How many times as many states the next truncation explores. */
    double growth() {
        return limit < SMALL ? 4 : 2;
    }

    /** The next truncation then goes on where the most probability leaves this one, and not by the distance from the start. */
    void follow(double[] probabilities) {
        arrivals = probabilities;
    }

    private void exploreLikeliest() {
        LikelyFirst queue = new LikelyFirst(found);
        cut.stream().forEach(state -> queue.offer(state, arrivals[state]));
        queue.explore((state, _) -> {
            if (found.exploredCount() >= limit) {
                return LikelyFirst.Verdict.STOP;
            }
            return ends.test(state) ? LikelyFirst.Verdict.SKIP : LikelyFirst.Verdict.EXPLORE;
        });
    }

    Checker checker() {
        return Objects.requireNonNull(checker);
    }

    /** The states at the edge, which are neither explored nor decided. */
    BitSet cut() {
        return (BitSet) cut.clone();
    }
}
