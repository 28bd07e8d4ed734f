package qbd.internal;

/** Where each variable of a state lies in a few words. Immutable. */
final class Packing {
    /** The bits beyond its need that a variable gets when it outgrows its place. */
    private static final int SPARE_BITS = 3;

    final int words;
    private final long[] least;
    private final int[] bits;
    private final int[] word;
    private final int[] shift;

    Packing(long[] least, int[] bits) {
        this.least = least;
        this.bits = bits;
        word = new int[bits.length];
        shift = new int[bits.length];
        int used = 0;
        int last = 0;
        for (int v = 0; v < bits.length; v++) {
            if (used + bits[v] > Long.SIZE) {
                last++;
                used = 0;
            }
            word[v] = last;
            shift[v] = used;
            used += bits[v];
        }
        words = last + 1;
    }

    static int bitsFor(long range) {
        return Long.SIZE - Long.numberOfLeadingZeros(range);
    }

    int variables() {
        return bits.length;
    }

    int bits(int variable) {
        return bits[variable];
    }

    /** False if the state does not fit. */
    boolean pack(int[] state, long[] into, int at) {
        long excess = 0;
        int v = 0;
        for (int w = 0; w < words; w++) {
            long packed = 0;
            for (; v < state.length && word[v] == w; v++) {
                long offset = state[v] - least[v];
                excess |= offset >>> bits[v];
                packed |= offset << shift[v];
            }
            into[at + w] = packed;
        }
        return excess == 0;
    }

    long offset(long[] from, int at, int variable) {
        return from[at + word[variable]] >>> shift[variable] & ((1L << bits[variable]) - 1);
    }

    int value(long[] from, int at, int variable) {
        return (int) (offset(from, at, variable) + least[variable]);
    }

    /** One that has room for this state too. */
    Packing widened(int[] state) {
        long[] lower = least.clone();
        int[] more = bits.clone();
        for (int v = 0; v < state.length; v++) {
            long most = Math.max(state[v], least[v] + (1L << bits[v]) - 1);
            long range = most - Math.min(state[v], least[v]);
            if (range >>> bits[v] != 0) {
                more[v] = bitsFor(range) + SPARE_BITS;
                lower[v] = state[v] < least[v] ? most - (1L << more[v]) + 1 : least[v];
            }
            if (more[v] >= Integer.SIZE) {
                more[v] = Integer.SIZE;
                lower[v] = Integer.MIN_VALUE;
            }
        }
        return new Packing(lower, more);
    }
}
