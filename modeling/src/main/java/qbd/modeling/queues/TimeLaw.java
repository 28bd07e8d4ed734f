package qbd.modeling.queues;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.statistics.distribution.ContinuousDistribution;
import org.apache.commons.statistics.distribution.GammaDistribution;

/** Gaps, services or patiences as they were given, without any fit. */
public sealed interface TimeLaw {
    double mean();

    /** The variance over the square of the mean. Where times are correlated, it is as large as their sums make it look. */
    double scv();

    /** One time after another. */
    DoubleSupplier draws(SplittableRandom random);

    /** What a simulation draws from, in words. */
    String description();

    /** The probability of a longer time, if a formula gives it. */
    default Optional<Tail> tail() {
        return Optional.empty();
    }

    /** The probability of lasting beyond a time, and the times at which that function is not smooth. */
    record Tail(DoubleUnaryOperator at, List<Double> kinks) {}

    /** For times of which only two moments are known. */
    static TimeLaw gamma(double mean, double scv) {
        return new Named(GammaDistribution.of(1 / scv, mean * scv), "a gamma distribution with the given moments");
    }

    /** All are the same. */
    record Constant(double mean) implements TimeLaw {
        @Override
        public double scv() {
            return 0;
        }

        @Override
        public DoubleSupplier draws(SplittableRandom random) {
            return () -> mean;
        }

        @Override
        public String description() {
            return "constant times";
        }

        @Override
        public Optional<Tail> tail() {
            return Optional.of(new Tail(time -> time < mean ? 1 : 0, List.of(mean)));
        }
    }

    /** From a distribution with a name. */
    @SuppressWarnings("exports") // Only this module makes one.
    record Named(ContinuousDistribution law, String description) implements TimeLaw {

        @Override
        public double mean() {
            return law.getMean();
        }

        @Override
        public double scv() {
            return law.getVariance() / mean() / mean();
        }

        @Override
        public DoubleSupplier draws(SplittableRandom random) {
            return law.createSampler(random::nextLong)::sample;
        }

        @Override
        public Optional<Tail> tail() {
            // Quantiles as kinks keep a narrow distribution from falling between the nodes.
            Stream<Double> inner = Stream.of(1e-9, 1e-3, 0.1, 0.5, 0.9, 0.999).map(law::inverseCumulativeProbability);
            return Optional.of(new Tail(
                    law::survivalProbability,
                    Stream.concat(inner, Stream.of(law.getSupportLowerBound(), law.getSupportUpperBound()))
                            .toList()));
        }
    }

    /** A log's own times: drawn at random, or in their order from a random place if they are correlated. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Logged(double[] times, double mean, double scv, boolean inOrder) implements TimeLaw {
        @Override
        public DoubleSupplier draws(SplittableRandom random) {
            int[] next = {random.nextInt(times.length)};
            return !inOrder
                    ? () -> times[random.nextInt(times.length)]
                    : () -> {
                        next[0] = next[0] + 1 == times.length ? 0 : next[0] + 1;
                        return times[next[0]];
                    };
        }

        @Override
        public String description() {
            return "the " + times.length + " times of the log" + (inOrder ? ", in their order" : "");
        }
    }

    /** The times between the events of a small Markov chain. */
    record OfPhases(PointProcess process, String description) implements TimeLaw {
        @Override
        public double mean() {
            return 1 / process.rate();
        }

        /** From a seeded sample, since only its size matters. */
        @Override
        public double scv() {
            if (process.phases() == 1) {
                return 1;
            }
            DoubleSupplier times = draws(new SplittableRandom(0));
            int length = process.start().isPresent() ? 1 : 500;
            double[] sums = new double[length == 1 ? 10_000 : 200];
            for (int i = 0; i < length * sums.length; i++) {
                sums[i / length] += times.getAsDouble();
            }
            double rate = process.rate();
            return Arrays.stream(sums)
                            .map(sum -> Math.pow(sum * rate - length, 2))
                            .average()
                            .orElseThrow()
                    / length;
        }

        @Override
        public DoubleSupplier draws(SplittableRandom random) {
            if (process.phases() == 1) {
                double mean = mean();
                return () -> mean * random.nextExponential();
            }
            int n = process.phases();
            Choice[] moves = new Choice[n];
            Choice[] after = new Choice[n];
            Choice start = Choice.of(process.start()
                    .orElseGet(() -> PointProcess.longRun(process.d0().plus(process.d1()))));
            for (int i = 0; i < n; i++) {
                double[] rates = new double[n + 1];
                double[] onward = new double[n];
                process.d0().storage().row(i, (j, rate) -> rates[j] += rate);
                process.d1().storage().row(i, (j, rate) -> onward[j] += rate);
                rates[n] = Arrays.stream(onward).sum();
                moves[i] = Choice.of(rates);
                after[i] = Choice.of(onward);
            }
            int[] phase = {start.draw(random)};
            return () -> {
                for (double time = 0; ; ) {
                    time += random.nextExponential() / moves[phase[0]].total();
                    int next = moves[phase[0]].draw(random);
                    phase[0] = next < n ? next : after[phase[0]].draw(random);
                    if (next == n) {
                        return time;
                    }
                }
            };
        }

        /** The indices with a positive weight, and the sums of their weights. */
        @SuppressWarnings("ArrayRecordComponent") // Never compared.
        private record Choice(int[] indices, double[] sums) {
            static Choice of(double[] weights) {
                int[] indices = IntStream.range(0, weights.length)
                        .filter(i -> weights[i] > 0)
                        .toArray();
                double[] sums = new double[indices.length];
                Arrays.setAll(sums, k -> weights[indices[k]] + (k == 0 ? 0 : sums[k - 1]));
                return new Choice(indices, sums);
            }

            double total() {
                return sums[sums.length - 1];
            }

            int draw(SplittableRandom random) {
                double drawn = indices.length == 1 ? 0 : random.nextDouble() * total();
                int k = 0;
                while (k < indices.length - 1 && drawn >= sums[k]) {
                    k++;
                }
                return indices[k];
            }
        }
    }
}
