package qbd;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import qbd.internal.BandedStorage;
import qbd.internal.CsrMatrix;
import qbd.internal.DenseStorage;
import qbd.internal.KroneckerSum;
import qbd.internal.LowRankStorage;
import qbd.internal.Memory;
import qbd.internal.RowSums;
import qbd.internal.Storage;

/**
 * An immutable matrix. Rows and columns count from 0. It is stored as it was given: dense, sparse, by diagonals, in low-rank factors, or
 * as a sum of Kronecker products. That decides the time and memory that it takes, and nothing else.
 */
public final class Matrix {
    /** Up to so many entries, no structure is worth its bookkeeping. */
    private static final int ALWAYS_DENSE = 256;

    private final int rows;
    private final int columns;
    private final Storage storage;

    private Matrix(Storage storage) {
        rows = storage.rows();
        columns = storage.columns();
        this.storage = storage;
    }

    /** For qbd's own modules; its type is not exported, and may change. */
    @SuppressWarnings("exports")
    public static Matrix ofStorage(Storage storage) {
        Memory.requireShape(storage.rows(), storage.columns());
        double entries = (double) storage.rows() * storage.columns();
        boolean full = storage instanceof CsrMatrix && storage.terms() > entries / 2;
        return new Matrix(entries <= ALWAYS_DENSE || full ? DenseStorage.of(storage) : storage);
    }

    /** For qbd's own modules, like {@link #ofStorage}. */
    @SuppressWarnings("exports")
    public Storage storage() {
        return storage;
    }

    /**
     * Copies a matrix from its rows.
     *
     * @return the dense matrix
     * @throws InvalidInputException if there is no entry, or the rows differ in length
     */
    public static Matrix of(double[]... rows) {
        for (int i = 1; i < rows.length; i++) {
            if (rows[i].length != rows[0].length) {
                throw new InvalidInputException(
                        "row " + (i + 1) + " has " + rows[i].length + " entries, but row 1 has " + rows[0].length);
            }
        }
        return of(rows.length, rows.length == 0 ? 0 : rows[0].length, (i, j) -> rows[i][j]);
    }

    /**
     * {@return the matrix with the given entry at each place}
     *
     * @throws InvalidInputException if an argument is out of its range
     */
    public static Matrix of(int rows, int columns, Entries entries) {
        double[] all = Memory.array(rows, columns);
        for (int j = 0; j < columns; j++) {
            for (int i = 0; i < rows; i++) {
                all[i + j * rows] = entries.at(i, j);
            }
        }
        return new Matrix(new DenseStorage(rows, all));
    }

    /**
     * Copies what remains in the buffer, read column by column. The buffer's position stays.
     *
     * @return the dense matrix
     * @throws InvalidInputException if an argument is out of its range
     */
    public static Matrix ofColumns(int rows, int columns, DoubleBuffer entries) {
        requireFill(rows, columns, entries);
        double[] all = Memory.array(rows, columns);
        entries.get(entries.position(), all);
        return new Matrix(new DenseStorage(rows, all));
    }

    /**
     * {@return the same for a buffer that is read row by row}
     *
     * @throws InvalidInputException if an argument is out of its range
     */
    public static Matrix ofRows(int rows, int columns, DoubleBuffer entries) {
        requireFill(rows, columns, entries);
        double[] all = Memory.array(rows, columns);
        // A few rows at a time, so that each line of the cache is written whole.
        int most = Math.min(rows, 16);
        // Rows a power of two apart would crowd into the same few lines.
        int stride = columns + (most > 1 ? 8 : 0);
        double[] band = new double[most * stride];
        for (int first = 0; first < rows; first += most) {
            int count = Math.min(most, rows - first);
            for (int i = 0; i < count; i++) {
                entries.get(entries.position() + (first + i) * columns, band, i * stride, columns);
            }
            for (int j = 0; j < columns; j++) {
                for (int i = 0; i < count; i++) {
                    all[first + i + j * rows] = band[i * stride + j];
                }
            }
        }
        return new Matrix(new DenseStorage(rows, all));
    }

    /**
     * {@return the sparse matrix with {@code values[k]} in row {@code rowOf[k]} and column {@code columnOf[k]}, and
     * zeros elsewhere} Values for the same place add up.
     *
     * @throws InvalidInputException if the arrays differ in length, or a place lies outside the matrix
     */
    public static Matrix ofTriplets(int rows, int columns, int[] rowOf, int[] columnOf, double[] values) {
        if (rowOf.length != values.length || columnOf.length != values.length) {
            throw new InvalidInputException("each of the " + values.length + " values needs one row and one column");
        }
        CsrMatrix.Builder entries = new CsrMatrix.Builder(rows, columns);
        for (int k = 0; k < values.length; k++) {
            if (rowOf[k] < 0 || rowOf[k] >= rows || columnOf[k] < 0 || columnOf[k] >= columns) {
                throw new InvalidInputException("the place (" + rowOf[k] + ", " + columnOf[k]
                        + "), counted from 0, lies outside " + rows + " x " + columns);
            }
            entries.add(rowOf[k], columnOf[k], values[k]);
        }
        return ofStorage(entries.build());
    }

    private static void requireFill(int rows, int columns, DoubleBuffer entries) {
        if (entries.remaining() != (long) rows * columns) {
            throw new InvalidInputException(entries.remaining() + " entries do not fill " + rows + " x " + columns);
        }
    }

    /**
     * {@return the square matrix with this diagonal and zeros elsewhere}
     *
     * @throws InvalidInputException if an argument is out of its range
     */
    public static Matrix diagonal(double... diagonal) {
        return ofDiagonals(diagonal.length, Map.of(0, diagonal));
    }

    /**
     * {@return the identity}
     *
     * @throws InvalidInputException if the size is below 1
     */
    public static Matrix identity(int size) {
        Memory.requireShape(size, size);
        return ofStorage(KroneckerSum.identity(size));
    }

    /**
     * {@return the square matrix with copies of these diagonals, and zeros elsewhere}
     *
     * @param diagonals by their distance from the main one: 1 is just above it, and has one entry fewer
     * @throws InvalidInputException if one has the wrong length
     */
    public static Matrix ofDiagonals(int size, Map<Integer, double[]> diagonals) {
        Memory.requireShape(size, size);
        int[] offsets = new int[diagonals.size()];
        double[][] copies = new double[offsets.length][];
        int k = 0;
        for (Map.Entry<Integer, double[]> each : new TreeMap<>(diagonals).entrySet()) {
            long length = size - Math.abs((long) each.getKey());
            if (each.getValue().length != length) {
                throw new InvalidInputException("diagonal " + each.getKey() + " of " + size + " x " + size + " has "
                        + Math.max(0, length) + " entries, not " + each.getValue().length);
            }
            offsets[k] = each.getKey();
            copies[k++] = each.getValue().clone();
        }
        return ofStorage(new BandedStorage(size, offsets, copies));
    }

    /**
     * {@return the product of a tall matrix and a flat one, which is kept as those two}
     *
     * @throws InvalidInputException if their shapes do not fit
     */
    public static Matrix lowRank(Matrix left, Matrix right) {
        if (left.columns != right.rows) {
            throw new InvalidInputException("a product needs as many columns on the left as rows on the right, not "
                    + left.columns + " and " + right.rows);
        }
        return ofStorage(new LowRankStorage(left.storage, right.storage));
    }

    /**
     * {@return the Kronecker product, which is kept as its factors: each entry of {@code outer} times the whole of
     * {@code inner}}
     *
     * @throws NotSolvedException if it would have more than 2,147,483,647 rows or columns
     */
    public static Matrix kronecker(Matrix outer, Matrix inner) {
        if (Math.max((long) outer.rows * inner.rows, (long) outer.columns * inner.columns) > Integer.MAX_VALUE) {
            throw new NotSolvedException(
                    "a Kronecker product passes the limit of " + Integer.MAX_VALUE + " rows or columns");
        }
        if ((double) outer.rows * inner.rows * outer.columns * inner.columns <= ALWAYS_DENSE) {
            return of(
                    outer.rows * inner.rows,
                    outer.columns * inner.columns,
                    (i, j) -> outer.get(i / inner.rows, j / inner.columns)
                            * inner.get(i % inner.rows, j % inner.columns));
        }
        return ofStorage(KroneckerSum.of(outer.storage, inner.storage));
    }

    /**
     * {@return the sum, which keeps the structure of both}
     *
     * @throws InvalidInputException if their shapes differ
     */
    public Matrix plus(Matrix other) {
        if (rows != other.rows || columns != other.columns) {
            throw new InvalidInputException("a sum needs one shape, not " + rows + " x " + columns + " and "
                    + other.rows + " x " + other.columns);
        }
        if (storage instanceof DenseStorage || other.storage instanceof DenseStorage) {
            return of(rows, columns, (i, j) -> get(i, j) + other.get(i, j));
        }
        List<KroneckerSum.Product> products = new ArrayList<>(KroneckerSum.productsOf(storage));
        products.addAll(KroneckerSum.productsOf(other.storage));
        return ofStorage(new KroneckerSum(products));
    }

    Matrix withDiagonal(double[] diagonal) {
        return new Matrix(storage.withDiagonal(diagonal.clone()));
    }

    /** This local block with the diagonal that balances each row, given the level's other blocks. */
    Matrix balancedWith(List<Matrix> leaving) {
        Matrix local = withDiagonal(new double[rows]);
        double[] diagonal = RowSums.sum(local);
        for (Matrix block : leaving) {
            double[] sums = RowSums.sum(block);
            Arrays.setAll(diagonal, i -> diagonal[i] + sums[i]);
        }
        Arrays.setAll(diagonal, i -> 0 - diagonal[i]);
        return withDiagonal(diagonal);
    }

    /** {@return the number of rows} */
    public int rows() {
        return rows;
    }

    /** {@return the number of columns} */
    public int columns() {
        return columns;
    }

    /**
     * {@return one entry}
     *
     * @throws IndexOutOfBoundsException if it lies outside
     */
    public double get(int row, int column) {
        return storage.get(Objects.checkIndex(row, rows), Objects.checkIndex(column, columns));
    }

    /** Visits each entry that is not 0 once, in no promised order. Unless the matrix is dense, its zeros take no time. */
    public void forEachNonzero(Visitor visitor) {
        storage.forEach(visitor);
    }

    /**
     * {@return a copy of the entries, row by row}
     *
     * @throws NotSolvedException if that would not fit in memory
     */
    public double[][] toArray() {
        Memory.requireHeap(8.0 * rows * columns, "a " + rows + " x " + columns + " array");
        double[][] copy = new double[rows][columns];
        forEachNonzero((i, j, value) -> copy[i][j] = value);
        return copy;
    }

    /**
     * {@return the entries, column by column, to read only} Nothing is copied if the matrix is dense.
     *
     * @throws NotSolvedException if any other would not fit in memory
     */
    public DoubleBuffer asBuffer() {
        return DoubleBuffer.wrap(DenseStorage.of(storage).entries()).asReadOnlyBuffer();
    }

    /**
     * Matrices with the same entries are equal, however they are stored.
     *
     * @return whether the other is such a matrix
     */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Matrix matrix
                && rows == matrix.rows
                && columns == matrix.columns
                && isWithin(matrix)
                && matrix.isWithin(this);
    }

    private boolean isWithin(Matrix other) {
        if (storage instanceof DenseStorage mine && other.storage instanceof DenseStorage theirs) {
            int first = Arrays.mismatch(mine.entries(), theirs.entries());
            // Only zeros of different signs need a closer look.
            if (first < 0 || mine.entries()[first] != theirs.entries()[first]) {
                return first < 0;
            }
        }
        boolean[] same = {true};
        forEachNonzero((i, j, value) -> same[0] = same[0] && Double.compare(value, other.get(i, j)) == 0);
        return same[0];
    }

    @Override
    public int hashCode() {
        int[] hash = {31 * rows + columns};
        forEachNonzero((i, j, value) -> hash[0] += Double.hashCode(value) * (2 * (65_599 * i + j) + 1) + i);
        return hash[0];
    }

    @Override
    public String toString() {
        return (long) rows * columns <= 100 ? Arrays.deepToString(toArray()) : rows + " x " + columns + " matrix";
    }

    /** Takes the entries of a matrix. */
    @FunctionalInterface
    public interface Visitor {
        /** Takes the entry in this row and column. */
        void visit(int row, int column, double value);
    }

    /** The entries of a matrix, as a function of their place. */
    @FunctionalInterface
    public interface Entries {
        /** {@return the entry in this row and column} */
        double at(int row, int column);
    }
}
