package qbd.linalg.kernels;

import java.lang.foreign.MemorySegment;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.Objects;
import qbd.Matrix;
import qbd.internal.DenseStorage;
import qbd.internal.Indexed;
import qbd.spi.View;

/**
 * A mutable column-major view of a buffer, with the quadratic-time operations. Those that are not {@link Passes} work
 * a column at a time on plain arrays, which the JIT vectorises whichever kind of buffer holds the entries.
 *
 * @param stride the distance between columns
 */
public record Dense(Buffer buffer, int offset, int rows, int columns, int stride) implements View {
    public static Dense over(Buffer buffer, int rows, int columns) {
        return new Dense(buffer, 0, rows, columns, rows);
    }

    public int at(int row, int column) {
        return offset + row + column * stride;
    }

    @Override
    public MemorySegment memory() {
        return buffer.memory().asSlice(8L * offset, 8 * ((columns - 1L) * stride + rows));
    }

    @Override
    public double get(int row, int column) {
        return buffer.get(at(row, column));
    }

    @Override
    public void set(int row, int column, double value) {
        buffer.set(at(row, column), value);
    }

    public Dense block(int row, int column, int height, int width) {
        Objects.checkFromIndexSize(row, height, rows);
        Objects.checkFromIndexSize(column, width, columns);
        return new Dense(buffer, at(row, column), height, width, stride);
    }

    public Dense rowRange(int from, int count) {
        return block(from, 0, count, columns);
    }

    public Dense columnRange(int from, int count) {
        return block(0, from, rows, count);
    }

    public void read(int column, double[] into) {
        buffer.read(at(0, column), into, rows);
    }

    public void write(int column, double[] from) {
        buffer.write(at(0, column), from, rows);
    }

    public boolean isContiguous() {
        return stride == rows || columns == 1;
    }

    private boolean isEmpty() {
        return rows == 0 || columns == 0;
    }

    public Dense copy(Dense source) {
        requireShape(source.rows, source.columns);
        if (!isEmpty()) {
            buffer.passes().copy(source, this);
        }
        return this;
    }

    /** Copies the rows with these numbers. */
    public Dense copyRows(Dense source, int[] numbers) {
        double[] whole = new double[source.rows];
        return update((j, column) -> {
            source.read(j, whole);
            for (int i = 0; i < numbers.length; i++) {
                column[i] = whole[numbers[i]];
            }
        });
    }

    public Dense copy(Matrix source) {
        requireShape(source.rows(), source.columns());
        if (!(source.storage() instanceof DenseStorage)) {
            return clear().add(1, source);
        }
        DoubleBuffer entries = source.asBuffer();
        int run = isOneView() ? rows * columns : rows;
        for (int done = 0; done < rows * columns; done += run) {
            buffer.view(at(0, done / rows), run).put(0, entries, done, run);
        }
        return this;
    }

    public Dense copyTransposed(Dense source) {
        requireShape(source.columns, source.rows);
        if (!isEmpty()) {
            buffer.passes().transpose(source, this);
        }
        return this;
    }

    public Matrix toMatrix() {
        return isOneView()
                ? Matrix.ofColumns(rows, columns, buffer.view(offset, rows * columns))
                : Matrix.of(rows, columns, this::get);
    }

    /** A view of native memory ends at 2 GB. */
    private boolean isOneView() {
        return stride == rows && (long) rows * columns < 1 << 27;
    }

    public Dense clear() {
        if (!isEmpty()) {
            buffer.passes().clear(this);
        }
        return this;
    }

    public Dense identity() {
        return clear().addToDiagonal(1);
    }

    public Dense addToDiagonal(double value) {
        for (int i = 0; i < rows; i++) {
            set(i, i, get(i, i) + value);
        }
        return this;
    }

    public Dense scale(double factor) {
        return update((_, column) -> Vectors.scale(column, factor));
    }

    /** Unlike scaling by −1, this leaves no −0. */
    public Dense negate() {
        return update((_, column) -> {
            for (int i = 0; i < column.length; i++) {
                column[i] = 0 - column[i];
            }
        });
    }

    /** Raises negative rates to 0, and sets the diagonal so that each state leaves at the given rate. */
    public Dense asGenerator(double[] exits) {
        double[] out = exits.clone();
        update((j, column) -> {
            column[j] = 0;
            Vectors.clip(column);
            Vectors.addTo(out, 1, column);
        });
        for (int i = 0; i < out.length; i++) {
            set(i, i, -out[i]);
        }
        return this;
    }

    public Dense add(double factor, Dense other) {
        requireShape(other.rows, other.columns);
        if (!isEmpty()) {
            buffer.passes().add(factor, other, this);
        }
        return this;
    }

    public Dense add(double factor, Matrix other) {
        requireShape(other.rows(), other.columns());
        if (!(other.storage() instanceof DenseStorage)) {
            other.forEachNonzero((i, j, value) -> set(i, j, get(i, j) + factor * value));
            return this;
        }
        DoubleBuffer entries = other.asBuffer();
        double[] term = new double[rows];
        return update((j, column) -> {
            entries.get(j * rows, term);
            Vectors.addTo(column, factor, term);
        });
    }

    /** Adds factor · left · rightᵀ. */
    public Dense addOuter(double factor, double[] left, double[] right) {
        if (!isEmpty()) {
            buffer.passes().addOuter(factor, left, right, this);
        }
        return this;
    }

    /** Raises negative entries, which only rounding can have made, to 0. */
    public Dense clip() {
        return update((_, column) -> Vectors.clip(column));
    }

    public Dense update(ColumnChange change) {
        double[] column = new double[rows];
        for (int j = 0; j < columns && rows > 0; j++) {
            read(j, column);
            change.apply(j, column);
            write(j, column);
        }
        return this;
    }

    /** This matrix times a column vector. */
    public double[] times(double[] vector) {
        return isEmpty() ? new double[rows] : buffer.passes().times(this, vector);
    }

    /** A row vector times this matrix. */
    public double[] leftMultiply(double[] vector) {
        return isEmpty() ? new double[columns] : buffer.passes().leftMultiply(vector, this);
    }

    public double[] rowSums() {
        return times(Vectors.ones(columns));
    }

    public double[] absoluteRowSums() {
        double[] sums = new double[rows];
        double[] column = new double[rows];
        for (int j = 0; j < columns; j++) {
            read(j, column);
            for (int i = 0; i < sums.length; i++) {
                sums[i] += Math.abs(column[i]);
            }
        }
        return sums;
    }

    /** The fastest rate at which a generator's states are left. */
    public double fastest() {
        return Indexed.max(rows, i -> -get(i, i));
    }

    /** Multiplies each row by its factor. */
    public Dense scaleRows(double[] factors) {
        return update((_, column) -> Arrays.setAll(column, i -> column[i] * factors[i]));
    }

    /** The largest absolute row sum; NaN if any entry is. */
    public double norm() {
        return Vectors.max(absoluteRowSums());
    }

    /** Swaps row k with row {@code pivots[first + k] - first}, for each k below count in turn. */
    public void swapRows(int[] pivots, int first, int count) {
        int start = 0;
        while (start < count && pivots[first + start] == first + start) {
            start++;
        }
        if (start < count) {
            update((_, column) -> {
                for (int k = 0; k < count; k++) {
                    Vectors.swap(column, k, pivots[first + k] - first);
                }
            });
        }
    }

    private void requireShape(int height, int width) {
        if (height != rows || width != columns) {
            throw new IllegalArgumentException(height + " x " + width + " does not fit " + rows + " x " + columns);
        }
    }

    /** A change to each column. */
    @FunctionalInterface
    public interface ColumnChange {
        void apply(int index, double[] column);
    }
}
