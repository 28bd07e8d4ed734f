package qbd.engine.iterations;

import java.util.Optional;
import java.util.function.BiFunction;
import qbd.Method;
import qbd.internal.Kernel;
import qbd.internal.Work;
import qbd.linalg.block.Full;
import qbd.linalg.block.LowRank;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Workspace;

/** A {@link CyclicReduction} with its rule, and maybe a search for low ranks. */
public interface Reduction extends Iteration {
    Scheme CYCLIC = scheme(Method.CYCLIC_REDUCTION, Reduction::plain);
    Scheme NAOUMOV = scheme(Method.NAOUMOV, Reduction::naoumov);
    Scheme ETAQA = scheme(Method.ETAQA, Reduction::plain).with(Scheme.Held.FEW, Scheme.Needs.ONE_CLASS_AND_NO_END);

    /** The last step leaves out what only the next would need. */
    private static Scheme scheme(Method name, BiFunction<Workspace, Shift, Iteration> start) {
        return Scheme.of(
                name,
                start,
                Scheme.Convergence.DOUBLING,
                step(Kernel.LU),
                Work.of(-1, Kernel.SOLVE_LEFT).and(-3, Kernel.PRODUCT));
    }

    static Work step(Kernel factoring) {
        return Work.of(1, factoring)
                .and(2, Kernel.SOLVE_LEFT)
                .and(4, Kernel.PRODUCT)
                .and(4, Kernel.PASS);
    }

    /** Full steps, until the blocks up and down no longer matter. */
    static Reduction plain(Workspace work, Shift blocks) {
        return inFull(work, blocks, ReductionRule.byNorms(blocks, blocks::normsDecide));
    }

    /** Naoumov's method (Tran and Do, 2000, Fig. 3): full steps, until the increment is small. */
    static Reduction naoumov(Workspace work, Shift blocks) {
        return inFull(work, blocks, ReductionRule.byNorms(blocks, blocks::early));
    }

    private static Reduction inFull(Workspace work, Shift blocks, ReductionRule rule) {
        return new CyclicReduction(work, blocks, rule, new Full(work, blocks.up()), new Full(work, blocks.down()));
    }

    /** Keeps the blocks in factors once they lose rank, and stops when the next step would not matter. */
    static Reduction adaptive(Workspace work, Shift blocks) {
        CyclicReduction steps = structured(work, blocks, ReductionRule.byNextStep(blocks));
        return blocks.size() < LowRank.MIN_SIZE ? steps : new RankSearch(work, blocks, steps, null);
    }

    /** Stops when no entry can change, however small it is. It takes no shift, but may go on in low-rank factors with one. */
    static Reduction subtractionFree(Workspace work, Shift blocks, boolean inLowRank) {
        CyclicReduction steps = structured(work, blocks, new Remainder(blocks, blocks.size()));
        return inLowRank ? new RankSearch(work, blocks, steps, new Noise(work, blocks.phases())) : steps;
    }

    private static CyclicReduction structured(Workspace work, Shift blocks, ReductionRule rule) {
        return new CyclicReduction(work, blocks, rule, blocks.structuredUp(), blocks.structuredDown());
    }

    /** What the steps have added to the local block, as a new matrix. Without a shift these are the returns from above. */
    Dense returns();

    /** The rate at which each phase rises for good. Only without subtraction, and after a step. */
    double[] escape();

    /** The errors that low-rank factors have brought into a reduction that otherwise keeps each entry's digits. */
    default Optional<Noise> noise() {
        return Optional.empty();
    }

    /** The factors of the model's own block up, if it was found to be of low rank. They outlive this iteration. */
    default Optional<LowRank> lowRankUp() {
        return Optional.empty();
    }

    /** How it came by the result, for the report. */
    default String shortcuts() {
        return "";
    }

    @Override
    default boolean doubles() {
        return true;
    }
}
