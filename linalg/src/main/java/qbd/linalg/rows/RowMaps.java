package qbd.linalg.rows;

import java.util.List;
import qbd.internal.CsrMatrix;
import qbd.internal.KroneckerSum;
import qbd.internal.LowRankStorage;
import qbd.internal.Storage;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.rows.Multiplier.RowMap;

/** The product of a row and a block, for each kind of storage. */
final class RowMaps {
    private RowMaps() {}

    static RowMap of(Storage block, boolean transposed) {
        return of(transposed ? block.transposed() : block, 1, 1);
    }

    /** That of I ⊗ block ⊗ I, with identities of these sizes. */
    private static RowMap of(Storage block, int before, int after) {
        return switch (block) {
            case KroneckerSum sum
            when before * after == 1 && isDiagonal(sum) -> diagonal(Operator.diagonalOf(sum), Rows.PLAIN);
            case KroneckerSum sum ->
                sum(sum.products().stream()
                        .map(each -> product(each, before, after))
                        .toList());
            case LowRankStorage factors ->
                chain(
                        of(factors.left(), before, after),
                        before * factors.rank() * after,
                        of(factors.right(), before, after));
            default ->
                before * after == 1 && isDiagonal(block)
                        ? diagonal(Operator.diagonalOf(block), Rows.PLAIN)
                        : new Listed(block.toCsr(), before, after);
        };
    }

    private static RowMap product(KroneckerSum.Product product, int before, int after) {
        Storage outer = product.outer();
        Storage inner = product.inner();
        if (isIdentity(outer)) {
            return of(inner, before * outer.rows(), after);
        }
        RowMap first = of(outer, before, inner.rows() * after);
        return isIdentity(inner)
                ? first
                : chain(
                        first,
                        before * outer.columns() * inner.rows() * after,
                        of(inner, before * outer.columns(), after));
    }

    private static boolean isIdentity(Storage block) {
        if (block instanceof KroneckerSum sum) {
            KroneckerSum.Product first = sum.products().getFirst();
            return sum.products().size() == 1 && isIdentity(first.outer()) && isIdentity(first.inner());
        }
        boolean identity = block.rows() == block.columns() && block.terms() <= block.rows();
        for (int i = 0; identity && i < block.rows(); i++) {
            identity = block.get(i, i) == 1;
        }
        return identity;
    }

    private static boolean isDiagonal(Storage block) {
        if (block instanceof KroneckerSum sum) {
            return sum.products().stream().allMatch(each -> isDiagonal(each.outer()) && isDiagonal(each.inner()));
        }
        boolean[] diagonal = {block.rows() == block.columns() && block.terms() <= block.rows()};
        for (int i = 0; diagonal[0] && i < block.rows(); i++) {
            int row = i;
            block.row(row, (column, _) -> diagonal[0] &= column == row);
        }
        return diagonal[0];
    }

    static RowMap sum(List<RowMap> maps) {
        return (x, xLow, y, yLow) -> {
            for (RowMap map : maps) {
                map.addTo(x, xLow, y, yLow);
            }
        };
    }

    private static RowMap chain(RowMap first, int between, RowMap second) {
        return (x, xLow, y, yLow) -> {
            double[] half = new double[between];
            double[] halfLow = yLow.length > 0 ? new double[between] : Rows.PLAIN;
            first.addTo(x, xLow, half, halfLow);
            Twice.settle(half, halfLow);
            second.addTo(half, halfLow, y, yLow);
        };
    }

    static RowMap diagonal(double[] entries, double[] low) {
        return (x, xLow, y, yLow) -> {
            if (yLow.length == 0) {
                Vectors.addProducts(y, entries, x);
            } else {
                Twice.addProducts(y, yLow, entries, x, xLow);
                if (low.length > 0) {
                    Vectors.addProducts(yLow, low, x);
                }
            }
        };
    }

    private record Listed(CsrMatrix block, int before, int after) implements RowMap {
        private static final int SHORT_RUN = 16;
        private static final int CACHED = 1_024;

        @Override
        public void addTo(double[] x, double[] xLow, double[] y, double[] yLow) {
            double[] rest = yLow.length == 0 || xLow.length > 0 ? xLow : new double[x.length];
            if (before * after == 1 && yLow.length == 0) {
                block.addLeftProduct(x, 0, 1, y, 0);
                return;
            }
            // Each entry stands for a run of places. Where those would be short, it steps across the copies instead.
            boolean across = after < SHORT_RUN && before > after;
            int copies = across ? Math.max(1, CACHED / after / block.rows()) : 1;
            int from = across ? block.rows() * after : 1;
            int to = across ? block.columns() * after : 1;
            for (int outer = 0; outer < before; outer += copies) {
                int count = across ? Math.min(copies, before - outer) : after;
                for (int inner = 0; inner < (across ? after : 1); inner++) {
                    for (int i = 0; i < block.rows(); i++) {
                        int source = (outer * block.rows() + i) * after + inner;
                        for (int k = block.firstOf(i); k < block.endOf(i); k++) {
                            int target = (outer * block.columns() + block.target(k)) * after + inner;
                            if (yLow.length == 0) {
                                addRun(block.rate(k), count, x, source, from, y, target, to);
                            } else {
                                Twice.addRun(block.rate(k), count, x, rest, source, from, y, yLow, target, to);
                            }
                        }
                    }
                }
            }
        }

        private static void addRun(
                double rate, int count, double[] x, int source, int from, double[] y, int target, int to) {
            if (from == 1 && to == 1) {
                for (int t = 0; t < count; t++) {
                    y[target + t] += rate * x[source + t];
                }
                return;
            }
            for (int t = 0; t < count; t++) {
                y[target + t * to] += rate * x[source + t * from];
            }
        }
    }
}
