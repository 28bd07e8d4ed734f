package qbd;

import qbd.internal.Distribution;
import qbd.internal.Text;

/** Holds figures that imply each other against each other. They come by different formulas, so a fault in one shows. */
record Consistency(Distribution pi, double error) {
    /** What figures may differ by beyond their error, as they are rounded on different ways. */
    private static final double ROUNDING = 1e-9;

    /** An estimate of the error may fall short by this factor before a figure counts as wrong. */
    private static final double MARGIN = 100;

    /** Far out in a large model exact tails cost more than the solve, so a quantile's are taken to this share. */
    private static final double ROUGH_TAIL = 1e-3;

    private double slack() {
        return ROUNDING + MARGIN * error;
    }

    double variance() {
        double variance = pi.variance();
        double second = pi.moment(2);
        double implied = second - Math.pow(pi.moment(1), 2);
        if (!(Math.abs(variance - implied) <= slack() * second + Double.MIN_NORMAL)) {
            throw contradiction("the variance is " + Text.number(variance, 12) + ", but the moments give "
                    + Text.number(implied, 12));
        }
        return variance;
    }

    long quantile(double p) {
        long level = pi.quantile(p);
        double rough = ROUGH_TAIL * (1 - p);
        double allowed = rough + slack() * (1 - p) + Math.ulp(1.0);
        double above = pi.above(level, rough);
        double from = level == 0 ? 1 : pi.above(level - 1, rough);
        if (!(above <= 1 - p + allowed && from >= 1 - p - allowed)) {
            throw contradiction("the " + p + " quantile is " + level + ", but the tail falls there from "
                    + Text.number(from, 6) + " to " + Text.number(above, 6));
        }
        return level;
    }

    private static NotSolvedException contradiction(String evidence) {
        return new NotSolvedException("the solution lost its accuracy: " + evidence + ". Try another method");
    }
}
