package qbd;

import java.util.Objects;
import java.util.Optional;
import qbd.internal.Distribution;

/** A number accumulated in each state, which from some level on is a polynomial in the level for each phase. */
public final class Reward {
    private final Rate rate;
    private final int degree;
    private final long fromLevel;

    private Reward(Rate rate, int degree, long fromLevel) {
        this.rate = rate;
        this.degree = degree;
        this.fromLevel = fromLevel;
    }

    /** {@return a reward that depends on the phase alone: one value for each phase of the widest level} */
    public static Reward byPhase(double... values) {
        double[] copy = values.clone();
        Rate rate = (_, phase) -> {
            if (phase >= copy.length) {
                throw new InvalidInputException("the reward has " + copy.length + " values, but there are more phases");
            }
            return copy[phase];
        };
        return new Reward(rate, 0, 0);
    }

    /**
     * {@return a reward that is any function below {@code fromLevel}, and from there on a polynomial in the level of
     * at most this degree} The number waiting for c servers is {@code polynomial(1, c, (level, phase) -> max(0, level
     * - c))}. The claim is tried at a sample of levels, and a reward that is seen to break it is refused.
     *
     * @throws InvalidInputException if an argument is out of its range
     */
    public static Reward polynomial(int degree, long fromLevel, Rate rate) {
        if (degree < 0 || degree > Stationary.MAX_ORDER || fromLevel < 0) {
            throw new InvalidInputException(
                    "a reward needs a degree from 0 to " + Stationary.MAX_ORDER + " and a level from 0");
        }
        return new Reward(Objects.requireNonNull(rate), degree, fromLevel);
    }

    /**
     * {@return the levels that arrivals would add in a unit of time, in a finite model with blocks} Empty if the
     * blocks do not tell what arrives at the last level.
     */
    public static Optional<Reward> offered(Model model) {
        return Loss.of(model).map(Loss::offered);
    }

    /** {@return the part of {@link #offered} that is lost} */
    public static Optional<Reward> lost(Model model) {
        return Loss.of(model).map(Loss::lost);
    }

    /** {@return the reward at this level and phase; both count from 0} */
    public double at(long level, int phase) {
        return rate.at(level, phase);
    }

    /**
     * See {@link #polynomial}.
     *
     * @return the degree that it was given
     */
    public int degree() {
        return degree;
    }

    /**
     * See {@link #polynomial}.
     *
     * @return the level that it was given
     */
    public long fromLevel() {
        return fromLevel;
    }

    double meanUnder(Distribution distribution) {
        return distribution.mean(rate, degree, fromLevel);
    }

    /** The reward of each state. */
    @FunctionalInterface
    public interface Rate {
        /** {@return the reward at this level and phase; both count from 0} */
        double at(long level, int phase);
    }
}
