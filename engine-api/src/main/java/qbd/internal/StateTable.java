package qbd.internal;

import java.util.Arrays;
import java.util.stream.IntStream;
import qbd.InvalidInputException;

/**
 * Numbers vectors of integers in the order in which they come. Each is packed into as few words as its variables need.
 * Several threads may read it while none adds.
 */
public final class StateTable {
    private static final int PAGE_BITS = 12;
    private static final int PAGE = 1 << PAGE_BITS;
    private static final int FIRST_BITS = 6;
    private static final int DIGIT_BITS = 11;

    private Packing packing;
    private long[][] pages = {};
    private long[] key;

    /** Each has a hash in its upper half, and one more than a state's number in its lower. 0 where there is none. */
    private long[] slots = new long[16];

    private int size;

    public StateTable(int variables) {
        this(new int[variables], Indexed.ints(variables, _ -> (1 << FIRST_BITS) - 1));
    }

    /** For variables that are expected in these ranges. Any other value only costs time. */
    public StateTable(int[] least, int[] most) {
        packing = new Packing(
                IntStream.of(least).asLongStream().toArray(),
                Indexed.ints(least.length, v -> Packing.bitsFor((long) most[v] - least[v])));
        key = new long[packing.words];
    }

    public int size() {
        return size;
    }

    public int variables() {
        return packing.variables();
    }

    Packing packing() {
        return packing;
    }

    private int placeOf(int state) {
        return (state & (PAGE - 1)) * packing.words;
    }

    public int value(int state, int variable) {
        return packing.value(pages[state >> PAGE_BITS], placeOf(state), variable);
    }

    public int[] get(int state) {
        return read(state, new int[variables()]);
    }

    public int[] read(int state, int[] into) {
        long[] page = pages[state >> PAGE_BITS];
        for (int v = 0, at = placeOf(state); v < variables(); v++) {
            into[v] = packing.value(page, at, v);
        }
        return into;
    }

    /** The array may be longer. */
    public double[] read(int state, double[] into) {
        long[] page = pages[state >> PAGE_BITS];
        for (int v = 0, at = placeOf(state); v < variables(); v++) {
            into[v] = packing.value(page, at, v);
        }
        return into;
    }

    /** The number of a state, or −1. */
    public int find(int[] state) {
        if (state.length != variables()) {
            throw new InvalidInputException("a state has " + variables() + " variables, not " + state.length);
        }
        long[] own = new long[packing.words];
        return packing.pack(state, own, 0) ? find(own, 0) : -1;
    }

    int find(long[] keys, int at) {
        return (int) slots[slot(keys, at, hash(keys, at))] - 1;
    }

    /** The number of a state, which is new if it equals the size before. */
    public int add(int[] state) {
        if (!packing.pack(state, key, 0)) {
            repack(packing.widened(state));
            packing.pack(state, key, 0);
        }
        return add(key, 0);
    }

    int add(long[] keys, int at) {
        int hash = hash(keys, at);
        int slot = slot(keys, at, hash);
        if (slots[slot] != 0) {
            return (int) slots[slot] - 1;
        }
        System.arraycopy(keys, at, pageWithRoom(), placeOf(size), packing.words);
        slots[slot] = ((long) hash << Integer.SIZE) | ++size;
        if (size > slots.length / 8 * 5) {
            growSlots();
        }
        return size - 1;
    }

    private long[] pageWithRoom() {
        int page = size >> PAGE_BITS;
        if (size % PAGE == 0) {
            pages = page < pages.length ? pages : Arrays.copyOf(pages, 2 * page + 1);
            Memory.requireHeap(8.0 * PAGE * packing.words, "listing the states");
            // Most tables are small, so the first page grows.
            pages[page] = new long[(size == 0 ? 1 : PAGE) * packing.words];
        } else if (placeOf(size) == pages[page].length) {
            pages[page] = Arrays.copyOf(pages[page], 2 * pages[page].length);
        }
        return pages[page];
    }

    private void growSlots() {
        Memory.requireHeap(16.0 * slots.length, "listing the states");
        long[] old = slots;
        slots = new long[2 * old.length];
        for (long entry : old) {
            if (entry != 0) {
                int slot = firstSlot((int) (entry >>> Integer.SIZE));
                while (slots[slot] != 0) {
                    slot = (slot + 1) & (slots.length - 1);
                }
                slots[slot] = entry;
            }
        }
    }

    private void repack(Packing wider) {
        Packing old = packing;
        long[][] oldPages = pages;
        int count = size;
        packing = wider;
        key = new long[wider.words];
        pages = new long[0][];
        Arrays.fill(slots, 0);
        size = 0;
        int[] state = new int[variables()];
        for (int number = 0; number < count; number++) {
            for (int v = 0; v < state.length; v++) {
                state[v] = old.value(oldPages[number >> PAGE_BITS], (number & (PAGE - 1)) * old.words, v);
            }
            add(state);
        }
    }

    private int hash(long[] keys, int at) {
        long hash = 0;
        for (int w = 0; w < packing.words; w++) {
            hash = (hash ^ keys[at + w]) * 0x9e3779b97f4a7c15L;
            hash ^= hash >>> Integer.SIZE;
        }
        return (int) ((hash * 0xbf58476d1ce4e5b9L) >>> Integer.SIZE);
    }

    /** By the leading bits, so that growing reads and writes the slots in order. */
    private int firstSlot(int hash) {
        return hash >>> (Integer.numberOfLeadingZeros(slots.length) + 1);
    }

    private int slot(long[] keys, int at, int hash) {
        int slot = firstSlot(hash);
        while (slots[slot] != 0
                && ((int) (slots[slot] >>> Integer.SIZE) != hash || !holds((int) slots[slot] - 1, keys, at))) {
            slot = (slot + 1) & (slots.length - 1);
        }
        return slot;
    }

    private boolean holds(int number, long[] keys, int at) {
        long[] page = pages[number >> PAGE_BITS];
        long difference = 0;
        for (int w = 0, own = placeOf(number); w < packing.words; w++) {
            difference |= page[own + w] ^ keys[at + w];
        }
        return difference == 0;
    }

    /** Some states in the order of their variables, by a radix sort. It overwrites the array. */
    public int[] sorted(int[] states) {
        int[] from = states;
        int[] to = new int[states.length];
        for (int v = variables() - 1; v >= 0; v--) {
            for (int bit = 0; bit < packing.bits(v); bit += DIGIT_BITS) {
                int[] next = new int[(1 << DIGIT_BITS) + 1];
                for (int state : from) {
                    next[digit(state, v, bit) + 1]++;
                }
                for (int digit = 1; digit < next.length; digit++) {
                    next[digit] += next[digit - 1];
                }
                for (int state : from) {
                    to[next[digit(state, v, bit)]++] = state;
                }
                int[] spare = from;
                from = to;
                to = spare;
            }
        }
        return from;
    }

    private int digit(int state, int variable, int bit) {
        return (int) (packing.offset(pages[state >> PAGE_BITS], placeOf(state), variable) >> bit)
                & ((1 << DIGIT_BITS) - 1);
    }
}
