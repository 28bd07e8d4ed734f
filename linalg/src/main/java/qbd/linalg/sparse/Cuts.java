package qbd.linalg.sparse;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;
import qbd.internal.Indexed;

/**
 * Splits a run of an order into two halves that are not linked, and the few vertices between them. If no link changes a coordinate by
 * more than j, any j of its values part the rest, and counting finds the best. Where no coordinate serves, the distance from a far
 * vertex does.
 */
final class Cuts {
    private static final int MAX_IMBALANCE = 16;

    final int[] order;
    final int[] place;

    private final Neighbours graph;
    private final List<Axis> axes = new ArrayList<>();
    private final int[] scratch;
    private final byte[] sides;
    private int[] counts = new int[0];
    private final int[] distances;

    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Axis(int[] values, int jump) {}

    /** The values above {@code below} and up to {@code last} lie along it. */
    private record Cut(Axis axis, long below, long last, int along, double cost) {}

    /** Where the second half starts, and where it ends. */
    record Halves(int middle, int end) {}

    /** For another thread, which may split other runs of the same order. */
    Cuts(Cuts shared, Neighbours graph) {
        this.graph = graph;
        order = shared.order;
        place = shared.place;
        scratch = shared.scratch;
        sides = shared.sides;
        distances = shared.distances;
        axes.addAll(shared.axes);
    }

    Cuts(Neighbours graph, int size) {
        this.graph = graph;
        order = Indexed.ints(size, i -> i);
        place = order.clone();
        scratch = new int[size];
        sides = new byte[size];
        distances = new int[size];
    }

    /** How far each coordinate changes along the links of some vertices, but for those that are apart. */
    long[] jumps(int[][] coordinates, BitSet apart, int from, int to) {
        long[] jumps = new long[coordinates.length];
        for (int i = apart.nextClearBit(from); i < to && jumps.length > 0; i = apart.nextClearBit(i + 1)) {
            int count = graph.of(i);
            for (int a = 0; a < jumps.length; a++) {
                int[] values = coordinates[a];
                for (int k = 0; k < count; k++) {
                    long jump = Math.abs((long) values[i] - values[graph.found[k]]);
                    if (jump > jumps[a] && !apart.get(graph.found[k])) {
                        jumps[a] = jump;
                    }
                }
            }
        }
        return jumps;
    }

    void addAxis(int[] values, long jump) {
        axes.add(new Axis(values, (int) Math.min(jump, 1 << 30)));
    }

    /** Moves the vertices that fail the test to the end of the first so many, and returns where they start. */
    int putLast(int to, IntPredicate stays) {
        for (int p = 0; p < to; p++) {
            sides[p] = (byte) (stays.test(order[p]) ? 0 : 2);
        }
        return arrange(0, to).end;
    }

    Halves split(int from, int to) {
        Cut best = null;
        for (Axis axis : axes) {
            best = better(best, axis, from, to);
        }
        // A plane has cuts of about the root of its size, and a search would find no better.
        if (best == null || (double) best.along * best.along > 4.0 * (to - from)) {
            if (!findDistances(from, to)) {
                return arrange(from, to);
            }
            best = better(best, new Axis(distances, 1), from, to);
        }
        if (best == null) {
            return new Halves(from, from);
        }
        int[] values = best.axis.values;
        for (int p = from; p < to; p++) {
            int value = values[order[p]];
            sides[p] = (byte) (value > best.last ? 1 : value > best.below && crosses(order[p], best, from, to) ? 2 : 0);
        }
        return arrange(from, to);
    }

    private boolean crosses(int vertex, Cut cut, int from, int to) {
        for (int k = graph.of(vertex) - 1; k >= 0; k--) {
            int other = graph.found[k];
            if (cut.axis.values[other] > cut.last && place[other] >= from && place[other] < to) {
                return true;
            }
        }
        return false;
    }

    private @Nullable Cut better(@Nullable Cut known, Axis axis, int from, int to) {
        int[] values = axis.values;
        int least = Integer.MAX_VALUE;
        int most = Integer.MIN_VALUE;
        for (int p = from; p < to; p++) {
            least = Math.min(least, values[order[p]]);
            most = Math.max(most, values[order[p]]);
        }
        long range = (long) most - least + 1;
        if (range <= axis.jump + 1L || range > 4L * (to - from)) {
            return known;
        }
        counts = counts.length > range ? counts : new int[(int) range + 1];
        Arrays.fill(counts, 0, (int) range + 1, 0);
        for (int p = from; p < to; p++) {
            counts[values[order[p]] - least + 1]++;
        }
        for (int v = 0; v < range; v++) {
            counts[v + 1] += counts[v];
        }
        Cut best = known;
        for (int v = 1; v + axis.jump < range; v++) {
            int along = counts[v + axis.jump] - counts[v];
            int beyond = to - from - counts[v + axis.jump];
            // Cuts that only peel a few vertices off would nest as deeply as the graph is large.
            double cost = (along + 0.5) / counts[v] / beyond
                    + (Math.min(counts[v], beyond) < (to - from) / MAX_IMBALANCE ? (double) (to - from) : 0);
            if (best == null || cost < best.cost) {
                best = new Cut(axis, least + v - 1L, least + v - 1L + axis.jump, along, cost);
            }
        }
        return best;
    }

    /** False if the run falls apart, whose sides are then set. */
    private boolean findDistances(int from, int to) {
        IntPredicate inside = vertex -> place[vertex] >= from && place[vertex] < to;
        forget(from, to);
        int end = graph.search(order[from], inside, distances, scratch, from);
        if (end == to) {
            forget(from, to);
            graph.search(scratch[end - 1], inside, distances, scratch, from);
            return true;
        }
        int taken = end;
        for (int p = from; p < to && 2 * (end - from) < to - from; p++) {
            if (distances[order[p]] < 0) {
                end = graph.search(order[p], inside, distances, scratch, end);
                taken = end < to ? end : taken;
            }
        }
        Arrays.fill(sides, from, to, (byte) 1);
        for (int k = from; k < taken; k++) {
            sides[place[scratch[k]]] = 0;
        }
        return false;
    }

    private void forget(int from, int to) {
        for (int p = from; p < to; p++) {
            distances[order[p]] = -1;
        }
    }

    /** Sorts by side. It keeps the order within each, so that later passes read memory in turn. */
    private Halves arrange(int from, int to) {
        int first = 0;
        int second = 0;
        for (int p = from; p < to; p++) {
            first += sides[p] == 0 ? 1 : 0;
            second += sides[p] == 1 ? 1 : 0;
        }
        int[] next = {from, from + first, from + first + second};
        System.arraycopy(order, from, scratch, from, to - from);
        for (int p = from; p < to; p++) {
            int at = next[sides[p]]++;
            order[at] = scratch[p];
            place[scratch[p]] = at;
        }
        return new Halves(next[0], next[1]);
    }
}
