package qbd.internal;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import qbd.Matrix;

/**
 * The one sparse format: compressed rows. Within a row the columns rise, and none comes twice.
 *
 * @param start where each row begins in the other two arrays, and at the end their length
 */
@SuppressWarnings("ArrayRecordComponent") // Compared through Matrix.
public record CsrMatrix(int columns, int[] start, int[] indices, double[] values) implements Storage, TransitionList {
    /** Rows up to this length are sorted by insertion. */
    private static final int SHORT_ROW = 32;

    private static final int FEW = 1_000;

    /** Gathers entries in any order. Those for the same place add up. */
    public static final class Builder {
        private final int rows;
        private final int columns;
        private int[] rowOf = new int[8];
        private int[] columnOf = new int[8];
        private double[] values = new double[8];
        private int size;

        public Builder(int rows, int columns) {
            Memory.requireShape(rows, columns);
            this.rows = rows;
            this.columns = columns;
        }

        public int size() {
            return size;
        }

        public void add(int row, int column, double value) {
            if (value == 0) {
                return;
            }
            if (size == values.length) {
                Memory.requireHeap(size > 1 << 29 ? Double.MAX_VALUE : 32.0 * size, "a list of " + size + " entries");
                rowOf = Arrays.copyOf(rowOf, 2 * size);
                columnOf = Arrays.copyOf(columnOf, 2 * size);
                values = Arrays.copyOf(values, 2 * size);
            }
            rowOf[size] = row;
            columnOf[size] = column;
            values[size++] = value;
        }

        /** Adds the positive entries of a block whose corner is here. */
        public Builder addRates(int row, int column, Matrix block) {
            block.forEachNonzero((i, j, value) -> add(row + i, column + j, Math.max(0, value)));
            return this;
        }

        public CsrMatrix build() {
            Memory.requireHeap(8.0 * rows, "a sparse matrix of " + rows + " rows");
            int[] next = new int[rows + 1];
            for (int k = 0; k < size; k++) {
                next[rowOf[k] + 1]++;
            }
            CsrMatrix matrix = withRowLengths(columns, next);
            for (int k = 0; k < size; k++) {
                matrix.indices[next[rowOf[k]]] = columnOf[k];
                matrix.values[next[rowOf[k]]++] = values[k];
            }
            return matrix.sorted();
        }
    }

    /** The positive entries of a block. */
    public static CsrMatrix ratesOf(Matrix block) {
        return new Builder(block.rows(), block.columns()).addRates(0, 0, block).build();
    }

    /** Room for rows whose lengths stand in the array from its second place on. The array is left with where each starts. */
    static CsrMatrix withRowLengths(int columns, int[] lengths) {
        for (int i = 1; i < lengths.length; i++) {
            lengths[i] += lengths[i - 1];
        }
        int entries = lengths[lengths.length - 1];
        Memory.requireHeap(12.0 * entries, "a sparse matrix of " + entries + " entries");
        return new CsrMatrix(columns, lengths.clone(), new int[entries], new double[entries]);
    }

    /** The transitions among some of so many states, numbered anew. Those to any other state are added to the leaks. */
    public static CsrMatrix among(TransitionList transitions, int states, int[] members, double[] leaks) {
        IntUnaryOperator index = indexAmong(states, members);
        int[] lengths = new int[members.length + 1];
        for (int i = 0; i < members.length; i++) {
            for (int transition = transitions.firstOf(members[i]);
                    transition < transitions.endOf(members[i]);
                    transition++) {
                lengths[i + 1] += index.applyAsInt(transitions.target(transition)) < 0 ? 0 : 1;
            }
        }
        CsrMatrix matrix = withRowLengths(members.length, lengths);
        for (int i = 0, k = 0; i < members.length; i++) {
            for (int transition = transitions.firstOf(members[i]);
                    transition < transitions.endOf(members[i]);
                    transition++) {
                int target = index.applyAsInt(transitions.target(transition));
                if (target < 0) {
                    leaks[i] += transitions.rate(transition);
                } else {
                    matrix.indices[k] = target;
                    matrix.values[k++] = transitions.rate(transition);
                }
            }
        }
        return matrix.sorted();
    }

    /** Negative for any other state. A few members in order are searched, since a table for all states would cost more. */
    private static IntUnaryOperator indexAmong(int states, int[] members) {
        if (members.length < states / FEW
                && IntStream.range(1, members.length).allMatch(i -> members[i - 1] < members[i])) {
            return state -> Arrays.binarySearch(members, state);
        }
        int[] index = new int[states];
        Arrays.fill(index, -1);
        for (int i = 0; i < members.length; i++) {
            index[members[i]] = i;
        }
        return state -> index[state];
    }

    /** Sorts each row in place, and adds up the entries of one column. */
    CsrMatrix sorted() {
        int kept = 0;
        for (int i = 0, from = 0; i < rows(); i++) {
            int to = start[i + 1];
            sortRow(from, to);
            for (int k = from; k < to; k++) {
                if (kept > start[i] && indices[kept - 1] == indices[k]) {
                    values[kept - 1] += values[k];
                } else {
                    indices[kept] = indices[k];
                    values[kept++] = values[k];
                }
            }
            start[i + 1] = kept;
            from = to;
        }
        return kept == values.length
                ? this
                : new CsrMatrix(columns, start, Arrays.copyOf(indices, kept), Arrays.copyOf(values, kept));
    }

    private void sortRow(int from, int to) {
        for (int k = from + 1; k < to; k++) {
            if (indices[k] < indices[k - 1] && to - from > SHORT_ROW) {
                long[] keys = new long[to - from];
                double[] given = Arrays.copyOfRange(values, from, to);
                Arrays.setAll(keys, at -> (long) indices[from + at] << 32 | at);
                Arrays.sort(keys);
                for (int at = 0; at < keys.length; at++) {
                    indices[from + at] = (int) (keys[at] >> 32);
                    values[from + at] = given[(int) keys[at]];
                }
                return;
            }
            int index = indices[k];
            double value = values[k];
            int at = k;
            for (; at > from && indices[at - 1] > index; at--) {
                indices[at] = indices[at - 1];
                values[at] = values[at - 1];
            }
            indices[at] = index;
            values[at] = value;
        }
    }

    @Override
    public int rows() {
        return start.length - 1;
    }

    @Override
    public double get(int row, int column) {
        int at = Arrays.binarySearch(indices, start[row], start[row + 1], column);
        return at < 0 ? 0 : values[at];
    }

    @Override
    public void row(int row, Terms terms) {
        for (int k = start[row]; k < start[row + 1]; k++) {
            terms.add(indices[k], values[k]);
        }
    }

    @Override
    public double terms() {
        return values.length;
    }

    @Override
    public void forEach(Matrix.Visitor visitor) {
        for (int i = 0; i < rows(); i++) {
            for (int k = start[i]; k < start[i + 1]; k++) {
                if (values[k] != 0) {
                    visitor.visit(i, indices[k], values[k]);
                }
            }
        }
    }

    @Override
    public CsrMatrix toCsr() {
        return this;
    }

    @Override
    public Storage withDiagonal(double[] diagonal) {
        return new OtherDiagonal(this, diagonal).toCsr();
    }

    public int longestRow() {
        int longest = 0;
        for (int i = 0; i < rows(); i++) {
            longest = Math.max(longest, start[i + 1] - start[i]);
        }
        return longest;
    }

    /** Copies a row to the start of two arrays, and returns its length. */
    public int copyRow(int row, int[] places, double[] entries) {
        int count = 0;
        for (int k = start[row]; k < start[row + 1]; k++, count++) {
            places[count] = indices[k];
            entries[count] = values[k];
        }
        return count;
    }

    /** One row times a vector. */
    public double times(int row, double[] x) {
        double sum = 0;
        for (int k = start[row]; k < start[row + 1]; k++) {
            sum += values[k] * x[indices[k]];
        }
        return sum;
    }

    @Override
    public double[] multiply(double[] vector) {
        double[] result = new double[rows()];
        for (int i = 0; i < result.length; i++) {
            result[i] = times(i, vector);
        }
        return result;
    }

    @Override
    public double[] leftMultiply(double[] vector) {
        return leftMultiply(vector, 1);
    }

    public double[] leftMultiply(double[] vector, double factor) {
        return addLeftProduct(vector, 0, factor, new double[columns], 0);
    }

    /** Adds factor · x · this to the sum. Each vector starts at the place given after it. */
    public double[] addLeftProduct(double[] x, int from, double factor, double[] sum, int to) {
        for (int i = 0; i < rows(); i++) {
            double weight = factor * x[from + i];
            for (int k = start[i]; k < start[i + 1]; k++) {
                sum[to + indices[k]] += weight * values[k];
            }
        }
        return sum;
    }

    public double[] rowSums() {
        double[] ones = new double[columns];
        Arrays.fill(ones, 1);
        return multiply(ones);
    }

    @Override
    public CsrMatrix transposed() {
        int[] next = new int[columns + 1];
        for (int k = 0; k < start[rows()]; k++) {
            next[indices[k] + 1]++;
        }
        CsrMatrix result = withRowLengths(rows(), next);
        for (int row = 0; row < rows(); row++) {
            for (int k = start[row]; k < start[row + 1]; k++) {
                result.indices[next[indices[k]]] = row;
                result.values[next[indices[k]]++] = values[k];
            }
        }
        return result;
    }

    /** Adds to a set all that these rows lead to from a row outside it, without passing through it. */
    public BitSet spread(int from, BitSet found, int[] queue) {
        int count = 0;
        if (!found.get(from)) {
            found.set(from);
            queue[count++] = from;
        }
        for (int next = 0; next < count; next++) {
            for (int k = start[queue[next]]; k < start[queue[next] + 1]; k++) {
                if (!found.get(indices[k])) {
                    found.set(indices[k]);
                    queue[count++] = indices[k];
                }
            }
        }
        return found;
    }

    @Override
    public int firstOf(int state) {
        return start[state];
    }

    @Override
    public int endOf(int state) {
        return start[state + 1];
    }

    @Override
    public int target(int transition) {
        return indices[transition];
    }

    @Override
    public double rate(int transition) {
        return values[transition];
    }
}
