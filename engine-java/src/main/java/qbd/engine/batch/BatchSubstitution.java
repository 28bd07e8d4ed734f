package qbd.engine.batch;

import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import qbd.Matrix;
import qbd.engine.iterations.Iteration;
import qbd.linalg.factor.Lu;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/**
 * Wolfner and Telek's substitution on the R of K regrouped levels, R ← −(up + R² down) local⁻¹. Only the lowest level of
 * a group moves down, so R² is needed in its first n columns alone, and a step costs K²n³. R is kept as its constant
 * term plus a low-rank product: one large matrix, where plain substitution has four.
 */
final class BatchSubstitution implements Iteration {
    private final Workspace work;
    private final Matrix local;
    private final Matrix down;
    private final Dense constant;
    private final Dense flat;
    private final int n;

    /** The first n columns of R², before the last step. */
    private Dense tall;

    BatchSubstitution(Workspace work, NavigableMap<Integer, Matrix> jumps) {
        this.work = work;
        local = Objects.requireNonNull(jumps.get(0));
        down = Objects.requireNonNull(jumps.get(-1));
        n = local.rows();
        int levels = jumps.lastKey();
        int order = levels * n;
        work.require(2.0 * order * order, "batch-substitution on blocks of " + order + " phases");
        Dense within = work.take(order, order).clear();
        constant = work.take(order, order).clear();
        for (int level = 0; level < levels; level++) {
            for (Map.Entry<Integer, Matrix> transition : jumps.tailMap(-level).entrySet()) {
                int target = level + transition.getKey();
                (target < levels ? within : constant)
                        .block(level * n, target % levels * n, n, n)
                        .copy(transition.getValue());
            }
        }
        flat = work.take(n, order).clear();
        flat.columnRange(order - n, n).copy(down);
        Lu lu = Lu.pivoted(work, within);
        lu.solveRight(constant).negate();
        lu.solveRight(flat).negate();
        lu.free();
        tall = work.take(order, n).clear();
    }

    @Override
    public double step() {
        Dense first = firstColumns();
        Dense core = work.product(flat, first);
        Dense next = work.multiplyAdd(1, tall, core, work.product(constant, first));
        double change = Vectors.maxRatio(tall.add(-1, next).absoluteRowSums(), next.absoluteRowSums());
        work.free(first, core, tall);
        tall = next;
        return change;
    }

    private Dense firstColumns() {
        return work.multiplyAdd(1, tall, flat.columnRange(0, n), work.copy(constant.columnRange(0, n)));
    }

    /** That of one level: the highest of a group has only the groups above it to return from. */
    @Override
    public Dense censored() {
        Dense first = firstColumns();
        Dense fall = work.copy(down);
        Dense censored = work.multiplyAdd(1, first.rowRange(first.rows() - n, n), fall, work.copy(local));
        work.free(first, fall);
        return censored;
    }

    @Override
    public boolean doubles() {
        return false;
    }

    @Override
    public void free() {
        work.free(constant, flat, tall);
    }
}
