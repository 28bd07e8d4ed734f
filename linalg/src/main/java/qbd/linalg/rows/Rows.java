package qbd.linalg.rows;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.numbers.core.Sum;
import qbd.internal.Indexed;
import qbd.internal.Interruption;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/**
 * A matrix on the heap, row by row, so that rows are stacked and dropped without a copy. A row is plain, or has a low
 * part that gives it twice the precision. Matrices share rows, so only a new one may be changed.
 */
public final class Rows {
    static final double[] PLAIN = {};

    final double[][] high;
    final double[][] low;
    private final int columns;

    Rows(double[][] high, double[][] low, int columns) {
        this.high = high;
        this.low = low;
        this.columns = columns;
    }

    /** Takes over the arrays. */
    public static Rows of(int columns, double[]... rows) {
        double[][] low = new double[rows.length][];
        Arrays.fill(low, PLAIN);
        return new Rows(rows, low, columns);
    }

    public static Rows ofOne(double[] row) {
        return of(row.length, row);
    }

    public static Rows zeros(int count, int columns, boolean twice) {
        double[][] high = new double[count][columns];
        return twice ? new Rows(high, new double[count][columns], columns) : of(columns, high);
    }

    public static Rows identity(int size) {
        Rows identity = zeros(size, size, false);
        for (int i = 0; i < size; i++) {
            identity.high[i][i] = 1;
        }
        return identity;
    }

    public static Rows stack(List<Rows> parts) {
        int count = 0;
        for (Rows part : parts) {
            count += part.count();
        }
        Rows all = new Rows(new double[count][], new double[count][], parts.getFirst().columns);
        int at = 0;
        for (Rows part : parts) {
            System.arraycopy(part.high, 0, all.high, at, part.count());
            System.arraycopy(part.low, 0, all.low, at, part.count());
            at += part.count();
        }
        return all;
    }

    /** The transpose of a dense matrix, whose columns it copies. */
    public static Rows ofColumns(Dense matrix) {
        Rows rows = zeros(matrix.columns(), matrix.rows(), false);
        for (int i = 0; i < rows.count(); i++) {
            matrix.read(i, rows.high[i]);
        }
        return rows;
    }

    /** Its transpose, rounded, as a new dense matrix. */
    public Dense asColumns(Workspace work) {
        Dense matrix = work.take(columns, count());
        for (int i = 0; i < count(); i++) {
            matrix.write(i, high[i]);
        }
        return matrix;
    }

    public int count() {
        return high.length;
    }

    public int columns() {
        return columns;
    }

    /** Rounded, and not a copy. */
    public double[] row(int index) {
        return high[index];
    }

    public Rows range(int from, int count) {
        return new Rows(
                Arrays.copyOfRange(high, from, from + count), Arrays.copyOfRange(low, from, from + count), columns);
    }

    public Rows rounded() {
        return of(columns, high);
    }

    boolean isTwice() {
        for (double[] each : low) {
            if (each.length > 0) {
                return true;
            }
        }
        return false;
    }

    /** A copy that has twice the precision if this has it, or if it is asked for. */
    public Rows copy(boolean twice) {
        return zeros(count(), columns, twice || isTwice()).place(0, 0, this);
    }

    /** Overwrites a part, and returns this. */
    public Rows place(int row, int column, Rows part) {
        for (int i = 0; i < part.count(); i++) {
            System.arraycopy(part.high[i], 0, high[row + i], column, part.columns);
            if (low[row + i].length > 0) {
                double[] rest = part.low[i].length > 0 ? part.low[i] : new double[part.columns];
                System.arraycopy(rest, 0, low[row + i], column, part.columns);
            }
        }
        return this;
    }

    public Rows columnRange(int from, int count) {
        Rows part = new Rows(new double[count()][], new double[count()][], count);
        for (int i = 0; i < count(); i++) {
            part.high[i] = Arrays.copyOfRange(high[i], from, from + count);
            part.low[i] = low[i].length > 0 ? Arrays.copyOfRange(low[i], from, from + count) : PLAIN;
        }
        return part;
    }

    public Rows transposed() {
        Rows result = zeros(columns, count(), isTwice());
        for (int i = 0; i < count(); i++) {
            scatter(high[i], result.high, i);
            scatter(low[i], result.low, i);
        }
        return result;
    }

    private static void scatter(double[] row, double[][] rows, int column) {
        for (int j = 0; j < row.length; j++) {
            rows[j][column] = row[j];
        }
    }

    /** Adds factor · other in the precision of this, and returns this. */
    public Rows add(double factor, Rows other) {
        for (int i = 0; i < count(); i++) {
            if (low[i].length == 0) {
                Vectors.addTo(high[i], factor, other.high[i]);
            } else {
                Twice.addScaled(high[i], low[i], factor, 0, other.high[i], other.low[i]);
                Twice.settle(high[i], low[i]);
            }
        }
        return this;
    }

    /** In twice the precision if either has it. */
    public Rows plus(double factor, Rows other) {
        return copy(other.isTwice()).add(factor, other);
    }

    public Rows scaled(double factor) {
        return zeros(count(), columns, isTwice()).add(factor, this);
    }

    /** In twice the precision, and without a backend: for a few rows. */
    public Rows times(Rows other) {
        Rows product = zeros(count(), other.columns, true);
        for (int i = 0; i < count(); i++) {
            for (int k = 0; k < columns; k++) {
                if (high[i][k] != 0) {
                    double rest = low[i].length > 0 ? low[i][k] : 0;
                    Twice.addScaled(product.high[i], product.low[i], high[i][k], rest, other.high[k], other.low[k]);
                }
            }
            Twice.settle(product.high[i], product.low[i]);
        }
        return product;
    }

    /** The inner product of two single rows, summed in twice the precision. */
    public double dot(Rows other) {
        Sum sum = Sum.ofProducts(high[0], other.high[0]);
        sum.add(low[0].length > 0 ? Vectors.dot(low[0], other.high[0]) : 0);
        return sum.add(other.low[0].length > 0 ? Vectors.dot(high[0], other.low[0]) : 0)
                .getAsDouble();
    }

    /** this · other in plain precision, and without a backend. */
    public Rows plainTimes(Rows other) {
        Rows product = zeros(count(), other.columns, false);
        for (int i = 0; i < count(); i++) {
            for (int k = 0; k < columns; k++) {
                Vectors.addTo(product.high[i], high[i][k], other.high[k]);
            }
        }
        return product;
    }

    /** The largest absolute row sum; NaN if any entry is. */
    public double norm() {
        double[] sums = new double[count()];
        for (int i = 0; i < sums.length; i++) {
            for (double entry : high[i]) {
                sums[i] += Math.abs(entry);
            }
        }
        return Vectors.max(sums);
    }

    /** The Euclidean length of a row. */
    public double length(int row) {
        return Math.sqrt(Vectors.dot(high[row], high[row]));
    }

    /**
     * Orthonormal rows that span these, by Gram–Schmidt with pivots. It overwrites these.
     *
     * @param negligible for each row, the length that may be left of it outside that span
     */
    public Rows orthonormal(double[] negligible) {
        List<double[]> found = new ArrayList<>();
        double[] excess = Indexed.doubles(count(), i -> length(i) / negligible[i]);
        while (found.size() < Math.min(count(), columns)) {
            int best = Vectors.indexOfMax(excess);
            if (!(excess[best] > 1)) {
                break;
            }
            Interruption.check();
            double[] next = high[best];
            excess[best] = 0;
            // What is left of a row that has nearly cancelled is no longer orthogonal.
            for (double[] earlier : found) {
                Vectors.addTo(next, -Vectors.dot(next, earlier), earlier);
            }
            Vectors.scale(next, 1 / length(best));
            found.add(next);
            for (int i = 0; i < excess.length; i++) {
                if (excess[i] > 1) {
                    Vectors.addTo(high[i], -Vectors.dot(high[i], next), next);
                    excess[i] = length(i) / negligible[i];
                }
            }
        }
        return of(columns, found.toArray(double[][]::new));
    }
}
