package qbd.engine.finite;

import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;
import qbd.InvalidInputException;
import qbd.Level;
import qbd.Matrix;
import qbd.Method;
import qbd.NotSolvedException;
import qbd.engine.checks.Acceptance;
import qbd.engine.levels.Chain;
import qbd.engine.levels.Levels;
import qbd.engine.levels.ScaledLevels;
import qbd.internal.Indexed;
import qbd.linalg.factor.Lu;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/**
 * Elhafsi and Molle's (2007) cases 1 and 2: each balance equation is solved for the next level, so all follow from the
 * first. Only the block that leads back is inverted, which is free if it is diagonal. Errors grow with every level.
 */
public final class Recursion {
    private static final double SINGULAR = 1e-14;

    private final Workspace work;
    private final Chain chain;
    private final boolean forward;
    private final LongFunction<Level> levels;
    private @Nullable Matrix inverted;
    private @Nullable Lu factors;

    public Recursion(Workspace work, Chain chain) {
        this.work = work;
        this.chain = chain;
        forward = work.options().method() == Method.FORWARD_RECURSION;
        levels = forward ? chain.levels() : Levels.reversed(chain.levels(), chain.last());
    }

    /** All levels, not normalised. */
    public ScaledLevels solve() {
        int n = levels.apply(0).local().orElseThrow().rows();
        CrossCheck.requireListable(work.options().method(), chain, n);
        double[] total = new double[n];
        Dense closing = run(work.take(n, n).identity(), (_, level) -> Vectors.addTo(total, 1, level.rowSums()));
        closing.write(0, total);
        double[] unit = new double[n];
        unit[0] = 1;
        Dense start = work.take(1, n).copy(Matrix.of(Lu.pivoted(work, closing).solveRow(unit)));

        ScaledLevels result = new ScaledLevels((int) chain.last() + 1);
        run(start, (k, level) -> {
            double[] phases = level.leftMultiply(new double[] {1});
            if (!Double.isFinite(Vectors.max(phases))) {
                throw new NotSolvedException(work.options().method()
                        + " lost its accuracy: its errors outgrew a double. Try the default method");
            }
            Vectors.clip(phases);
            result.set(forward ? k : result.count() - 1 - k, phases, 0);
        });
        return result;
    }

    /** Takes rows of the first level through all levels, and returns what they leave of the one unused equation. */
    private Dense run(Dense start, BiConsumer<Integer, Dense> visit) {
        Dense here = start;
        Level level = levels.apply(0);
        Dense net = times(here, level.local().orElseThrow());
        visit.accept(0, here);
        for (int k = 1; k <= chain.last(); k++) {
            Level next = levels.apply(k);
            Levels.requireFit(level, next);
            Dense arriving = times(here, level.up().orElseThrow());
            work.free(here);
            if (k == chain.last()) {
                // The far end is solved by its own equation, so it may differ in size and have any block back.
                Dense end = Lu.pivoted(work, work.copy(next.local().orElseThrow()))
                        .solveRight(arriving)
                        .negate();
                visit.accept(k, end);
                return net.add(1, times(end, next.down().orElseThrow()));
            }
            here = divide(net.negate(), next.down().orElseThrow(), k);
            visit.accept(k, here);
            net = times(here, next.local().orElseThrow()).add(1, arriving);
            work.free(arriving);
            level = next;
            work.step("levels", k, chain.last());
        }
        return net;
    }

    private Dense times(Dense rows, Matrix block) {
        if (isDiagonal(block)) {
            return work.copy(rows).update((j, column) -> Vectors.scale(column, block.get(j, j)));
        }
        Dense right = work.copy(block);
        Dense product = work.product(rows, right);
        work.free(right);
        return product;
    }

    private Dense divide(Dense rows, Matrix block, int index) {
        if (block.rows() != block.columns()) {
            throw singular(index);
        }
        if (isDiagonal(block)) {
            requireRegular(Vectors.diagonal(block), index);
            return rows.update((j, column) -> Vectors.scale(column, 1 / block.get(j, j)));
        }
        if (factors == null || !block.equals(inverted)) {
            if (factors != null) {
                factors.free();
            }
            Lu lu = Lu.pivoted(work, work.copy(block));
            requireRegular(Indexed.doubles(block.rows(), i -> lu.factors().get(i, i)), index);
            factors = lu;
            inverted = block;
        }
        return factors.solveRight(rows);
    }

    private void requireRegular(double[] pivots, int index) {
        double largest = Vectors.max(pivots);
        if (Arrays.stream(pivots).anyMatch(pivot -> !(Math.abs(pivot) > SINGULAR * largest))) {
            throw singular(index);
        }
    }

    private InvalidInputException singular(int index) {
        Method[] others = chain.repeating().isPresent()
                ? new Method[] {Method.LEVEL_REDUCTION, Method.FOLDING}
                : new Method[] {Method.LEVEL_REDUCTION};
        return Acceptance.notFor(
                work.options().method(),
                (forward ? "down of level " + index : "up of level " + (chain.last() - index)) + " is singular",
                others);
    }

    public static boolean isDiagonal(Matrix block) {
        for (int j = 0; j < block.columns(); j++) {
            for (int i = 0; i < block.rows(); i++) {
                if (i != j && block.get(i, j) != 0) {
                    return false;
                }
            }
        }
        return block.rows() == block.columns();
    }
}
