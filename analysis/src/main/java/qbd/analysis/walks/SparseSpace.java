package qbd.analysis.walks;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import qbd.InvalidInputException;
import qbd.Options;
import qbd.SparseChain;
import qbd.Stationary;
import qbd.internal.Exploration;
import qbd.internal.Indexed;
import qbd.modeling.description.Description;

/** A key is the state itself. */
final class SparseSpace extends StateSpace {
    private final SparseChain chain;
    private final int[] start;

    SparseSpace(Description source, SparseChain chain, double[] start) {
        super(source);
        this.chain = chain;
        this.start = Indexed.ints(start);
        if (!Arrays.equals(variables(this.start), start) || !isReached()) {
            throw noState(start);
        }
    }

    /** The rules may mean nothing outside the states that the model's own start leads to. */
    private boolean isReached() {
        Exploration found = new Exploration(chain, Options.defaults());
        long highest = chain.isFinite() ? Long.MAX_VALUE : Math.max(chain.level(start), found.level(0)) + 16;
        return found.explore(state -> found.states().find(start) < 0 && found.level(state) <= highest)
                        .states()
                        .find(start)
                >= 0;
    }

    @Override
    int[] key(double[] variables) {
        if (source.origin()
                .chain()
                .rules()
                .filter(rules -> !rules.isState().test(variables))
                .isPresent()) {
            throw noState(variables);
        }
        return Indexed.ints(variables);
    }

    @Override
    int[] start() {
        return start.clone();
    }

    @Override
    Row row(int[] key) {
        DoubleStream.Builder rates = DoubleStream.builder();
        IntStream.Builder steps = IntStream.builder();
        chain.moves().from(key.clone(), (rate, target) -> {
            if (!(rate >= 0 && rate < Double.POSITIVE_INFINITY)) {
                throw new InvalidInputException("the transition from " + Arrays.toString(key) + " to "
                        + Arrays.toString(target) + " has the rate " + rate);
            }
            if (rate > 0 && !Arrays.equals(key, target)) {
                rates.add(rate);
                IntStream.range(0, key.length).forEach(i -> steps.add(target[i] - key[i]));
            }
        });
        return Row.of(rates, steps);
    }

    @Override
    long level(int[] key) {
        return chain.level(key);
    }

    @Override
    int phase(int[] key) {
        // A queue's measures go by the phases of its blocks.
        return source.queue().isPresent() ? key[1] - 1 : 0;
    }

    @Override
    double[] variables(int[] key) {
        return Indexed.doubles(key);
    }

    @Override
    ToDoubleFunction<int[]> under(Stationary pi) {
        return pi::probabilityOf;
    }
}
