package qbd.modeling.fitting;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import qbd.NotSolvedException;

/**
 * What stands in for a general time.
 *
 * @param others fits that agree as well with what was given, or nearly so
 */
public record Fit(Target target, Candidate chosen, List<Candidate> others) {
    private static final int MAX_SHAPED = 8;
    private static final int MAX_OTHERS = 2;

    /**
     * @param wanted the most phases to use, unless the moments that were given need more
     * @param allowed the most for the other fits
     */
    static Fit of(Target target, int wanted, int allowed) {
        return target.shape().isPresent() ? ofShape(target, wanted, allowed) : ofMoments(target, allowed);
    }

    public String summary() {
        return chosen.label() + ", fitted to " + target.what();
    }

    private static Fit ofMoments(Target target, int allowed) {
        Moments moments = target.moments();
        int most = Math.min(allowed, MomentFits.MAX_PHASES);
        if (!Double.isNaN(moments.skewness())) {
            Mixture three = MomentFits.ofThree(moments, 1, MomentFits.MAX_PHASES)
                    .orElseThrow(() -> new NotSolvedException("no fit of up to " + MomentFits.MAX_PHASES
                            + " phases has the moments " + target.what() + "; leave out the skewness"));
            return new Fit(
                    target,
                    Candidate.of("with just these three moments", three, Optional.empty()),
                    MomentFits.ofThree(moments, three.phases() + 1, most).stream()
                            .map(other -> Candidate.of("with the same three moments", other, Optional.empty()))
                            .toList());
        }
        Mixture two = MomentFits.ofTwo(moments);
        double spread = Math.sqrt(moments.scv());
        List<Candidate> others = new ArrayList<>();
        BiConsumer<String, Double> skewed = (how, skewness) -> {
            if (skewness > moments.leastSkewness()
                    && Math.abs(skewness - two.moments().skewness()) > 0.1) {
                MomentFits.ofThree(moments.withSkewness(skewness), 1, most)
                        .ifPresent(other -> others.add(Candidate.of(how, other, Optional.empty())));
            }
        };
        skewed.accept("without skewness", 0.0);
        skewed.accept("skewed like a gamma", 2 * spread);
        skewed.accept("skewed like a lognormal", (3 + moments.scv()) * spread);
        return new Fit(target, Candidate.of("with just these two moments", two, Optional.empty()), others);
    }

    private static Fit ofShape(Target target, int wanted, int allowed) {
        Moments moments = target.moments();
        Shape shape = target.shape().orElseThrow();

        Candidate two = Candidate.of("with its first two moments", MomentFits.ofTwo(moments), target.shape());
        // A distance that chance explains leaves little shape to find.
        boolean near = target.samples() > 0 && two.distance() < 1 / Math.sqrt(target.samples());
        int most = Math.min(Math.max(wanted, allowed), near ? two.process().phases() + 1 : MAX_SHAPED);
        List<Candidate> all = new ArrayList<>(List.of(two));
        if (two.distance() > 1e-5) {
            if (Double.isFinite(moments.skewness())) {
                MomentFits.ofThree(moments, 1, Math.max(wanted, most))
                        .ifPresent(
                                three -> all.add(Candidate.of("with its first three moments", three, target.shape())));
            }
            ShapeFits.orders(moments, Math.min(most, MAX_SHAPED))
                    .forEach(orders -> target.shaped(orders).ifPresent(all::add));
        }
        int limit = Math.max(wanted, two.process().phases());
        // More phases must bring more than the samples' own noise.
        double slack = Math.max(0.004, target.times().length == 0 ? 0 : 0.3 / Math.sqrt(target.times().length));
        Comparator<Candidate> nearest = Comparator.comparingDouble(Candidate::distance);
        double best = all.stream()
                .filter(each -> each.process().phases() <= limit)
                .min(nearest)
                .orElseThrow()
                .distance();
        Candidate chosen = all.stream()
                .filter(each -> each.distance() <= best + slack)
                .min(Comparator.<Candidate>comparingInt(each -> each.process().phases())
                        .thenComparing(nearest))
                .orElseThrow();
        if (target.inOrder() && BurstFits.areCorrelated(target.times())) {
            List<Candidate> bursts = BurstFits.of(target.times(), shape, moments, wanted);
            Candidate independent = new Candidate(
                    chosen.process().phases() + " phases, as if the gaps were independent",
                    chosen.process(),
                    chosen.marginal(),
                    chosen.distance(),
                    List.of());
            return new Fit(
                    target,
                    bursts.getFirst(),
                    Stream.concat(bursts.stream().skip(1).limit(1), Stream.of(independent))
                            .toList());
        }
        Set<String> kinds = new HashSet<>();
        return new Fit(
                target,
                chosen,
                all.stream()
                        .sorted(nearest)
                        .filter(each -> !each.label().equals(chosen.label())
                                && each.process().phases() <= allowed
                                && kinds.add(each.label().substring(each.label().indexOf(','))))
                        .limit(MAX_OTHERS)
                        .toList());
    }
}
