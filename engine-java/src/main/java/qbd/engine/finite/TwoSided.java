package qbd.engine.finite;

import java.util.Arrays;
import java.util.Objects;
import java.util.Set;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import qbd.Level;
import qbd.Matrices;
import qbd.Matrix;
import qbd.Method;
import qbd.engine.checks.Acceptance;
import qbd.engine.infinite.MatricesSolver;
import qbd.engine.iterations.Scheme;
import qbd.engine.levels.Chain;
import qbd.engine.levels.LevelReduction;
import qbd.engine.levels.Levels;
import qbd.engine.levels.ScaledLevels;
import qbd.engine.phases.Blocks;
import qbd.engine.phases.PhaseProcess;
import qbd.internal.Diagnostics;
import qbd.internal.Solved;
import qbd.linalg.factor.Lu;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/**
 * The form w₁R₁ᵏ + w₂R₂ˡ⁻ᵏ of the repeating levels (Tran and Do, 2000, section 4), where R₂ is the R of the chain upside
 * down. The other levels are censored from both ends.
 *
 * <p>One of the two matrices has the eigenvalue 1, and its mode would carry a flow from level to level, which a finite
 * chain does not have. Leaving that mode out keeps the equations well conditioned near load 1, and at it.
 */
public final class TwoSided {
    private final Workspace work;
    private final Chain chain;
    private final Blocks blocks;
    private final int n;
    private final int first;
    private final int last;
    private final int above;
    private final LevelReduction lower;
    private final LevelReduction upper;

    public TwoSided(Workspace work, Chain chain) {
        this.work = work;
        this.chain = chain;
        blocks = chain.repeating().orElseThrow();
        n = blocks.size();
        Method method = work.options().method();
        if (chain.repeatingSpan() < 1) {
            throw Acceptance.notFor(method, "it needs two repeating levels", Method.LEVEL_REDUCTION);
        }
        CrossCheck.requireListable(method, chain, n);
        first = (int) chain.firstRepeating();
        last = (int) chain.lastRepeating();
        above = (int) chain.last() - last;
        lower = censor(chain.levels(), first);
        upper = censor(Levels.reversed(chain.levels(), chain.last()), above);
    }

    /** All levels, not normalised. */
    public Solved<ScaledLevels> solve(Scheme scheme) {
        work.lap("levels");
        Solved<Matrix> r1 = rate(blocks, scheme);
        Solved<Matrix> r2 = rate(blocks.reversed(), scheme);
        work.lap("iteration");
        Diagnostics rising = r1.diagnostics();
        Diagnostics falling = r2.diagnostics();
        return new Solved<>(
                levels(r1.value(), r2.value(), true),
                rising.by(scheme.name(), "two-sided")
                        .withIterations(Math.max(rising.iterations(), falling.iterations()))
                        .with(new Diagnostics.Modes(
                                rising.modes().fromBottom(), falling.modes().fromBottom())));
    }

    /** The same from any two matrices, with all their modes. */
    public ScaledLevels asPrinted(Matrix r1, Matrix r2) {
        return levels(r1, r2, false);
    }

    private ScaledLevels levels(Matrix r1, Matrix r2, boolean withoutFlow) {
        double[] weights = weights(r1, r2, withoutFlow);

        double[][] middle = new double[last - first + 1][];
        middle[0] = Arrays.copyOf(weights, n);
        for (int k = 1; k < middle.length; k++) {
            middle[k] = Vectors.times(middle[k - 1], r1);
        }
        ScaledLevels levels = new ScaledLevels((int) chain.last() + 1);
        double[] falling = Arrays.copyOfRange(weights, n, 2 * n);
        for (int k = middle.length - 1; k >= 0; k--) {
            Vectors.addTo(middle[k], 1, falling);
            Vectors.clip(middle[k]);
            levels.set(first + k, middle[k], 0);
            falling = Vectors.times(falling, r2);
            work.step("levels", middle.length - k, middle.length);
        }
        ScaledLevels bottom = lower.descend(middle[0]);
        ScaledLevels top = upper.descend(middle[middle.length - 1]);
        IntStream.range(0, first).forEach(k -> levels.set(k, bottom.vector(k), bottom.exponent(k)));
        IntStream.range(0, above).forEach(k -> levels.set(levels.count() - 1 - k, top.vector(k), top.exponent(k)));
        return levels;
    }

    private Solved<Matrix> rate(Blocks side, Scheme scheme) {
        return work.thenFree(() -> new MatricesSolver(work, scheme).solve(side, false, Set.of(Matrices.Kind.R)))
                .map(found -> Objects.requireNonNull(found.get(Matrices.Kind.R)));
    }

    private LevelReduction censor(LongFunction<Level> levels, int count) {
        LevelReduction reduction = new LevelReduction(work, levels);
        reduction.eliminateBelow(count);
        if (reduction.isClosedBelow()) {
            throw Acceptance.notFor(
                    work.options().method(),
                    "the chain can leave its repeating levels for good",
                    Method.LEVEL_REDUCTION,
                    Method.FOLDING);
        }
        return reduction;
    }

    /** Solves the balance equations of the first and the last repeating level for w₁ and w₂, side by side. */
    private double[] weights(Matrix rising, Matrix falling, boolean withoutFlow) {
        Dense bottom = lower.censored().asGenerator(Vectors.rowSums(blocks.up()));
        Dense top = upper.censored().asGenerator(Vectors.rowSums(blocks.down()));
        Dense system = work.take(2 * n, 2 * n);
        Dense total = work.take(2 * n, 1);
        fill(system, total, 0, rising, bottom, top, blocks);
        fill(system, total, n, falling, top, bottom, blocks.reversed());
        PhaseProcess phases = new PhaseProcess(work, blocks.jumps());
        double[] theta = phases.classes().getFirst().theta();
        int redundant = Vectors.indexOfMax(theta);
        system.columnRange(redundant, 1).copy(total);
        if (withoutFlow && phases.classes().size() == 1) {
            // The right eigenvector for 1 picks out that mode's share of a vector.
            boolean atTop = phases.load() <= 1;
            Dense bordered = work.copy(atTop ? falling : rising)
                    .negate()
                    .addToDiagonal(1)
                    .addOuter(1, Vectors.ones(n), theta);
            double[] share = Lu.pivoted(work, bordered).solveColumn(Vectors.ones(n));
            system.columnRange(n + redundant, 1)
                    .clear()
                    .rowRange(atTop ? n : 0, n)
                    .write(0, share);
        }
        double[] unit = new double[2 * n];
        unit[redundant] = 1;
        return Lu.pivoted(work, system).solveRow(unit);
    }

    /** The rows of one side's modes, which start at its near end and reach the far one through all levels. */
    private void fill(Dense system, Dense total, int at, Matrix rate, Dense near, Dense far, Blocks side) {
        Dense r = work.copy(rate);
        Dense down = work.copy(side.down());
        work.multiplyAdd(1, r, down, system.block(at, at, n, n).copy(near));
        Dense power = power(r, chain.repeatingSpan() - 1);
        Dense arriving = work.multiplyAdd(1, r, far, work.copy(side.up()));
        work.multiply(1, power, arriving, system.block(at, n - at, n, n));
        total.rowRange(at, n).write(0, Vectors.plus(Vectors.ones(n), 1, power.times(r.rowSums())));
        work.free(r, down, power, arriving);
    }

    private Dense power(Dense base, long exponent) {
        if (exponent == 0) {
            return work.take(n, n).identity();
        }
        Dense half = power(base, exponent / 2);
        Dense square = work.product(half, half);
        Dense result = exponent % 2 == 0 ? half.copy(square) : work.multiply(1, square, base, half);
        work.free(square);
        return result;
    }
}
