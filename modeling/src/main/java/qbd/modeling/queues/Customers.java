package qbd.modeling.queues;

import java.util.Map;
import java.util.OptionalLong;

/**
 * How the customers differ from an endless and patient crowd.
 *
 * @param patience the rate at which each who waits gives up
 * @param patienceDerivatives its derivatives by the constants
 * @param population if there are only so many, each who is not in the system comes at the arrivals' rate
 */
public record Customers(double patience, Map<String, Double> patienceDerivatives, OptionalLong population) {
    public boolean isPlain() {
        return patience == 0 && population.isEmpty();
    }

    /** What the arrivals' rate is multiplied by at a level. */
    public double sources(long level) {
        return population.isEmpty() ? 1 : (double) (population.getAsLong() - level);
    }

    public Customers derivative(String constant) {
        return new Customers(patienceDerivatives.getOrDefault(constant, 0.0), Map.of(), population);
    }
}
