package qbd.linalg.sparse;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import qbd.internal.Indexed;

/** The graph of a matrix, without directions. For one thread. */
public final class Neighbours {
    /** A vertex is a hub if it has this many times the mean number of links. */
    private static final int HUB = 12;

    /** Those that {@link #of} last found. */
    final int[] found;

    private final Links links;
    private final int[] more;
    private final double[] values;

    public Neighbours(Links links) {
        this.links = links;
        found = new int[2 * links.longest()];
        more = new int[links.longest()];
        values = new double[links.longest()];
    }

    /** Lists a vertex's neighbours, some maybe twice, and returns their number. */
    int of(int vertex) {
        return links.neighbours(vertex, found, more, values);
    }

    /** The vertices that are linked with so many others that no cut would be small unless it held them. */
    BitSet hubs() {
        BitSet hubs = new BitSet();
        if (2 * links.longest() <= 4 * HUB) {
            return hubs;
        }
        int[] degrees = Indexed.ints(links.size(), this::of);
        double most = HUB * Math.max(4, Arrays.stream(degrees).average().orElse(0));
        for (int i = 0; i < degrees.length; i++) {
            hubs.set(i, degrees[i] > most);
        }
        return hubs;
    }

    /**
     * Searches by breadth among the admitted vertices whose distance is still negative, and lists them in the queue.
     *
     * @return the queue's new length
     */
    int search(int start, IntPredicate admitted, int[] distances, int[] queue, int length) {
        distances[start] = 0;
        queue[length] = start;
        int end = length + 1;
        for (int next = length; next < end; next++) {
            for (int k = of(queue[next]) - 1; k >= 0; k--) {
                if (distances[found[k]] < 0 && admitted.test(found[k])) {
                    distances[found[k]] = distances[queue[next]] + 1;
                    queue[end++] = found[k];
                }
            }
        }
        return end;
    }

    /** Those for a {@link Dissection} of vertices of which only the links and the numbers are known. */
    public List<int[]> coordinates() {
        int[] distances = distances();
        int[] numbers = IntStream.range(0, distances.length).toArray();
        boolean alike = IntStream.range(1, distances.length)
                .allMatch(i -> distances[i] - distances[i - 1] == distances[1] - distances[0]);
        return alike ? List.of(numbers) : List.of(distances, numbers);
    }

    /** The number of links from a far end of the graph to each vertex, by ways that pass no hub. */
    public int[] distances() {
        BitSet hubs = hubs();
        int[] distances = new int[links.size()];
        int[] queue = new int[distances.length];
        int start = 0;
        for (int round = 0; round < 2; round++) {
            Arrays.fill(distances, -1);
            start = hubs.get(start) ? hubs.nextClearBit(0) : start;
            int length = search(start, vertex -> !hubs.get(vertex), distances, queue, 0);
            start = queue[length - 1];
            for (int i = 0; i < distances.length; i++) {
                length = distances[i] < 0
                        ? search(i, vertex -> !hubs.get(vertex) && !hubs.get(queue[0]), distances, queue, 0)
                        : length;
            }
        }
        return distances;
    }
}
