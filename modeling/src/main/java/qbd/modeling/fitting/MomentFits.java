package qbd.modeling.fitting;

import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import qbd.internal.Bisection;

/** Mixtures that have just the moments given. */
final class MomentFits {
    static final int MAX_PHASES = 5_000;
    private static final int MAX_UNEQUAL = 16;
    private static final int SCANNED = 120;

    private MomentFits() {}

    /** Two exponentials with equal shares of the mean, or two neighbouring Erlangs (Tijms, 2003): the fewest phases. */
    static Mixture ofTwo(Moments moments) {
        double scv = moments.scv();
        int k = (int) Math.ceil(1 / scv - 1e-12);
        if (Math.abs(k * scv - 1) < 1e-12) {
            return Mixture.of(Mixture.Branch.withMean(1, k, moments.mean()));
        }
        if (scv > 1) {
            double rare = 1 / (scv + 1) / (1 + Math.sqrt((scv - 1) / (scv + 1)));
            return Mixture.of(
                    Mixture.Branch.withMean(1 - rare, 1, moments.mean() / 2 / (1 - rare)),
                    Mixture.Branch.withMean(rare, 1, moments.mean() / 2 / rare));
        }
        double shorter = (k * scv - Math.sqrt(Math.max(0, k * (1 + scv - k * scv)))) / (1 + scv);
        double rate = (k - shorter) / moments.mean();
        return Mixture.of(new Mixture.Branch(shorter, k - 1, rate), new Mixture.Branch(1 - shorter, k, rate));
    }

    /** Two Erlangs, with as few phases as will do within these limits. Equal orders always do in the end (Johnson and Taaffe, 1989). */
    static Optional<Mixture> ofThree(Moments moments, int fewest, int most) {
        Mixture plain = ofTwo(moments);
        if (plain.phases() >= fewest && plain.phases() <= most && hasThird(plain, moments)) {
            return Optional.of(plain);
        }
        for (int all = Math.max(Math.max(2, fewest), plain.phases());
                all <= most;
                all += all <= MAX_UNEQUAL ? 1 : all / 16) {
            for (int first :
                    all <= MAX_UNEQUAL ? IntStream.rangeClosed(1, all / 2).toArray() : new int[] {1, all / 2}) {
                Optional<Mixture> found = ofOrders(moments, first, all - first);
                if (found.isPresent()) {
                    return found;
                }
            }
        }
        return Optional.empty();
    }

    private static boolean hasThird(Mixture mixture, Moments moments) {
        Moments own = mixture.moments();
        return Math.abs(own.third() / moments.third() - 1) < 1e-11 && Math.abs(own.scv() / moments.scv() - 1) < 1e-10;
    }

    /** Two moments leave the ratio of the branches' means free, and that is searched. */
    private static Optional<Mixture> ofOrders(Moments moments, int first, int second) {
        for (int side = 0; side < 4; side++) {
            int sign = side % 2 * 2 - 1;
            int root = side / 2 * 2 - 1;
            DoubleFunction<Optional<Mixture>> at = s -> pair(moments, first, second, Math.exp(sign * s), root);
            DoubleUnaryOperator excess = s -> at.apply(s)
                    .map(each -> Math.signum(each.moments().third() - moments.third()))
                    .orElse(Double.NaN);
            double before = 0;
            double atBefore = Double.NaN;
            for (int i = 0; i <= SCANNED; i++) {
                double s = 1e-3 * Math.pow(2e4, (double) i / SCANNED);
                double here = excess.applyAsDouble(s);
                if (i > 0 && Double.compare(here, atBefore) != 0) {
                    // One end may have no mixture, and the root then lies near the edge of those that have.
                    double kept = Double.isNaN(here) ? atBefore : here;
                    double inside = Bisection.edge(
                            Double.isNaN(here) ? s : before,
                            Double.isNaN(here) ? before : s,
                            each -> excess.applyAsDouble(each) == kept,
                            (_, _) -> true);
                    Optional<Mixture> found = at.apply(inside).filter(each -> hasThird(each, moments));
                    if (found.isPresent()) {
                        return found;
                    }
                }
                before = s;
                atBefore = here;
            }
        }
        return Optional.empty();
    }

    /** The second moment is quadratic in the first branch's weight. */
    private static Optional<Mixture> pair(Moments moments, int first, int second, double ratio, int root) {
        double square = 1 + moments.scv();
        double ofSecond = 1 + 1.0 / second;
        double a = square * (ratio - 1) * (ratio - 1);
        double b = 2 * square * (ratio - 1) - (1 + 1.0 / first) * ratio * ratio + ofSecond;
        double c = square - ofSecond;
        double q = -(b + Math.copySign(Math.sqrt(b * b - 4 * a * c), b)) / 2;
        double weight = root > 0 ? q / a : c / q;
        double mean = moments.mean() / (1 + weight * (ratio - 1));
        return weight > 0 && weight < 1
                ? Optional.of(Mixture.of(
                        Mixture.Branch.withMean(weight, first, ratio * mean),
                        Mixture.Branch.withMean(1 - weight, second, mean)))
                : Optional.empty();
    }
}
