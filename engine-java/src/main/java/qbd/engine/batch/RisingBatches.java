package qbd.engine.batch;

import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import qbd.BatchQbd;
import qbd.Matrix;
import qbd.NotSolvedException;
import qbd.engine.distribution.GeometricTail;
import qbd.engine.distribution.Stretches;
import qbd.engine.infinite.SumFactor;
import qbd.engine.levels.ScaledLevels;
import qbd.engine.phases.Drift;
import qbd.engine.phases.PhaseProcess;
import qbd.linalg.factor.Gth;
import qbd.linalg.factor.Lu;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Runner;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/** A chain of M/G/1 type. Every level is censored from above by G, and follows from those below (Ramaswami, 1988). */
final class RisingBatches extends OneSided {
    private final Matrix down;
    private final int longest;

    RisingBatches(Workspace work, BatchQbd model, PhaseProcess phases, Drift drift, Runner later) {
        super(work, model, phases, drift, later);
        down = Objects.requireNonNull(model.jumps().get(-1));
        longest = model.jumps().lastKey();
    }

    @Override
    Dense equation() {
        return shifted();
    }

    @Override
    Dense fromSolution(Dense solution) {
        return work.copy(solution)
                .addOuter(1, Vectors.ones(n), shiftDirection())
                .clip();
    }

    @Override
    Dense improve(Dense g) {
        Dense landings = landings(g);
        Dense next = passage(landings.rowRange(0, n));
        work.free(landings);
        return next;
    }

    /** G, from the censored block, which is overwritten. */
    Dense passage(Dense censored) {
        return factor(censored, phases.downRates(), 1)
                .lu()
                .solveLeft(work.copy(down))
                .negate();
    }

    /** The rates from a repeating level to those 0, 1, … above it, all higher ones censored, one under the other. */
    private Dense landings(Dense g) {
        Dense stack = work.take((longest + 1) * n, n).clear();
        model.jumps()
                .tailMap(0)
                .forEach((jump, block) -> stack.rowRange(jump * n, n).copy(block));
        for (int i = longest - 1; i >= 0; i--) {
            work.multiplyAdd(1, stack.rowRange((i + 1) * n, n), g, stack.rowRange(i * n, n));
        }
        return stack;
    }

    @Override
    Stretches distribution(Dense g) {
        Dense landings = landings(g);
        Dense censored = landings.rowRange(0, n).asGenerator(phases.downRates());
        Lu lu = factor(work.copy(censored), phases.downRates(), 1).lu();
        WindowRecurrence recurrence = recurrence(landings, lu);

        int first = model.boundaryLevels();
        double[][] levels = boundary(g, first + Math.max(longest, model.longestJumpUp()));
        Dense inflow =
                work.take(levels.length - first, n).copy(Matrix.of(Arrays.copyOfRange(levels, first, levels.length)));
        double[][] direct = lu.solveRight(inflow).negate().toMatrix().toArray();
        double[] window = new double[longest * n];
        for (int k = first; k < levels.length; k++) {
            window = recurrence.next(window);
            Vectors.addTo(window, 1, direct[k - first]);
            levels[k] = Arrays.copyOf(window, n);
        }
        // The window may hold more than its newest level, so all levels share one scale.
        ScaledLevels scaled = new ScaledLevels(levels.length);
        for (int k = 0; k < levels.length; k++) {
            scaled.set(k, levels[k], 0);
        }
        return GeometricTail.after(scaled, window, 0, recurrence);
    }

    private WindowRecurrence recurrence(Dense landings, Lu censored) {
        Matrix toNext = work.release(censored.solveRight(work.copy(landings.rowRange(n, longest * n)))
                .negate());
        Dense partial = work.copy(landings).update((_, column) -> {
            for (int i = column.length - n - 1; i >= 0; i--) {
                column[i] += column[i + n];
            }
        });
        SumFactor m = new SumFactor(
                work, phases, List.of(drift), work.copy(partial.rowRange(0, n)), landings.rowRange(0, n), down);
        return new WindowRecurrence(
                toNext, work.release(m.solve(partial.rowRange(n, longest * n))), phases.jumps(), later);
    }

    /** The boundary levels, and for each level above them up to this many, the flow that it gets from them. */
    private double[][] boundary(Dense g, int count) {
        int first = model.boundaryLevels();
        Dense[] passages = new Dense[first];
        Dense[][] landings = new Dense[first][];
        Gth[] factors = new Gth[first];
        for (int level = first - 1; level >= 0; level--) {
            NavigableMap<Integer, Matrix> transitions = model.jumps(level);
            int rows = model.phases(level);
            Dense[] each = new Dense[transitions.lastKey() + 1];
            for (int i = each.length - 1; i >= 0; i--) {
                Matrix block = transitions.get(i);
                each[i] = block == null
                        ? work.take(rows, model.phases((long) level + i)).clear()
                        : work.copy(block);
                if (i + 1 < each.length) {
                    work.multiplyAdd(1, each[i + 1], level + i + 1 < first ? passages[level + i + 1] : g, each[i]);
                }
            }
            landings[level] = each;
            Matrix fall = transitions.get(-1);
            factors[level] = factor(each[0], fall == null ? new double[rows] : Vectors.rowSums(fall), level);
            if (fall != null) {
                passages[level] = factors[level].lu().solveLeft(work.copy(fall)).negate();
            }
            work.step("boundary", (long) first - level, first);
        }
        double[][] levels = new double[count][];
        Arrays.setAll(levels, level -> new double[model.phases(level)]);
        for (int level = 0; level < first; level++) {
            Gth gth = factors[level];
            levels[level] =
                    level == 0 ? gth.stationary() : Vectors.scaled(gth.lu().solveRow(levels[level]), -1);
            if (!(Vectors.max(levels[level]) > 1e-200 && Vectors.max(levels[level]) < 1e200)) {
                throw new NotSolvedException(
                        "the boundary's probabilities pass the limit of a double's range. Try the default method");
            }
            for (int i = 1; i < landings[level].length; i++) {
                Vectors.addTo(levels[level + i], 1, landings[level][i].leftMultiply(levels[level]));
            }
        }
        return levels;
    }
}
