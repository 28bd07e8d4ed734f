package qbd.engine.projection;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import qbd.internal.Indexed;
import qbd.linalg.kernels.Complex;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;
import qbd.linalg.rows.Multiplier;
import qbd.linalg.rows.Rows;

/**
 * The phases' own distribution θ, which weighs the inner product of a projection. With it the projected blocks keep
 * their roots on the right sides of the unit circle.
 *
 * @param slowness how many times a correction may fall short of the error that it stands for
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record PhaseWeights(double[] theta, double slowness) {
    /** Rarer phases are weighed as if they had this probability. */
    static final double RAREST = 1e-30;

    private static final double TRANSIENT = 1e-24;
    private static final double TRANSIENT_SHARE = 1e-5;

    /** What may be left of each mode of a random start. */
    private static final double SETTLED = 1e-3;

    private static final int MAX_STEPS = 24;
    private static final int MAX_RESTARTS = 6;

    /** What one restart may take from a weight, since smaller values are noise. */
    private static final double DEEPEST = 1e-7;

    /** Their roots, as a row of length 1. */
    private static double[] roots(double[] theta) {
        double[] roots = Indexed.doubles(theta.length, i -> Math.sqrt(Math.max(theta[i], RAREST)));
        return Vectors.scaled(roots, 1 / Math.sqrt(Vectors.dot(roots, roots)));
    }

    /** Those of a projection. θ says nothing of transient phases, which a boundary can make likely, so they get a share of the time spent in them. */
    double[] scale(Corrector corrector) {
        double[] stay = Indexed.doubles(theta.length, i -> theta[i] < TRANSIENT ? 1 : 0);
        if (Vectors.max(stay) == 0 || corrector.isIrreducible()) {
            return roots(theta);
        }
        BitSet rare = Vectors.support(stay);
        Complex leak = new Complex(TRANSIENT_SHARE, 0);
        corrector.inverse(new Blend(Complex.ONE, Complex.ONE, leak, leak)).solveRow(stay, new double[stay.length]);
        Vectors.clip(stay);
        return roots(Vectors.plus(theta, TRANSIENT_SHARE, Vectors.normalised(Vectors.restricted(stay, rare))));
    }

    /** Net flows add up to 0, and a nearly singular corrector would enlarge what rounding has left of their sum. */
    static double[] balanced(double[] flows, double[] roots) {
        Vectors.addProducts(flows, Vectors.scaled(roots, -Vectors.sum(flows)), roots);
        return flows;
    }

    /**
     * With an inexact corrector it iterates from two starts until they meet. That also shows that no slow mode hides
     * from the corrector, where a small residual would prove nothing.
     */
    static PhaseWeights of(Workspace work, Multiplier multiplier, Rates rates, Corrector corrector, Budget budget) {
        double[] theta = corrector.stationary(work);
        if (corrector.isExact()) {
            return new PhaseWeights(theta, 1);
        }
        Corrector.Inverse inverse = corrector.inverse(Blend.PHASES);
        double slowness = 1;
        for (int restart = 0; restart < MAX_RESTARTS; restart++) {
            Iteration iteration = new Iteration(multiplier, rates, inverse, theta, restart);
            for (int step = 0; step < MAX_STEPS && !iteration.hasMet(); step++) {
                budget.spend(Expense.of(rates, theta.length).products(2).and(corrector.work(0, 1, theta.length)));
                budget.require("its phases mix too slowly for " + corrector.description());
                slowness = Math.max(slowness, iteration.step());
                work.step("phases", (long) restart * MAX_STEPS + step, 0);
            }
            double[] found = Vectors.largest(iteration.first(), Vectors.scaled(theta, DEEPEST));
            boolean alike = true;
            for (int i = 0; i < found.length; i++) {
                alike &= Math.abs(Math.log((found[i] + RAREST) / (theta[i] + RAREST))) < 2;
            }
            theta = Vectors.normalised(found);
            if (alike && iteration.hasMet()) {
                return new PhaseWeights(theta, slowness);
            }
        }
        throw ProjectionSolver.notFor("its phases mix too slowly for " + corrector.description());
    }

    /** Generalised conjugate residuals (Eisenstat, Elman and Schultz, 1983) on two rows at once, in weighted coordinates. */
    private static final class Iteration {
        private final Multiplier multiplier;
        private final Rates rates;
        private final Corrector.Inverse inverse;
        private final double[] scale;
        private final Rows both;
        private final Rows correction;
        private final List<Rows> directions = new ArrayList<>();
        private final List<Rows> effects = new ArrayList<>();

        Iteration(Multiplier multiplier, Rates rates, Corrector.Inverse inverse, double[] theta, int seed) {
            this.multiplier = multiplier;
            this.rates = rates;
            this.inverse = inverse;
            scale = roots(theta);
            double[] noise = new double[scale.length];
            Vectors.fillWithNoise(noise, seed);
            Vectors.addTo(noise, -Vectors.dot(noise, scale), scale);
            // The second row is the difference between the two starts.
            both = Rows.of(scale.length, scale.clone(), noise);
            correction = corrected(both);
        }

        private Rows corrected(Rows rows) {
            Rows given = multiplier.scaled(rows, scale, false);
            Rows flows = Rows.zeros(2, scale.length, false);
            rates.repeating.all().forEach(term -> term.operator.addProduct(multiplier, given, flows));
            inverse.solveRow(balanced(flows.row(0), scale), balanced(flows.row(1), scale));
            Rows found = multiplier.scale(flows, scale, true);
            for (int i = 0; i < 2; i++) {
                Vectors.addTo(found.row(i), -Vectors.dot(found.row(i), scale), scale);
            }
            return found;
        }

        private static double dot(Rows a, Rows b) {
            return Vectors.dot(a.row(0), b.row(0)) + Vectors.dot(a.row(1), b.row(1));
        }

        /** Returns how far the correction fell short of the difference. */
        double step() {
            double slowness = both.length(1) / correction.length(1);
            Rows direction = correction.copy(false);
            Rows effect = corrected(direction);
            for (int k = 0; k < effects.size(); k++) {
                double overlap = dot(effect, effects.get(k));
                effect.add(-overlap, effects.get(k));
                direction.add(-overlap, directions.get(k));
            }
            double length = Math.sqrt(dot(effect, effect));
            effects.add(effect.scaled(1 / length));
            directions.add(direction.scaled(1 / length));
            double step = -dot(correction, effects.getLast());
            both.add(step, directions.getLast());
            correction.add(step, effects.getLast());
            return slowness;
        }

        boolean hasMet() {
            return both.length(1) <= SETTLED;
        }

        double[] first() {
            double[] theta = new double[scale.length];
            Vectors.addProducts(theta, both.row(0), scale);
            return theta;
        }
    }
}
