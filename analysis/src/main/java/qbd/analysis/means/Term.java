package qbd.analysis.means;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.LongFunction;
import java.util.function.LongToDoubleFunction;
import java.util.function.Supplier;
import qbd.Model;
import qbd.Reward;
import qbd.internal.RowSums;
import qbd.modeling.blocks.LevelBlocks;
import qbd.modeling.expressions.Expression;

/** A number that each state accumulates. */
public sealed interface Term {
    /** For a measure that a model's shape rules out. */
    Term ZERO = new OfBlocks(Reward.polynomial(0, 0, (_, _) -> 0), Rates.NONE);

    /** An expression in the source's variables. */
    record Formula(Expression value) implements Term {
        @Override
        public double at(long level, int phase, double[] variables, List<String> names) {
            return value.finiteAt(variables, names);
        }
    }

    /** A number that follows from the level and its blocks. */
    record OfBlocks(Reward reward, Rates rates) implements Term {
        @Override
        public double at(long level, int phase, double[] variables, List<String> names) {
            return reward.at(level, phase);
        }
    }

    /** The rates that it is the sum of. */
    enum Rates {
        NONE,
        DOWN,
        OFFERED,
        LOST,
        QUITTING
    }

    /** A function of the level that is a polynomial from some level on. */
    static OfBlocks ofLevel(int degree, long from, LongToDoubleFunction value) {
        return new OfBlocks(Reward.polynomial(degree, from, (level, _) -> value.applyAsDouble(level)), Rates.NONE);
    }

    /** The rate at which a QBD's level falls. It is mostly asked level by level, so keeps the last. */
    static OfBlocks falling(Supplier<Model> model) {
        AtomicReference<Map.Entry<Long, double[]>> kept = new AtomicReference<>(Map.entry(0L, new double[0]));
        RowSums sums = new RowSums();
        LongFunction<double[]> rates = level -> sums.of(
                Objects.requireNonNull(LevelBlocks.at(model.get(), level).get(-1)));
        return new OfBlocks(
                Reward.polynomial(
                        0,
                        0,
                        (level, phase) -> level == 0
                                ? 0
                                : Objects.requireNonNull(kept.updateAndGet(old ->
                                                old.getKey() == level ? old : Map.entry(level, rates.apply(level))))
                                        .getValue()[phase]),
                Rates.DOWN);
    }

    double at(long level, int phase, double[] variables, List<String> names);
}
