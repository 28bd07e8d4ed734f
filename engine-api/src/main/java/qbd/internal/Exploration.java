package qbd.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import qbd.InvalidInputException;
import qbd.NotSolvedException;
import qbd.Options;
import qbd.SparseChain;

/**
 * The states of a {@link SparseChain} that have been found so far, and the transitions of those that have been explored.
 * Their numbers do not depend on the threads.
 */
public final class Exploration implements TransitionList {
    /** The default limit on states. */
    public static final long MAX_STATES = 20_000_000;

    /** Transitions are kept in pages, so that growing copies nothing. */
    private static final int PAGE_BITS = 12;

    private static final int PAGE = 1 << PAGE_BITS;

    /** The states that a thread takes at once, and the most such runs between two updates of the table. */
    private static final int RUN = 128;

    private static final int MAX_RUNS = 32;

    /** With fewer states in all, other threads are not worth starting. */
    private static final int SHARED_FROM = 20_000;

    private static final int STATES_A_REPORT = 4096;

    private final SparseChain chain;
    private final SparseChain.Moves moves;
    private final Options options;
    private final StateTable states;
    private final BitSet explored = new BitSet();
    private final List<Successors> runs = new ArrayList<>();
    private final int[] current;
    private int[] firstOf = new int[64];
    private int[] endOf = new int[64];
    private int[][] targets = new int[1][];
    private double[][] rates = new double[1][];
    private int transitions;
    private int exploredCount;

    public Exploration(SparseChain chain, Options options) {
        this(
                chain,
                chain.moves() instanceof Rules rules ? rules.newTable() : new StateTable(chain.start().length),
                options);
    }

    /** One that keeps the numbers of the states in this table, and adds to it. */
    public Exploration(SparseChain chain, StateTable states, Options options) {
        this.chain = chain;
        this.options = options;
        this.states = states;
        moves = chain.moves() instanceof Rules rules ? rules.forOneThread() : chain.moves();
        current = chain.start();
        states.add(current);
        chain.moreStarts().forEach(states::add);
    }

    public StateTable states() {
        return states;
    }

    public BitSet explored() {
        return explored;
    }

    public int exploredCount() {
        return exploredCount;
    }

    public long level(int state) {
        return chain.level(states.read(state, current));
    }

    /** A state that was not explored has no transitions. */
    @Override
    public int firstOf(int state) {
        return state < firstOf.length ? firstOf[state] : 0;
    }

    @Override
    public int endOf(int state) {
        return state < endOf.length ? endOf[state] : 0;
    }

    @Override
    public int target(int transition) {
        return targets[transition >> PAGE_BITS][transition & (PAGE - 1)];
    }

    @Override
    public double rate(int transition) {
        return rates[transition >> PAGE_BITS][transition & (PAGE - 1)];
    }

    /** The transitions among all states that were found. */
    public CsrMatrix transitions() {
        return listed().sorted();
    }

    /** The same, and frees its own. After this only the states may be asked for. */
    public CsrMatrix takeTransitions() {
        CsrMatrix all = listed();
        firstOf = new int[0];
        endOf = firstOf;
        targets = new int[0][];
        rates = new double[0][];
        return all.sorted();
    }

    private CsrMatrix listed() {
        int n = states.size();
        int[] lengths = Indexed.ints(n + 1, i -> i == 0 ? 0 : endOf(i - 1) - firstOf(i - 1));
        CsrMatrix all = CsrMatrix.withRowLengths(n, lengths);
        for (int state = 0, at = 0; state < n; state++) {
            for (int k = firstOf(state), end = endOf(state); k < end; k++, at++) {
                all.indices()[at] = target(k);
                all.values()[at] = rate(k);
            }
        }
        return all;
    }

    /** Explores every state that passes the test, also those that it finds on the way. */
    public Exploration explore(IntPredicate admitted) {
        int[] batch = new int[chain.moves() instanceof Rules ? RUN * MAX_RUNS : 1];
        for (int state = explored.nextClearBit(0); state < states.size(); ) {
            int count = 0;
            int most = Math.clamp(exploredCount / 8, 1, batch.length);
            for (; state < states.size() && count < most; state = explored.nextClearBit(state + 1)) {
                if (admitted.test(state)) {
                    batch[count++] = state;
                }
            }
            if (count < RUN / 4 || !exploreTogether(batch, count)) {
                Arrays.stream(batch, 0, count).forEach(this::explore);
            }
        }
        return this;
    }

    private boolean exploreTogether(int[] batch, int count) {
        int parts = Math.ceilDiv(count, RUN);
        while (runs.size() < parts) {
            runs.add(new Successors((Rules) chain.moves(), states));
        }
        int lanes = exploredCount < SHARED_FROM
                ? 1
                : Math.min(parts, options.threads().orElse(parts));
        IntStream all = lanes > 1 ? IntStream.range(0, lanes).parallel() : IntStream.of(0);
        if (all.map(lane -> list(batch, count, lane, lanes) ? 0 : 1).sum() > 0) {
            return false;
        }
        for (int part = 0; part < parts; part++) {
            take(runs.get(part), batch, part * RUN, Math.min(count, (part + 1) * RUN));
        }
        return true;
    }

    private boolean list(int[] batch, int count, int lane, int lanes) {
        boolean complete = true;
        for (int part = lane; complete && part * RUN < count; part += lanes) {
            complete = runs.get(part).list(batch, part * RUN, Math.min(count, (part + 1) * RUN));
        }
        return complete;
    }

    private void take(Successors run, int[] batch, int from, int to) {
        int words = states.packing().words;
        for (int at = from, k = 0; at < to; at++) {
            int state = batch[at];
            begin(state);
            for (; k < run.ends[at - from]; k++) {
                add(state, run.rates[k], run.targets[k] >= 0 ? run.targets[k] : states.add(run.keys, k * words));
            }
            endOf[state] = transitions;
        }
    }

    /** Explores one state, which must not have been. */
    public void explore(int state) {
        begin(state);
        moves.from(states.read(state, current), (rate, target) -> {
            if (target.length != current.length || !(rate >= 0 && rate < Double.POSITIVE_INFINITY)) {
                throw new InvalidInputException("the transition from " + Arrays.toString(states.get(state)) + " to "
                        + Arrays.toString(target) + " at rate " + rate
                        + " needs as many variables as the start, and a finite rate of 0 or more");
            }
            add(state, rate, rate == 0 ? state : states.add(target));
        });
        endOf[state] = transitions;
    }

    private void begin(int state) {
        if (++exploredCount > Math.min(1 << 28, options.maxStates().orElse(MAX_STATES))) {
            throw new NotSolvedException("the chain passes the limit of " + (exploredCount - 1)
                    + " states; make it smaller, or raise the limit on states");
        }
        if (exploredCount % STATES_A_REPORT == 0) {
            Interruption.step(options, "finding states", exploredCount, 0);
        }
        if (state >= firstOf.length) {
            firstOf = Arrays.copyOf(firstOf, states.size() + states.size() / 2);
            endOf = Arrays.copyOf(endOf, firstOf.length);
        }
        firstOf[state] = transitions;
        explored.set(state);
    }

    private void add(int state, double rate, int target) {
        if (target == state) {
            return;
        }
        int page = transitions >> PAGE_BITS;
        if (transitions % PAGE == 0) {
            addPage(page);
        }
        targets[page][transitions & (PAGE - 1)] = target;
        rates[page][transitions++ & (PAGE - 1)] = rate;
    }

    private void addPage(int page) {
        // Room is needed for one more copy of them all.
        if (page % 256 == 255) {
            Memory.requireHeap(transitions > 2e9 ? Double.MAX_VALUE : 12.0 * transitions, "listing the transitions");
        }
        if (page == targets.length) {
            targets = Arrays.copyOf(targets, 2 * page);
            rates = Arrays.copyOf(rates, 2 * page);
        }
        targets[page] = new int[PAGE];
        rates[page] = new double[PAGE];
    }
}
