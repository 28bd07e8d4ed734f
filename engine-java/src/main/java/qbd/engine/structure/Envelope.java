package qbd.engine.structure;

import java.nio.DoubleBuffer;
import java.util.Optional;
import qbd.Matrix;
import qbd.engine.kernels.Dense;
import qbd.engine.kernels.Vectors;
import qbd.engine.kernels.Workspace;

/** The columns that each band of rows of a block reaches. A product of a banded block needs no others. */
public final class Envelope {
    private static final int BAND = 64;

    private final int[] from;
    private final int[] to;

    private Envelope(int[] from, int[] to) {
        this.from = from;
        this.to = to;
    }

    /** Empty if it holds half the block or more. A dense block shows that in its first columns. */
    public static Optional<Envelope> of(Matrix block) {
        int bands = Math.ceilDiv(block.rows(), BAND);
        int[] from = new int[bands];
        int[] to = new int[bands];
        DoubleBuffer entries = block.asBuffer();
        double[] column = new double[block.rows()];
        double[] zeros = new double[column.length];
        long area = 0;
        for (int j = 0; j < block.columns(); j++) {
            entries.get(column);
            for (int i = Vectors.nextNonzero(column, zeros, 0); i >= 0; ) {
                int band = i / BAND;
                from[band] = to[band] == 0 ? j : from[band];
                area += j + 1 - Math.max(to[band], from[band]);
                to[band] = j + 1;
                i = Vectors.nextNonzero(column, zeros, Math.min(column.length, (band + 1) * BAND));
            }
            if (area > (long) bands * Math.min(block.columns(), j + 4 * BAND) / 2) {
                return Optional.empty();
            }
        }
        return Optional.of(new Envelope(from, to));
    }

    /** Adds factor · block · b to c. Each band of the block is fetched as it is needed. */
    public void addTimes(Workspace work, double factor, Matrix block, Dense b, Dense c) {
        DoubleBuffer entries = block.asBuffer();
        for (int band = 0; band < from.length; band++) {
            int top = band * BAND;
            int first = from[band];
            Dense part = work.take(Math.min(BAND, c.rows() - top), to[band] - first)
                    .update((j, column) -> entries.get((first + j) * block.rows() + top, column));
            work.multiplyAdd(factor, part, b.rowRange(first, part.columns()), c.rowRange(top, part.rows()));
            work.free(part);
        }
    }
}
