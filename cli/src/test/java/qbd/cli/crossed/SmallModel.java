package qbd.cli.crossed;

import static qbd.engine.Decimals.DIGITS;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import qbd.Matrix;
import qbd.engine.Decimals;

/**
 * A random model of a few phases, which the oracles solve exactly. Its rates have 32 bits, so that {@link Expansion}
 * can split them without rounding.
 *
 * @param jumps the rates for each change of level
 * @param servers a power of two; below so many levels the rates down are slower in proportion
 * @param last negative if there is no last level
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record SmallModel(
        Shape shape, double load, SortedMap<Integer, double[][]> jumps, double[][] localAtZero, int servers, int last) {
    enum Shape {
        FULL,
        SPARSE,
        PERIODIC,
        REDUCIBLE,
        STIFF,
        NEARLY_DECOMPOSABLE
    }

    /** A transition of the whole chain. */
    record Transition(int level, int phase, BigDecimal rate) {}

    static SmallModel draw(Draw draw, List<Integer> changes, double load, int servers, int last) {
        int group = Math.max(-changes.getFirst(), changes.getLast());
        int phases = draw.between(1, Math.clamp(10 / group, 1, 4));
        Shape shape = draw.of(Shape.values());
        SortedMap<Integer, double[][]> jumps = new TreeMap<>();
        changes.forEach(change -> jumps.put(change, block(draw, shape, phases, change)));
        SmallModel model = new SmallModel(shape, load, jumps, block(draw, Shape.FULL, phases, 0), servers, last);
        for (int round = 0; round < 200; round++) {
            double factor = load / model.exactLoad();
            if (Math.abs(factor - 1) < 1e-9) {
                return model;
            }
            if (factor > 1e3 || (round > 20 && Math.abs(factor - 1) > 0.1)) {
                break;
            }
            jumps.tailMap(1).replaceAll((_, rates) -> scaled(rates, factor));
        }
        // No rate up gives these blocks this load.
        return draw(draw, changes, load, servers, last);
    }

    static double[][] block(Draw draw, Shape shape, int n, int change) {
        double rare = Math.pow(10, -draw.between(4, 12));
        double[][] rates = new double[n][n];
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < n; j++) {
                boolean cycle = j == (i + 1) % n;
                boolean sameHalf = (i < n / 2) == (j < n / 2);
                double scale =
                        switch (shape) {
                            case FULL -> 1;
                            case SPARSE -> (change == 0 ? cycle : i == n - 1 && j == 0) || draw.oneIn(5) ? 1 : 0;
                            case PERIODIC -> change != 0 && cycle ? 1 : 0;
                            case REDUCIBLE -> i >= n / 2 && j < n / 2 ? 0 : 1;
                            case STIFF -> Math.pow(10, change == 0 ? draw.between(-6, 6) : -draw.between(0, 3));
                            case NEARLY_DECOMPOSABLE -> sameHalf ? 1 : rare;
                        };
                rates[i][j] = change == 0 && i == j ? 0 : rounded(scale * draw.real(0.1, 1));
            }
        }
        return rates;
    }

    static double rounded(double rate) {
        return Double.longBitsToDouble(Double.doubleToLongBits(rate) & -(1L << 21));
    }

    private static double[][] scaled(double[][] rates, double factor) {
        return Arrays.stream(rates)
                .map(row ->
                        Arrays.stream(row).map(rate -> rounded(rate * factor)).toArray())
                .toArray(double[][]::new);
    }

    private double exactLoad() {
        Decimals all = jumps.values().stream()
                .map(rates -> Decimals.of(Matrix.of(rates)))
                .reduce(Decimals::plus)
                .orElseThrow();
        Decimals theta = all.map((i, j) -> i.equals(j) ? all.a[i][j].subtract(all.rowSum(i)) : all.a[i][j])
                .nullVector();
        double[] flows = new double[2];
        jumps.forEach((change, rates) -> flows[change > 0 ? 1 : 0] += Math.abs(change)
                * theta.times(Decimals.of(Matrix.of(rates))).sum().doubleValue());
        return flows[1] / flows[0];
    }

    int phases() {
        return localAtZero.length;
    }

    boolean isFinite() {
        return last >= 0;
    }

    boolean hasBatches() {
        return jumps.firstKey() < -1 || jumps.lastKey() > 1;
    }

    /** The share of the repeating rates of this change that a level has. */
    double share(int level, int change) {
        return change < 0 ? Math.min(1, (double) level / servers) : 1;
    }

    /** Those out of a state, with the rates up multiplied by a factor. */
    List<Transition> transitions(int level, int phase, BigDecimal arrivals) {
        List<Transition> all = new ArrayList<>();
        jumps.forEach((change, repeating) -> {
            double[] rates = (level == 0 && change == 0 ? localAtZero : repeating)[phase];
            int target = Math.clamp((long) level + change, 0, isFinite() ? last : Integer.MAX_VALUE);
            for (int j = 0; j < rates.length; j++) {
                BigDecimal rate = new BigDecimal(rates[j] * share(level, change));
                if (rate.signum() > 0 && (target != level || j != phase)) {
                    all.add(new Transition(target, j, change > 0 ? rate.multiply(arrivals, DIGITS) : rate));
                }
            }
        });
        return all;
    }

    @Override
    public String toString() {
        return "%s, %d phases, jumps %s, load %s, %d servers, last level %d"
                .formatted(shape, phases(), jumps.keySet(), load, servers, last);
    }
}
