package qbd.linalg.block;

import org.jspecify.annotations.Nullable;
import qbd.linalg.factor.Lu;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Workspace;

/** An {@link Operand} with all its entries stored. */
public final class Full implements Operand {
    private final Workspace work;
    private final Dense entries;
    private final @Nullable Shortcut shortcut;

    /** A cheaper way to add factor · this · b to c. */
    public interface Shortcut {
        void addTimes(double factor, Dense b, Dense c);
    }

    public Full(Workspace work, Dense entries) {
        this(work, entries, null);
    }

    public Full(Workspace work, Dense entries, @Nullable Shortcut shortcut) {
        this.work = work;
        this.entries = entries;
        this.shortcut = shortcut;
    }

    public Dense entries() {
        return entries;
    }

    @Override
    public double[] times(double[] vector) {
        return entries.times(vector);
    }

    @Override
    public double[] leftMultiply(double[] vector) {
        return entries.leftMultiply(vector);
    }

    @Override
    public Dense times(Dense b) {
        return times(1, b);
    }

    private Dense times(double factor, Dense b) {
        Dense product = work.take(size(), b.columns());
        if (shortcut == null) {
            return work.multiply(factor, entries, b, product);
        }
        shortcut.addTimes(factor, b, product.clear());
        return product;
    }

    @Override
    public Operand solvedBy(Lu lu) {
        return new Full(work, lu.solvedLeft(entries));
    }

    @Override
    public Operand minusTimes(Operand other) {
        return other instanceof LowRank lowRank
                ? new LowRank(work, times(-1, lowRank.left()), work.copy(lowRank.right()))
                : new Full(work, times(-1, ((Full) other).entries));
    }

    @Override
    public void subtractTimes(Operand other, Dense... targets) {
        if (targets.length == 1 && shortcut == null && other instanceof Full full) {
            work.multiplyAdd(-1, entries, full.entries, targets[0]);
        } else {
            Operand.super.subtractTimes(other, targets);
        }
    }

    @Override
    public void addTo(Dense target) {
        target.add(1, entries);
    }

    @Override
    public Dense rows(int[] numbers) {
        return work.take(numbers.length, size()).copyRows(entries, numbers);
    }

    @Override
    public int size() {
        return entries.rows();
    }

    @Override
    public void free() {
        work.free(entries);
    }
}
