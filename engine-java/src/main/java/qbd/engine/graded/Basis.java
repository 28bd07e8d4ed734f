package qbd.engine.graded;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import qbd.engine.distribution.Binomials;
import qbd.internal.Interruption;
import qbd.linalg.kernels.Vectors;

/**
 * The functions of the level that the poles give (Takenaka and Malmquist): those at distance k are start · Sᵏ, for a triangular S. It
 * sums them over any range by doubling. Level k counts zᵏ times.
 */
final class Basis {
    private final Lengths lengths;
    private final boolean backward;
    private final double logZ;
    private final double[] start;

    /** S to each power of two. */
    private final List<double[][]> powers = new ArrayList<>();

    /** For each order i, and each power of two N, the sum over k below N of C(k, i) zᵏ Sᵏ; backward, with the powers of S reversed. */
    private final List<List<double[][]>> sums = new ArrayList<>();

    /** @param backward whether the distance is counted down from the last level */
    Basis(Lengths lengths, double z, boolean backward) {
        this.lengths = lengths;
        this.backward = backward;
        logZ = Math.log(z);
        int m = lengths.count();
        start = new double[m];
        double[][] step = new double[m][m];
        for (int i = -1; i < m; i++) {
            double product = i < 0 ? 1 : lengths.weight(i);
            for (int j = i + 1; j < m; j++) {
                (i < 0 ? start : step[i])[j] = product * lengths.weight(j);
                product *= -lengths.poles()[j];
            }
        }
        powers.add(withDiagonal(step, 1));
    }

    /** Taken afresh, since squaring would double its error each time. */
    private double[][] withDiagonal(double[][] power, double exponent) {
        for (int i = 0; i < power.length; i++) {
            power[i][i] = Math.pow(lengths.poles()[i], exponent);
        }
        return power;
    }

    double scale(double level) {
        return Math.exp(level * logZ);
    }

    /** A power of two beyond which nothing is left of any moment. */
    long horizon() {
        double slowest = Math.log(lengths.poles()[lengths.count() - 1]) + logZ;
        return 2 * Long.highestOneBit((long) Math.min(1e18, 64 + 2 * lengths.count() - 200 / slowest));
    }

    private static double[] times(double[] row, double[][] triangle) {
        double[] result = new double[row.length];
        for (int i = 0; i < row.length; i++) {
            // Subnormal numbers are slow.
            if (Math.abs(row[i]) > 1e-150) {
                Vectors.addTo(result, row[i], triangle[i], i, row.length);
            }
        }
        return result;
    }

    private static double[][] times(double[][] a, double[][] b) {
        Interruption.check();
        return Arrays.stream(a).map(row -> times(row, b)).toArray(double[][]::new);
    }

    private synchronized double[][] power(int bit) {
        while (powers.size() <= bit) {
            powers.add(withDiagonal(times(powers.getLast(), powers.getLast()), Math.scalb(1.0, powers.size())));
        }
        return powers.get(bit);
    }

    private synchronized double[][] sum(int order, int bit) {
        while (sums.size() <= order) {
            double[][] one = new double[start.length][start.length];
            for (int i = 0; i < one.length && sums.isEmpty(); i++) {
                one[i][i] = 1;
            }
            sums.add(new ArrayList<>(List.<double[][]>of(one)));
        }
        List<double[][]> known = sums.get(order);
        while (known.size() <= bit) {
            int half = known.size() - 1;
            double[] binomials = Binomials.of(Math.scalb(1.0, half), order);
            double[][] late = new double[start.length][start.length];
            for (int t = 0; t <= order; t++) {
                add(late, scale(Math.scalb(1.0, half)) * binomials[order - t], sum(t, half));
            }
            double[][] both = times(power(half), backward ? known.get(half) : late);
            add(both, 1, backward ? late : known.get(half));
            known.add(both);
        }
        return known.get(bit);
    }

    private static void add(double[][] sum, double factor, double[][] term) {
        for (int i = 0; i < sum.length; i++) {
            Vectors.addTo(sum[i], factor, term[i]);
        }
    }

    /** The functions at this distance, without their scale. */
    double[] at(long distance) {
        double[] values = start;
        for (long left = distance; left > 0; left &= left - 1) {
            values = times(values, power(Long.numberOfTrailingZeros(left)));
        }
        return values;
    }

    /** For each i up to the order, the sum over so many levels k from one on of C(k − from, i) zᵏ times the functions. */
    double[][] sums(long from, long count, long last, int order) {
        double[][] result = new double[order + 1][start.length];
        double[] values = at(backward ? last - (from + count - 1) : from);
        for (long left = count; left > 0; left &= left - 1) {
            int bit = Long.numberOfTrailingZeros(left);
            long offset = backward ? left - (1L << bit) : count - left;
            double[] binomials = Binomials.of((double) offset, order);
            for (int t = 0; t <= order; t++) {
                double[] part = times(values, sum(t, bit));
                for (int i = t; i <= order; i++) {
                    Vectors.addTo(result[i], scale((double) (from + offset)) * binomials[i - t], part);
                }
            }
            values = left == 1L << bit ? values : times(values, power(bit));
        }
        return result;
    }
}
