package qbd.engine.phases;

import java.util.List;
import java.util.function.DoublePredicate;
import qbd.internal.Bisection;
import qbd.linalg.kernels.Complex;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.sparse.ComplexLu;

/** The search for R's largest eigenvalue η, by bisection on the logarithm of η / (1 − η). */
public final class DecayRate {
    private static final double WIDEST_ODDS = 36;

    private DecayRate() {}

    /**
     * η from above, or 0 if it is too small to be told from that.
     *
     * @param within the error that is allowed, relative to the smaller of η and 1 − η if that is more than rounding
     */
    public static double search(DoublePredicate isAbove, double within) {
        double rate = ofOdds(Bisection.edge(
                -WIDEST_ODDS,
                WIDEST_ODDS,
                odds -> isAbove.test(ofOdds(odds)),
                (low, high) ->
                        high - low > Math.max(within, 8 * Vectors.EPSILON * (1 + Math.exp(low) + Math.abs(low)))));
        return rate < 1e-15 ? 0 : rate;
    }

    /** Between η and 1, −(zD + L + U / z) is an M-matrix, which its pivots show. The factors are those of D, L and U. */
    public static double byPivots(ComplexLu lu, double[] falling, double[] rising) {
        return search(
                z -> lu.factor(
                                List.of(new Complex(z, 0), Complex.ONE, new Complex(1 / z, 0)),
                                Vectors.scaled(Vectors.plus(falling, -1 / z, rising), 1 - z),
                                new double[falling.length])
                        .hasPositivePivots(),
                0);
    }

    private static double ofOdds(double logarithm) {
        return 1 / (1 + Math.exp(-logarithm));
    }
}
