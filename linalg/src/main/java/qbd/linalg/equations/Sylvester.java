package qbd.linalg.equations;

import qbd.linalg.factor.Lu;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/** Solves B₀Y + B₁YX + B₂YX² + … = C for Y. */
public final class Sylvester {
    private static final int MAX_DOUBLINGS = 70;

    private Sylvester() {}

    /**
     * Overwrites c with Y; with NaN if that fails.
     *
     * @param b the Bᵢ side by side, with no gap between columns
     */
    public static void solve(Workspace work, Dense b, Dense x, Dense c) {
        int n = x.rows();
        if (b.columns() == 2 * n || x.norm() == 0) {
            byDoubling(work, b.columnRange(0, n), b.columnRange(n, n), x, c);
            return;
        }
        Dense t = work.copy(x);
        Dense q = work.take(n, n);
        if (Double.isFinite(t.norm()) && work.kernels().schur(t, q)) {
            Dense y = work.product(c, q);
            byColumns(work, b, t, y);
            work.multiply(1, y, t.copyTransposed(q), c);
            work.free(y);
        } else {
            c.scale(Double.NaN);
        }
        work.free(t, q);
    }

    /** Smith's (1968) doubling of the series for Y = B₀⁻¹C − B₀⁻¹B₁YX. */
    private static void byDoubling(Workspace work, Dense b0, Dense b1, Dense x, Dense c) {
        Lu lu = Lu.pivoted(work, work.copy(b0));
        lu.solveLeft(c);
        Dense left = lu.solveLeft(work.copy(b1)).scale(-1);
        Dense right = lu.factors().copy(x);
        Dense scratch = work.copy(x);
        for (int step = 0; step < MAX_DOUBLINGS && left.norm() * right.norm() > Vectors.EPSILON; step++) {
            work.multiplyAdd(1, work.multiply(1, left, c, scratch), right, c);
            left.copy(work.multiply(1, left, left, scratch));
            right.copy(work.multiply(1, right, right, scratch));
        }
        if (left.norm() * right.norm() > Vectors.EPSILON) {
            c.scale(Double.NaN);
        }
        work.free(left, right, scratch);
    }

    /** For a quasi-triangular T in place of X, one column or one complex pair of them at a time. */
    private static void byColumns(Workspace work, Dense b, Dense t, Dense y) {
        int n = t.rows();
        int terms = b.columns() / n;
        Dense powers = powers(work, t, terms);
        Dense flat = new Dense(b.buffer(), b.offset(), n * n, terms, n * n);
        Dense stacked = work.take(terms * n, n);
        for (int i = 0; i < terms; i++) {
            stacked.rowRange(i * n, n).copy(b.columnRange(i * n, n));
        }
        for (int k = 0; k < n; ) {
            int width = k + 1 < n && t.get(k + 1, k) != 0 ? 2 : 1;
            Dense system = work.take(width * n, width * n);
            for (int to = 0; to < width; to++) {
                for (int from = 0; from < width; from++) {
                    Dense sum = work.product(flat, powers.columnRange((k + from) * n + k + to, 1));
                    system.block(to * n, from * n, n, n).copy(Dense.over(sum.buffer(), n, n));
                    work.free(sum);
                }
            }
            Lu.pivoted(work, system).solveLeft(new Dense(y.buffer(), y.at(0, k), width * n, 1, width * n));
            int next = k + width;
            for (int column = k; column < next && next < n; column++) {
                Dense images = work.product(stacked, y.columnRange(column, 1));
                work.multiplyAdd(
                        -1,
                        Dense.over(images.buffer(), n, terms),
                        powers.columnRange(column * n + next, n - next),
                        y.columnRange(next, n - next));
                work.free(images);
            }
            work.free(system);
            k = next;
        }
        work.free(powers, stacked);
    }

    /** Row i holds Tⁱ, row by row. */
    private static Dense powers(Workspace work, Dense t, int terms) {
        int n = t.rows();
        Dense transposed = work.transposed(t);
        Dense sideBySide = work.take(n, terms * n);
        sideBySide.columnRange(0, n).identity();
        for (int done = 1; done < terms; done *= 2) {
            int more = Math.min(done, terms - done) * n;
            work.multiply(1, transposed, sideBySide.columnRange(0, more), sideBySide.columnRange(done * n, more));
            Dense square = work.product(transposed, transposed);
            work.free(transposed);
            transposed = square;
        }
        Dense powers = work.transposed(Dense.over(sideBySide.buffer(), n * n, terms));
        work.free(transposed, sideBySide);
        return powers;
    }
}
