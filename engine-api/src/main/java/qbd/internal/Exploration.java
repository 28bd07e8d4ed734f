package qbd.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.IntPredicate;
import qbd.InvalidInputException;
import qbd.NotSolvedException;
import qbd.Options;
import qbd.SparseChain;

/** The states of a {@link SparseChain} that have been found so far, and the transitions of those that have been opened. */
public final class Exploration implements TransitionList {
    /** The default limit on states. */
    public static final long MAX_STATES = 20_000_000;

    /** Moves are kept in pages, so that growing copies nothing. */
    private static final int PAGE = 1 << 12;

    private final SparseChain chain;
    private final Options options;
    private final StateTable states;
    private final BitSet explored = new BitSet();
    private final int[] current;
    private int[] firstOf = new int[64];
    private int[] endOf = new int[64];
    private final List<int[]> targets = new ArrayList<>();
    private final List<double[]> rates = new ArrayList<>();
    private int transitions;
    private int exploredCount;

    public Exploration(SparseChain chain, Options options) {
        this(chain, new StateTable(chain.start().length), options);
    }

    /** One that keeps the numbers of the states in this table, and adds to it. */
    public Exploration(SparseChain chain, StateTable states, Options options) {
        this.chain = chain;
        this.options = options;
        this.states = states;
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

    public long level(int state) {
        return chain.level(states.read(state, current));
    }

    @Override
    public int firstOf(int state) {
        return firstOf[state];
    }

    @Override
    public int endOf(int state) {
        return endOf[state];
    }

    @Override
    public int target(int transition) {
        return targets.get(transition / PAGE)[transition % PAGE];
    }

    @Override
    public double rate(int transition) {
        return rates.get(transition / PAGE)[transition % PAGE];
    }

    /** Frees the memory of the transitions. After this only the states may be asked for. */
    public void forgetTransitions() {
        firstOf = new int[0];
        endOf = firstOf;
        targets.clear();
        rates.clear();
    }

    /** Opens every state that passes the test, also those that it finds on the way. */
    public Exploration explore(IntPredicate admitted) {
        for (int state = explored.nextClearBit(0); state < states.size(); state = explored.nextClearBit(state + 1)) {
            if (admitted.test(state)) {
                open(state);
            }
        }
        return this;
    }

    private void open(int state) {
        long limit = Math.min(1 << 28, options.maxStates().orElse(MAX_STATES));
        if (++exploredCount > limit) {
            throw new NotSolvedException("the chain passes the limit of " + limit
                    + " states; make it smaller, or raise the limit on states");
        }
        if (exploredCount % 4096 == 0) {
            options.progress().ifPresent(progress -> progress.step("finding states", exploredCount, 0));
            if (Thread.currentThread().isInterrupted()) {
                throw new CancellationException("the solve was interrupted");
            }
        }
        if (state >= firstOf.length) {
            firstOf = Arrays.copyOf(firstOf, states.size() + states.size() / 2);
            endOf = Arrays.copyOf(endOf, firstOf.length);
        }
        firstOf[state] = transitions;
        chain.moves().from(states.read(state, current), (rate, target) -> add(state, rate, target));
        endOf[state] = transitions;
        explored.set(state);
    }

    private void add(int state, double rate, int[] target) {
        if (target.length != current.length || !(rate >= 0 && rate < Double.POSITIVE_INFINITY)) {
            throw new InvalidInputException("the transition from " + Arrays.toString(states.get(state)) + " to "
                    + Arrays.toString(target) + " at rate " + rate
                    + " needs as many variables as the start, and a finite rate of 0 or more");
        }
        int to = rate == 0 ? state : states.add(target);
        if (to == state) {
            return;
        }
        if (transitions % PAGE == 0) {
            // Room is needed for one more copy of them all.
            if (targets.size() % 256 == 255) {
                Memory.requireHeap(
                        transitions > 2e9 ? Double.MAX_VALUE : 12.0 * transitions, "listing the transitions");
            }
            targets.add(new int[PAGE]);
            rates.add(new double[PAGE]);
        }
        targets.getLast()[transitions % PAGE] = to;
        rates.getLast()[transitions++ % PAGE] = rate;
    }
}
