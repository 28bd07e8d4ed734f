package qbd.engine.batch;

import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import qbd.BatchQbd;
import qbd.Matrix;
import qbd.engine.distribution.GeometricTail;
import qbd.engine.distribution.MatrixRecurrence;
import qbd.engine.distribution.Recurrence;
import qbd.engine.distribution.Stretches;
import qbd.engine.levels.ScaledLevels;
import qbd.engine.phases.Drift;
import qbd.engine.phases.PhaseProcess;
import qbd.linalg.factor.Gth;
import qbd.linalg.factor.Lu;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Runner;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/** A chain of GI/M/1 type, whose repeating levels are matrix-geometric (Neuts, 1981). */
final class FallingBatches extends OneSided {
    private final Matrix up;
    private final int longest;

    FallingBatches(Workspace work, BatchQbd model, PhaseProcess phases, Drift drift, Runner later) {
        super(work, model, phases, drift, later);
        up = Objects.requireNonNull(model.jumps().get(1));
        longest = -model.jumps().firstKey();
    }

    /** The equation for R, transposed. */
    @Override
    Dense equation() {
        Dense blocks = shifted();
        Dense equation = work.take(n, blocks.columns());
        for (int at = 0; at < blocks.columns(); at += n) {
            equation.columnRange(at, n).copyTransposed(blocks.columnRange(blocks.columns() - n - at, n));
        }
        work.free(blocks);
        return equation;
    }

    @Override
    Dense fromSolution(Dense solution) {
        return work.transposed(solution).clip();
    }

    @Override
    Dense improve(Dense r) {
        Dense landings = landings(r);
        Dense next = rate(up, landings, n, 1);
        work.free(landings);
        return next;
    }

    /** The rates from a repeating level to those below it and itself, all higher ones censored, side by side. */
    private Dense landings(Dense r) {
        Dense row = work.take(n, (longest + 1) * n).clear();
        model.jumps()
                .headMap(1)
                .forEach((jump, block) ->
                        row.columnRange((longest + jump) * n, n).copy(block));
        for (int i = 1; i <= longest; i++) {
            work.multiplyAdd(1, r, row.columnRange((i - 1) * n, n), row.columnRange(i * n, n));
        }
        return row;
    }

    /** The matrix that takes the level below to the one with these landings, whose last block is its own. */
    private Dense rate(Matrix entering, Dense landings, int size, long level) {
        int below = landings.columns() - size;
        Lu lu = factor(
                        work.copy(landings.columnRange(below, size)),
                        landings.columnRange(0, below).rowSums(),
                        level)
                .lu();
        Dense rate = lu.solveRight(work.copy(entering)).negate();
        lu.free();
        return rate;
    }

    @Override
    Stretches distribution(Dense r) {
        Dense landings = landings(r);
        Recurrence recurrence = new MatrixRecurrence(r.toMatrix(), sum(r, landings), phases.jumps(), later);

        int first = model.boundaryLevels();
        long[] offsets = new long[first + 2];
        for (int level = 0; level <= first; level++) {
            offsets[level + 1] = offsets[level] + model.phases(level);
        }
        Dense[] rates = new Dense[first];
        for (int level = first - 1; level >= 0; level--) {
            NavigableMap<Integer, Matrix> transitions = model.jumps(level);
            int rows = model.phases(level);
            int size = landings.rows();
            rates[level] = rate(
                    Objects.requireNonNullElseGet(transitions.get(1), () -> Matrix.of(rows, size, (_, _) -> 0)),
                    landings,
                    size,
                    level + 1L);
            long origin = offsets[Math.max(0, level - model.longestJumpDown())];
            Dense own = work.take(rows, (int) (offsets[level + 1] - origin)).clear();
            for (Map.Entry<Integer, Matrix> transition : transitions.headMap(1).entrySet()) {
                own.columnRange(
                                (int) (offsets[level + transition.getKey()] - origin),
                                transition.getValue().columns())
                        .copy(transition.getValue());
            }
            int reach = Math.min(own.columns(), landings.columns() - size);
            work.multiplyAdd(
                    1,
                    rates[level],
                    landings.columnRange(landings.columns() - size - reach, reach),
                    own.columnRange(own.columns() - reach, reach));
            work.free(landings);
            landings = own;
            work.step("boundary", (long) first - level, first);
        }
        Gth bottom = factor(landings, new double[landings.rows()], 0);
        ScaledLevels levels = new ScaledLevels(first + 1);
        levels.set(0, bottom.stationary(), 0);
        for (int level = 0; level < first; level++) {
            levels.set(level + 1, rates[level].leftMultiply(levels.vector(level)), levels.exponent(level));
        }
        return GeometricTail.after(levels, levels.vector(first), levels.exponent(first), recurrence);
    }

    /**
     * R + R² + …, without subtraction. With z stationary for the sum of the landings, θ(I − R) is z times the drift
     * over z's mean rate of fall.
     */
    private Matrix sum(Dense r, Dense landings) {
        Dense all = work.take(n, n).clear();
        double[] fall = new double[n];
        for (int i = 0; i <= longest; i++) {
            all.add(1, landings.columnRange(i * n, n));
            Vectors.addTo(fall, longest - i, landings.columnRange(i * n, n).rowSums());
        }
        Gth gth = factor(all, new double[n], 0);
        double[] z = gth.stationary();
        Dense transposed = work.transposed(r);
        Lu lu = Gth.weighted(
                        work,
                        work.copy(transposed).addToDiagonal(-1),
                        Vectors.scaled(z, drift.rate() / Vectors.dot(z, fall)),
                        drift.of().theta())
                .lu();
        return work.release(work.transposed(lu.solveLeft(transposed)).negate());
    }
}
