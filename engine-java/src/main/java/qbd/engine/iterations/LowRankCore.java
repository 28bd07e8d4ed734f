package qbd.engine.iterations;

import qbd.linalg.block.LowRank;
import qbd.linalg.factor.Lu;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/**
 * The remaining steps of cyclic reduction once up = V₁V₂ and down = T₁T₂ are both low-rank. Later blocks are V₁aV₂ and
 * T₁cT₂, and the local block matters only through M = [V₂; T₂] local⁻¹ [V₁ T₁], so a step costs (p + q)³ for ranks p and q.
 */
final class LowRankCore {
    private final Workspace work;
    private final LowRank up;
    private final LowRank down;
    private final int p;
    private final int q;
    private final Dense m;
    private final Dense total;
    private final double scale;
    private Dense a;
    private Dense c;

    /** The core of these blocks, whose increments times the scale are relative changes. */
    LowRankCore(Workspace work, Lu local, LowRank up, LowRank down, double scale) {
        this.work = work;
        this.up = up;
        this.down = down;
        this.scale = scale;
        p = up.rank();
        q = down.rank();
        Dense lefts = work.take(up.size(), p + q);
        lefts.columnRange(0, p).copy(up.left());
        lefts.columnRange(p, q).copy(down.left());
        local.solveLeft(lefts);
        m = work.take(p + q, p + q);
        work.multiply(1, up.right(), lefts, m.rowRange(0, p));
        work.multiply(1, down.right(), lefts, m.rowRange(p, q));
        work.free(lefts);
        a = work.take(p, p).identity();
        c = work.take(q, q).identity();
        total = work.take(p, q).clear();
    }

    /** Takes a step, and returns the relative size of the next increment. */
    double step() {
        Dense toUp = sandwich(a, m.block(0, p, p, q), c);
        Dense toDown = sandwich(c, m.block(p, 0, q, p), a);
        total.add(1, toUp);
        Dense nextA = sandwich(a, m.block(0, 0, p, p), a);
        Dense nextC = sandwich(c, m.block(p, p, q, q), c);
        // The local block gains V₁ toUp T₂ + T₁ toDown V₂, which Woodbury's identity carries over to M.
        Dense change = work.take(p + q, p + q);
        work.multiply(1, m.columnRange(p, q), toDown, change.columnRange(0, p));
        work.multiply(1, m.columnRange(0, p), toUp, change.columnRange(p, q));
        Lu.pivoted(work, change.addToDiagonal(1)).solveLeft(m);
        work.free(toUp, toDown, change, a, c);
        a = nextA;
        c = nextC;
        return scale * left();
    }

    /** The size of the next increment, with the two blocks measured apart so that no zero product can hide them. */
    private double left() {
        double[] probe = new double[up.size()];
        Vectors.fillWithNoise(probe, 0);
        double[] fall = c.times(down.right().times(probe));
        double[] rise = a.times(up.right().times(Vectors.plus(Vectors.ones(probe.length), 1, probe)));
        double fallen = Vectors.max(up.left().times(a.times(m.block(0, p, p, q).times(fall))));
        double risen = Vectors.max(up.left().times(rise));
        double twice = Vectors.max(down.left().times(c.times(m.block(p, p, q, q).times(fall))));
        double once = Vectors.max(down.left().times(fall));
        return Math.max(fallen, once == 0 ? 0 : risen * Math.min(1, twice / once));
    }

    /** Minus the product of three. */
    private Dense sandwich(Dense left, Dense middle, Dense right) {
        Dense inner = work.product(middle, right);
        Dense result = work.multiply(-1, left, inner, work.take(left.rows(), right.columns()));
        work.free(inner);
        return result;
    }

    /** Adds what its steps have added to the censored block. */
    Dense addTo(Dense censored) {
        Dense inner = work.product(total, down.right());
        work.multiplyAdd(1, up.left(), inner, censored);
        work.free(inner);
        return censored;
    }

    void free() {
        work.free(m, total, a, c);
    }
}
