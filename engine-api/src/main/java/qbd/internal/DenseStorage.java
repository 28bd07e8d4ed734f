package qbd.internal;

import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import qbd.Matrix;

/** Every entry, column by column. */
public final class DenseStorage implements Storage {
    private final int rows;
    private final double[] entries;
    private volatile boolean searched;
    private volatile @Nullable CsrMatrix found;

    /** Takes over the array. */
    public DenseStorage(int rows, double[] entries) {
        this.rows = rows;
        this.entries = entries;
    }

    public static DenseStorage of(Storage any) {
        if (any instanceof DenseStorage dense) {
            return dense;
        }
        int rows = any.rows();
        double[] entries = Memory.array(rows, any.columns());
        any.forEach((i, j, value) -> entries[i + j * rows] = value);
        return new DenseStorage(rows, entries);
    }

    /** The caller must not change the array. */
    public double[] entries() {
        return entries;
    }

    @Override
    public int rows() {
        return rows;
    }

    @Override
    public int columns() {
        return entries.length / rows;
    }

    @Override
    public double get(int row, int column) {
        return entries[row + column * rows];
    }

    @Override
    public void row(int row, Terms terms) {
        for (int j = 0, at = row; at < entries.length; j++, at += rows) {
            if (entries[at] != 0) {
                terms.add(j, entries[at]);
            }
        }
    }

    @Override
    public double terms() {
        return sparse().map(CsrMatrix::terms).orElse((double) entries.length);
    }

    @Override
    public void forEach(Matrix.Visitor visitor) {
        for (int j = 0, at = 0; at < entries.length; j++) {
            for (int i = 0; i < rows; i++, at++) {
                if (entries[at] != 0) {
                    visitor.visit(i, j, entries[at]);
                }
            }
        }
    }

    @Override
    public double[] multiply(double[] vector) {
        double[] result = new double[rows];
        // The JIT vectorises a loop only if both sides have the same index, which repays a copy of each column.
        double[] column = new double[rows];
        for (int j = 0; j < vector.length; j++) {
            System.arraycopy(entries, j * rows, column, 0, rows);
            double factor = vector[j];
            for (int i = 0; i < result.length; i++) {
                result[i] += factor * column[i];
            }
        }
        return result;
    }

    @Override
    public Optional<CsrMatrix> sparse() {
        if (!searched) {
            found = search();
            searched = true;
        }
        return Optional.ofNullable(found);
    }

    /** It ends as soon as the columns so far hold too many, so a full block costs it little. */
    private @Nullable CsrMatrix search() {
        CsrMatrix.Builder list = new CsrMatrix.Builder(rows, columns());
        double[] zeros = new double[rows];
        for (int j = 0; j < columns(); j++) {
            int end = (j + 1) * rows;
            for (int i = 0, ahead; (ahead = Arrays.mismatch(entries, j * rows + i, end, zeros, i, rows)) >= 0; i++) {
                i += ahead;
                list.add(i, j, entries[j * rows + i]);
            }
            if (!Storage.isFew(list.size(), rows, j + 1)) {
                return null;
            }
        }
        return list.build();
    }

    @Override
    public Storage withDiagonal(double[] diagonal) {
        double[] copy = Memory.array(rows, rows);
        System.arraycopy(entries, 0, copy, 0, copy.length);
        for (int i = 0; i < rows; i++) {
            copy[i + i * rows] = diagonal[i];
        }
        return new DenseStorage(rows, copy);
    }
}
