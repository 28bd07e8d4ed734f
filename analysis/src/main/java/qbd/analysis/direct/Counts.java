package qbd.analysis.direct;

import java.util.Arrays;

/** What became of one class's customers in one run. */
public final class Counts {
    public long lost;
    public long quit;

    /** The time for which servers worked on them. */
    public double served;

    /** The waits of those who got in, those of them that ended in service, and the times in all. */
    public final Sample waits;

    public final Sample starts;
    public final Sample sojourns;

    /** Times, counted exactly against some limits and in narrow bins besides. */
    public static final class Sample {
        /** A bin is a 128th of an octave, and there are 40 octaves around the typical time. */
        private static final int SHIFT = 52 - 7;

        public static final int BINS = 40 << 7;

        private final double[] limits;
        private final long[] between;
        private final int[] bins;
        private final long first;
        public long count;
        public double sum;
        public double squares;

        Sample(double[] limits, double typical, boolean binned) {
            this.limits = limits;
            between = new long[limits.length + 1];
            bins = new int[binned ? BINS : 0];
            first = (Double.doubleToRawLongBits(typical) >> SHIFT) - BINS / 2;
        }

        void add(double time) {
            count++;
            if (time > 0) {
                sum += time;
                squares += time * time;
                int below = 0;
                while (below < limits.length && time > limits[below]) {
                    below++;
                }
                between[below]++;
                if (bins.length > 0) {
                    bins[Math.clamp((Double.doubleToRawLongBits(time) >> SHIFT) - first, 0, BINS - 1)]++;
                }
            }
        }

        /** The times above the limit with this index. */
        public long above(int limit) {
            return Arrays.stream(between, limit + 1, between.length).sum();
        }

        /** For each bin, the times in it and beyond; then 0. */
        public double[] fromEachBin() {
            double[] sums = new double[BINS + 1];
            for (int bin = BINS - 1; bin >= 0; bin--) {
                sums[bin] = sums[bin + 1] + bins[bin];
            }
            return sums;
        }

        /** Where a bin begins. */
        public double edge(int bin) {
            return bin == 0 ? 0 : Double.longBitsToDouble((first + bin) << SHIFT);
        }
    }

    /** The limits rise. */
    Counts(double[] limits, double typical) {
        waits = new Sample(limits, typical, true);
        starts = new Sample(limits, typical, false);
        sojourns = new Sample(limits, typical, true);
    }
}
