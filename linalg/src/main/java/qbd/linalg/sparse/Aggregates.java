package qbd.linalg.sparse;

import java.util.Arrays;
import qbd.internal.CsrMatrix;
import qbd.internal.Indexed;
import qbd.internal.Memory;

/**
 * States in small groups along their strongest flows, so that a weak link stays between groups.
 *
 * @param owners the group of each state, or {@link #NONE} for one that is linked with no other
 * @param shares the weight of each state within its group
 * @param weights those of the groups
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Aggregates(int[] owners, double[] shares, double[] weights) {
    public static final int NONE = -1;

    /** A link is strong if it carries this share of the flow on a state's strongest one. */
    private static final double STRONG = 0.3;

    /**
     * Pairs the states, then the pairs, and so on.
     *
     * @param weights positive, and like the time spent in each state
     * @param apart a state that belongs to no group, or {@link #NONE}
     */
    public static Aggregates of(CsrMatrix out, CsrMatrix in, double[] weights, int apart, int pairings) {
        Aggregates pairs = pairs(out, in, weights, apart);
        if (pairings == 1 || pairs.count() == 0) {
            return pairs;
        }
        CsrMatrix into = pairs.ratesInto(out, new double[pairs.count()]);
        return pairs.then(of(into.transposed(), into, pairs.weights, NONE, pairings - 1));
    }

    /** Pairs each state with its strongest free neighbour. One that has none joins its strongest neighbour's group. */
    private static Aggregates pairs(CsrMatrix out, CsrMatrix in, double[] weights, int apart) {
        int[] owners = new int[weights.length];
        Arrays.fill(owners, NONE);
        int count = 0;
        int[] partners = new int[2];
        for (int i = 0; i < owners.length; i++) {
            if (owners[i] == NONE && i != apart) {
                findPartners(out, in, weights, owners, apart, i, partners);
                if (partners[1] != NONE) {
                    owners[i] = owners[partners[1]] = count++;
                } else if (partners[0] != NONE) {
                    owners[i] = owners[partners[0]];
                }
            }
        }
        return of(owners, count, weights);
    }

    /** Notes the strongest neighbour, and then the strongest free one if that is strong. */
    private static void findPartners(
            CsrMatrix out, CsrMatrix in, double[] weights, int[] owners, int apart, int state, int[] partners) {
        double strongest = 0;
        double strongestFree = 0;
        partners[0] = partners[1] = NONE;
        for (int k = out.firstOf(state), l = in.firstOf(state); k < out.endOf(state) || l < in.endOf(state); ) {
            int to = k < out.endOf(state) ? out.target(k) : Integer.MAX_VALUE;
            int from = l < in.endOf(state) ? in.target(l) : Integer.MAX_VALUE;
            int other = Math.min(to, from);
            double flow = (to == other ? weights[state] * out.rate(k++) : 0)
                    + (from == other ? weights[other] * in.rate(l++) : 0);
            if (other == apart || other == state) {
                continue;
            }
            if (flow > strongest) {
                strongest = flow;
                partners[0] = other;
            }
            if (flow > strongestFree && owners[other] == NONE) {
                strongestFree = flow;
                partners[1] = other;
            }
        }
        partners[1] = strongestFree >= STRONG * strongest ? partners[1] : NONE;
    }

    private static double[] sums(int[] owners, int count, double[] values) {
        double[] sums = new double[count];
        for (int i = 0; i < owners.length; i++) {
            if (owners[i] != NONE) {
                sums[owners[i]] += values[i];
            }
        }
        return sums;
    }

    private static Aggregates of(int[] owners, int count, double[] weights) {
        double[] sums = sums(owners, count, weights);
        double[] shares = Indexed.doubles(owners.length, i -> owners[i] == NONE ? 0 : weights[i] / sums[owners[i]]);
        return new Aggregates(owners, shares, sums);
    }

    public int count() {
        return weights.length;
    }

    /** These groups, joined as the others say. A group that those leave out stays as it is. */
    private Aggregates then(Aggregates others) {
        int[] joined = others.owners.clone();
        int count = others.count();
        for (int group = 0; group < joined.length; group++) {
            joined[group] = joined[group] == NONE ? count++ : joined[group];
        }
        int[] all = new int[owners.length];
        double[] own = new double[owners.length];
        for (int i = 0; i < all.length; i++) {
            all[i] = owners[i] == NONE ? NONE : joined[owners[i]];
            own[i] = owners[i] == NONE ? 0 : shares[i] * weights[owners[i]];
        }
        return of(all, count, own);
    }

    /** The sum of some values in each group. */
    public double[] sums(double[] values) {
        return sums(owners, count(), values);
    }

    /** Adds each group's value to its states, by their shares. */
    public void addShares(double[] ofGroups, double[] ofStates) {
        for (int i = 0; i < owners.length; i++) {
            ofStates[i] += owners[i] == NONE ? 0 : shares[i] * ofGroups[owners[i]];
        }
    }

    /** The mean of some values in each group. */
    public double[] means(double[] values) {
        double[] means = new double[count()];
        for (int i = 0; i < owners.length; i++) {
            if (owners[i] != NONE) {
                means[owners[i]] += shares[i] * values[i];
            }
        }
        return means;
    }

    /** The rates between the groups, transposed and without a diagonal. Those to states of no group are added to the leaks. */
    public CsrMatrix ratesInto(CsrMatrix out, double[] leaks) {
        int[] firstMember = new int[count()];
        int[] nextMember = new int[owners.length];
        Arrays.fill(firstMember, NONE);
        for (int i = owners.length - 1; i >= 0; i--) {
            if (owners[i] != NONE) {
                nextMember[i] = firstMember[owners[i]];
                firstMember[owners[i]] = i;
            }
        }
        Memory.requireHeap(12.0 * out.indices().length, "the rates between groups of states");
        int[] start = new int[count() + 1];
        int[] targets = new int[out.indices().length];
        double[] rates = new double[targets.length];
        int[] places = new int[count()];
        Arrays.fill(places, NONE);
        for (int group = 0; group < count(); group++) {
            int end = start[group];
            for (int i = firstMember[group]; i != NONE; i = nextMember[i]) {
                for (int k = out.firstOf(i); k < out.endOf(i); k++) {
                    int target = owners[out.target(k)];
                    if (target == NONE) {
                        leaks[group] += shares[i] * out.rate(k);
                    } else if (target != group) {
                        places[target] = places[target] < start[group] ? end++ : places[target];
                        targets[places[target]] = target;
                        rates[places[target]] += shares[i] * out.rate(k);
                    }
                }
            }
            start[group + 1] = end;
        }
        // Its rows are not in order, which transposing mends.
        return new CsrMatrix(count(), start, targets, rates).transposed();
    }
}
