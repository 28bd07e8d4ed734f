package qbd.engine.fluid;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import qbd.InvalidInputException;
import qbd.Matrix;
import qbd.NoStationaryDistributionException;
import qbd.NotSolvedException;
import qbd.engine.phases.Blocks;
import qbd.engine.phases.Drift;
import qbd.engine.phases.PhaseClass;
import qbd.internal.Diagnostics;
import qbd.internal.Entrywise;
import qbd.internal.Flowing;
import qbd.internal.Indexed;
import qbd.internal.Law;
import qbd.internal.Solved;
import qbd.internal.Text;
import qbd.linalg.equations.Exponential;
import qbd.linalg.factor.Gth;
import qbd.linalg.factor.Lu;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Runner;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/**
 * A fluid queue's stationary state. Phases in which the level stands still are censored, and the others are timed by the level.
 *
 * @param integral of start · exp(Kx) over all levels
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record SolvedFluid(
        Runner later,
        Matrix generator,
        double[] empty,
        double[] start,
        Matrix exponent,
        Matrix closing,
        double[] integral)
        implements Flowing.Fluid {
    private static final int LARGEST_SOJOURN = 4_000;

    /** Both sides of Little's law are free of subtraction, so they agree far better than this. */
    private static final double LITTLE_SLACK = 1e-8;

    /** A doubling that takes more steps has met slow phases, which may enlarge its rounding errors. */
    private static final int BENIGN_STEPS = 12;

    /** What one sample of a rounding error may fall short by. */
    private static final double SAMPLE_MARGIN = 8;

    public static Solved<Flowing.Fluid> solve(
            Workspace work, Runner later, Matrix generator, Matrix atZero, double[] in, double[] out) {
        double[] drifts = Vectors.plus(in, -1, out);
        Drift drift = requireStable(work, generator, in, out);
        Solved<SolvedFluid> solved = work.thenFree(() -> solve(work, later, generator, atZero, drifts, drift));
        SolvedFluid found = solved.value();
        double error = solved.diagnostics().error() + 2 * drift.error();
        if (solved.diagnostics().iterations() > BENIGN_STEPS) {
            SolvedFluid again = solve(
                            work,
                            later,
                            Entrywise.scaled(generator, Blocks.OTHER_UNIT),
                            Entrywise.scaled(atZero, Blocks.OTHER_UNIT),
                            drifts,
                            drift)
                    .value();
            double[] ones = Vectors.ones(in.length);
            double[] figures = {found.level(ones).moment(1, work), Vectors.sum(found.empty)};
            double[] others = {again.level(ones).moment(1, work) * Blocks.OTHER_UNIT, Vectors.sum(again.empty)};
            error += SAMPLE_MARGIN * Vectors.maxRatio(Vectors.plus(figures, -1, others), figures);
            work.lap("check");
        }
        return new Solved<>(found, solved.diagnostics().withError(error));
    }

    private static double flow(double[] theta, double[] drifts, int sign) {
        return Vectors.dot(
                theta,
                Arrays.stream(drifts).map(drift -> Math.max(sign * drift, 0)).toArray());
    }

    private static Solved<SolvedFluid> solve(
            Workspace work, Runner later, Matrix generator, Matrix atZero, double[] drifts, Drift drift) {
        int n = drifts.length;
        double[] theta = drift.of().theta();
        // Rising, falling, and still.
        int[] order = IntStream.range(0, n)
                .boxed()
                .sorted(Comparator.comparingInt(i -> drifts[i] > 0 ? 0 : drifts[i] < 0 ? 1 : 2))
                .mapToInt(i -> i)
                .toArray();
        int[] place = new int[n];
        IntStream.range(0, n).forEach(i -> place[order[i]] = i);
        int p = (int) Arrays.stream(drifts).filter(net -> net > 0).count();
        int moving = (int) Arrays.stream(drifts).filter(net -> net != 0).count();
        double[] speeds =
                Arrays.stream(order).mapToDouble(i -> Math.abs(drifts[i])).toArray();
        Dense all = work.copy(Matrix.of(n, n, (i, j) -> generator.get(order[i], order[j])));
        Dense timed = work.copy(all.block(0, 0, moving, moving));
        Dense pauses = all.block(0, moving, moving, n - moving);
        if (moving < n) {
            Dense onward = all.block(moving, 0, n - moving, moving);
            Gth.of(work, work.copy(all.block(moving, moving, n - moving, n - moving)), onward.rowSums())
                    .lu()
                    .solveRight(pauses)
                    .negate();
            work.multiplyAdd(1, pauses, onward, timed);
        }
        timed.update((_, column) -> Arrays.setAll(column, i -> column[i] / speeds[i]));
        Returns returns = Returns.of(work, timed, new double[moving], p);
        work.lap("iteration");
        Dense closing = work.take(p, n).clear();
        closing.columnRange(0, p).identity();
        closing.columnRange(p, moving - p).copy(returns.psi());
        closing.columnRange(0, moving).update((j, column) -> Vectors.scale(column, 1 / speeds[j]));
        if (moving < n) {
            work.multiply(1, closing.columnRange(0, moving), pauses, closing.columnRange(moving, n - moving));
        }
        Dense floor = work.copy(Matrix.of(n - p, n, (i, j) -> atZero.get(order[p + i], order[j])));
        Dense resting = work.copy(floor.columnRange(p, n - p));
        work.multiplyAdd(1, floor.columnRange(0, p), returns.psi(), resting.columnRange(0, moving - p));
        double[] mass = Returns.stationary(work, resting, "the phases of the empty buffer");
        double[] start = floor.columnRange(0, p).leftMultiply(mass);
        double[] flows = Indexed.doubles(moving, i -> theta[order[i]] * speeds[i]);
        Returns.Integral whole = Vectors.max(start) == 0
                ? new Returns.Integral(start, returns.error())
                : returns.integral(work, timed, flows, drift.rate(), start);
        double[] integral = whole.row();
        double unit = 1 / (1 + Vectors.sum(closing.leftMultiply(integral)));
        Matrix sorted = closing.toMatrix();
        SolvedFluid found = new SolvedFluid(
                later,
                generator,
                Arrays.stream(place)
                        .mapToDouble(i -> i < p ? 0 : unit * mass[i - p])
                        .toArray(),
                Vectors.scaled(start, unit),
                returns.k().toMatrix(),
                Matrix.of(p, n, (i, j) -> sorted.get(i, place[j])),
                Vectors.scaled(integral, unit));
        double error = Math.max(whole.error(), found.miss(theta, drifts, generator.equals(atZero)));
        work.lap("check");
        return new Solved<>(
                found,
                Returns.diagnostics(
                        returns.steps(),
                        flow(theta, drifts, 1) / flow(theta, drifts, -1),
                        new Diagnostics.Accuracy(returns.residual(), error, drift.sensitivity())));
    }

    private static Drift requireStable(Workspace work, Matrix generator, double[] in, double[] out) {
        double[] drifts = Vectors.plus(in, -1, out);
        double[] theta = work.thenFree(() -> Returns.stationary(work, work.copy(generator), "the phases"));
        double up = flow(theta, drifts, 1);
        double down = flow(theta, drifts, -1);
        if (Arrays.stream(drifts).noneMatch(drift -> drift > 0)) {
            throw new InvalidInputException("in no phase does more flow in than out, so the buffer stays empty");
        }

        // A QBD that rises and falls at the rates of the flows has the same drift.
        double[] leaving = Vectors.plus(Vectors.plus(in, 1, out), 1, Vectors.rowSums(generator));
        Blocks steps = new Blocks(
                Matrix.diagonal(out),
                Entrywise.withDiagonal(generator, Vectors.scaled(leaving, -1)),
                Matrix.diagonal(in));
        Drift drift = Drift.of(
                work,
                steps.jumps(),
                new PhaseClass(Vectors.support(theta), theta, Vectors.dot(theta, in), Vectors.dot(theta, out)));

        if (!(drift.rate() > 4 * Vectors.EPSILON * down)) {
            throw new NoStationaryDistributionException(
                    "the level rises at a mean rate of " + Text.number(up, 9) + " and falls at " + Text.number(down, 9)
                            + ", so the buffer grows without end",
                    up / down);
        }
        work.lap("stability");
        return drift;
    }

    /** As much fluid must rise as falls, and with one generator the phases must have their own distribution. */
    private double miss(double[] theta, double[] drifts, boolean oneGenerator) {
        double[] busy = Vectors.times(integral, closing);
        double flow = Vectors.dot(busy, Arrays.stream(drifts).map(Math::abs).toArray());
        return Math.max(
                flow == 0 ? 0 : Math.abs(Vectors.dot(busy, drifts)) / flow,
                oneGenerator ? Vectors.max(Vectors.plus(Vectors.plus(busy, 1, empty), -1, theta)) : 0);
    }

    private double looks(double[] weights) {
        double rate = Vectors.dot(Vectors.plus(empty, 1, Vectors.times(integral, closing)), weights);
        if (!(rate > 0)) {
            throw new InvalidInputException("the rates are 0 in every phase that the queue comes back to");
        }
        return rate;
    }

    @Override
    public PhaseTypeLaw level(double[] weights) {
        return new PhaseTypeLaw(
                later,
                PhaseTypeLaw.reversed(
                        start, exponent, integral, Vectors.scaled(Vectors.times(closing, weights), 1 / looks(weights))),
                Vectors.dot(empty, weights) / looks(weights));
    }

    @Override
    public double[] upTo(double level) {
        Law.PhaseType reversed = PhaseTypeLaw.reversed(start, exponent, integral, new double[start.length]);
        double[] below = new double[start.length];
        Vectors.addProducts(
                below,
                integral,
                later.run(work -> Exponential.absorbed(work, reversed.rates(), reversed.exits(), level)));
        return Vectors.plus(empty, 1, Vectors.times(below, closing));
    }

    /** The same for a density that a caller gives, whose start may have any signs. */
    public static double[] upTo(Workspace work, Flowing.Density density, double level) {
        Matrix k = density.exponent();
        int p = k.rows();
        Lu lu = Lu.pivoted(work, work.copy(k).negate());
        double[] integral = lu.solveRow(density.start());
        // Scaled by what is still to come, K is the generator of a chain.
        double[] scale = lu.solveColumn(Vectors.ones(p));
        if (!Arrays.stream(scale).allMatch(each -> each > 0 && Double.isFinite(each))) {
            throw new InvalidInputException("exp(Kx) does not fall to 0, so this is no density");
        }
        double[] left = Exponential.apply(
                work,
                Indexed.doubles(p, i -> integral[i] * scale[i]),
                Matrix.of(p, p, (i, j) -> k.get(i, j) * scale[j] / scale[i]),
                Arrays.stream(scale).map(each -> 1 / each).toArray(),
                level);
        double[] below = Indexed.doubles(p, i -> level == 0 ? 0 : Math.max(0, integral[i] - left[i] / scale[i]));
        return Vectors.plus(density.empty(), 1, Vectors.times(below, density.closing()));
    }

    /** The level that a drop finds is drained while the phase goes on. */
    @Override
    public Law.OfFluid sojourn(double[] in, double[] out) {
        int p = start.length;
        if ((long) p * in.length > LARGEST_SOJOURN) {
            throw new NotSolvedException("the sojourn time would have " + (long) p * in.length
                    + " phases, which passes the limit of " + LARGEST_SOJOURN);
        }
        Law.PhaseType level = PhaseTypeLaw.reversed(start, exponent, integral, new double[p]);
        double rate = looks(in);
        PhaseTypeLaw sojourn = new PhaseTypeLaw(
                later,
                new Law.PhaseType(
                        Indexed.doubles(
                                p * in.length, i -> integral[i % p] * closing.get(i % p, i / p) * in[i / p] / rate),
                        Matrix.kronecker(Matrix.diagonal(out), level.rates())
                                .plus(Matrix.kronecker(generator, Matrix.identity(p))),
                        Indexed.doubles(p * in.length, i -> out[i / p] * level.exits()[i % p])),
                Vectors.dot(empty, in) / rate);
        double little = level(Vectors.ones(in.length)).moment(1) / rate;
        if (!(Math.abs(sojourn.moment(1) - little) <= LITTLE_SLACK * little)) {
            throw new NotSolvedException("the sojourn time lost its accuracy: its mean is "
                    + Text.number(sojourn.moment(1), 12) + ", but Little's law gives " + Text.number(little, 12));
        }
        return sojourn;
    }
}
