package qbd.internal;

import java.util.Optional;

/** A tall matrix times a flat one. */
public record LowRankStorage(Storage left, Storage right) implements Storage {
    public int rank() {
        return left.columns();
    }

    @Override
    public Storage transposed() {
        return new LowRankStorage(right.transposed(), left.transposed());
    }

    /** Whether no entry of a factor is negative or not a number. */
    public boolean hasPositiveFactors() {
        boolean[] positive = {true};
        left.forEach((_, _, value) -> positive[0] &= value > 0);
        right.forEach((_, _, value) -> positive[0] &= value > 0);
        return positive[0];
    }

    @Override
    public int rows() {
        return left.rows();
    }

    @Override
    public int columns() {
        return right.columns();
    }

    @Override
    public double get(int row, int column) {
        double[] sum = new double[1];
        left.row(row, (k, value) -> sum[0] += value * right.get(k, column));
        return sum[0];
    }

    @Override
    public void row(int row, Terms terms) {
        left.row(row, (k, factor) -> right.row(k, (column, value) -> terms.add(column, factor * value)));
    }

    @Override
    public double terms() {
        double[] lengths = new double[rank()];
        double[] terms = new double[1];
        right.forEach((k, _, _) -> lengths[k]++);
        left.forEach((_, k, _) -> terms[0] += lengths[k]);
        return terms[0];
    }

    @Override
    public double[] multiply(double[] vector) {
        return left.multiply(right.multiply(vector));
    }

    @Override
    public double[] leftMultiply(double[] vector) {
        return right.leftMultiply(left.leftMultiply(vector));
    }

    @Override
    public Optional<LowRankStorage> factors() {
        return Optional.of(this);
    }
}
