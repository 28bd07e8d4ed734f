package qbd.modeling.fitting;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.apache.commons.numbers.gamma.LogGamma;
import org.apache.commons.numbers.rootfinder.BrentSolver;
import qbd.internal.Indexed;
import qbd.internal.Lists;

/** Mixtures of Erlangs by expectation maximisation (Thümmler, Buchholz and Telek, 2006), bent to two exact moments. */
final class ShapeFits {
    private static final int MAX_BRANCHES = 4;
    private static final int ROUNDS = 60;

    private ShapeFits() {}

    /** The orders of the branches: each way to share out up to so many phases, with the longer branches for the shorter times or the longer. */
    static List<List<Integer>> orders(Moments moments, int phases) {
        List<List<Integer>> all = new ArrayList<>();
        share(List.of(), phases, all);
        return all.stream()
                .filter(orders -> orders.size() > 1 && orders.getFirst() * moments.scv() > 1)
                .flatMap(orders -> Stream.of(orders, orders.reversed()).distinct())
                .toList();
    }

    static Optional<Mixture> of(Shape shape, Moments moments, List<Integer> orders) {
        return withMoments(likeliest(shape, spread(shape, orders)), moments);
    }

    private static void share(List<Integer> begun, int left, List<List<Integer>> all) {
        all.add(begun);
        for (int order = 1;
                order <= Math.min(left, begun.isEmpty() ? left : begun.getLast()) && begun.size() < MAX_BRANCHES;
                order++) {
            share(Lists.concat(begun, List.of(order)), left - order, all);
        }
    }

    /** A start whose branches each take an equal part of the mean. */
    static Mixture spread(Shape shape, List<Integer> orders) {
        int count = orders.size();
        double[] weights = new double[count];
        double mean = Indexed.sum(shape.weights().length, i -> shape.weights()[i] * shape.centres()[i]);
        double below = 0;
        for (int i = 0; i < shape.weights().length; i++) {
            weights[Math.min(count - 1, (int) (below / mean * count))] += shape.weights()[i];
            below += shape.weights()[i] * shape.centres()[i];
        }
        Arrays.setAll(weights, k -> Math.max(weights[k], 1e-3 / (k + 1)));
        return new Mixture(Indexed.list(
                count,
                k -> Mixture.Branch.withMean(weights[k], orders.get(k), mean / count / weights[k] * (1 + 0.01 * k))));
    }

    /** For each bin, the branches' densities there relative to the largest; then the logarithm of that. */
    static double[][] densities(Shape shape, double[] logarithms, Mixture mixture) {
        int count = mixture.branches().size();
        double[][] all = new double[logarithms.length][count + 1];
        for (int k = 0; k < count; k++) {
            Mixture.Branch branch = mixture.branches().get(k);
            double factor = branch.order() * Math.log(branch.rate()) - LogGamma.value(branch.order());
            for (int i = 0; i < all.length; i++) {
                all[i][k] = factor + branch.order() * logarithms[i] - branch.rate() * shape.centres()[i];
                all[i][count] = k == 0 ? all[i][k] : Math.max(all[i][count], all[i][k]);
            }
        }
        for (double[] row : all) {
            for (int k = 0; k < count; k++) {
                row[k] = Math.exp(row[k] - row[count]) + 1e-100;
            }
        }
        return all;
    }

    static Mixture likeliest(Shape shape, Mixture start) {
        double[] logarithms = Arrays.stream(shape.centres()).map(Math::log).toArray();
        int count = start.branches().size();
        Mixture mixture = start;
        for (int round = 0; round < ROUNDS; round++) {
            double[][] densities = densities(shape, logarithms, mixture);
            double[] old = mixture.branches().stream()
                    .mapToDouble(Mixture.Branch::weight)
                    .toArray();
            double[] weights = new double[count];
            double[] sums = new double[count];
            for (int i = 0; i < densities.length; i++) {
                double all = 0;
                for (int k = 0; k < count; k++) {
                    all += old[k] * densities[i][k];
                }
                for (int k = 0; k < count; k++) {
                    double share = shape.weights()[i] * old[k] * densities[i][k] / all;
                    weights[k] += share;
                    sums[k] += share * shape.centres()[i];
                }
            }
            mixture = moved(mixture, weights, sums);
        }
        return mixture;
    }

    /** With what each branch was given of the samples, and of their sum. */
    static Mixture moved(Mixture mixture, double[] weights, double[] sums) {
        double all = Arrays.stream(weights).sum();
        List<Mixture.Branch> branches = new ArrayList<>();
        for (Mixture.Branch old : mixture.branches()) {
            int k = branches.size();
            branches.add(Mixture.Branch.withMean(
                    Math.max(1e-100, weights[k] / all),
                    old.order(),
                    weights[k] > 0 ? sums[k] / weights[k] : old.mean()));
        }
        return new Mixture(branches);
    }

    /** A power of the branches' means moves them apart or together until the variance is right. */
    private static Optional<Mixture> withMoments(Mixture mixture, Moments moments) {
        DoubleFunction<Mixture> bent = power -> new Mixture(mixture.branches().stream()
                        .map(each -> Mixture.Branch.withMean(
                                each.weight(), each.order(), Math.pow(each.mean() / moments.mean(), power)))
                        .toList())
                .withMean(moments.mean());
        DoubleUnaryOperator excess = power -> bent.apply(power).moments().scv() - moments.scv();
        return excess.applyAsDouble(0.1) < 0 && excess.applyAsDouble(3) > 0
                ? Optional.of(bent.apply(new BrentSolver(1e-15, 1e-15, 0).findRoot(excess, 0.1, 3)))
                : Optional.empty();
    }
}
