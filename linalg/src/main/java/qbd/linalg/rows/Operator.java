package qbd.linalg.rows;

import java.util.Arrays;
import java.util.List;
import qbd.internal.DenseStorage;
import qbd.internal.KroneckerSum;
import qbd.internal.Lists;
import qbd.internal.Storage;
import qbd.linalg.kernels.Vectors;

/** A square block that is known by its products with rows. It keeps its structure: Kronecker products act factor by factor. */
public sealed interface Operator {
    static Operator of(Storage block) {
        Storage listed = block instanceof DenseStorage dense && dense.sparse().isPresent() ? dense.toCsr() : block;
        return listed instanceof DenseStorage full
                ? new Full(full)
                : new Structured(List.of(RowMaps.of(block, false)), List.of(RowMaps.of(block, true)));
    }

    /** A plain row times a block that is not full. */
    static double[] times(double[] row, Storage block) {
        double[] product = new double[block.columns()];
        RowMaps.of(block, false).addTo(row, Rows.PLAIN, product, Rows.PLAIN);
        return product;
    }

    /** That of a Kronecker product of square factors is the product of theirs. */
    static double[] diagonalOf(Storage block) {
        double[] diagonal = new double[block.rows()];
        if (block instanceof KroneckerSum sum
                && sum.products().stream()
                        .allMatch(each -> each.inner().rows() == each.inner().columns())) {
            for (KroneckerSum.Product product : sum.products()) {
                double[] outer = diagonalOf(product.outer());
                double[] inner = diagonalOf(product.inner());
                for (int i = 0, at = 0; i < outer.length; i++) {
                    for (double entry : inner) {
                        diagonal[at++] += outer[i] * entry;
                    }
                }
            }
        } else {
            Arrays.setAll(diagonal, i -> block.get(i, i));
        }
        return diagonal;
    }

    /** From one row of entries. */
    static Structured diagonal(Rows entries) {
        List<Multiplier.RowMap> map = List.of(RowMaps.diagonal(entries.high[0], entries.low[0]));
        return new Structured(map, map);
    }

    /** Adds rows · this to a sum, in the multiplier's precision, and returns the sum. */
    Rows addProduct(Multiplier multiplier, Rows rows, Rows sum);

    /** As one row, in twice the precision. */
    Rows rowSums(int size);

    /** A block whose products are dear enough to be kept. */
    record Full(DenseStorage block) implements Operator {
        @Override
        public Rows addProduct(Multiplier multiplier, Rows rows, Rows sum) {
            return sum.add(1, multiplier.times(rows, block));
        }

        @Override
        public Rows rowSums(int size) {
            Rows sums = Rows.zeros(1, size, true);
            double[] column = new double[size];
            for (int j = 0; j < size; j++) {
                System.arraycopy(block.entries(), j * size, column, 0, size);
                Twice.add(sums.high[0], sums.low[0], column);
            }
            Twice.settle(sums.high[0], sums.low[0]);
            return sums;
        }
    }

    /** A sum of blocks that are applied to one row at a time. */
    final class Structured implements Operator {
        private final List<Multiplier.RowMap> left;
        private final List<Multiplier.RowMap> right;

        private Structured(List<Multiplier.RowMap> left, List<Multiplier.RowMap> right) {
            this.left = left;
            this.right = right;
        }

        public Structured plus(Structured other) {
            return new Structured(Lists.concat(left, other.left), Lists.concat(right, other.right));
        }

        public Structured transposed() {
            return new Structured(right, left);
        }

        @Override
        public Rows addProduct(Multiplier multiplier, Rows rows, Rows sum) {
            Multiplier.RowMap map = RowMaps.sum(left);
            multiplier.forEachRow(rows, i -> {
                map.addTo(rows.high[i], rows.low[i], sum.high[i], sum.low[i]);
                Twice.settle(sum.high[i], sum.low[i]);
            });
            return sum;
        }

        @Override
        public Rows rowSums(int size) {
            Rows sums = Rows.zeros(1, size, true);
            RowMaps.sum(right).addTo(Vectors.ones(size), Rows.PLAIN, sums.high[0], sums.low[0]);
            Twice.settle(sums.high[0], sums.low[0]);
            return sums;
        }
    }
}
