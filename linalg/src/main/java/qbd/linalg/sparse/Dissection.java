package qbd.linalg.sparse;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;
import java.util.function.Function;
import qbd.internal.Interruption;
import qbd.internal.Memory;
import qbd.linalg.kernels.Workspace;

/**
 * An order of elimination with little fill, by nested dissection (George, 1973), and what the factors will cost. It serves every
 * matrix with the same pattern.
 */
public final class Dissection {
    private static final int LEAF = 16;

    /** What is left at this depth is one front. Balanced cuts never come near it, and it bounds every recursion on the tree. */
    private static final int MAX_DEPTH = 400;

    private static final int MAX_SHARED_DEPTH = 12;

    /** The multiply-adds of factors that take as long as looking for a cut, for each vertex. */
    private static final double CUTTING_WORK = 100;

    /** Fewer vertices are not worth another thread. */
    private static final int SHARED = 10_000;

    /** The vertices by place, and the place of each vertex. */
    final int[] order;

    final int[] place;

    private final Node root;
    private final AtomicInteger nodes = new AtomicInteger();
    private int largestFront;
    private double multiplyAdds;
    private double entries;

    private final double mostWork;

    /**
     * The places from {@code from} up to {@code to} are eliminated together, after those from {@code first} on.
     *
     * @param border the later places that any of those is linked with, in order
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Node(int index, int first, int from, int to, List<Node> children, int[] border) {
        int size() {
            return to - from;
        }

        int front() {
            return size() + border.length;
        }

        double multiplyAdds() {
            double own = size();
            return own * (own * own / 3 + own * border.length + (double) border.length * border.length);
        }

        int place(int inFront) {
            return inFront < size() ? from + inFront : border[inFront - size()];
        }
    }

    /**
     * Orders a matrix, or gives up once its factors would pass so many multiply-adds.
     *
     * @param coordinates any numbers for the vertices; those that change little along links make it quicker
     * @param last the vertices that come last, in their own order, and are not eliminated
     */
    public Dissection(Workspace work, Links links, List<int[]> coordinates, BitSet last, double mostWork) {
        int n = links.size();
        Memory.requireHeap(40.0 * n, "ordering " + n + " unknowns");
        this.mostWork = mostWork;
        Neighbours graph = new Neighbours(links);
        Search first = new Search(graph, new Cuts(graph, n));
        order = first.cuts.order;
        place = first.cuts.place;
        BitSet apart = graph.hubs();
        apart.or(last);
        measure(work, links, first.cuts, coordinates.toArray(int[][]::new), apart);
        int free = first.cuts.putLast(n, vertex -> !last.get(vertex));
        int plain = first.cuts.putLast(free, vertex -> !apart.get(vertex));
        List<Function<Search, Node>> parts = new ArrayList<>();
        Function<Node[], Node> crown = first.divide(0, plain, Math.max(SHARED, n / 5), 0, parts);
        Node[] subtrees = new Node[parts.size()];
        Search[] lanes = new Search[work.kernels().lanes()];
        work.share("ordering", subtrees.length, (lane, part, _) -> {
            if (lanes[lane] == null) {
                Neighbours own = new Neighbours(links);
                lanes[lane] = lane == 0 ? first : new Search(own, new Cuts(first.cuts, own));
            }
            subtrees[part] = parts.get(part).apply(lanes[lane]);
        });
        Node hubs = first.node(0, plain, free, List.of(crown.apply(subtrees)));
        root = new Node(nodes.getAndIncrement(), 0, free, n, List.of(hubs), new int[0]);
        count(hubs);
        largestFront = Math.max(largestFront, n - free);
    }

    private static void measure(Workspace work, Links links, Cuts cuts, int[][] coordinates, BitSet apart) {
        long n = links.size();
        long[][] jumps = new long[n > SHARED ? 8 : 1][];
        work.share(
                "ordering",
                jumps.length,
                (_, part, _) -> jumps[part] = new Cuts(cuts, new Neighbours(links))
                        .jumps(coordinates, apart, (int) (part * n / jumps.length), (int)
                                ((part + 1) * n / jumps.length)));
        for (int a = 0; a < coordinates.length; a++) {
            int axis = a;
            cuts.addAxis(
                    coordinates[a],
                    Arrays.stream(jumps).mapToLong(each -> each[axis]).max().orElseThrow());
        }
    }

    private void count(Node node) {
        node.children().forEach(this::count);
        multiplyAdds += node.multiplyAdds();
        entries += (double) node.size() * node.front();
        largestFront = Math.max(largestFront, node.front());
    }

    public boolean isComplete() {
        return multiplyAdds <= mostWork;
    }

    Node root() {
        return root;
    }

    int nodes() {
        return nodes.get();
    }

    public int size() {
        return order.length;
    }

    public int largestFront() {
        return largestFront;
    }

    /** Only a lower bound if it gave up. */
    public double multiplyAdds() {
        return multiplyAdds;
    }

    /** Those of the lower factor, with the square block of each front's own pivots. */
    public double entries() {
        return entries;
    }

    /** What one thread needs while it is made. */
    private final class Search {
        final Neighbours graph;
        final Cuts cuts;
        private final int[] seen;
        private int[] border = new int[64];
        private int length;
        private int stamp;
        private double spent;

        Search(Neighbours graph, Cuts cuts) {
            this.graph = graph;
            this.cuts = cuts;
            seen = new int[cuts.order.length];
        }

        /** Splits a run into parts that threads can take, and returns what joins their subtrees. */
        Function<Node[], Node> divide(int from, int to, int most, int depth, List<Function<Search, Node>> parts) {
            if (to - from <= most || depth == MAX_SHARED_DEPTH) {
                int part = parts.size();
                parts.add(search -> search.dissect(from, to, depth));
                return subtrees -> subtrees[part];
            }
            Interruption.check();
            Cuts.Halves halves = cuts.split(from, to);
            List<Function<Node[], Node>> children =
                    children(from, to, halves, (start, end) -> divide(start, end, most, depth + 1, parts));
            return subtrees -> node(
                    from,
                    halves.end(),
                    to,
                    children.stream().map(child -> child.apply(subtrees)).toList());
        }

        /** None if the cut alone would take too long. */
        private <T> List<T> children(int from, int to, Cuts.Halves halves, BiFunction<Integer, Integer, T> child) {
            if (Math.pow(to - halves.end(), 3) / 3 > mostWork || halves.end() == from) {
                return List.of();
            }
            return halves.middle() == from || halves.middle() == halves.end()
                    ? List.of(child.apply(from, halves.end()))
                    : List.of(child.apply(from, halves.middle()), child.apply(halves.middle(), halves.end()));
        }

        private Node dissect(int from, int to, int depth) {
            if (to - from <= LEAF || spent > mostWork || depth == MAX_DEPTH) {
                return node(from, from, to, List.of());
            }
            Interruption.check();
            spent += depth > MAX_DEPTH / 8 ? CUTTING_WORK * (to - from) : 0;
            Cuts.Halves halves = cuts.split(from, to);
            return node(
                    from, halves.end(), to, children(from, to, halves, (start, end) -> dissect(start, end, depth + 1)));
        }

        Node node(int first, int from, int to, List<Node> children) {
            stamp++;
            length = 0;
            for (Node child : children) {
                for (int later : child.border) {
                    link(later, to);
                }
            }
            for (int p = from; p < to; p++) {
                for (int k = graph.of(order[p]) - 1; k >= 0; k--) {
                    link(place[graph.found[k]], to);
                }
            }
            Arrays.sort(border, 0, length);
            Node node = new Node(nodes.getAndIncrement(), first, from, to, children, Arrays.copyOf(border, length));
            spent += node.multiplyAdds();
            return node;
        }

        private void link(int later, int to) {
            if (later >= to && seen[later] != stamp) {
                seen[later] = stamp;
                border = length < border.length ? border : Arrays.copyOf(border, 2 * length);
                border[length++] = later;
            }
        }
    }
}
