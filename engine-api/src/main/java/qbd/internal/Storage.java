package qbd.internal;

import java.util.Arrays;
import java.util.Optional;
import qbd.Matrix;

/** How a {@link Matrix} holds its entries. Every kind is immutable. */
public sealed interface Storage
        permits DenseStorage, CsrMatrix, BandedStorage, LowRankStorage, KroneckerSum, OtherDiagonal {
    int rows();

    int columns();

    double get(int row, int column);

    /** Takes a term of a row. */
    interface Terms {
        void add(int column, double value);
    }

    /** Gives the terms of one row that are not 0. Those for the same column add up. */
    void row(int row, Terms terms);

    /** How many terms all rows have, at most. */
    double terms();

    /** Visits each entry that is not 0 once. */
    default void forEach(Matrix.Visitor visitor) {
        double[] sums = new double[columns()];
        int[] seenIn = new int[columns()];
        int[] found = new int[columns() + 1];
        int[] count = new int[1];
        for (int i = 0; i < rows(); i++) {
            int mark = i + 1;
            count[0] = 0;
            row(i, (column, value) -> {
                if (seenIn[column] != mark) {
                    seenIn[column] = mark;
                    sums[column] = 0;
                    found[count[0]++] = column;
                }
                sums[column] += value;
            });
            Arrays.sort(found, 0, count[0]);
            for (int k = 0; k < count[0]; k++) {
                if (sums[found[k]] != 0) {
                    visitor.visit(i, found[k], sums[found[k]]);
                }
            }
        }
    }

    default double[] multiply(double[] vector) {
        double[] result = new double[rows()];
        for (int i = 0; i < result.length; i++) {
            int row = i;
            row(i, (column, value) -> result[row] += value * vector[column]);
        }
        return result;
    }

    /** A row vector times this. */
    default double[] leftMultiply(double[] vector) {
        double[] result = new double[columns()];
        for (int i = 0; i < rows(); i++) {
            double factor = vector[i];
            row(i, (column, value) -> result[column] += factor * value);
        }
        return result;
    }

    default CsrMatrix toCsr() {
        CsrMatrix.Builder entries = new CsrMatrix.Builder(rows(), columns());
        forEach(entries::add);
        return entries.build();
    }

    /** With its structure kept. */
    default Storage transposed() {
        return toCsr().transposed();
    }

    /** The entries as a list, if there are few enough for that to pay. */
    default Optional<CsrMatrix> sparse() {
        return isFew(terms(), rows(), columns()) ? Optional.of(toCsr()) : Optional.empty();
    }

    static boolean isFew(double entries, int rows, int columns) {
        return entries <= rows * (4 + columns / 8.0);
    }

    /** Two low-rank factors of which it is known to be the product. */
    default Optional<LowRankStorage> factors() {
        return Optional.empty();
    }

    default Storage withDiagonal(double[] diagonal) {
        return new OtherDiagonal(this, diagonal);
    }
}
