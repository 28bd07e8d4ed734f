package qbd.analysis.checking;

import java.util.BitSet;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import qbd.Solver;
import qbd.SparseChain;
import qbd.internal.Exploration;
import qbd.internal.Growth;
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
    private @Nullable Checker checker;

    Frontier(Description source, SparseChain chain, Formula.Asked asked, Solver solver, Set<String> warnings) {
        this.source = source;
        this.chain = chain;
        this.solver = solver;
        this.warnings = warnings;
        found = new Exploration(chain, solver.options());
        Predicate<double[]> decided = decided(asked);
        ends = state -> decided.test(
                IntStream.of(found.states().get(state)).asDoubleStream().toArray());
    }

    /** The states after which nothing counts any more. */
    private static Predicate<double[]> decided(Formula.Asked asked) {
        return switch (asked) {
            case Formula.Until until
            when until.from() == 0 ->
                state -> until.goal().expression().holds(state)
                        || !until.hold().expression().holds(state);
            case Formula.RewardUntil reward -> reward.goal().expression()::holds;
            default -> _ -> false;
        };
    }

    @Override
    public final boolean grow() {
        long next = Math.max(FIRST_STATES, limit * (limit < SMALL ? 4 : 2));
        if (next > Math.max(FIRST_STATES, solver.options().maxStates().orElse(MAX_STATES))) {
            return false;
        }
        limit = next;
        found.explore(state -> state < next && !ends.test(state));
        checker = new Checker(new Graph(source, chain, found, solver), warnings);
        return true;
    }

    Checker checker() {
        return Objects.requireNonNull(checker);
    }

    /** The states at the edge, which are neither explored nor decided. */
    BitSet cut() {
        return checker().graph.where(state -> !found.explored().get(state) && !ends.test(state));
    }
}
