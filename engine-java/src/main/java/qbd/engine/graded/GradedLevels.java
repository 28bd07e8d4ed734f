package qbd.engine.graded;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import qbd.engine.distribution.Stretch;
import qbd.internal.Indexed;
import qbd.linalg.kernels.Vectors;

/**
 * Repeating levels as a wave from below, and in a finite model one from above. A number that is lost in their error keeps its size
 * but not its sign, so that a perturbed solve still shows it.
 *
 * @param span the distance of the last level; {@link Long#MAX_VALUE} if there is none
 * @param unit the probability that 1 stands for
 */
record GradedLevels(long first, long span, List<Wave> waves, double unit, DoubleSupplier decay) implements Stretch {
    @Override
    public long last() {
        return span == Long.MAX_VALUE ? span : first + span;
    }

    private double[] functions(int wave, long level) {
        Basis basis = waves.get(wave).basis();
        return Vectors.scaled(
                basis.at(wave == 0 ? level - first : last() - level), basis.scale((double) (level - first)));
    }

    private double[] phases(IntFunction<double[]> functions) {
        double[] sum = waves.getFirst().phases(functions.apply(0));
        if (waves.size() > 1) {
            Vectors.addTo(sum, 1, waves.getLast().phases(functions.apply(1)));
        }
        Arrays.setAll(sum, i -> Math.abs(unit * sum[i]));
        return sum;
    }

    private double mass(IntFunction<double[]> functions) {
        double sum = 0;
        for (int wave = 0; wave < waves.size(); wave++) {
            sum += Vectors.dot(functions.apply(wave), waves.get(wave).masses());
        }
        return Math.abs(unit * sum);
    }

    @Override
    public double[] level(long level) {
        return phases(wave -> functions(wave, level));
    }

    @Override
    public double probability(long level) {
        return mass(wave -> functions(wave, level));
    }

    private double[][] sums(int wave, long from, long to, int order) {
        Basis basis = waves.get(wave).basis();
        return basis.sums(from - first, to == Long.MAX_VALUE ? basis.horizon() : to - from + 1, span, order);
    }

    @Override
    public double upTo(long level) {
        return mass(wave -> sums(wave, first, level, 0)[0]);
    }

    @Override
    public double from(long level) {
        return mass(wave -> sums(wave, level, last(), 0)[0]);
    }

    @Override
    public double[][] binomialSums(long level, int order) {
        return between(level, last(), order);
    }

    /** {@link #binomialSums} up to a level. */
    double[][] between(long from, long to, int order) {
        List<double[][]> sums = Indexed.list(waves.size(), wave -> sums(wave, from, to, order));
        return IntStream.rangeClosed(0, order)
                .mapToObj(i -> phases(wave -> sums.get(wave)[i]))
                .toArray(double[][]::new);
    }

    @Override
    public double decayRate() {
        return decay.getAsDouble();
    }
}
