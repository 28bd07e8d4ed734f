package qbd.internal;

/** A square matrix with its diagonal replaced, which leaves the structure of the rest as it is. */
@SuppressWarnings("ArrayRecordComponent") // Compared through Matrix.
public record OtherDiagonal(Storage rest, double[] diagonal) implements Storage {
    @Override
    public int rows() {
        return diagonal.length;
    }

    @Override
    public int columns() {
        return diagonal.length;
    }

    @Override
    public double get(int row, int column) {
        return row == column ? diagonal[row] : rest.get(row, column);
    }

    @Override
    public void row(int row, Terms terms) {
        rest.row(row, (column, value) -> {
            if (column != row) {
                terms.add(column, value);
            }
        });
        if (diagonal[row] != 0) {
            terms.add(row, diagonal[row]);
        }
    }

    @Override
    public Storage transposed() {
        return new OtherDiagonal(rest.transposed(), diagonal);
    }

    @Override
    public double terms() {
        return rest.terms() + diagonal.length;
    }

    @Override
    public Storage withDiagonal(double[] other) {
        return rest.withDiagonal(other);
    }
}
