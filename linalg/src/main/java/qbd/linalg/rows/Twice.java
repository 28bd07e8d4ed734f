package qbd.linalg.rows;

import static qbd.linalg.kernels.Vectors.head;

import qbd.linalg.kernels.Vectors;

/**
 * Arithmetic on vectors whose entries are each the sum of two doubles. The heads of two numbers have an exact product
 * (Dekker, 1971), so a sum of products keeps about 78 bits. It needs no fused multiply-add, which older processors lack.
 */
final class Twice {

    private Twice() {}

    /** Adds (factor + factorLow) · x to y. The low part of x may be empty, and y is left to be {@link #settle}d. */
    static void addScaled(double[] high, double[] low, double factor, double factorLow, double[] x, double[] xLow) {
        double head = head(factor);
        double tail = (factor - head) + factorLow;
        for (int j = 0; j < x.length; j++) {
            double entry = x[j];
            double lead = head(entry);
            double product = head * lead;
            double before = high[j];
            double sum = before + product;
            low[j] += Vectors.lost(before, product, sum) + (head * (entry - lead) + tail * entry);
            high[j] = sum;
        }
        Vectors.addTo(low, factor, xLow);
    }

    /** The same with a factor for each place. */
    static void addProducts(double[] high, double[] low, double[] factors, double[] x, double[] xLow) {
        for (int j = 0; j < x.length; j++) {
            double head = head(factors[j]);
            double entry = x[j];
            double lead = head(entry);
            double product = head * lead;
            double before = high[j];
            double sum = before + product;
            low[j] += Vectors.lost(before, product, sum) + (head * (entry - lead) + (factors[j] - head) * entry);
            high[j] = sum;
        }
        if (xLow.length > 0) {
            Vectors.addProducts(low, factors, xLow);
        }
    }

    /** Adds a multiple of so many entries of x, which lie a step apart from a first one, to as many of y. */
    static void addRun(
            double factor,
            int count,
            double[] x,
            double[] xLow,
            int source,
            int from,
            double[] y,
            double[] yLow,
            int target,
            int to) {
        double head = head(factor);
        for (int t = 0, i = source, j = target; t < count; t++, i += from, j += to) {
            double lead = head(x[i]);
            double product = head * lead;
            double before = y[j];
            double sum = before + product;
            y[j] = sum;
            yLow[j] += Vectors.lost(before, product, sum)
                    + (head * (x[i] - lead) + (factor - head) * x[i] + factor * xLow[i]);
        }
    }

    static void add(double[] high, double[] low, double[] x) {
        for (int j = 0; j < high.length; j++) {
            double before = high[j];
            double entry = x[j];
            double sum = before + entry;
            low[j] += Vectors.lost(before, entry, sum);
            high[j] = sum;
        }
    }

    /** Each entry by its own factor. Here and below, the low part may be empty. */
    static void multiply(double[] high, double[] low, double[] by) {
        for (int j = 0; j < low.length; j++) {
            low[j] = low[j] * by[j] - excess(high[j], by[j], high[j] * by[j]);
        }
        for (int j = 0; j < high.length; j++) {
            high[j] *= by[j];
        }
    }

    static void divide(double[] high, double[] low, double[] by) {
        for (int j = 0; j < low.length; j++) {
            low[j] = (low[j] + excess(high[j] / by[j], by[j], high[j])) / by[j];
        }
        for (int j = 0; j < high.length; j++) {
            high[j] /= by[j];
        }
    }

    /** How far a number lies above a · b, which it nearly is. */
    private static double excess(double a, double b, double near) {
        double lead = head(a);
        double head = head(b);
        return (near - head * lead) - (head * (a - lead) + (b - head) * a);
    }

    /** Makes each high part the rounded sum. */
    static void settle(double[] high, double[] low) {
        for (int j = 0; j < low.length; j++) {
            double before = high[j];
            double rest = low[j];
            double sum = before + rest;
            low[j] = Vectors.lost(before, rest, sum);
            high[j] = sum;
        }
    }
}
