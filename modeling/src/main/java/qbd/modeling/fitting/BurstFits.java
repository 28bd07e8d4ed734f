package qbd.modeling.fitting;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import qbd.Matrix;
import qbd.internal.CsrMatrix;
import qbd.internal.Indexed;
import qbd.modeling.queues.PointProcess;

/**
 * Markovian arrivals for gaps that depend on those before: each is drawn from a branch of a mixture, and the branches
 * follow each other as a chain. That is a hidden Markov model, which Baum and Welch's iteration fits.
 */
final class BurstFits {
    static final int LAGS = 20;
    private static final int MAX_GAPS = 100_000;
    private static final int STRETCHES = 20;
    private static final int MAX_ROUNDS = 150;
    private static final List<List<Integer>> ORDERS =
            List.of(List.of(1, 1), List.of(1, 1, 1), List.of(2, 2), List.of(4, 4));

    private BurstFits() {}

    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Chain(Mixture mixture, double[][] next, double likelihood) {}

    /** Of each gap with the next, with the one after, and so on. */
    static List<Double> correlations(double[] gaps) {
        Moments moments = Moments.of(gaps);
        double[] off = Arrays.stream(gaps).map(gap -> gap / moments.mean() - 1).toArray();
        List<Double> found = new ArrayList<>();
        for (int lag = 1; lag <= Math.min(LAGS, gaps.length / 4); lag++) {
            double sum = 0;
            for (int i = lag; i < off.length; i++) {
                sum += off[i] * off[i - lag];
            }
            found.add(sum / off.length / moments.scv());
        }
        return found;
    }

    /** By four standard errors, over the first lags together or in the first alone. Roots keep outliers from deciding. */
    static boolean areCorrelated(double[] gaps) {
        List<Double> found = correlations(Arrays.stream(gaps).map(Math::cbrt).toArray());
        return found.size() == LAGS
                && IntStream.of(1, LAGS).anyMatch(lags -> {
                    double mean = found.stream()
                            .limit(lags)
                            .mapToDouble(each -> each)
                            .average()
                            .orElseThrow();
                    return Math.abs(mean) > Math.max(0.02 / lags, 4 / Math.sqrt((double) lags * gaps.length));
                });
    }

    /** The best first, by Schwarz's criterion. Each has the gaps' mean. */
    static List<Candidate> of(double[] gaps, Shape shape, Moments moments, int phases) {
        int length = Math.min(gaps.length, MAX_GAPS);
        // A long log is sampled in stretches, which keep its correlation.
        int stretch = MAX_GAPS / STRETCHES;
        int[] bins = Indexed.ints(
                length,
                i -> shape.bin(
                        gaps[gaps.length == length ? i : i / stretch * (gaps.length / STRETCHES) + i % stretch]));
        return ORDERS.stream()
                .filter(orders -> orders.equals(ORDERS.getFirst())
                        || (orders.stream().mapToInt(order -> order).sum() <= phases
                                && (orders.getFirst() == 1 || moments.scv() < 3.0 / orders.getFirst())))
                .map(orders -> likeliest(bins, shape, ShapeFits.spread(shape, orders)))
                .sorted(Comparator.comparingDouble(
                        chain -> Math.pow(chain.next().length, 2) * Math.log(length) / 2 - chain.likelihood()))
                .map(chain -> candidate(chain, shape, moments.mean()))
                .toList();
    }

    private static Chain likeliest(int[] bins, Shape shape, Mixture start) {
        int n = start.branches().size();
        Chain chain = new Chain(
                start, Matrix.of(n, n, (i, j) -> 0.2 / n + (i == j ? 0.8 : 0)).toArray(), Double.NEGATIVE_INFINITY);
        double[] forward = new double[bins.length * n];
        for (int round = 0; round < MAX_ROUNDS; round++) {
            Chain better = improved(chain, bins, shape, forward);
            boolean done = better.likelihood() - chain.likelihood() < 1e-7 * bins.length;
            chain = better;
            if (done) {
                break;
            }
        }
        return chain;
    }

    private static Chain improved(Chain chain, int[] bins, Shape shape, double[] forward) {
        double[][] next = chain.next();
        int n = next.length;
        double[][] densities = ShapeFits.densities(
                shape, Arrays.stream(shape.centres()).map(Math::log).toArray(), chain.mixture());
        double likelihood = 0;
        double product = 1;
        for (int t = 0; t < bins.length; t++) {
            double[] density = densities[bins[t]];
            double sum = 0;
            for (int j = 0; j < n; j++) {
                double reached = t == 0 ? 1.0 / n : 0;
                for (int i = 0; i < n && t > 0; i++) {
                    reached += forward[(t - 1) * n + i] * next[i][j];
                }
                forward[t * n + j] = reached * density[j];
                sum += forward[t * n + j];
            }
            for (int j = 0; j < n; j++) {
                forward[t * n + j] /= sum;
            }
            likelihood += density[n];
            product *= sum;
            if (product < 1e-100 || t == bins.length - 1) {
                likelihood += Math.log(product);
                product = 1;
            }
        }
        double[][] transitions = new double[n][n];
        double[] weights = new double[n];
        double[] sums = new double[n];
        double[] later = Arrays.copyOfRange(forward, forward.length - n, forward.length);
        double[] ratios = new double[n];
        for (int t = bins.length - 1; t > 0; t--) {
            for (int j = 0; j < n; j++) {
                weights[j] += later[j];
                sums[j] += later[j] * shape.centres()[bins[t]];
                double reached = 0;
                for (int i = 0; i < n; i++) {
                    reached += forward[(t - 1) * n + i] * next[i][j];
                }
                ratios[j] = later[j] / reached;
            }
            for (int i = 0; i < n; i++) {
                later[i] = 0;
                for (int j = 0; j < n; j++) {
                    double both = forward[(t - 1) * n + i] * next[i][j] * ratios[j];
                    transitions[i][j] += both;
                    later[i] += both;
                }
            }
        }
        for (double[] row : transitions) {
            // A transition that was never seen stays possible, so that the chain has one long run.
            double sum = Arrays.stream(row).sum() + n * 1e-3;
            Arrays.setAll(row, j -> (row[j] + 1e-3) / sum);
        }
        return new Chain(ShapeFits.moved(chain.mixture(), weights, sums), transitions, likelihood);
    }

    private static Candidate candidate(Chain chain, Shape shape, double mean) {
        int n = chain.next().length;
        CsrMatrix next = CsrMatrix.ratesOf(Matrix.of(chain.next()));
        double[] shares = PointProcess.longRun(Matrix.of(chain.next()));
        Mixture mixture = ShapeFits.moved(
                        chain.mixture(),
                        shares,
                        Indexed.doubles(
                                n,
                                k -> shares[k]
                                        * chain.mixture().branches().get(k).mean()))
                .withMean(mean);
        int[] branchOf = IntStream.range(0, n)
                .flatMap(k -> IntStream.generate(() -> k)
                        .limit(mixture.branches().get(k).order()))
                .toArray();
        int phases = branchOf.length;
        IntPredicate ends = i -> i < 0 || i == phases - 1 || branchOf[i] != branchOf[i + 1];
        IntToDoubleFunction rate = i -> mixture.branches().get(branchOf[i]).rate();
        PointProcess process = new PointProcess(
                Mixture.stages(Indexed.doubles(phases, i -> ends.test(i) ? 0 : rate.applyAsDouble(i))),
                Matrix.of(
                        phases,
                        phases,
                        (i, j) -> ends.test(i) && ends.test(j - 1)
                                ? rate.applyAsDouble(i) * chain.next()[branchOf[i]][branchOf[j]]
                                : 0),
                Optional.empty());
        double[] off = mixture.branches().stream()
                .mapToDouble(branch -> branch.mean() / mean - 1)
                .toArray();
        List<Double> correlations = Stream.iterate(next.multiply(off), next::multiply)
                .limit(LAGS)
                .map(ahead -> Indexed.sum(n, k -> shares[k] * off[k] * ahead[k])
                        / mixture.moments().scv())
                .toList();
        return new Candidate(
                "a MAP of " + phases + " phases, for gaps that are correlated",
                process,
                mixture,
                shape.distance(mixture),
                correlations);
    }
}
