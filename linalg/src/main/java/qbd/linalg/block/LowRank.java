package qbd.linalg.block;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.stream.IntStream;
import qbd.Matrix;
import qbd.internal.LowRankStorage;
import qbd.linalg.factor.Lu;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/** An {@link Operand} of low rank: a tall matrix times a flat one. */
public record LowRank(Workspace work, Dense left, Dense right) implements Operand {
    /** Smaller blocks are not worth the search. */
    public static final int MIN_SIZE = 48;

    /** The largest rank at which a block of this size is better kept in factors. */
    public static int mostRank(int size) {
        return 3 * size / 10;
    }

    /** Exact factors without negative entries, if the block was given in such, or has few rows or columns that are not zero. */
    static Optional<LowRank> of(Workspace work, Matrix block) {
        int n = block.rows();
        Optional<LowRankStorage> given =
                block.storage().factors().filter(each -> each.rank() <= mostRank(n) && each.hasPositiveFactors());
        if (given.isPresent()) {
            return given.map(each -> new LowRank(
                    work, work.copy(Matrix.ofStorage(each.left())), work.copy(Matrix.ofStorage(each.right()))));
        }
        if (isFull(block)) {
            return Optional.empty();
        }
        BitSet rows = new BitSet();
        BitSet columns = new BitSet();
        block.forEachNonzero((i, j, _) -> {
            rows.set(i);
            columns.set(j);
        });
        if (Math.min(rows.cardinality(), columns.cardinality()) > mostRank(n)) {
            return Optional.empty();
        }
        boolean byRows = rows.cardinality() < columns.cardinality();
        int[] kept = (byRows ? rows : columns).stream().toArray();
        Dense left = work.take(n, kept.length).clear();
        Dense right = work.take(kept.length, n).clear();
        for (int k = 0; k < kept.length; k++) {
            (byRows ? left : right).set(byRows ? kept[k] : k, byRows ? k : kept[k], 1);
        }
        block.forEachNonzero((i, j, value) -> {
            int k = Arrays.binarySearch(kept, byRows ? i : j);
            (byRows ? right : left).set(byRows ? k : i, byRows ? j : k, value);
        });
        return Optional.of(new LowRank(work, left, right));
    }

    /** A long diagonal without zeros, just off the main one or on it, rules out few rows and few columns at a glance. */
    private static boolean isFull(Matrix block) {
        return IntStream.range(0, 2)
                .anyMatch(offset ->
                        IntStream.rangeClosed(0, mostRank(block.rows())).allMatch(i -> block.get(i, i + offset) != 0));
    }

    public int rank() {
        return left.columns();
    }

    /** This block plus factor · column · row, which it is replaced by. */
    public LowRank plusOuter(double factor, double[] column, double[] row) {
        Dense wider = work.take(size(), rank() + 1);
        Dense higher = work.take(rank() + 1, size());
        wider.columnRange(0, rank()).copy(left);
        wider.write(rank(), Vectors.scaled(column, factor));
        higher.rowRange(0, rank()).copy(right);
        higher.rowRange(rank(), 1).clear().addOuter(1, new double[] {1}, row);
        free();
        return new LowRank(work, wider, higher);
    }

    @Override
    public double[] times(double[] vector) {
        return left.times(right.times(vector));
    }

    @Override
    public double[] leftMultiply(double[] vector) {
        return right.leftMultiply(left.leftMultiply(vector));
    }

    @Override
    public Dense times(Dense b) {
        return times(1, b);
    }

    private Dense times(double factor, Dense b) {
        Dense inner = work.product(right, b);
        Dense product = work.multiply(factor, left, inner, work.take(size(), b.columns()));
        work.free(inner);
        return product;
    }

    @Override
    public Operand solvedBy(Lu lu) {
        return new LowRank(work, lu.solvedLeft(left), work.copy(right));
    }

    @Override
    public Operand minusTimes(Operand other) {
        return switch (other) {
            case Full full ->
                new LowRank(work, work.copy(left), work.multiply(-1, right, full.entries(), work.take(rank(), size())));
            case LowRank lowRank -> new LowRank(work, times(-1, lowRank.left), work.copy(lowRank.right));
        };
    }

    @Override
    public void addTo(Dense target) {
        work.multiplyAdd(1, left, right, target);
    }

    @Override
    public Dense rows(int[] numbers) {
        Dense part = work.take(numbers.length, rank()).copyRows(left, numbers);
        Dense rows = work.product(part, right);
        work.free(part);
        return rows;
    }

    @Override
    public int size() {
        return left.rows();
    }

    @Override
    public void free() {
        work.free(left, right);
    }
}
