package qbd;

import java.util.Optional;
import qbd.internal.Law;
import qbd.internal.RowSums;

/** A level or a delay of a {@link FluidQueue} or a {@link ClassQueue}. Immutable. */
public final class ContinuousDistribution extends RandomVariable {
    private final Law.OfFluid law;

    ContinuousDistribution(Law.OfFluid law) {
        super(law);
        this.law = law;
    }

    /**
     * {@return the probability that it is larger than an Erlang time with this mean} That nears the tail as the stages grow.
     *
     * @throws InvalidInputException unless the mean is at least 0, and there are 1 to 5000 stages
     */
    public double erlangTail(double mean, int stages) {
        if (stages < 1 || stages > 5_000) {
            throw new InvalidInputException("an Erlang time takes 1 to 5000 stages, not " + stages);
        }
        return requirePoint(mean) == 0 ? tail(0) : Math.clamp(law.erlangTail(mean, stages), 0, 1);
    }

    /** {@return its start as a phase-type distribution, unless it is none} What that lacks of 1 is the probability of 0. */
    public Optional<double[]> phaseTypeStart() {
        return law.phaseType().map(form -> form.start().clone());
    }

    /** {@return the generator of that distribution} */
    public Optional<Matrix> phaseTypeGenerator() {
        return law.phaseType().map(form -> {
            double[] transitions = RowSums.sum(form.rates());
            return Matrix.of(
                    transitions.length,
                    transitions.length,
                    (i, j) -> i == j
                            ? -(transitions[i] + form.exits()[i])
                            : form.rates().get(i, j));
        });
    }
}
