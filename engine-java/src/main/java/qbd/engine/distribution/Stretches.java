package qbd.engine.distribution;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.LongStream;
import qbd.NotSolvedException;
import qbd.Reward;
import qbd.internal.Bisection;
import qbd.internal.Distribution;
import qbd.linalg.kernels.Vectors;

/** A distribution made of stretches that follow each other from level 0, and the measures that follow from them. */
public final class Stretches implements Distribution {
    private final List<Stretch> stretches;
    /** Most other figures ask for it. */
    private volatile double mean = Double.NaN;

    public Stretches(List<Stretch> stretches) {
        this.stretches = List.copyOf(stretches);
    }

    public List<Stretch> stretches() {
        return stretches;
    }

    /** The number of states of a finite distribution. */
    public long states() {
        long states = 0;
        for (Stretch stretch : stretches) {
            states += stretch.isListed()
                    ? LongStream.rangeClosed(stretch.first(), stretch.last())
                            .map(level -> stretch.level(level).length)
                            .sum()
                    : (stretch.last() - stretch.first() + 1) * stretch.level(stretch.first()).length;
        }
        return states;
    }

    @Override
    public double[] level(long level) {
        for (Stretch stretch : stretches) {
            if (level <= stretch.last()) {
                return stretch.level(level).clone();
            }
        }
        return new double[0];
    }

    @Override
    public double probability(long level) {
        for (Stretch stretch : stretches) {
            if (level <= stretch.last()) {
                return Math.min(1, stretch.probability(level));
            }
        }
        return 0;
    }

    @Override
    public double above(long level) {
        double sum = 0;
        for (Stretch stretch : stretches) {
            sum += level < stretch.last() ? stretch.from(Math.max(level + 1, stretch.first())) : 0;
        }
        return Math.min(1, sum);
    }

    @Override
    public double above(long level, double tolerance) {
        return Math.clamp(roughlyAbove(level, _ -> tolerance).orElseGet(() -> above(level)), 0, 1);
    }

    @Override
    public double upTo(long level) {
        double sum = 0;
        for (Stretch stretch : stretches) {
            sum += level >= stretch.first() ? stretch.upTo(Math.min(level, stretch.last())) : 0;
        }
        return Math.min(1, sum);
    }

    @Override
    public long quantile(double p) {
        long low = -1;
        long high = 0;
        while (!isReached(p, high)) {
            if (high == Long.MAX_VALUE >> 1) {
                throw new NotSolvedException("the " + p + " quantile passes the limit of 2^62 levels");
            }
            low = high;
            high = 2 * high + 1;
        }
        return Bisection.least(low, high, level -> isReached(p, level));
    }

    /** Whether the quantile lies within this many levels of this one. */
    boolean isQuantile(double p, long level, long within) {
        return isReached(p, level + within) && (level <= within || !isReached(p, level - within - 1));
    }

    private OptionalDouble roughlyAbove(long level, DoubleUnaryOperator allowed) {
        Stretch last = stretches.getLast();
        return level >= last.first() && level < last.last()
                ? last.roughlyFrom(level + 1, allowed)
                : OptionalDouble.empty();
    }

    private boolean isReached(double p, long level) {
        OptionalDouble rough = roughlyAbove(level, value -> Math.abs(value - (1 - p)));
        if (rough.isPresent()) {
            return rough.getAsDouble() < 1 - p;
        }
        // Each side is judged by its small probability. The slack lets an exact tie count.
        double slack = 8 * Vectors.EPSILON;
        return p > 0.5 ? above(level) <= (1 - p) * (1 + slack) + Math.ulp(p) / 2 : upTo(level) >= p * (1 - slack);
    }

    @Override
    public double[] phaseMarginal(long fromLevel) {
        double[] marginal = new double[0];
        for (Stretch stretch : stretches) {
            double[] sum = fromLevel > stretch.last()
                    ? new double[0]
                    : stretch.binomialSums(Math.max(fromLevel, stretch.first()), 0)[0];
            marginal = Arrays.copyOf(marginal, Math.max(marginal.length, sum.length));
            Vectors.addTo(marginal, 1, sum);
        }
        return marginal;
    }

    @Override
    public double moment(int order) {
        if (order == 1 && !Double.isNaN(mean)) {
            return mean;
        }
        double moment = 0;
        for (Stretch stretch : stretches) {
            double[] coefficients = Binomials.one(order);
            for (int i = 0; i < order; i++) {
                Binomials.multiply(coefficients, (double) stretch.first(), 1);
            }
            double[][] sums = stretch.forTotals().binomialSums(stretch.first(), order);
            for (int i = 0; i <= order; i++) {
                moment += coefficients[i] * Vectors.sum(sums[i]);
            }
        }
        finite(moment, "moment " + order + " of the level");
        mean = order == 1 ? moment : mean;
        return moment;
    }

    @Override
    public double variance() {
        // About the nearest whole level, so that a small variance of a large level keeps its digits.
        double centre = Math.rint(moment(1));
        double[] sums = new double[2];
        for (Stretch stretch : stretches) {
            double[][] about = stretch.forTotals().about(centre);
            sums[0] += Vectors.sum(about[1]);
            sums[1] += Vectors.sum(about[2]);
        }
        return finite(Math.max(0, sums[1] - sums[0] * sums[0]), "the variance of the level");
    }

    @Override
    public double decayRate() {
        return stretches.getLast().decayRate();
    }

    @Override
    public double mean(Reward.Rate rate, int degree, long fromLevel) {
        RewardSum sum = new RewardSum(rate, degree, fromLevel);
        return finite(stretches.stream().mapToDouble(sum::over).sum(), "the mean reward");
    }

    private static double finite(double value, String what) {
        if (!Double.isFinite(value)) {
            throw new NotSolvedException(what + " passes the limit of a double's range");
        }
        return value;
    }
}
