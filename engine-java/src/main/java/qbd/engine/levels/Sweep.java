package qbd.engine.levels;

import java.util.function.Consumer;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;
import qbd.Level;
import qbd.Matrix;
import qbd.linalg.block.Products;
import qbd.linalg.factor.Gth;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/**
 * Censors a chain one level at a time from its lowest, with one subtraction-free factorisation each. If the lowest
 * level has transitions down, they leave the chain.
 */
public final class Sweep {
    private final Workspace work;
    private final LongFunction<Level> levels;
    private int height;
    private Level current;
    private double[] lost;
    private @Nullable Dense descent;
    private @Nullable Matrix upToCurrent;

    public Sweep(Workspace work, LongFunction<Level> levels) {
        this.work = work;
        this.levels = levels;
        current = levels.apply(0);
        lost = current.down()
                .map(Vectors::rowSums)
                .orElse(new double[current.local().orElseThrow().rows()]);
    }

    /** A sweep as it was after it yielded this descent, in a chain from which nothing is lost below. */
    static Sweep resumed(Workspace work, LongFunction<Level> levels, int height, Dense descent) {
        Sweep sweep = new Sweep(work, levels);
        sweep.height = height;
        sweep.current = levels.apply(height);
        sweep.lost = new double[descent.rows()];
        sweep.descent = descent;
        sweep.upToCurrent = levels.apply(height - 1L).up().orElseThrow();
        return sweep;
    }

    /** The number of levels that have been censored, which is the index of the current one. */
    public int height() {
        return height;
    }

    public Level current() {
        return current;
    }

    /** The rate at which each phase of the current level falls and does not come back. */
    public double[] lost() {
        return lost;
    }

    /** Scales {@link #lost} up to the current level's rates, for a caller that only asks which phases can be lost. */
    public void keepLostFromUnderflow() {
        lost = Vectors.scaled(
                Vectors.normalised(lost),
                Vectors.max(Vectors.diagonal(current.local().orElseThrow())));
    }

    /**
     * Censors the current level.
     *
     * @param inspect sees its factors, in which closed classes show
     * @return the matrix that takes the new current level to the one below. The caller owns it, and may free it once
     *     the next step is done.
     */
    public Dense advance(Consumer<Gth> inspect) {
        Level next = levels.apply(height + 1L);
        Levels.requireFit(current, next);
        Matrix up = current.up().orElseThrow();
        Gth gth = Gth.of(
                work, addReturns(work.copy(current.local().orElseThrow())), Vectors.plus(lost, 1, Vectors.rowSums(up)));
        inspect.accept(gth);
        Dense result = gth.lu().solveRight(work.copy(next.down().orElseThrow())).negate();
        gth.lu().free();
        double[] leaving = Vectors.plus(lost, 1, gth.addedExits());
        lost = Vectors.max(leaving) == 0 ? new double[result.rows()] : result.times(leaving);
        descent = result;
        upToCurrent = up;
        current = next;
        height++;
        return result;
    }

    /** Adds to a local block of the current level the rates at which it falls and comes back. */
    public Dense addReturns(Dense local) {
        if (descent != null && upToCurrent != null) {
            Products.addRight(work, descent, upToCurrent, local);
        }
        return local;
    }
}
