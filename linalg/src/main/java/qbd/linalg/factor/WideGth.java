package qbd.linalg.factor;

import java.util.Optional;
import java.util.function.Consumer;
import qbd.internal.Indexed;
import qbd.internal.Interruption;

/**
 * The stationary distribution by elimination without subtraction, with an exponent of its own for every number. Nothing
 * underflows, so it weighs two wells rightly however rarely the chain crosses between them. It is a hundred times slower than
 * {@link Gth}, and runs only where that may have lost a rate. It stores the band that the numbering of the states gives.
 */
public final class WideGth {
    /** The multiply-adds and the entries beyond which it is not tried: about half a minute, and 1 GB. */
    public static final double MAX_WORK = 3e9;

    private static final double MAX_ENTRIES = 6e7;

    /** For each state, the first one that it or any later state is linked with. */
    private final int[] first;

    /** Where each state's rates to the earlier ones start. Those from them follow. */
    private final int[] start;

    private final Numbers rates;

    /** Takes the rates of a chain. */
    public interface Transitions {
        void add(int from, int to, double rate);
    }

    /** Numbers of the form fraction · 2^exponent, with fractions from 1 to 2, or 0. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    public record Numbers(double[] fractions, long[] exponents) {
        Numbers(int count) {
            this(new double[count], new long[count]);
        }

        void add(int at, double fraction, long exponent) {
            if (fraction == 0) {
                return;
            }
            long larger = fractions[at] == 0 ? exponent : Math.max(exponent, exponents[at]);
            double sum = scaled(fraction, exponent - larger) + scaled(fractions[at], exponents[at] - larger);
            int shift = Math.getExponent(sum);
            fractions[at] = Math.scalb(sum, -shift);
            exponents[at] = larger + shift;
        }

        private static double scaled(double fraction, long exponent) {
            return exponent == 0 ? fraction : Math.scalb(fraction, Math.clamp(exponent, -2000, 0));
        }

        /** The largest exponent in a run; 0 if all its numbers are 0. */
        public long largest(int from, int to) {
            long largest = Long.MIN_VALUE;
            for (int i = from; i < to; i++) {
                largest = fractions[i] > 0 ? Math.max(largest, exponents[i]) : largest;
            }
            return largest == Long.MIN_VALUE ? 0 : largest;
        }

        /** A run as doubles, in units of 2 to its {@link #largest} exponent. */
        public double[] relative(int from, int to) {
            long largest = largest(from, to);
            return Indexed.doubles(to - from, i -> scaled(fractions[from + i], exponents[from + i] - largest));
        }
    }

    private WideGth(int[] first, int[] start) {
        this.first = first;
        this.start = start;
        rates = new Numbers(start[first.length]);
    }

    /** Whether so many levels of so many phases are within the limits. */
    public static boolean affords(double levels, double phases) {
        return levels * Math.pow(phases, 3) * 3 <= MAX_WORK && fits(3 * levels * phases * phases);
    }

    private static boolean fits(double entries) {
        return entries <= Math.min(MAX_ENTRIES, (double) Runtime.getRuntime().maxMemory() / 64);
    }

    /**
     * The elimination of a chain, unless that passes the limits.
     *
     * @param chain lists the positive rates, of which those that stay are ignored, and is called twice
     */
    public static Optional<WideGth> of(int states, Consumer<Transitions> chain, double mostWork) {
        int[] first = Indexed.ints(states, i -> i);
        chain.accept(
                (from, to, _) -> first[Math.max(from, to)] = Math.min(first[Math.max(from, to)], Math.min(from, to)));
        double work = 0;
        double entries = 0;
        for (int k = states - 1; k >= 0; k--) {
            first[k] = k + 1 < states ? Math.min(first[k], first[k + 1]) : first[k];
            work += Math.pow(k - first[k], 2);
            entries += 2.0 * (k - first[k]);
        }
        if (work > mostWork || !fits(entries)) {
            return Optional.empty();
        }
        int[] start = new int[states + 1];
        for (int k = 0; k < states; k++) {
            start[k + 1] = start[k] + 2 * (k - first[k]);
        }
        WideGth gth = new WideGth(first, start);
        chain.accept((from, to, rate) -> {
            // Scaled first, since the exponent of a subnormal number does not show its size.
            double normal = rate < 1 ? rate * 0x1p100 : rate;
            int exponent = Math.getExponent(normal);
            gth.rates.add(
                    gth.at(from, to),
                    from == to ? 0 : Math.scalb(normal, -exponent),
                    rate < 1 ? exponent - 100L : exponent);
        });
        return Optional.of(gth);
    }

    private int at(int from, int to) {
        return from > to ? start[from] + to - first[from] : start[to + 1] - (to - from);
    }

    /** The probabilities, to a common factor. Empty if there are several closed classes. It may be called once. */
    public Optional<Numbers> stationary() {
        int n = first.length;
        // The rate into a closed class that is already eliminated, and then the whole rate out of the state.
        Numbers exits = new Numbers(n);
        int root = -1;
        for (int k = n - 1; k >= 0; k--) {
            Interruption.check();
            if (!eliminate(k, exits)) {
                if (root >= 0) {
                    return Optional.empty();
                }
                root = k;
            }
        }
        Numbers pi = new Numbers(n);
        pi.add(root, 1, 0);
        for (int k = root + 1; k < n; k++) {
            for (int i = first[k]; i < k; i++) {
                int at = at(i, k);
                pi.add(
                        k,
                        pi.fractions[i] * rates.fractions[at] / exits.fractions[k],
                        pi.exponents[i] + rates.exponents[at] - exits.exponents[k]);
            }
        }
        return Optional.of(pi);
    }

    /** False if the state has no way out, which makes it the first of a closed class. */
    private boolean eliminate(int k, Numbers exits) {
        double lost = exits.fractions[k];
        long lostExponent = exits.exponents[k];
        for (int at = start[k]; at < start[k] + k - first[k]; at++) {
            exits.add(k, rates.fractions[at], rates.exponents[at]);
        }
        boolean closed = exits.fractions[k] == 0;
        for (int i = first[k]; i < k; i++) {
            int into = at(i, k);
            if (closed) {
                exits.add(i, rates.fractions[into], rates.exponents[into]);
            } else if (rates.fractions[into] > 0) {
                double share = rates.fractions[into] / exits.fractions[k];
                long exponent = rates.exponents[into] - exits.exponents[k];
                exits.add(i, share * lost, exponent + lostExponent);
                for (int j = first[k], at = start[k]; j < k; j++, at++) {
                    if (j != i && rates.fractions[at] > 0) {
                        rates.add(at(i, j), share * rates.fractions[at], exponent + rates.exponents[at]);
                    }
                }
            }
        }
        return !closed;
    }
}
