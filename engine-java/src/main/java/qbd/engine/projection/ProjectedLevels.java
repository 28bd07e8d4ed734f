package qbd.engine.projection;

import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.DoubleSupplier;
import java.util.function.DoubleUnaryOperator;
import qbd.engine.distribution.Stretch;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.rows.Rows;

/**
 * The repeating levels of a projection: a wave that rises from the first, and one that falls from the last.
 *
 * @param unit the probability that a mass of 1 stands for
 */
record ProjectedLevels(
        long first,
        long last,
        Wave rising,
        Optional<Wave> falling,
        Directions directions,
        double unit,
        DoubleSupplier decay)
        implements Stretch {
    /** Far more than plain precision loses of a tail. */
    private static final double ROUGH_ERROR = 1e-10;

    private Rows at(long level) {
        Rows own = rising.at(level - first);
        return falling.map(wave -> own.plus(1, wave.at(last - level))).orElse(own);
    }

    private Rows sums(long from, long to, int order) {
        long count = to == Long.MAX_VALUE ? to : to - from + 1;
        Rows own = rising.sums(from - first, count, order, false);
        return falling.map(wave -> own.plus(1, wave.sums(last - to, count, order, order > 0)))
                .orElse(own);
    }

    /** A negative one is noise. It keeps its size, since two rounds would agree on 0. */
    private double mass(Rows coefficients) {
        return Math.abs(unit * directions.mass(coefficients));
    }

    @Override
    public double[] level(long level) {
        double[] phases = Vectors.scaled(directions.phases(at(level)), unit);
        Vectors.clip(phases);
        return phases;
    }

    @Override
    public double probability(long level) {
        return mass(at(level));
    }

    @Override
    public double upTo(long level) {
        return mass(sums(first, level, 0));
    }

    @Override
    public double from(long level) {
        return mass(sums(level, last, 0));
    }

    @Override
    public OptionalDouble roughlyFrom(long level, DoubleUnaryOperator allowed) {
        double value = falling.isEmpty() ? mass(rising.roughlyFrom(level - first)) : Double.NaN;
        return allowed.applyAsDouble(value) > ROUGH_ERROR && falling.isEmpty()
                ? OptionalDouble.of(value)
                : OptionalDouble.empty();
    }

    @Override
    public double[][] binomialSums(long level, int order) {
        return phases(sums(level, last, order));
    }

    private double[][] phases(Rows sums) {
        double[][] phases = new double[sums.count()][];
        Arrays.setAll(phases, i -> Vectors.scaled(directions.phases(sums.range(i, 1)), unit));
        return phases;
    }

    /** Each wave is summed from its own end, where its mass lies. */
    @Override
    public double[][] about(double centre) {
        Rows sums = about(rising, first - centre, 1);
        falling.ifPresent(wave -> sums.add(1, about(wave, last - centre, -1)));
        return phases(sums);
    }

    private Rows about(Wave wave, double shift, int sign) {
        Rows weights = Rows.of(3, new double[] {1, 0, 0}, new double[] {shift, sign, 0}, new double[] {
            shift * shift, 1 + 2 * sign * shift, 2
        });
        return weights.times(wave.sums(0, last == Long.MAX_VALUE ? last : last - first + 1, 2, false));
    }

    @Override
    public double decayRate() {
        return decay.getAsDouble();
    }
}
