package qbd.linalg.equations;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import qbd.linalg.factor.Lu;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Workspace;

/**
 * Solves AX + XB = −C for many C, by Smith's (1968) doubling. Neither A nor B has a negative entry off its diagonal, and the sums of
 * their eigenvalues lie left of 0. Then no step has a negative entry either. Its matrices live in the workspace.
 */
public final class Smith {
    /** Powers whose norms have a smaller product add nothing. */
    private static final double NEGLIGIBLE = 1e-24;

    private final Workspace work;
    private final double shift;

    /** The inverses of shift − A and shift − B, and then the squares of (shift + ·)(shift − ·)⁻¹ for each. */
    private final List<Dense[]> steps = new ArrayList<>();

    private Smith(Workspace work, double shift) {
        this.work = work;
        this.shift = shift;
    }

    /** Empty if it takes more doublings than this. Each doubles the rounding errors. */
    public static Optional<Smith> of(Workspace work, Dense a, Dense b, int mostDoublings) {
        Smith smith = new Smith(work, Math.max(a.fastest(), b.fastest()));
        Dense[] inverses = {smith.inverse(a), smith.inverse(b)};
        smith.steps.add(inverses);
        Dense left = smith.firstPower(a, inverses[0]);
        Dense right = smith.firstPower(b, inverses[1]);
        for (;
                !(left.norm() * right.norm() <= NEGLIGIBLE);
                left = work.product(left, left), right = work.product(right, right)) {
            if (smith.steps.size() > mostDoublings) {
                return Optional.empty();
            }
            smith.steps.add(new Dense[] {left, right});
        }
        work.free(left, right);
        return Optional.of(smith);
    }

    private Dense inverse(Dense a) {
        Lu lu = Lu.pivoted(work, work.copy(a).negate().addToDiagonal(shift));
        Dense inverse = lu.solveLeft(work.take(a.rows(), a.rows()).identity()).clip();
        lu.free();
        return inverse;
    }

    private Dense firstPower(Dense a, Dense inverse) {
        Dense shifted = work.copy(a).addToDiagonal(shift);
        Dense power = work.product(shifted, inverse);
        work.free(shifted);
        return power;
    }

    /** Overwrites C with X. */
    public Dense solve(Dense c) {
        Dense half = work.take(c.rows(), c.columns());
        for (int k = 0; k < steps.size(); k++) {
            work.multiply(k == 0 ? 2 * shift : 1, steps.get(k)[0], c, half);
            work.multiplyAdd(1, half, steps.get(k)[1], k == 0 ? c.clear() : c);
        }
        work.free(half);
        return c;
    }
}
