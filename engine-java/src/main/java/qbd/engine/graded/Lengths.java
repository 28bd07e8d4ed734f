package qbd.engine.graded;

import org.apache.commons.numbers.core.DD;
import qbd.internal.Indexed;

/**
 * The lengths that stand for the repeating levels, which grow geometrically from 1. One of length h absorbs the mode of R with the
 * eigenvalue (h − 1) / (h + 1), its pole. The poles are the exact doubles, so that their high powers are right.
 *
 * @param z the factor by which each level is scaled beside the one before
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Lengths(double[] poles, double z) {
    /** The scale of the slowest mode, in units of 1 / gap. */
    private static final double REACH = 2;

    /**
     * Zolotarev's lengths, in their limit for a wide range: geometric, but closer at both ends, where a mode has lengths on one side only.
     *
     * @param gap 1 less the largest eigenvalue of the scaled R
     */
    static Lengths of(int count, double gap, double z) {
        double longest = REACH / gap;
        double range = Math.log(4 * longest);
        double[] poles = Indexed.doubles(count, k -> {
            double u = range * (count - k - 0.5) / count;
            return 1 - 2 / (1 + longest / Math.cosh(u) * (1 + Math.exp(2 * (u - range))));
        });
        return new Lengths(poles, z);
    }

    /** The logarithm of the factor by which each such length shrinks the reflection of any real mode. */
    static double rate(double gap) {
        return -Math.PI * Math.PI / 2 / Math.log(4 * REACH / gap);
    }

    int count() {
        return poles.length;
    }

    DD length(int k) {
        return DD.ofSum(1, poles[k]).divide(DD.ofDifference(1, poles[k]));
    }

    double weight(int k) {
        return Math.sqrt((1 - poles[k]) * (1 + poles[k]));
    }
}
