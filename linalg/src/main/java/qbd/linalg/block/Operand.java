package qbd.linalg.block;

import java.util.Optional;
import qbd.Matrix;
import qbd.linalg.factor.Lu;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Workspace;

/** A square block in the form in which it is cheapest to work with. It owns its matrices. */
public sealed interface Operand permits Full, LowRank {
    /** A block plus factor · column · row, in the form that its storage and its zeros make cheapest. */
    static Operand of(Workspace work, Matrix block, double factor, double[] column, double[] row) {
        boolean large = block.rows() >= LowRank.MIN_SIZE;
        Optional<LowRank> lowRank = large ? LowRank.of(work, block) : Optional.empty();
        if (lowRank.isPresent()) {
            return factor == 0 ? lowRank.get() : lowRank.get().plusOuter(factor, column, row);
        }
        Dense entries = work.copy(block);
        Optional<Full.Shortcut> quick = large ? Products.shortcut(work, block) : Optional.empty();
        if (factor == 0) {
            return new Full(work, entries, quick.orElse(null));
        }
        return new Full(
                work,
                entries.addOuter(factor, column, row),
                quick.<Full.Shortcut>map(product -> (times, b, c) -> {
                            product.addTimes(times, b, c);
                            c.addOuter(times * factor, column, b.leftMultiply(row));
                        })
                        .orElse(null));
    }

    double[] times(double[] vector);

    /** A row vector times this block. */
    double[] leftMultiply(double[] vector);

    /** This block times b, as a new matrix. */
    Dense times(Dense b);

    /** A⁻¹ times this block. */
    Operand solvedBy(Lu lu);

    /** Minus this block times another. */
    Operand minusTimes(Operand other);

    /** Subtracts this block times another from each of the targets. */
    default void subtractTimes(Operand other, Dense... targets) {
        Operand product = minusTimes(other);
        for (Dense target : targets) {
            product.addTo(target);
        }
        product.free();
    }

    void addTo(Dense target);

    /** The rows with these numbers, as a new matrix. */
    Dense rows(int[] numbers);

    int size();

    void free();
}
