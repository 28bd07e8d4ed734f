package qbd.analysis.delay;

import org.apache.commons.numbers.core.Sum;
import org.apache.commons.statistics.distribution.GammaDistribution;
import qbd.internal.Indexed;
import qbd.internal.Law;
import qbd.internal.PoissonWeights;

/**
 * The probability that a delay outlasts each number of steps.
 *
 * @param listed for the first steps
 * @param ended in any way
 * @param served without giving up
 * @param rest for the step after those; from there on it loses the share {@code shrink} with each
 * @param rate of the steps, which take exponential times unless they are {@code discrete}
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Survival(
        double[] listed, Ending ended, Ending served, double rest, double shrink, double rate, boolean discrete)
        implements Law {
    public static final Survival NONE = new Survival(new double[0], Ending.AT_ONCE, Ending.AT_ONCE, 0, 1, 1, false);

    /** Beyond so many steps their number hardly varies, and its weights are not summed one by one. */
    private static final double MAX_SUMMED = 1e7;

    /**
     * One way for a delay to end.
     *
     * @param within the probability of that within each number of steps, from 0 to all that are listed
     * @param share its share of the later ends
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Ending(double[] within, double share) {
        static final Ending AT_ONCE = new Ending(new double[] {1}, 1);
    }

    /** What outlasting step i adds to a moment. */
    private double weight(double i, int order) {
        double sum = 0;
        double term = discrete ? 1 : order / rate;
        for (int k = 0; k < order; k++) {
            sum += term;
            term *= discrete ? i * (order - k) / (k + 1) : (i + k + 1) / rate;
            sum = discrete || k == order - 1 ? sum : 0;
        }
        return sum;
    }

    @Override
    public double moment(int order) {
        Sum sum = Sum.create();
        for (int i = 0; i < listed.length; i++) {
            sum.addProduct(listed[i], weight(i, order));
        }
        // The weight is a polynomial, whose differences each sum in closed form.
        double[] differences = Indexed.doubles(order, j -> weight((double) listed.length + j, order));
        for (int j = 1; j < order; j++) {
            for (int k = order - 1; k >= j; k--) {
                // In continuous time it is a binomial coefficient, whose differences need no subtraction.
                differences[k] = discrete
                        ? differences[k] - differences[k - 1]
                        : differences[j - 1] * (order - j) / (listed.length + j);
            }
        }
        for (int j = 0; j < order; j++) {
            sum.add(rest * differences[j] * Math.pow((1 - shrink) / shrink, j) / shrink);
        }
        return sum.getAsDouble();
    }

    private double afterSteps(double steps) {
        return steps < listed.length
                ? listed[(int) steps]
                : steps == listed.length ? rest : rest * Math.exp((steps - listed.length) * Math.log1p(-shrink));
    }

    @Override
    public double tail(double time) {
        double mean = rate * time;
        if (discrete || mean == 0) {
            return Math.min(1, afterSteps(Math.floor(mean)));
        }
        int count = listed.length;
        // Near the start each step is summed. Further out the closed form neither overflows nor cancels.
        boolean near = mean < count + 10 * Math.sqrt(mean) + 40;
        Sum sum = Sum.of(new PoissonWeights(mean, PoissonWeights.ALL)
                .sum(steps -> afterSteps((double) steps), near ? Long.MAX_VALUE : count));
        if (!near && rest > 0 && shrink < 1) {
            double reached = count == 0 ? 1 : GammaDistribution.of(count, 1).cumulativeProbability(mean * (1 - shrink));
            sum.add(Math.exp(Math.log(rest) + Math.log(reached) - mean * shrink - count * Math.log1p(-shrink)));
        }
        return Math.min(1, sum.getAsDouble());
    }

    @Override
    public double cumulative(double time) {
        double rest = 1 - tail(time);
        return rest >= 0.5 ? rest : by(time, ended);
    }

    @Override
    public double served(double time) {
        return by(time, served);
    }

    private double by(double time, Ending ending) {
        double mean = rate * time;
        if (discrete || mean == 0) {
            return within(Math.floor(mean), ending);
        }
        double spread = 40 * Math.sqrt(mean) + 160;
        if (mean > MAX_SUMMED && mean - spread > listed.length) {
            // All steps lie in the geometric part, whose mean over Poisson steps has a closed form.
            return beyond(-mean * shrink - listed.length * Math.log1p(-Math.min(shrink, Math.nextDown(1.0))), ending);
        }
        return Math.min(
                1,
                new PoissonWeights(mean, PoissonWeights.ALL)
                        .sum(steps -> within((double) steps, ending), Long.MAX_VALUE));
    }

    @Override
    public double quantile(double p) {
        // In discrete time the search ends somewhere on the step.
        return discrete ? Math.floor(Law.super.quantile(p)) : Law.super.quantile(p);
    }

    @Override
    public int highestOrder() {
        return discrete ? 4 : Law.super.highestOrder();
    }

    private double within(double steps, Ending ending) {
        return steps <= listed.length
                ? ending.within()[(int) steps]
                : beyond((steps - listed.length) * Math.log1p(-shrink), ending);
    }

    /** Once the rest has shrunk by e to this power. */
    private double beyond(double exponent, Ending ending) {
        return ending.within()[listed.length] - ending.share() * rest * Math.expm1(Math.min(0, exponent));
    }
}
