package qbd.analysis.walks;

import java.util.Arrays;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import qbd.InvalidInputException;
import qbd.NotSolvedException;
import qbd.Options;
import qbd.SparseChain;
import qbd.Stationary;
import qbd.internal.Indexed;
import qbd.modeling.description.Description;
import qbd.modeling.expressions.Expression;
import qbd.modeling.text.Source;

/** The states and moves of any model, for work that follows them from one state. A state is known by a key of integers. */
public abstract sealed class StateSpace permits BlockSpace, SparseSpace {
    /** The default limit on the states that one run may come to. */
    static final long MAX_STATES = 5_000_000;

    final Description source;

    /**
     * The transitions out of a state.
     *
     * @param steps what each adds to the key, one after the other
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Row(double[] rates, double[] cumulative, int[] steps) {
        static Row of(DoubleStream.Builder rates, IntStream.Builder steps) {
            double[] all = rates.build().toArray();
            double[] cumulative = all.clone();
            Arrays.setAll(cumulative, i -> all[i] + (i == 0 ? 0 : cumulative[i - 1]));
            return new Row(all, cumulative, steps.build().toArray());
        }

        double total() {
            return rates.length == 0 ? 0 : cumulative[rates.length - 1];
        }

        int[] target(int[] key, int transition) {
            int[] target = new int[key.length];
            for (int i = 0; i < key.length; i++) {
                long value = (long) key[i] + steps[transition * key.length + i];
                if (value != (int) value) {
                    throw new NotSolvedException("the chain passes the limit of " + Integer.MAX_VALUE
                            + " levels from its start; it may be unstable");
                }
                target[i] = (int) value;
            }
            return target;
        }
    }

    StateSpace(Description source) {
        this.source = source;
    }

    /** From a start such as {@code L=5,P=2}. A variable that it does not name is as the source starts */
    public static StateSpace of(Description source, String start) {

        Source option = new Source("--start", start);
        if (Start.isSpread(start)) {
            throw option.fault("this needs one state to start in; transient and check also start from a distribution");
        }
        Function<double[], double[]> state = usual -> source.scope().state(start, usual, option);
        return source.model() instanceof SparseChain chain
                ? new SparseSpace(source, chain, state.apply(Indexed.doubles(chain.start())))
                : new BlockSpace(
                        source,
                        state.apply(source.phases()
                                .chain()
                                .map(chain -> Indexed.doubles(chain.start()))
                                .orElseGet(() -> source.phases().variables(0, 0))));
    }

    /** The start, in words. */
    public final String describeStart() {
        return Expression.describe(variables(start()), source.scope().variables());
    }

    /** The values of the variables at the start. */
    public final int[] startState() {
        return Indexed.ints(variables(start()));
    }

    public final long startLevel() {
        return level(start());
    }

    /** The start's index among the phases of its level, in a model with blocks. */
    public final int startPhase() {
        return phase(start());
    }

    final boolean isFinite() {
        return source.model() instanceof SparseChain chain
                ? chain.isFinite()
                : source.model().lastLevel().isPresent();
    }

    static void requireRoom(int states, Options options) {
        long most = options.maxStates().orElse(MAX_STATES);
        if (states > most) {
            throw new NotSolvedException("the run passes the limit of " + most
                    + " states; the chain may be unstable. Take a shorter time, or raise the limit on states");
        }
    }

    final InvalidInputException noState(double[] variables) {
        return new InvalidInputException("the model has no state with "
                + Expression.describe(variables, source.scope().variables()));
    }

    /** That of the state with these values, which it refuses if there is none. */
    abstract int[] key(double[] variables);

    abstract int[] start();

    abstract Row row(int[] key);

    abstract long level(int[] key);

    /** 0 in a sparse chain. */
    abstract int phase(int[] key);

    abstract double[] variables(int[] key);

    /** Takes a key to its stationary probability. */
    abstract ToDoubleFunction<int[]> under(Stationary pi);
}
