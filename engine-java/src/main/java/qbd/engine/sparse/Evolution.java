package qbd.engine.sparse;

import java.util.Arrays;
import java.util.Optional;
import qbd.NotSolvedException;
import qbd.internal.PoissonWeights;
import qbd.internal.Subchain;
import qbd.internal.Text;
import qbd.internal.Uniformisation;
import qbd.linalg.kernels.FourAtATime;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/**
 * A vector over time, by uniformisation (Jensen, 1953). That ends early once the vector has settled, and gives way to
 * {@link StiffSteps} where it would take too many steps.
 */
public final class Evolution {
    private static final int MAX_STEPS = 50_000_000;
    private static final double CUT = 1e-40;
    private static final double SETTLED = 1e-13;
    private static final int SHARED_TERMS = 40_000;
    private static final int STEPS_A_LOOK = 32;
    private static final int FEWEST_TRIED = 2_000;

    /** Uniformisation gives small values componentwise accuracy, which is worth this many multiply-adds. */
    private static final double WORTH_COMPONENTWISE = 1e9;

    private final Workspace work;
    private final Generator generator;
    private final Subchain.Flow flow;
    private final boolean discrete;
    private final double rate;
    private final FourAtATime step;

    public Evolution(Workspace work, Subchain chain, Subchain.Flow flow, boolean discrete) {
        this.work = work;
        this.flow = flow;
        this.discrete = discrete;
        generator = Generator.of(chain);

        rate = Uniformisation.rate(Vectors.max(generator.exits()), discrete);
        step = new FourAtATime(
                flow.isForward() ? generator.in() : generator.out(),
                rate,
                Uniformisation.staying(generator.exits(), rate));
    }

    public Subchain.Evolved run(double[] start, double time, double implicitStep) {
        return new Run(start, time, implicitStep).result();
    }

    /** One vector on its way. */
    private final class Run {
        final double[] start;
        final double time;
        final double implicitStep;
        final double mean;
        final boolean integral = flow == Subchain.Flow.INTEGRAL;
        final double[] spent;
        final PoissonWeights count;
        final Uniformisation vector;
        Optional<Subchain.Evolved> implicit = Optional.empty();

        /** The weight of the steps that were spared, and the error that this brings. */
        double spared;

        double error;

        Run(double[] start, double time, double implicitStep) {
            this.start = start;
            this.time = time;
            this.implicitStep = implicitStep;
            spent = new double[flow == Subchain.Flow.FORWARD_SUMMING ? start.length : 0];
            mean = rate * time;
            count = new PoissonWeights(mean, CUT);
            vector = new Uniformisation(start, Evolution.this::multiply);
        }

        Subchain.Evolved result() {
            double[] sum = vector.sum(steps -> weight(steps, integral), this::goesOn);
            Vectors.addTo(sum, spared, vector.current());
            double[] values = spent.length == 0 ? sum : Arrays.copyOf(sum, 2 * sum.length);
            System.arraycopy(spent, 0, values, values.length - spent.length, spent.length);
            double cut = discrete ? 0 : CUT * size(flow, start) * (integral ? time : 1);
            return implicit.orElseGet(() -> new Subchain.Evolved(
                    values, 2 * Vectors.EPSILON * ((double) vector.steps() + 8), error + cut, vector.steps(), 0));
        }

        double weight(long steps, boolean integral) {
            if (discrete) {
                return (integral ? steps < mean : steps == mean) ? 1 : 0;
            }
            return integral ? count.above(steps) / rate : count.at(steps);
        }

        double weightAfter(long steps, boolean integral) {
            if (discrete) {
                return integral ? mean - (double) (steps + 1) : 1;
            }
            return integral ? count.aboveAfter(steps) / rate : count.above(steps);
        }

        void spend(double duration) {
            if (spent.length > 0) {
                Vectors.addTo(spent, duration, vector.current());
            }
        }

        boolean goesOn(long steps) {
            spend(spent.length == 0 ? 0 : weight(steps, true));
            double left = (discrete ? mean : (double) count.last()) - (double) steps;
            if (left <= 0 || (steps > 0 && steps % STEPS_A_LOOK == 0 && hasSettled(steps, left))) {
                return false;
            }
            long limit = Math.min(1 << 30, work.options().maxIterations().orElse(MAX_STEPS));
            if (!discrete
                    && spent.length == 0
                    && steps == Math.min(limit, patience())
                    && mean > Math.max(FEWEST_TRIED / 4.0, 2.0 * (double) steps)) {
                implicit = new StiffSteps(work, generator, flow).run(start, time, implicitStep, mean * step.terms());
            }
            if (steps >= limit && implicit.isEmpty()) {
                throw new NotSolvedException("uniformisation passes the limit of " + limit + " steps, of about "
                        + Text.number(mean, 2) + " that it needs. Take a shorter time, or allow more iterations");
            }
            return implicit.isEmpty();
        }

        /** The steps after which implicit ones are tried. */
        long patience() {
            double worthwhile = flow.isForward() ? 0 : WORTH_COMPONENTWISE / (step.terms() + 100.0);
            return implicitStep > 0 ? 0 : (long) Math.max(FEWEST_TRIED, worthwhile);
        }

        boolean hasSettled(long steps, double left) {
            work.step("uniformisation", steps, steps + (long) left);
            double[] now = vector.current();
            double drift = drift(vector.previous(), now, left + 1);
            double rest = weightAfter(steps, integral);
            double allowed = integral ? least(vector.sumSoFar()) / rest + least(now) : size(flow, now);
            if (!(drift <= SETTLED * allowed)) {
                return false;
            }
            spared = rest;
            spend(weightAfter(steps, true));
            error = drift * rest;
            return true;
        }
    }

    private static double least(double[] x) {
        return Arrays.stream(x).filter(each -> each > 0).min().orElse(0);
    }

    /** The norm that no step makes larger. */
    static double size(Subchain.Flow flow, double[] x) {
        double size = 0;
        for (double each : x) {
            size = flow.isForward() ? size + Math.abs(each) : Math.max(size, Math.abs(each));
        }
        return size;
    }

    /** The most that the vector can still change: its changes never grow, and means stay between its extremes. */
    private double drift(double[] x, double[] next, double stepsLeft) {
        double change = 0;
        double most = Double.NEGATIVE_INFINITY;
        double least = Double.POSITIVE_INFINITY;
        for (int i = 0; i < x.length; i++) {
            double own = Math.abs(next[i] - x[i]);
            change = flow.isForward() ? change + own : Math.max(change, own);
            most = Math.max(most, x[i]);
            least = Math.min(least, generator.leaks()[i] > 0 ? Math.min(0, x[i]) : x[i]);
        }
        // A change that rounding swallows may still add up.
        double slow = Math.max(change, Vectors.EPSILON * moving(x)) * stepsLeft;
        return flow.isForward() ? slow : Math.min(slow, most - least);
    }

    /** The size of the entries that a step can round. */
    private double moving(double[] x) {
        double size = 0;
        for (int i = 0; i < x.length; i++) {
            double own = generator.exits()[i] > 0 ? Math.abs(x[i]) : 0;
            size = flow.isForward() ? size + own : Math.max(size, own);
        }
        return size;
    }

    private void multiply(double[] x, double[] into) {
        int parts = step.terms() < SHARED_TERMS ? 1 : work.kernels().lanes();
        if (parts == 1) {
            step.multiply(x, into, 0, x.length);
        } else {
            work.kernels()
                    .share(
                            4 * parts,
                            (_, part, _) -> step.multiply(x, into, (int) ((long) x.length * part / (4L * parts)), (int)
                                    (x.length * (part + 1L) / (4L * parts))));
        }
    }
}
