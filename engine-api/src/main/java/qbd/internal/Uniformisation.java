package qbd.internal;

import java.util.Arrays;
import java.util.function.LongPredicate;
import java.util.function.LongToDoubleFunction;
import java.util.function.UnaryOperator;

/** A vector under the steps of a chain whose states all have one rate (Jensen, 1953). Nothing is subtracted. */
public final class Uniformisation {
    /** A rate above the fastest keeps a periodic chain's vector from swinging for ever. */
    private static final double MARGIN = 1.03;

    /** What is left of probabilities that sum to 1 is rounding up to this size, and no transition. */
    private static final double ROUNDING = 1e-15;

    private final Step step;
    private final double[] sum;
    private double[] current;
    private double[] previous;
    private long steps;

    /** One product with the matrix of a step. */
    public interface Step {
        /** Overwrites the second vector, which held the one before the first. */
        void apply(double[] vector, double[] next);

        static Step of(UnaryOperator<double[]> product) {
            return (vector, next) -> System.arraycopy(product.apply(vector), 0, next, 0, next.length);
        }
    }

    public Uniformisation(double[] start, Step step) {
        this.step = step;
        current = start.clone();
        previous = new double[start.length];
        sum = new double[start.length];
    }

    /** The rate of the steps, where no state is left faster than this. */
    public static double rate(double fastest, boolean discrete) {
        return discrete ? 1 : Math.max(Double.MIN_NORMAL, MARGIN * fastest);
    }

    /** The probability that a step stays, in each state that is left at one of these rates. */
    public static double[] staying(double[] exits, double rate) {
        return Arrays.stream(exits)
                .map(exit -> exit < rate * (1 - ROUNDING) ? 1 - exit / rate : 0)
                .toArray();
    }

    public void advance() {
        Interruption.check();
        double[] next = previous;
        step.apply(current, next);
        previous = current;
        current = next;
        steps++;
    }

    /** It is overwritten two steps later. */
    public double[] current() {
        return current;
    }

    public double[] previous() {
        return previous;
    }

    public long steps() {
        return steps;
    }

    /** Steps for as long as the test holds, and sums the vectors with a weight for each number of steps. */
    public double[] sum(LongToDoubleFunction weight, LongPredicate goesOn) {
        for (; ; advance()) {
            double factor = weight.applyAsDouble(steps);
            if (factor > 0) {
                add(sum, factor, current);
            }
            if (!goesOn.test(steps)) {
                return sum;
            }
        }
    }

    public double[] sumSoFar() {
        return sum;
    }

    private static void add(double[] sum, double factor, double[] vector) {
        for (int i = 0; i < sum.length; i++) {
            sum[i] += factor * vector[i];
        }
    }

    /** The vector after a Poisson number of steps. */
    public double[] after(PoissonWeights count) {
        return sum(count::at, done -> done < count.last());
    }
}
