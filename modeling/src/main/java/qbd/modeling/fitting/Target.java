package qbd.modeling.fitting;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.commons.statistics.distribution.ContinuousDistribution;
import qbd.NotSolvedException;
import qbd.internal.Text;
import qbd.modeling.queues.TimeLaw;

/** What is known of a general time. */
public final class Target {
    private final String what;
    private final Moments moments;
    private final Optional<Shape> shape;
    private final double[] times;
    private final boolean inOrder;
    private final Optional<TimeLaw> named;

    /** A sweep asks for the same fits at many points. */
    private final Map<List<Integer>, Fit> fits = new ConcurrentHashMap<>();

    private final Map<List<Integer>, Optional<Candidate>> shaped = new ConcurrentHashMap<>();

    private Target(
            String what,
            Moments moments,
            Optional<Shape> shape,
            double[] times,
            boolean inOrder,
            Optional<TimeLaw> named) {
        this.named = named;
        this.what = what;
        this.moments = moments;
        this.shape = shape;
        this.times = times;
        this.inOrder = inOrder;
    }

    static Target of(String what, Moments moments, Optional<ContinuousDistribution> law) {
        return new Target(
                what,
                moments,
                law.map(each -> Shape.of(each, each.getMean())),
                new double[0],
                false,
                law.map(each -> new TimeLaw.Named(each, what)));
    }

    /** @param inOrder whether they are gaps, whose correlation counts */
    static Target of(String what, double[] times, boolean inOrder) {
        Moments moments = Moments.of(times);
        return new Target(
                what,
                moments,
                moments.scv() > 1e-12 ? Optional.of(Shape.of(times, moments.mean())) : Optional.empty(),
                times,
                inOrder,
                Optional.empty());
    }

    /** The times themselves. Where only moments are known, it is their fit, or a gamma if they are steadier than chance. */
    public TimeLaw law() {
        if (isConstant()) {
            return new TimeLaw.Constant(moments.mean());
        }
        if (times.length > 0) {
            return new TimeLaw.Logged(times, moments.mean(), moments.scv(), inOrder && BurstFits.areCorrelated(times));
        }
        if (named.isPresent() || (moments.scv() <= 1 && Double.isNaN(moments.skewness()))) {
            return named.orElseGet(() -> TimeLaw.gamma(moments.mean(), moments.scv()));
        }
        Fit fit = fit(2, 2);
        return new TimeLaw.OfPhases(fit.chosen().process(), fit.summary());
    }

    public String what() {
        return what;
    }

    public Moments moments() {
        return moments;
    }

    public Optional<Shape> shape() {
        return shape;
    }

    /** Whether the times do not vary, but for rounding. */
    public boolean isConstant() {
        return moments.scv() <= 1e-12;
    }

    /** 0 unless it was measured. */
    public int samples() {
        return times.length;
    }

    /** Of each gap with the next, and so on; empty for other times. */
    public List<Double> correlations() {
        return inOrder ? BurstFits.correlations(times) : List.of();
    }

    double[] times() {
        return times;
    }

    boolean inOrder() {
        return inOrder;
    }

    Optional<Candidate> shaped(List<Integer> orders) {
        return shaped.computeIfAbsent(
                orders,
                _ -> ShapeFits.of(shape.orElseThrow(), moments, orders)
                        .map(mixture -> Candidate.of("with its shape and two moments", mixture, shape)));
    }

    /** Why no fit has these times' spread, if none has. */
    public Optional<String> tooSteady() {
        return Optional.of("the spread of " + what + " is too small for a fit of up to " + MomentFits.MAX_PHASES
                        + " phases; use D, for constant times of " + Text.number(moments.mean(), 9))
                .filter(_ -> moments.scv() * MomentFits.MAX_PHASES < 1);
    }

    /** The Erlang distribution with the most phases, which is as near as a fit comes to a constant. */
    public Fit steadiestFit() {
        Mixture erlang = Mixture.of(Mixture.Branch.withMean(1, MomentFits.MAX_PHASES, moments.mean()));
        return new Fit(this, Candidate.of("with its mean alone", erlang, shape), List.of());
    }

    /** See {@link Fit#of}. */
    public Fit fit(int wanted, int allowed) {
        tooSteady().ifPresent(why -> {
            throw new NotSolvedException(why);
        });
        return fits.computeIfAbsent(List.of(wanted, allowed), _ -> Fit.of(this, wanted, allowed));
    }
}
