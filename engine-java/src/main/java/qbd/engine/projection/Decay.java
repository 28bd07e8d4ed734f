package qbd.engine.projection;

import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import qbd.NotSolvedException;
import qbd.Qbd;
import qbd.engine.graded.GradedSolver;
import qbd.linalg.kernels.Runner;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;
import qbd.linalg.rows.Multiplier;
import qbd.linalg.rows.Rows;

/**
 * R's largest eigenvalue, worked out when it is first asked for. It may belong to phases so rare that no direction was
 * spent on them, so a projection's own is believed only if its eigenvector is right in every phase.
 */
final class Decay implements DoubleSupplier {
    /** How far a phase's flows may miss, beside its own. */
    private static final double BALANCED = 1e-7;

    /** A power this near its square has one mode left, to the square of that. */
    private static final double SAME = 1e-9;

    private static final int SQUARINGS = 56;
    private static final int IMPROVEMENTS = 4;

    private final Qbd model;
    private final Runner later;
    private final Corrector corrector;
    private final Rounds.Result result;
    private double known = Double.NaN;

    Decay(Qbd model, Runner later, Corrector corrector, Rounds.Result result) {
        this.model = model;
        this.later = later;
        this.result = result;
        this.corrector = corrector;
    }

    @Override
    public synchronized double getAsDouble() {
        if (Double.isNaN(known)) {
            known = model.lastLevel().isPresent() ? 0 : later.run(this::find);
        }
        return known;
    }

    private double find(Workspace work) {
        try (Multiplier multiplier = new Multiplier(work)) {
            Projection last = result.last().solution();
            Rows mode = slowestMode(multiplier, last.rising());
            double rate = rate(last, mode);
            Projection check = result.check().solution();
            double before = rate(check, slowestMode(multiplier, check.rising()));
            double[] phases = last.directions().phases(mode);
            for (int step = 0; ; step++) {
                if (Math.abs(before / rate - 1) <= ProjectionSolver.ERROR && isBalanced(phases, rate)) {
                    return rate;
                }
                if (step == IMPROVEMENTS || !corrector.isExact() || corrector.isCheap()) {
                    break;
                }
                phases = improved(phases, rate);
                before = rate;
                rate = Vectors.sum(Vectors.times(phases, model.up()))
                        / Vectors.sum(Vectors.times(phases, model.down()));
            }
        }
        if (corrector.isExact()) {
            return corrector.decayRate().orElseGet(() -> GradedSolver.decayRate(work, model));
        }
        throw new NotSolvedException("the decay rate is decided by phases that are too rare for a projection");
    }

    /** A step of inverse iteration, which takes one factorisation where bisection takes fifty. */
    private double[] improved(double[] mode, double rate) {
        double[] next = Vectors.plus(Vectors.times(mode, model.up()), -rate * rate, Vectors.times(mode, model.down()));
        corrector.inverse(Blend.outside(1 / rate)).solveRow(next, new double[next.length]);
        return Vectors.normalised(next);
    }

    private static Rows slowestMode(Multiplier multiplier, Wave wave) {
        Rows power = wave.rate.r().rounded();
        for (int k = 0; k < SQUARINGS; k++) {
            Rows square = multiplier.plainTimes(power, power);
            Rows before = power;
            power = square.scaled(1 / square.norm());
            if (power.plus(-1, before).norm() < SAME) {
                break;
            }
        }
        return wave.start.times(power);
    }

    private static double rate(Projection solution, Rows mode) {
        return solution.directions().mass(mode.times(solution.rising().rate.r()))
                / solution.directions().mass(mode);
    }

    /** Only the largest eigenvalue has a positive eigenvector. */
    private boolean isBalanced(double[] mode, double rate) {
        double[] net = Vectors.times(mode, model.up());
        Vectors.addTo(net, rate, Vectors.times(mode, model.local()));
        Vectors.addTo(net, rate * rate, Vectors.times(mode, model.down()));
        return IntStream.range(0, net.length)
                .allMatch(i -> Math.abs(net[i])
                        < BALANCED * rate * mode[i] * -model.local().get(i, i));
    }
}
