package qbd.linalg.sparse;

import qbd.linalg.kernels.Vectors;
import qbd.linalg.sparse.Dissection.Node;

/**
 * What one node keeps of its front, and its part in each substitution. Vectors are by place in the front. Signs are such that no entry
 * is negative where none of the matrix is.
 *
 * @param lower the first s columns of every row: multipliers, and in the first s rows the pivots and what follows them
 * @param upper the other columns of those s rows; empty if only the lower factor is kept
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Factors(int pivots, int size, double[] lower, double[] upper) {
    private static final double[] NONE = {};

    static Factors of(Node node, Front front, boolean both) {
        int s = node.size();
        int b = node.border().length;
        Factors factors = new Factors(s, s + b, new double[s * (s + b)], both ? new double[s * b] : NONE);
        for (int i = 0; i < s + b; i++) {
            System.arraycopy(front.rows[i], 0, factors.lower, i * s, s);
        }
        for (int i = 0; both && i < s; i++) {
            System.arraycopy(front.rows[i], s, factors.upper, i * b, b);
        }
        return factors;
    }

    double pivot(int k) {
        return lower[k * pivots + k];
    }

    /** Row k of the upper factor, in a column after k. */
    double above(int k, int column) {
        return column < pivots ? lower[k * pivots + column] : upper[k * (size - pivots) + column - pivots];
    }

    /** The first half of a solve for a row vector. */
    void passOn(double[] x) {
        int b = size - pivots;
        for (int k = 0; k < pivots; k++) {
            x[k] /= pivot(k);
            add(x, k + 1, x[k], lower, k * pivots + k + 1, pivots - k - 1);
            add(x, pivots, x[k], upper, k * b, b);
        }
    }

    /** The second half. */
    void passBack(double[] x) {
        for (int i = size - 1; i > 0; i--) {
            add(x, 0, x[i], lower, i * pivots, Math.min(i, pivots));
        }
    }

    /** The first half of a solve for a column vector. */
    void collect(double[] x) {
        for (int i = 1; i < size; i++) {
            x[i] += Vectors.dot(x, 0, lower, i * pivots, Math.min(i, pivots));
        }
    }

    /** The second half. */
    void settle(double[] x) {
        int b = size - pivots;
        for (int k = pivots - 1; k >= 0; k--) {
            x[k] = (x[k]
                            + Vectors.dot(x, k + 1, lower, k * pivots + k + 1, pivots - k - 1)
                            + Vectors.dot(x, pivots, upper, k * b, b))
                    / pivot(k);
        }
    }

    private static void add(double[] x, int at, double factor, double[] entries, int from, int count) {
        for (int j = factor == 0 ? count : 0; j < count; j++) {
            x[at + j] += factor * entries[from + j];
        }
    }
}
