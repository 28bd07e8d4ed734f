package qbd.engine.distribution;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import qbd.NotSolvedException;
import qbd.Reward;
import qbd.internal.Distribution;
import qbd.linalg.kernels.Vectors;

/**
 * A distribution whose rare states may lack digits, and which hands out no figure that does. Each is also taken from a
 * perturbed solve, which was solved with the errors enlarged. Where the two differ too much, the figure comes from a solve that keeps
 * every digit. That runs once, when the first such figure is read. Answers do not depend on the order of the questions.
 */
public final class Guarded implements Distribution {
    private final Stretches quick;
    private final Stretches perturbed;
    private final double enlarged;
    private final double error;
    private final boolean componentwise;
    private final Supplier<Distribution> carefulSolve;
    private @Nullable Distribution careful;

    /**
     * A guard that allows each figure this relative error.
     *
     * @param enlarged how many times a figure's error the perturbed solve is sure to differ by
     * @param componentwise whether each state is held to that, rather than only the likeliest of its level
     */
    public Guarded(
            Stretches quick,
            Stretches perturbed,
            double enlarged,
            double error,
            boolean componentwise,
            Supplier<Distribution> carefulSolve) {
        this.quick = quick;
        this.perturbed = perturbed;
        this.enlarged = enlarged;
        this.error = error;
        this.componentwise = componentwise;
        this.carefulSolve = carefulSolve;
    }

    /** A change to a plain distribution, or to all three of a guarded one. */
    public static Distribution map(Distribution pi, UnaryOperator<Stretches> change) {
        return pi instanceof Guarded guarded
                ? new Guarded(
                        change.apply(guarded.quick),
                        change.apply(guarded.perturbed),
                        guarded.enlarged,
                        guarded.error,
                        guarded.componentwise,
                        () -> map(guarded.careful(), change))
                : change.apply((Stretches) pi);
    }

    private synchronized Distribution careful() {
        if (careful == null) {
            careful = carefulSolve.get();
        }
        return careful;
    }

    /** From the quick solution if that has the figure and the perturbed solve bears it out, and else from the careful one. */
    private <T> T confirmed(Function<Distribution, T> figure, Function<T, Optional<T>> byPerturbed) {
        Optional<T> found;
        try {
            found = byPerturbed.apply(figure.apply(quick));
        } catch (NotSolvedException _) {
            found = Optional.empty();
        }
        return found.orElseGet(() -> figure.apply(careful()));
    }

    private double[] figures(Function<Distribution, double[]> figures) {
        return confirmed(figures, values -> {
            double[] others = figures.apply(perturbed);
            double miss = Vectors.maxRatio(Vectors.plus(values, -1, others), Vectors.largest(values, others));
            return Optional.of(values).filter(_ -> miss <= enlarged * error);
        });
    }

    /** A state that is lost in the error of its level is given as 0. */
    private double[] states(Function<Distribution, double[]> states) {
        if (componentwise) {
            return figures(states);
        }
        return confirmed(states, values -> {
            double[] misses = Vectors.plus(states.apply(perturbed), -1, values);
            if (!(Vectors.max(misses) <= enlarged * error * Vectors.sum(values) + Vectors.TINY)) {
                return Optional.empty();
            }
            Arrays.setAll(values, i -> Math.abs(misses[i]) > enlarged * values[i] / 10 ? 0 : values[i]);
            return Optional.of(values);
        });
    }

    private double figure(ToDoubleFunction<Distribution> figure) {
        return figures(pi -> new double[] {figure.applyAsDouble(pi)})[0];
    }

    @Override
    public double[] level(long level) {
        return states(pi -> pi.level(level));
    }

    @Override
    public double probability(long level) {
        return figure(pi -> pi.probability(level));
    }

    @Override
    public double above(long level) {
        return figure(pi -> pi.above(level));
    }

    @Override
    public double above(long level, double tolerance) {
        double value = quick.above(level, tolerance / 4);
        return Math.abs(value - perturbed.above(level, tolerance / 4)) <= enlarged * tolerance / 2
                ? value
                : above(level);
    }

    @Override
    public double upTo(long level) {
        return figure(pi -> pi.upTo(level));
    }

    @Override
    public long quantile(double p) {
        return confirmed(
                pi -> pi.quantile(p),
                level -> Optional.of(level)
                        .filter(_ -> perturbed.isQuantile(p, level, (long) (enlarged * error * (double) level))));
    }

    @Override
    public double[] phaseMarginal(long fromLevel) {
        return states(pi -> pi.phaseMarginal(fromLevel));
    }

    @Override
    public double moment(int order) {
        return figure(pi -> pi.moment(order));
    }

    @Override
    public double variance() {
        return figure(Distribution::variance);
    }

    @Override
    public double decayRate() {
        return figure(Distribution::decayRate);
    }

    @Override
    public double mean(Reward.Rate rate, int degree, long fromLevel) {
        return figure(pi -> pi.mean(rate, degree, fromLevel));
    }
}
