package qbd.engine.sparse;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import qbd.InvalidInputException;
import qbd.SparseChain;
import qbd.internal.Growth;
import qbd.internal.Indexed;
import qbd.linalg.kernels.Vectors;

/** What the outermost bands of a truncation add to the quantities that were asked for, and what the states beyond may. */
final class Settling {
    /** A direction goes on growing until its outer band could add less than this share of the tolerance. */
    private static final double STILL_GROWING = 1e-2;

    /** An outer band with this probability only shows that the truncation is short. */
    private static final double COMMON = 1e-2;

    private final List<ToDoubleFunction<int[]>> quantities = new ArrayList<>();
    private final double tolerance;
    private double[] values = {};
    private double[] sizes = {};
    private double[] outer = new double[0];
    private final BitSet rising = new BitSet();
    private double error = Double.POSITIVE_INFINITY;
    private double cut;

    private boolean unseen;
    private double spread = 1;

    Settling(SparseChain chain, double tolerance) {
        this.tolerance = tolerance;
        quantities.add(_ -> 1);
        quantities.add(state -> (double) chain.level(state));
        quantities.add(state -> Math.pow((double) chain.level(state), 2));
        quantities.addAll(chain.quantities());
    }

    /**
     * @param generator with the transitions that leave the truncation as its leaks
     * @param noise the probability below which the solve tells nothing
     */
    void observe(Generator generator, double[] pi, Region region, double noise) {
        double[] leaks = generator.leaks();
        int count = quantities.size();
        int level = region.directions() - 1;
        double[] sums = new double[count];
        sizes = new double[count];
        double[] onTheEdge = new double[count];
        double[][][] bands = new double[region.directions()][3][count];
        double[] terms = new double[count];
        double[] largest = new double[count];
        int[] state = generator.state(0);
        for (int i = 0; i < pi.length; i++) {
            generator.table().read(generator.members()[i], state);
            for (int q = 0; q < count; q++) {
                double value = value(q, state);
                sums[q] += pi[i] * value;
                terms[q] = pi[i] * Math.abs(value);
                largest[q] = Math.max(largest[q], Math.abs(value));
            }
            Vectors.addTo(sizes, 1, terms);
            Vectors.addTo(onTheEdge, leaks[i] > 0 ? 1 : 0, terms);
            for (int direction = 0; direction <= level; direction++) {
                Vectors.addTo(bands[direction][region.band(generator.members()[i], direction)], 1, terms);
            }
        }
        outer = Arrays.stream(bands).mapToDouble(band -> band[0][0]).toArray();
        cut = Math.max(onTheEdge[0], beyond(bands, 0));
        spread = Indexed.max(count, q -> sizes[q] == 0 ? 1 : largest[q] / sizes[q]);
        unseen = Arrays.stream(sizes).anyMatch(size -> size == 0);
        IntStream.rangeClosed(0, level)
                .forEach(direction ->
                        rising.set(direction, bands[direction][0][0] > Math.max(noise, bands[direction][1][0])));
        // However little lies out there, if it is growing it may outweigh the rest.
        error = rising.isEmpty() ? 0 : Double.POSITIVE_INFINITY;
        for (int q = 0; q < count; q++) {

            error = sizes[q] == 0 ? error : Math.max(error, Math.max(onTheEdge[q], beyond(bands, q)) / sizes[q]);
        }
        values = sums;
    }

    private double value(int quantity, int[] state) {
        double value = quantities.get(quantity).applyAsDouble(state);
        if (!Double.isFinite(value)) {
            throw new InvalidInputException(
                    "a quantity that was asked for is " + value + " in the state " + Arrays.toString(state));
        }
        return value;
    }

    /** A band that is down to rounding follows no trend, and stands for itself. */
    private double beyond(double[][][] bands, int quantity) {
        return Arrays.stream(bands)
                .mapToDouble(band -> {
                    double last = band[0][quantity];
                    double rest = Growth.remainder(band[1][quantity], last);
                    return last <= STILL_GROWING * tolerance * band[2][quantity] ? Math.min(last, rest) : rest;
                })
                .sum();
    }

    /** @param mayEnd whether nothing else speaks for growing */
    <T> Growth.Round<T> round(T result, boolean mayEnd, double floor) {
        return new Growth.Round<>(result, values, sizes, mayEnd ? error : Double.POSITIVE_INFINITY, floor);
    }

    /** The probability beyond the truncation. */
    double cut() {
        return Math.min(1, cut);
    }

    /** By how much an error beside the total probability can grow in a quantity, relative to its own size. */
    double spread() {
        return spread;
    }

    double outerProbability() {
        return Vectors.max(outer);
    }

    double meanLevel() {
        return values[1];
    }

    /** Whether the probability grows outwards in some direction, and is small there. That may be a second mode. */
    boolean isRising() {
        return rising.stream().anyMatch(direction -> outer[direction] < COMMON);
    }

    /** Whether a quantity is 0 in every state so far. */
    boolean hasUnseen() {
        return unseen;
    }

    /** The way to a rare state may lead through states that add nothing themselves, so their probability is what counts. */
    boolean matters(int direction) {
        return rising.get(direction) || outer[direction] * spread > STILL_GROWING * tolerance;
    }
}
