package qbd;

import java.util.List;
import java.util.stream.IntStream;
import qbd.internal.Flowing;
import qbd.internal.Law;

/**
 * The stationary state of a {@link ClassQueue}.
 *
 * @param classes in the order in which they were added
 * @param report how it was found
 */
public record ClassSolution(List<ClassSolution.OfClass> classes, Report report) {
    /** What the customers of one class see. Immutable. */
    public static final class OfClass {
        private static final int MAX_NUMBERS = 20_000;

        private final Flowing.Served found;

        OfClass(Flowing.Served found) {
            this.found = found;
        }

        /** {@return the rate at which they arrive} */
        public double arrivalRate() {
            return found.rate();
        }

        /** {@return the time until the service first starts} */
        public ContinuousDistribution waiting() {
            return new ContinuousDistribution(found.waiting());
        }

        /** {@return the time from arrival to departure} */
        public ContinuousDistribution sojourn() {
            return new ContinuousDistribution(found.sojourn());
        }

        /**
         * {@return the probabilities that 0, 1 and so on of them are in the system} They are right to about 1e-14 each, and not relative to themselves.
         *
         * @throws InvalidInputException unless the count is from 1 to 20000
         */
        public double[] numberProbabilities(int count) {
            if (count < 1 || count > MAX_NUMBERS) {
                throw new InvalidInputException("the list takes 1 to " + MAX_NUMBERS + " numbers, not " + count);
            }
            return found.numberProbabilities(count);
        }

        /**
         * {@return the mean of a power of their number in the system}
         *
         * @throws InvalidInputException unless the order is from 1 to 20
         */
        public double numberMoment(int order) {
            double[] binomial = found.binomialMoments(RandomVariable.requireOrder(order, Law.OfFluid.HIGHEST_ORDER));
            // The ways to map the order's factors onto k customers.
            double[] onto = new double[order + 1];
            onto[0] = 1;
            for (int factors = 1; factors <= order; factors++) {
                for (int k = factors; k >= 0; k--) {
                    onto[k] = k == 0 ? 0 : k * (onto[k] + onto[k - 1]);
                }
            }
            return IntStream.rangeClosed(1, order)
                    .mapToDouble(k -> onto[k] * binomial[k])
                    .sum();
        }
    }
}
