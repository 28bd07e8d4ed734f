package qbd.engine.fluid;

import java.util.Optional;
import java.util.stream.IntStream;
import qbd.NotSolvedException;
import qbd.internal.Law;
import qbd.internal.Quantile;
import qbd.internal.Text;
import qbd.linalg.kernels.Vectors;

/**
 * A delay that later arrivals lengthen. It is not of phase type, but the chance of outlasting an Erlang time is exact, and nears the
 * tail as a series in 1 / stages. Richardson's rule takes that to its limit.
 *
 * @param atZero the probability that it is 0
 * @param load that of all classes
 */
record OvertakenLaw(double atZero, double load, OvertakenLaw.Series series) implements Law.OfFluid {
    private static final int[] STAGES = {4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512, 768, 1024};
    private static final int DEPTH = 8;
    private static final double GOAL = 3e-10;
    private static final double WORST = 3e-8;

    /** What Richardson's rule, at this depth, enlarges the rounding errors of the series by. */
    private static final double AMPLIFICATION = 300;

    /** The most by which a sample of those errors passes their usual size. */
    private static final double MARGIN = 30;

    /** The probabilities of 0, 1 and so on Poisson events within the delay; at rate 0, its moments over their factorials. */
    interface Series {
        double[] terms(double rate, int count);
    }

    @Override
    public double moment(int order) {
        return IntStream.rangeClosed(1, order)
                .asDoubleStream()
                .reduce(series.terms(0, order + 1)[order], (a, b) -> a * b);
    }

    @Override
    public double erlangTail(double mean, int stages) {
        return 1 - Vectors.sum(series.terms(stages / mean, stages));
    }

    @Override
    public double tail(double x) {
        return 1 - cumulative(x);
    }

    /** The series are solved near a double root, so their rounding errors grow as the load nears 1. */
    private static double noise(double load) {
        return AMPLIFICATION * Vectors.EPSILON / (1 - load);
    }

    /** What to tell the user, if rounding leaves the tails at this load fewer digits than usual. */
    static Optional<String> warning(double load) {
        double worst = MARGIN * noise(load);
        return Optional.of("this near load 1, the tails of classes that others overtake are right only to "
                        + Text.number(worst, 1) + ", and their quantiles to match")
                .filter(_ -> worst > WORST);
    }

    @Override
    public double quantile(double p) {
        if (Math.min(p, 1 - p) < 1e-5) {
            throw new NotSolvedException(
                    "for a class that others can overtake, quantiles reach from 0.00001 to 0.99999");
        }
        return Law.OfFluid.super.quantile(p);
    }

    @Override
    public double cumulative(double x) {
        if (x == 0) {
            return atZero;
        }
        double[] table = new double[STAGES.length];
        double limit = Double.NaN;
        double before = 1;
        double goal = GOAL + noise(load);
        double steadiest = Double.NaN;
        double leastChange = 1;
        for (int k = 0; k < STAGES.length; k++) {
            table[k] = Vectors.sum(series.terms(STAGES[k] / x, STAGES[k]));
            int oldest = Math.max(0, k - DEPTH);
            for (int i = k - 1; i >= oldest; i--) {
                table[i] = table[i + 1] + (table[i + 1] - table[i]) / ((double) STAGES[k] / STAGES[i] - 1);
            }
            double change = Math.abs(table[oldest] - limit) / Math.min(1, Math.abs(table[oldest]) / Quantile.SMALL);
            limit = table[oldest];
            if (change < goal && before < 1e3 * goal) {
                return limit;
            }
            if (Math.max(change, before) < leastChange) {
                leastChange = Math.max(change, before);
                steadiest = limit;
            }
            before = change;
        }
        if (before < WORST) {
            return limit;
        }
        if (leastChange < MARGIN * noise(load)) {
            return steadiest;
        }
        throw new NotSolvedException("the tail at " + Text.number(x, 6) + " does not settle to 8 digits; "
                + (noise(load) > GOAL ? "the load is too near 1" : "a service time may be too nearly constant"));
    }

    @Override
    public Optional<Law.PhaseType> phaseType() {
        return Optional.empty();
    }
}
