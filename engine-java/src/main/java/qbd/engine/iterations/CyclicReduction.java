package qbd.engine.iterations;

import java.util.BitSet;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import qbd.engine.kernels.Dense;
import qbd.engine.kernels.Gth;
import qbd.engine.kernels.Lu;
import qbd.engine.kernels.Vectors;
import qbd.engine.kernels.Workspace;

/**
 * Cyclic reduction (Bini and Meini, 1996): each step censors every other level. Naoumov's method (Tran and Do, 2000,
 * Fig. 3) is the same recurrence with another stopping rule. The part of a step that only prepares the next one is put
 * off until that comes.
 */
public final class CyclicReduction implements Iteration {
    private final Workspace work;
    private final Shift blocks;
    private final Form form;
    private final Dense censored;
    private final Dense local;
    private final BitSet entered;
    private Dense up;
    private Dense down;
    private @Nullable Pending pending;
    private int steps;

    /** How it factors and stops. */
    public enum Form {
        /** Stops when the blocks up and down no longer matter. */
        PLAIN,
        /** Stops when the increment is small. */
        NAOUMOV,
        /** Never subtracts, and stops when no entry can change, however small it is. Takes no shift. */
        SUBTRACTION_FREE
    }

    private record Pending(Lu lu, Dense fall) {}

    public CyclicReduction(Workspace work, Shift blocks, Form form) {
        this.work = work;
        this.blocks = blocks;
        this.form = form;
        local = blocks.local();
        censored = work.copy(local);
        up = blocks.up();
        down = blocks.down();
        entered = form == Form.SUBTRACTION_FREE ? Vectors.support(down.after(Vectors.ones(down.rows()))) : new BitSet();
    }

    @Override
    public double step() {
        if (pending != null) {
            halve(pending.lu(), pending.fall());
        }
        steps++;
        Lu lu = factor();
        Dense fall = lu.solveLeft(work.copy(down));
        pending = new Pending(lu, fall);
        Dense increment = work.multiply(-1, up, fall, work.take(up.rows(), up.rows()));
        censored.add(1, increment);
        local.add(1, increment);
        double left;
        if (form == Form.SUBTRACTION_FREE && Shift.isBelowLoadOne(blocks.phases())) {
            left = Vectors.maxRatio(up.times(lu.solveColumn(up.rowSums())), leastEntries());
            // Within rounding of load 1 the chain may act as if overloaded, and then only the increments vanish.
            left = blocks.early(steps) || increment.norm() > 0 ? left : 0;
        } else if (form == Form.NAOUMOV ? blocks.early(steps) : blocks.normsDecide(steps)) {
            left = blocks.relative(up.absoluteRowSums()) * fall.norm();
        } else {
            left = blocks.relative(increment.absoluteRowSums());
        }
        work.free(increment);
        return left;
    }

    private Lu factor() {
        if (form != Form.SUBTRACTION_FREE) {
            return Lu.pivoted(work, work.copy(local));
        }
        Gth gth = Gth.of(work, work.copy(local), Vectors.plus(up.rowSums(), 1, down.rowSums()));
        if (!gth.closed().isEmpty()) {
            throw Censored.trapped(gth);
        }
        return gth.lu();
    }

    private void halve(Lu lu, Dense fall) {
        Dense rise = lu.solveLeft(work.copy(up));
        work.multiplyAdd(-1, down, rise, local);
        Dense nextUp = work.multiply(-1, up, rise, lu.factors());
        Dense nextDown = work.multiply(-1, down, fall, rise);
        work.free(up, down, fall);
        up = nextUp;
        down = nextDown;
    }

    /** For each row, its least entry that a later step could add to. */
    private double[] leastEntries() {
        double[] least = blocks.phases().upRates().clone();
        double[] column = new double[least.length];
        for (int j = entered.nextSetBit(0); j >= 0; j = entered.nextSetBit(j + 1)) {
            censored.read(j, column);
            column[j] = Double.POSITIVE_INFINITY;
            for (int i = 0; i < least.length; i++) {
                least[i] = Math.min(least[i], column[i]);
            }
        }
        for (int i = 0; i < least.length; i++) {
            least[i] = Math.max(least[i], 2 * Vectors.TINY);
        }
        return least;
    }

    /** The rate at which each phase rises for good, without subtraction. Only for that form, after a step. */
    public double[] escape() {
        return Vectors.scaled(up.times(Objects.requireNonNull(pending).lu().solveColumn(up.rowSums())), -1);
    }

    @Override
    public Dense censored() {
        return work.copy(censored);
    }

    @Override
    public boolean doubles() {
        return true;
    }

    @Override
    public void free() {
        work.free(censored, local, up, down);
        if (pending != null) {
            work.free(pending.lu().factors(), pending.fall());
        }
    }
}
