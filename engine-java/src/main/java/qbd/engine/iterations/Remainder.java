package qbd.engine.iterations;

import java.util.BitSet;
import org.jspecify.annotations.Nullable;
import qbd.linalg.block.Full;
import qbd.linalg.block.LowRank;
import qbd.linalg.block.Operand;
import qbd.linalg.factor.Gth;
import qbd.linalg.factor.Lu;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/**
 * What the steps that a subtraction-free reduction has not taken would add to the returns from above. Each phase still
 * escapes at some rate, and below load 1 it comes back. Once two long falls in a row forget the phase that they began in,
 * every such return ends in the same distribution, and the remainder is known without the steps. So their number depends
 * on how fast the phases mix, and not on how near the load is to 1.
 */
final class Remainder implements ReductionRule {
    /** The rounding error of the test for equal rows, in units of rounding. */
    private static final double ROUNDING = 64;

    /** Rows that differ by more than this on one probe are not compared entry by entry. */
    private static final double NEAR = 1e-11;

    private final Shift blocks;
    private final double[] ones;
    private final double[] probe;
    private double[] escape;
    private double @Nullable [] landing;

    Remainder(Shift blocks, int size) {
        this.blocks = blocks;
        ones = Vectors.ones(size);
        probe = new double[size];
        Vectors.fillWithNoise(probe, 0);
        escape = new double[size];
    }

    /** The rate at which each phase rises beyond the levels that are accounted for. */
    @Override
    public double[] escape() {
        return escape;
    }

    /** Adds what is known of it to the returns. */
    @Override
    public Dense addRest(Dense returns) {
        return landing == null ? returns : returns.addOuter(1, escape, landing);
    }

    /** The largest relative change that later steps could make to an entry of the returns, beyond {@link #addRest}. */
    @Override
    public double left(int steps, Operand up, Lu lu, Operand fall, Dense returns) {
        double[] rising = up.times(ones);
        double[] falling = fall.times(ones);
        double[] increment = up.times(falling);
        escape = Vectors.scaled(up.times(lu.solveColumn(rising)), -1);
        landing = null;
        if (!Shift.isBelowLoadOne(blocks.phases())) {
            return blocks.normsDecide(steps)
                    ? blocks.relative(rising) * Vectors.max(falling)
                    : blocks.relative(increment);
        }
        // Within rounding of load 1 the chain may act as if overloaded, and then only the increments vanish.
        if (!blocks.early(steps) && Vectors.max(increment) == 0) {
            return 0;
        }
        double whole = blocks.relative(escape) > 1e-4
                ? blocks.relative(escape)
                : Vectors.maxRatio(escape, leastEntries(returns));
        return blocks.phases().classes().size() == 1 ? close(fall, fall.times(falling), whole) : whole;
    }

    @Override
    public Lu factor(Workspace work, Dense local, Operand up, Operand down) {
        return factor(work, local, Vectors.plus(up.times(ones), 1, down.times(ones)));
    }

    static Lu factor(Workspace work, Dense local, double[] exits) {
        Gth gth = Gth.of(work, work.copy(local), exits);
        if (!gth.closed().isEmpty()) {
            throw Censored.trapped(gth);
        }
        return gth.lu();
    }

    /** Subnormal numbers are slow on many processors, and far below what any result is promised to. */
    @Override
    public Operand tidy(Operand block) {
        if (block instanceof Full full && full.size() >= LowRank.MIN_SIZE) {
            full.entries().update((_, column) -> Vectors.flush(column));
        }
        return block;
    }

    /** Settles on a distribution for the returns, if that leaves less than the whole. */
    private double close(Operand fall, double[] twice, double whole) {
        double[] ends = extremes(fall.times(fall.times(probe)), twice).values();
        if (!(ends[1] - ends[0] <= NEAR)) {
            return whole;
        }
        double[] mean = twiceFrom(ones, fall);
        double[] relative = new double[mean.length];
        for (int j = 0; j < mean.length; j++) {
            relative[j] = mean[j] > Vectors.TINY ? probe[j] / mean[j] : 0;
        }
        Extremes rows = extremes(fall.times(fall.times(relative)), twice);
        double[] miss = Vectors.plus(twiceFrom(unit(rows.least()), fall), -1, twiceFrom(unit(rows.most()), fall));
        double left = Vectors.maxRatio(miss, mean) / ROUNDING;
        if (!(left < whole)) {
            return whole;
        }
        landing = mean;
        return left;
    }

    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Extremes(int least, int most, double[] values) {}

    /** The least and the largest ratio. Where no weight is left to judge by, they are infinitely far apart. */
    private static Extremes extremes(double[] sums, double[] weights) {
        int least = -1;
        int most = -1;
        double[] values = {Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY};
        for (int i = 0; i < sums.length; i++) {
            if (weights[i] > Vectors.TINY) {
                double ratio = sums[i] / weights[i];
                if (least < 0 || ratio < values[0]) {
                    least = i;
                    values[0] = ratio;
                }
                if (most < 0 || ratio > values[1]) {
                    most = i;
                    values[1] = ratio;
                }
            }
        }
        return new Extremes(least, most, values);
    }

    private double[] unit(int phase) {
        double[] unit = new double[ones.length];
        unit[phase] = 1;
        return unit;
    }

    /** Scaled between the falls, so that a rare landing does not underflow sooner from a phase that rarely falls. */
    private static double[] twiceFrom(double[] start, Operand fall) {
        return Vectors.normalised(fall.leftMultiply(Vectors.normalised(fall.leftMultiply(start))));
    }

    /** For each row, its least entry that a later step could add to. */
    private double[] leastEntries(Dense returns) {
        double[] least = blocks.phases().upRates().clone();
        double[] column = new double[least.length];
        BitSet entered = blocks.enteredFromAbove();
        for (int j = entered.nextSetBit(0); j >= 0; j = entered.nextSetBit(j + 1)) {
            returns.read(j, column);
            column[j] = Double.POSITIVE_INFINITY;
            for (int i = 0; i < least.length; i++) {
                least[i] = Math.min(least[i], column[i]);
            }
        }
        for (int i = 0; i < least.length; i++) {
            least[i] = Math.max(least[i], 2 * Vectors.TINY);
        }
        return least;
    }
}
