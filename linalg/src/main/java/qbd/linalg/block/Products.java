package qbd.linalg.block;

import java.util.Arrays;
import java.util.Optional;
import qbd.Matrix;
import qbd.internal.CsrMatrix;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/** Products of a matrix with a dense one, in the way that its storage makes quickest. */
public final class Products {
    /** Smaller blocks are not worth the search. */
    private static final int MIN_SIZE = 32;

    /** An entry costs about this many of a dense product's. */
    private static final int COST = 96;

    /** The rows of a banded block that are multiplied at once. */
    private static final int BAND = 64;

    private Products() {}

    /** The entries of a block that has so few, as a diagonal one has, that products go faster one by one. */
    public static Optional<CsrMatrix> ifFewEntries(Matrix block) {
        int size = Math.min(block.rows(), block.columns());
        return size < MIN_SIZE
                ? Optional.empty()
                : block.storage()
                        .sparse()
                        .filter(entries ->
                                entries.terms() <= Math.max(size, (double) block.rows() * block.columns() / COST));
    }

    /** Adds a · block to c. */
    public static Dense addRight(Workspace work, Dense a, Matrix block, Dense c) {
        Optional<CsrMatrix> few = ifFewEntries(block);
        if (few.isEmpty()) {
            Dense copy = work.copy(block);
            work.multiplyAdd(1, a, copy, c);
            work.free(copy);
            return c;
        }
        CsrMatrix columns = few.get().transposed();
        double[] source = new double[a.rows()];
        return c.update((j, column) -> columns.row(j, (k, value) -> {
            a.read(k, source);
            Vectors.addTo(column, value, source);
        }));
    }

    /** A way to multiply by this block from the left, if its zeros give one that is quicker than a dense product. */
    static Optional<Full.Shortcut> shortcut(Workspace work, Matrix block) {
        Optional<CsrMatrix> few = ifFewEntries(block);
        if (few.isPresent()) {
            return Optional.of((factor, b, c) -> {
                double[] source = new double[b.rows()];
                c.update((j, column) -> {
                    b.read(j, source);
                    for (int i = 0; i < column.length; i++) {
                        column[i] += factor * few.get().times(i, source);
                    }
                });
            });
        }
        return block.storage().sparse().flatMap(entries -> byBands(work, entries));
    }

    /** Each band of rows is multiplied as a dense block of just the columns that it reaches. */
    private static Optional<Full.Shortcut> byBands(Workspace work, CsrMatrix block) {
        int bands = Math.ceilDiv(block.rows(), BAND);
        int[] from = new int[bands];
        int[] to = new int[bands];
        Arrays.fill(from, block.columns());
        block.forEach((i, j, _) -> {
            from[i / BAND] = Math.min(from[i / BAND], j);
            to[i / BAND] = Math.max(to[i / BAND], j + 1);
        });
        Arrays.setAll(from, band -> Math.min(from[band], to[band]));
        if (Arrays.stream(to).sum() - Arrays.stream(from).sum() > (long) bands * block.columns() / 2) {
            return Optional.empty();
        }
        return Optional.of((factor, b, c) -> {
            for (int band = 0; band < bands; band++) {
                int top = band * BAND;
                int first = from[band];
                Dense part = work.take(Math.min(BAND, c.rows() - top), to[band] - first)
                        .clear();
                for (int i = 0; i < part.rows(); i++) {
                    int row = i;
                    block.row(top + i, (j, value) -> {
                        if (value != 0) {
                            part.set(row, j - first, value);
                        }
                    });
                }
                work.multiplyAdd(factor, part, b.rowRange(first, part.columns()), c.rowRange(top, part.rows()));
                work.free(part);
            }
        });
    }
}
