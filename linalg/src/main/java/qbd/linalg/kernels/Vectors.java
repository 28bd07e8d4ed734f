package qbd.linalg.kernels;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Objects;
import org.apache.commons.numbers.core.Sum;
import qbd.Matrix;
import qbd.internal.DenseStorage;
import qbd.internal.Indexed;
import qbd.internal.RowSums;

/** Arithmetic on plain vectors, and their products with immutable matrices. */
public final class Vectors {
    public static final double EPSILON = 0x1p-53;

    /** Below this, a number is too near underflow to be trusted to all its digits. */
    public static final double TINY = 1e-290;

    private Vectors() {}

    public static double[] ones(int length) {
        double[] ones = new double[length];
        Arrays.fill(ones, 1);
        return ones;
    }

    public static double sum(double[] x) {
        return Sum.of(x).getAsDouble();
    }

    public static double dot(double[] x, double[] y) {
        return dot(x, 0, y, 0, x.length);
    }

    public static double dot(double[] x, double[] y, int at, int count) {
        return dot(x, 0, y, at, count);
    }

    /** Four partial sums hide the latency of addition, and halve its error. */
    public static double dot(double[] x, int from, double[] y, int at, int count) {
        double a = 0, b = 0, c = 0, d = 0;
        int i = 0;
        for (; i < count - 3; i += 4) {
            a += x[from + i] * y[at + i];
            b += x[from + i + 1] * y[at + i + 1];
            c += x[from + i + 2] * y[at + i + 2];
            d += x[from + i + 3] * y[at + i + 3];
        }
        for (; i < count; i++) {
            a += x[from + i] * y[at + i];
        }
        return (a + b) + (c + d);
    }

    /** Adds a multiple of x to y, from one place up to another. */
    public static void addTo(double[] y, double factor, double[] x, int from, int to) {
        for (int i = from; i < to; i++) {
            y[i] += factor * x[i];
        }
    }

    /** Adds the product of x and y at each place. */
    public static void addProducts(double[] sums, double[] x, double[] y) {
        for (int i = 0; i < sums.length; i++) {
            sums[i] += x[i] * y[i];
        }
    }

    /** The leading 26 bits, so that the product of two heads is exact (Dekker, 1971). */
    public static double head(double x) {
        double spread = (0x1p27 + 1) * x;
        return spread - (spread - x);
    }

    /** What rounding took from the sum of a and b (Knuth). */
    public static double lost(double a, double b, double sum) {
        double part = sum - a;
        return (a - (sum - part)) + (b - part);
    }

    /** Adds x to sums that are held in three doubles each. */
    public static void addExactly(double[] high, double[] middle, double[] low, double[] x) {
        for (int i = 0; i < x.length; i++) {
            double sum = high[i] + x[i];
            double carry = lost(high[i], x[i], sum);
            double carried = middle[i] + carry;
            low[i] += lost(middle[i], carry, carried);
            middle[i] = carried;
            high[i] = sum;
        }
    }

    /** Numbers between −1 and 1 that look random, and are the same for the same seed. */
    public static void fillWithNoise(double[] x, int seed) {
        long state = seed * 0xD1342543DE82EF95L;
        for (int i = 0; i < x.length; i++) {
            state += 0x9E3779B97F4A7C15L;
            long mixed = (state ^ (state >>> 32)) * 0xBF58476D1CE4E5B9L;
            x[i] = (int) (((mixed ^ (mixed >>> 29)) * 0x94D049BB133111EBL) >> 32) * 0x1p-31;
        }
    }

    /** Zeroes the subnormal numbers. */
    public static void flush(double[] x) {
        for (int i = 0; i < x.length; i++) {
            x[i] = Math.abs(x[i]) < Double.MIN_NORMAL ? 0 : x[i];
        }
    }

    /** The larger absolute value at each place. */
    public static double[] largest(double[] x, double[] y) {
        return Indexed.doubles(x.length, i -> Math.max(Math.abs(x[i]), Math.abs(y[i])));
    }

    /** The largest absolute entry; NaN if any entry is. */
    public static double max(double[] x) {
        double max = 0;
        for (double entry : x) {
            max = Math.max(max, Math.abs(entry));
        }
        return max;
    }

    /** The largest |x[i]| / scale[i], over the entries whose scale is not lost to underflow. */
    public static double maxRatio(double[] x, double[] scale) {
        double max = 0;
        for (int i = 0; i < x.length; i++) {
            if (!(scale[i] <= TINY)) {
                max = Math.max(max, Math.abs(x[i]) / scale[i]);
            }
        }
        return max;
    }

    public static int indexOfMax(double[] x) {
        int best = 0;
        for (int i = 1; i < x.length; i++) {
            best = x[i] > x[best] ? i : best;
        }
        return best;
    }

    public static void addTo(double[] y, double factor, double[] x) {
        for (int i = 0; i < x.length; i++) {
            y[i] += factor * x[i];
        }
    }

    public static void scale(double[] x, double factor) {
        for (int i = 0; i < x.length; i++) {
            x[i] *= factor;
        }
    }

    public static void clip(double[] x) {
        for (int i = 0; i < x.length; i++) {
            x[i] = Math.max(x[i], 0.0);
        }
    }

    public static void swap(double[] x, int i, int j) {
        double kept = x[i];
        x[i] = x[j];
        x[j] = kept;
    }

    public static double[] plus(double[] x, double factor, double[] y) {
        double[] result = x.clone();
        addTo(result, factor, y);
        return result;
    }

    public static double[] scaled(double[] x, double factor) {
        double[] result = x.clone();
        scale(result, factor);
        return result;
    }

    /** x over its sum, or zeros if that is 0. */
    public static double[] normalised(double[] x) {
        double sum = sum(x);
        double[] result = new double[x.length];
        for (int i = 0; i < x.length && sum != 0; i++) {
            result[i] = x[i] / sum;
        }
        return result;
    }

    /** x with zeros outside the set. */
    public static double[] restricted(double[] x, BitSet set) {
        double[] result = new double[x.length];
        for (int i = set.nextSetBit(0); i >= 0; i = set.nextSetBit(i + 1)) {
            result[i] = x[i];
        }
        return result;
    }

    /** Where x is positive. */
    public static BitSet support(double[] x) {
        BitSet support = new BitSet();
        for (int i = 0; i < x.length; i++) {
            support.set(i, x[i] > 0);
        }
        return support;
    }

    public static double[] times(double[] row, Matrix a) {
        if (!(a.storage() instanceof DenseStorage dense)) {
            return a.storage().leftMultiply(row);
        }
        Objects.checkFromIndexSize(0, row.length, a.rows());
        double[] result = new double[a.columns()];
        for (int j = 0; j < result.length; j++) {
            result[j] = dot(row, dense.entries(), j * a.rows(), row.length);
        }
        return result;
    }

    public static double[] times(Matrix a, double[] vector) {
        return a.storage().multiply(vector);
    }

    public static double[] rowSums(Matrix a) {
        return RowSums.sum(a);
    }

    public static double[] diagonal(Matrix a) {
        double[] diagonal = new double[a.rows()];
        for (int i = 0; i < diagonal.length; i++) {
            diagonal[i] = a.get(i, i);
        }
        return diagonal;
    }
}
