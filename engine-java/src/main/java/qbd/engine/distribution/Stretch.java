package qbd.engine.distribution;

import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;
import qbd.linalg.kernels.Vectors;

/** Consecutive levels of a distribution that are held in one form. All levels in arguments lie within it. */
public interface Stretch {
    long first();

    /** {@link Long#MAX_VALUE} if it has no end. */
    long last();

    /** The probabilities of a level's phases, in an array that the caller must not change. */
    double[] level(long level);

    default double probability(long level) {
        return Vectors.sum(level(level));
    }

    /** The probability from the first level to this one. */
    double upTo(long level);

    /** The probability from this level to the last. */
    double from(long level);

    /** {@link #from} to within the error that is allowed for such a value, if that is quicker. */
    default OptionalDouble roughlyFrom(long level, DoubleUnaryOperator allowed) {
        return OptionalDouble.empty();
    }

    /** For each i up to the order, the sum over the levels k from this one of C(k − level, i) times their phases. */
    double[][] binomialSums(long level, int order);

    /** The sums over its levels k of 1, k − centre and (k − centre)², times their phases, for any whole centre. */
    default double[][] about(double centre) {
        double[][] sums = binomialSums(first(), 2);
        double shift = first() - centre;
        double[] linear = Vectors.plus(sums[1], shift, sums[0]);
        return new double[][] {
            sums[0], linear, Vectors.plus(Vectors.plus(sums[1], 2, sums[2]), shift, Vectors.plus(sums[1], 1, linear))
        };
    }

    /** The same levels with any phases, where that makes their moments quicker. */
    default Stretch forTotals() {
        return this;
    }

    /** The limit of the ratio of neighbouring levels. */
    default double decayRate() {
        return 0;
    }

    /** Whether summing level by level is as quick as the closed forms. */
    default boolean isListed() {
        return false;
    }
}
