package qbd.engine.graded;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import qbd.engine.distribution.ListedLevels;
import qbd.engine.distribution.Stretches;
import qbd.engine.levels.Chain;
import qbd.engine.levels.SparseLevels;
import qbd.engine.phases.Blocks;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/** One solve of a {@link GradedChain}, with its levels scaled by some factor, and a perturbed solve of it. */
final class GradedSolution {
    private static final int MAX_TURNS = 80;

    /** What is left of the gap when the levels are scaled: across the range of a double they then fade by less than e³. */
    private static final double FLAT = 1.0 / 256;

    final GradedChain model;
    final Grading.Solved lower;
    final Stretches quick;
    final Stretches perturbed;

    private final DoubleSupplier decay;
    private final Basis forward;

    /** The factor by which levels are scaled to be nearly equal, as far tails and the top of a buffer need. */
    static double flattening(GradedChain model, double gap) {
        double rate = -Math.log(Math.max(1 - gap, 1e-6));
        double left =
                model.isFinite() ? Math.clamp(2 / (rate * (double) model.chain.repeatingSpan()), FLAT, 0.5) : FLAT;
        return Math.exp(-rate * (1 - left));
    }

    /** Solves. The error is relative to the largest of the scaled levels. */
    GradedSolution(
            Workspace work, GradedChain model, Grading bottom, double goal, double mostSeconds, DoubleSupplier decay) {
        this.model = model;
        this.decay = decay;
        lower = bottom.solve(new double[0], goal);
        double z = lower.end().system.lengths.z();
        forward = new Basis(lower.end().system.lengths, z, false);
        if (!model.isFinite()) {
            quick = levels(lower.x());
            perturbed = levels(lower.end().perturbed(lower.x()));
            return;
        }
        SparseLevels top = model.top();
        Blocks reversed = model.repeating.reversed();
        Grading.Solved upper = new Grading(
                        work, top, new SparseBlocks(reversed), model.phases.coordinates, 1 - z, 1 / z, -1, mostSeconds)
                .solve(arriving(wave(lower.x()), top, model.repeating, z), goal);
        Basis backward = new Basis(upper.end().system.lengths, z, true);
        Function<double[], Wave> fromAbove = y -> Wave.of(backward, upper.end().system, y);
        settle(
                upper,
                x -> arriving(wave(x), top, model.repeating, z),
                y -> arriving(fromAbove.apply(y), model.bottom, reversed, 1 / z));
        quick = levels(lower.x(), upper.x(), top, fromAbove.apply(upper.x()));
        double[] x = lower.end().perturbed(lower.x());
        double[] change = Vectors.plus(
                arriving(wave(x), top, model.repeating, z), -1, arriving(wave(lower.x()), top, model.repeating, z));
        double[] y =
                Vectors.plus(upper.end().perturbed(upper.x()), 1, upper.end().response(change));
        perturbed = levels(x, y, top, fromAbove.apply(y));
    }

    private Wave wave(double[] x) {
        return Wave.of(forward, lower.end().system, x);
    }

    /** What a wave brings to the far end: it enters the level beyond, and nothing comes back from there as it would from a repeating one. */
    private double[] arriving(Wave wave, SparseLevels end, Blocks blocks, double z) {
        long span = model.chain.repeatingSpan();
        double[] source = new double[end.lastStart() + blocks.size()];
        double[] last = wave.at(span);
        for (int i = 0; i < last.length; i++) {
            double probability = last[i];
            end.rates().row(end.lastStart() + i, (to, rate) -> source[to] += probability * rate);
        }
        System.arraycopy(
                Vectors.scaled(Vectors.times(wave.at(span + 1), blocks.down()), -z),
                0,
                source,
                end.lastStart(),
                last.length);
        return source;
    }

    /** Solves the two ends in turn, each with what the other sends. */
    private void settle(Grading.Solved upper, UnaryOperator<double[]> sentUp, UnaryOperator<double[]> sentDown) {
        for (int turn = 0; turn < MAX_TURNS; turn++) {
            double[] before = lower.x().clone();
            upper.end().refine(upper.x(), sentUp.apply(lower.x()));
            lower.end().refine(lower.x(), sentDown.apply(upper.x()));
            if (Vectors.max(Vectors.plus(before, -1, lower.x())) <= 16 * Vectors.EPSILON * Vectors.max(before)) {
                return;
            }
        }
        throw GradedSolver.notFor("the two ends of the buffer did not settle");
    }

    private static double[][] listed(SparseLevels edge, double[] x, double unit) {
        return IntStream.range(0, edge.levels() - 1)
                .mapToObj(k -> Arrays.stream(edge.level(x, k))
                        .map(each -> Math.abs(unit * each))
                        .toArray())
                .toArray(double[][]::new);
    }

    private static double mass(double[][] levels) {
        return Arrays.stream(levels).mapToDouble(Vectors::sum).sum();
    }

    /** The probability that 1 stands for in a solution of an infinite model. */
    double unit(double[] x, Wave wave) {
        long first = model.chain.firstRepeating();
        return 1
                / (mass(listed(model.bottom, x, 1))
                        + new GradedLevels(first, Long.MAX_VALUE, List.of(wave), 1, decay).from(first));
    }

    Stretches levels(double[] x) {
        Wave wave = wave(x);
        double unit = unit(x, wave);
        return new Stretches(List.of(
                new ListedLevels(0, listed(model.bottom, x, unit)),
                new GradedLevels(model.chain.firstRepeating(), Long.MAX_VALUE, List.of(wave), unit, decay)));
    }

    private Stretches levels(double[] x, double[] y, SparseLevels top, Wave fromAbove) {
        Chain chain = model.chain;
        long first = chain.firstRepeating();
        List<Wave> waves = List.of(wave(x), fromAbove);
        double atTop = forward.scale((double) chain.repeatingSpan());
        double unit = 1
                / (mass(listed(model.bottom, x, 1))
                        + mass(listed(top, y, atTop))
                        + new GradedLevels(first, chain.repeatingSpan(), waves, 1, decay).from(first));
        GradedLevels between = new GradedLevels(first, chain.repeatingSpan(), waves, unit, decay);
        double[][] low = listed(model.bottom, x, unit);
        double[][] high = listed(top, y, unit * atTop);
        double[][] far = Arrays.asList(model.mirrored ? low : high).reversed().toArray(double[][]::new);
        return new Stretches(List.of(
                new ListedLevels(0, model.mirrored ? high : low),
                model.mirrored ? new MirroredLevels(between, chain.last()) : between,
                new ListedLevels(chain.last() + 1 - far.length, far)));
    }
}
