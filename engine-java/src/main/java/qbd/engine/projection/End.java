package qbd.engine.projection;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.function.LongFunction;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import qbd.Level;
import qbd.Matrix;
import qbd.NotSolvedException;
import qbd.Qbd;
import qbd.engine.levels.LevelReduction;
import qbd.engine.levels.Levels;
import qbd.engine.levels.ScaledLevels;
import qbd.engine.levels.SparseBoundary;
import qbd.internal.Kernel;
import qbd.internal.Work;
import qbd.linalg.factor.Gth;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/**
 * The boundary at one end, seen as if it were the bottom. A few levels with the repeating phases are projected one by one.
 * All below them are censored onto the lowest of those, exactly and without subtraction.
 *
 * @param levels those that are projected, from the lowest on, which has no way down
 * @param descent takes the lowest of them to all levels up to it
 */
record End(List<Level> levels, Function<double[], ScaledLevels> descent) {
    private static final int MAX_PROJECTED = 8;
    private static final int SAMPLED_LEVELS = 64;

    /** Censoring a state of a sparse boundary, and finding it again, takes so many entries' worth times the root of the phases. */
    private static final double ENTRIES_OF_A_STATE = 330;

    private static final double BYTES_OF_A_STATE = 500;

    /** On dense blocks: the time beside that of the cubic kernels, and the entries that are kept. */
    private static final double WITH_PASSES = 2;

    private static final double MAX_KEPT = 32e6;
    private static final int HELD_BLOCKS = 4;

    /** Of the phases of the lowest projected level, the share up to which the level below returns to it in low rank. */
    private static final double LOW_RANK = 0.125;

    /** How many of so many boundary levels are projected. The last always has the repeating phases. */
    static int projected(IntUnaryOperator phases, int count) {
        int same = 1;
        while (same < count
                && same <= MAX_PROJECTED
                && phases.applyAsInt(count - 1 - same) == phases.applyAsInt(count - 1)) {
            same++;
        }
        return same > MAX_PROJECTED ? 1 : same;
    }

    static End of(Workspace work, LongFunction<Level> levels, IntUnaryOperator phases, int count) {
        int lowest = count - projected(phases, count);
        List<Level> listed =
                LongStream.range(lowest, count).mapToObj(levels).collect(Collectors.toCollection(ArrayList::new));
        if (lowest == 0) {
            return new End(listed, End::alone);
        }
        Level gate = listed.getFirst();
        if (phases.applyAsInt(lowest - 1) <= LOW_RANK * phases.applyAsInt(lowest)) {
            return inLowRank(work, levels, lowest, listed);
        }
        double n = phases.applyAsInt(lowest);
        work.requireHeap(HELD_BLOCKS * 8 * n * n, "censoring a boundary onto " + (long) n + " phases");
        Optional<SparseBoundary> sparse = SparseBoundary.of(work, levels, lowest);
        if (sparse.isPresent()) {
            listed.set(0, sparse.get().censored());
            return new End(listed, top -> sparse.get().descend(top).orElseThrow(End::outOfRange));
        }
        LevelReduction reduction = reduced(work, levels, lowest);
        listed.set(0, Levels.of(Optional.empty(), work.release(reduction.censored()), gate.up()));
        return new End(listed, top -> descend(reduction, top));
    }

    /** Counts what censoring a model's lowest levels would take, by sparse factors or on dense blocks. */
    static void bookCensoring(Workspace work, Qbd model) {
        double states = 0;
        double entries = 0;
        Work dense = Work.NONE;
        int stride = Math.ceilDiv(model.boundaryLevels(), SAMPLED_LEVELS);
        for (int level = stride / 2; level < model.boundaryLevels() - 1; level += stride) {
            states += (double) stride * model.phases(level);
            entries += stride * Math.pow(model.phases(level), 2);
            dense = dense.and(Work.of(1, Kernel.GTH)
                    .and(1, Kernel.SOLVE_RIGHT)
                    .and(1, Kernel.PRODUCT)
                    .times(stride)
                    .onBlocksOf(model.phases(level)));
        }
        double n = model.phases();
        Work sparse = Work.NONE.and(ENTRIES_OF_A_STATE * states / Math.sqrt(n), Kernel.SPARSE_PRODUCT, n);
        // Levels that grow have phases in several dimensions, whose factors fill.
        boolean thin = model.local().storage().terms() < n * n / 4 && states > n * model.boundaryLevels() / 2;
        work.usage().book(thin ? sparse : dense.times(WITH_PASSES));
        work.holdBeside(8 * n * n * HELD_BLOCKS + (thin ? BYTES_OF_A_STATE * states : 8 * Math.min(entries, MAX_KEPT)));
    }

    /** The returns are the block down times a flat matrix, and are never multiplied out. */
    private static End inLowRank(Workspace work, LongFunction<Level> levels, int lowest, List<Level> listed) {
        LevelReduction reduction = reduced(work, levels, lowest - 1);
        Matrix up = reduction.current().up().orElseThrow();
        Gth below = Gth.of(work, reduction.censored(), Vectors.rowSums(up));
        if (!below.closed().isEmpty()) {
            throw staysBelow();
        }
        Level gate = listed.getFirst();
        Matrix down = gate.down().orElseThrow();
        Matrix onward = work.release(below.lu().solveLeft(work.copy(up)).negate());
        listed.set(
                0,
                Levels.of(Optional.empty(), gate.local().orElseThrow().plus(Matrix.lowRank(down, onward)), gate.up()));
        return new End(listed, top -> {
            double[] next = Vectors.scaled(below.lu().solveRow(Vectors.times(top, down)), -1);
            ScaledLevels all = descend(reduction, next).withOneMore();
            all.set(lowest, top, 0);
            return all;
        });
    }

    private static LevelReduction reduced(Workspace work, LongFunction<Level> levels, int lowest) {
        LevelReduction reduction = new LevelReduction(work, levels);
        reduction.eliminateBelow(lowest);
        if (reduction.isClosedBelow()) {
            throw staysBelow();
        }
        return reduction;
    }

    private static ScaledLevels descend(LevelReduction reduction, double[] top) {
        ScaledLevels all = reduction.descend(top);
        if (reduction.isDoubtful()) {
            throw outOfRange();
        }
        return all;
    }

    static ScaledLevels alone(double[] level) {
        ScaledLevels one = new ScaledLevels(1);
        one.set(0, level, 0);
        return one;
    }

    private static NotSolvedException staysBelow() {
        return ProjectionSolver.notFor("the chain can stay in its boundary for good");
    }

    private static NotSolvedException outOfRange() {
        return ProjectionSolver.notFor("its boundary spans more than the range of a double");
    }
}
