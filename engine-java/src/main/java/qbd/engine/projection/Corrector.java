package qbd.engine.projection;

import java.util.OptionalDouble;
import qbd.Matrix;
import qbd.engine.phases.Blocks;
import qbd.internal.Kernel;
import qbd.internal.Work;
import qbd.linalg.kernels.Workspace;

/** Turns a residual into nearly the error that caused it, by solving with a {@link Blend} of the repeating blocks. */
sealed interface Corrector permits KroneckerCorrector, SparseCorrector, TwoLevelCorrector {
    /** The time of a multiply-add in using an inverse, beside that of one in making it. */
    double SOLVING_SHARE = 0.6;

    /** Overwrites a complex row with its product with the inverse of minus a blend. Any thread may call it. */
    interface Inverse {
        void solveRow(double[] re, double[] im);
    }

    /** The best that the blocks' structure allows in about so many seconds. */
    static Corrector of(Workspace work, Blocks blocks, double seconds) {
        return KroneckerCorrector.of(work, blocks)
                .map(Corrector.class::cast)
                .orElseGet(() -> SparseCorrector.of(work, blocks, seconds, true));
    }

    /** The inverse of one level's own block, given the rates at which it is left. */
    static Inverse ofLevel(Workspace work, Matrix local, double[] exits, double seconds) {
        Blocks blocks = new Blocks(Matrix.diagonal(new double[exits.length]), local, Matrix.diagonal(exits));
        return of(work, blocks, seconds).inverse(Blend.LOWEST);
    }

    Inverse inverse(Blend blend);

    /** R's largest eigenvalue, if it can find that alone. It cannot where phases are transient. */
    OptionalDouble decayRate();

    boolean isExact();

    /** Whether it knows that no phase is transient. */
    boolean isIrreducible();

    /** The complex multiply-adds of making an inverse, and of using it. */
    double factoring();

    double solving();

    /** Those two as work, for so many inverses and so many uses. */
    default Work work(double inverses, double uses, int phases) {
        return Work.NONE.and(
                (inverses * factoring() + SOLVING_SHARE * uses * solving()) / phases, Kernel.SPARSE_FACTOR, phases);
    }

    /** The memory of one inverse. */
    double bytes();

    /** Whether an inverse is made anew for each point, rather than kept for the points near it. */
    default boolean isCheap() {
        return factoring() <= 6 * solving();
    }

    /** The phases' own distribution, as nearly as it can tell. If it is exact, it refuses where there are several. */
    double[] stationary(Workspace work);

    /** For the report. */
    String description();
}
