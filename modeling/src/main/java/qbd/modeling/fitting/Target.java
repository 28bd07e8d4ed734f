package qbd.modeling.fitting;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import qbd.NotSolvedException;
import qbd.internal.Text;

/** What is known of a general time. */
public final class Target {
    private final String what;
    private final Moments moments;
    private final Optional<Shape> shape;
    private final double[] times;
    private final boolean inOrder;

    /** A sweep asks for the same fits at many points. */
    private final Map<List<Integer>, Fit> fits = new ConcurrentHashMap<>();

    private final Map<List<Integer>, Optional<Candidate>> shaped = new ConcurrentHashMap<>();

    private Target(String what, Moments moments, Optional<Shape> shape, double[] times, boolean inOrder) {
        this.what = what;
        this.moments = moments;
        this.shape = shape;
        this.times = times;
        this.inOrder = inOrder;
    }

    static Target of(String what, Moments moments, Optional<Shape> shape) {
        return new Target(what, moments, shape, new double[0], false);
    }

    /** @param inOrder whether they are gaps, whose correlation counts */
    static Target of(String what, double[] times, boolean inOrder) {
        Moments moments = Moments.of(times);
        return new Target(
                what,
                moments,
                moments.scv() > 1e-12 ? Optional.of(Shape.of(times, moments.mean())) : Optional.empty(),
                times,
                inOrder);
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
