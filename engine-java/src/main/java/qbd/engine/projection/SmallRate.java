package qbd.engine.projection;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import qbd.engine.iterations.SignedReduction;
import qbd.linalg.factor.Lu;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Workspace;
import qbd.linalg.rows.Multiplier;
import qbd.linalg.rows.Rows;

/** The matrix R of projected blocks, with R², R⁴ and so on until they vanish or are no longer needed. */
record SmallRate(Rows r, List<Rows> squares) {
    private static final double REDUCED = 1e-17;
    private static final int MAX_STEPS = 50;
    private static final int MAX_REFINEMENTS = 3;

    /** A step of Newton's iteration is the last if it is this small beside the gap between the roots, and sums stop there. */
    private static final double LAST_STEP = 1e-7;

    /** The square of a smaller power underflows, or in plain precision adds nothing to a sum. */
    private static final double VANISHED = 1e-155;

    private static final double NEGLIGIBLE = 1e-9;
    private static final double DIVERGED = 1e40;
    private static final double FADED = 1e-3;

    /** Solves up + R·local + R²·down = 0, for levels that reach so far. */
    static SmallRate of(Workspace work, Multiplier multiplier, Rows down, Rows local, Rows up, long reach) {
        Rows inverse = work.thenFree(() -> {
            Dense[] blocks = Stream.of(down, local, up)
                    .map(block -> work.transposed(block.asColumns(work)))
                    .toArray(Dense[]::new);
            Dense censored = SignedReduction.reduce(work, blocks[0], blocks[1], blocks[2], REDUCED, MAX_STEPS)
                    .censored();
            Lu lu = Lu.pivoted(work, work.transposed(censored).negate());
            return Rows.ofColumns(lu.solveLeft(censored.identity()));
        });
        Rows r = multiplier.plainTimes(up, inverse);
        if (!multiplier.isTwice()) {
            return new SmallRate(
                    r, squares(r, reach, reach == Long.MAX_VALUE ? NEGLIGIBLE : VANISHED, multiplier::plainTimes));
        }
        List<Rows> rises = new ArrayList<>(List.of(r));
        List<Rows> falls = new ArrayList<>(List.of(multiplier.plainTimes(down, inverse)));
        while (rises.getLast().norm() * falls.getLast().norm() > LAST_STEP * LAST_STEP && rises.size() < MAX_STEPS) {
            rises.add(multiplier.plainTimes(rises.getLast(), rises.getLast()));
            falls.add(multiplier.plainTimes(falls.getLast(), falls.getLast()));
        }
        r = r.copy(true);
        for (int step = 0; step < MAX_REFINEMENTS; step++) {
            Rows miss =
                    multiplier.times(r, multiplier.times(r, down).add(1, local)).add(1, up);
            // The change solves a Stein equation, which doubling sums (Smith, 1968).
            Rows change = multiplier.plainTimes(miss, inverse);
            for (int k = 0; k < rises.size() - 1; k++) {
                change.add(1, multiplier.plainTimes(multiplier.plainTimes(rises.get(k), change), falls.get(k)));
            }
            r.add(1, change);
            if (Math.scalb(change.norm(), rises.size()) <= LAST_STEP) {
                break;
            }
        }
        return new SmallRate(r, squares(r, reach, VANISHED, multiplier::times));
    }

    private static List<Rows> squares(Rows r, long reach, double least, BiFunction<Rows, Rows, Rows> product) {
        List<Rows> squares = new ArrayList<>(List.of(r));
        for (double norm = r.norm(); !(norm <= least) && reach + 1.0 >= Math.scalb(1.0, squares.size()); ) {
            if (!(norm < DIVERGED) || (reach == Long.MAX_VALUE && squares.size() > MAX_STEPS)) {
                throw ProjectionSolver.notFor("its projection is not stable");
            }
            squares.add(product.apply(squares.getLast(), squares.getLast()));
            norm = squares.getLast().norm();
        }
        return squares;
    }

    /** About the number of levels over which the slowest mode fades, or that the model has. */
    double scale() {
        int count = 0;
        while (count < squares.size() && squares.get(count).norm() > FADED) {
            count++;
        }
        return Math.max(1, Math.scalb(0.125, count));
    }

    /** rows · Rᵏ. */
    Rows advance(Rows rows, long steps, BiFunction<Rows, Rows, Rows> product) {
        if (steps >> squares.size() != 0 && squares.size() < Long.SIZE - 1) {
            return Rows.zeros(rows.count(), rows.columns(), true);
        }
        Rows result = rows;
        for (int k = 0; k < squares.size(); k++) {
            result = (steps >> k & 1) == 0 ? result : product.apply(result, squares.get(k));
        }
        return result;
    }
}
