package qbd.engine.sparse;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import qbd.internal.Memory;
import qbd.internal.Subchain;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/**
 * An iterative solution of {@link Equations} whose right side is not negative, with a bound on each error. A small residual
 * alone proves nothing where groups of states rarely meet. But if no residual passes δ times its state's flow, and z more
 * than solves the equations for those flows, then no error passes δz. The solution has twice the precision, so δ can be
 * as small as that needs.
 */
final class Refinement {
    /** Beside the mean flow, the least that a state is held to: for componentwise accuracy, and for a bound on the sum. */
    private static final double RAREST = 1e-250;

    private static final double COMMON = 1;

    /** The residual that the common states get first, and the share of the mean flow below which they are then still noise. */
    private static final double COMMON_MISS = 1e-7;

    private static final double NOISY = 1e-4;

    /** Sweeps bring the rare states to this residual, and cycles to the next. The flows are then near enough to measure by. */
    private static final double SWEPT = 2e-2;

    private static final double SHAPED = 1e-4;

    /** The sweeps that cost as much as a step. */
    private static final int SWEEPS_A_STEP = 2;

    private static final double BOUND_MISS = 0.4;

    /** What one cycle is asked to leave of a residual, at the least and at the most. */
    private static final double MIN_SHARE = 1e-12;

    private static final double MAX_SHARE = 3e-3;
    private static final double SHAPING_SHARE = 1e-4;

    /** A cycle measures an average, and the residual is the largest. */
    private static final double MARGIN = 8;

    /** Until then a correction may take no value below this share of itself. */
    private static final double MAX_FALL = 1e-3;

    /** The rounding of a residual, beside its flow. */
    private static final double NOISE = 0x1p-98;

    /** The cycles without progress after which it stops. While it shapes rare values, the largest residual shows none. */
    private static final int MAX_IDLE = 4;

    private static final int MAX_IDLE_SHAPING = 10;

    private final Workspace work;
    private final Equations equations;
    private final boolean componentwise;
    private final Bicgstab solver;
    private final double[] flows;
    private final double[] weights;
    private final double[] residual;
    private final Unknowns solution;
    private final Unknowns bound;
    private double floor;
    private Stage stage = Stage.COMMON;

    /** A cycle that measures states of all sizes alike needs a fair estimate of each, which only sweeps can give it. */
    private enum Stage {
        COMMON,
        RARE,
        MEASURED
    }

    /** A vector in twice the precision, with its largest residual beside the flows. */
    private final class Unknowns {
        final double[] source;
        final double[] high;
        final double[] low;
        double miss = Double.POSITIVE_INFINITY;

        Unknowns(double[] source, double[] start) {
            this.source = source;
            high = start;
            low = new double[start.length];
        }

        void measure() {
            if (stage == Stage.MEASURED) {
                equations.residual(source, high, low, residual);
            } else {
                weigh();
                Arrays.setAll(residual, i -> i == equations.held ? 0 : equations.residual(i, source, high));
            }
            miss = NOISE + Vectors.maxRatio(residual, flows);
        }

        /** Adds the correction that has overwritten the residual. */
        void correct() {
            if (stage == Stage.COMMON) {
                Vectors.addTo(high, 1, residual);
                return;
            }
            if (stage == Stage.RARE) {
                Arrays.setAll(high, i -> Math.max(high[i] + residual[i], MAX_FALL * high[i]));
                equations.improve(source, high);
                return;
            }
            for (int i = 0; i < high.length; i++) {
                double sum = high[i] + residual[i];
                double rest = low[i] + Vectors.lost(high[i], residual[i], sum);
                high[i] = sum + rest;
                low[i] = Vectors.lost(sum, rest, high[i]);
            }
        }

        boolean converge(double target, Preconditioner steps, Patience patience) {
            measure();
            double least = miss;
            for (int idle = 0; !(miss <= target); idle = miss < least / 2 ? 0 : idle + 1) {
                least = Math.min(least, miss);
                if (idle >= (stage == Stage.RARE ? MAX_IDLE_SHAPING : MAX_IDLE) || !Double.isFinite(miss)) {
                    return false;
                }
                double share =
                        Math.clamp(target / miss / MARGIN, stage == Stage.RARE ? SHAPING_SHARE : MIN_SHARE, MAX_SHARE);
                Bicgstab.Outcome outcome = solver.correct(residual, weights, share, steps, patience);
                if (!outcome.failed()) {
                    correct();
                }
                measure();
                if (outcome.outOfSteps()) {
                    return miss <= target;
                }
            }
            return true;
        }
    }

    /** Takes over the start, which is not negative and is 0 in a held state. */
    Refinement(Workspace work, Equations equations, double[] source, double[] start, boolean componentwise) {
        int n = equations.size();
        // The limit on memory is for factors: an iteration is the way out of it, and takes about as much as the chain.
        Memory.requireHeap(bytes(n), "an iteration on " + n + " states");
        this.work = work;
        this.equations = equations;
        this.componentwise = componentwise;
        solver = new Bicgstab(work, n);
        flows = new double[n];
        weights = new double[n];
        residual = new double[n];
        solution = new Unknowns(source, start);
        bound = new Unknowns(flows, new double[n]);
    }

    static double bytes(double states) {
        return 8 * 13 * states;
    }

    private void weigh() {
        double[] exits = equations.generator.exits();
        Arrays.setAll(flows, i -> exits[i] * Math.abs(solution.high[i]));
        double mean = Arrays.stream(flows).sum() / flows.length;
        floor = Math.max((stage == Stage.COMMON ? COMMON : RAREST) * mean, Vectors.TINY / MIN_SHARE);
        for (int i = 0; i < flows.length; i++) {
            flows[i] += floor;
            weights[i] = exits[i] / flows[i];
        }
    }

    /**
     * Goes on from where it stands, and says whether its {@link #error} is within the goal or can shrink no more.
     *
     * @param preconditioner takes weights for the states, if any are known yet
     */
    boolean run(Function<Optional<double[]>, Preconditioner> preconditioner, Patience patience, double goal) {
        Preconditioner steps =
                preconditioner.apply(Optional.of(solution.high).filter(_ -> stage != Stage.COMMON && componentwise));
        if (stage == Stage.COMMON && solution.converge(COMMON_MISS, steps, patience)) {
            stage = componentwise ? Stage.RARE : Stage.MEASURED;
            if (componentwise && forgetNoise()) {
                steps = sweep(patience) ? preconditioner.apply(Optional.of(solution.high)) : steps;
            }
        }
        if (stage == Stage.RARE && sweep(patience) && solution.converge(SHAPED, steps, patience)) {
            stage = Stage.MEASURED;
        }
        work.lap("iteration");
        boolean going = stage == Stage.MEASURED && bound.converge(BOUND_MISS, steps, patience);
        work.lap("check");
        if (going) {
            solution.measure();
        }
        while (going && error() > goal && solution.miss > 4 * NOISE) {
            going = solution.converge(Math.max(4 * NOISE, 0.9 * solution.miss * goal / error()), steps, patience);
        }
        work.lap("iteration");
        return going;
    }

    /** Sweeps then build those states up from below. Says whether there were more than a few. */
    private boolean forgetNoise() {
        int forgotten = 0;
        for (int i = 0; i < flows.length; i++) {
            if (solution.high[i] * equations.generator.exits()[i] < NOISY * floor) {
                solution.high[i] = 0;
                forgotten++;
            }
        }
        return forgotten > 1 + flows.length / 100;
    }

    private boolean sweep(Patience patience) {
        for (solution.measure(); !(solution.miss <= SWEPT); solution.measure()) {
            for (int step = 0; step < SWEEPS_A_STEP; step++) {
                if (!patience.allowsStep(0, 0)) {
                    return false;
                }
                work.step("iterating", patience.steps(), 0);
                IntStream.range(0, SWEEPS_A_STEP).forEach(_ -> equations.improve(solution.source, solution.high));
            }
        }
        return true;
    }

    /** What the bound is multiplied by. */
    private double share() {
        return bound.miss < 1 ? solution.miss / (1 - bound.miss) : Double.POSITIVE_INFINITY;
    }

    /** The largest relative error, or else the sum of the errors beside that of the values. */
    double error() {
        double[] exits = equations.generator.exits();
        double largest = 0;
        for (int i = 0; componentwise && i < flows.length; i++) {
            largest = Math.max(largest, bound.high[i] / (Math.abs(solution.high[i]) + floor / exits[i]));
        }
        double total = Vectors.sum(solution.high) + (equations.held == Equations.NONE_HELD ? 0 : 1);
        return share() * (componentwise ? largest : Vectors.sum(bound.high) / Math.abs(total));
    }

    boolean isComponentwise() {
        return componentwise;
    }

    double[] values() {
        return solution.high;
    }

    /** With what the errors of the right side add. */
    Subchain.Numbers numbers(double[] sourceErrors) {
        double besideSource = Vectors.maxRatio(sourceErrors, solution.source);
        double besideFlows = Vectors.maxRatio(sourceErrors, flows) / (1 - bound.miss);
        double[] errors = new double[flows.length];
        for (int i = 0; i < errors.length; i++) {
            double own = share() * bound.high[i] + Vectors.EPSILON * Math.abs(solution.high[i]);
            double passedOn = besideFlows * bound.high[i];
            errors[i] = own
                    + (besideSource < 1
                            ? Math.min(passedOn, besideSource * (Math.abs(solution.high[i]) + own))
                            : passedOn);
        }
        Vectors.clip(solution.high);
        return new Subchain.Numbers(solution.high, errors);
    }
}
