package qbd.analysis.walks;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.SplittableRandom;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import qbd.Options;
import qbd.internal.Interruption;
import qbd.internal.StateTable;

/** One path of a chain, event by event. It keeps the states that it has come to, linked by their transitions. */
public final class Walker {
    /** A state with more transitions looks its targets up, since links for all would take too much memory. */
    private static final int MAX_LINKS = 64;

    private static final int SEARCHED_IN_ORDER = 8;

    private final StateSpace space;
    private final SplittableRandom random;
    private final Options options;
    private final boolean discrete;
    private final StateTable table;
    private final List<Node> nodes = new ArrayList<>();
    private final NavigableMap<Long, Double> firstVisits = new TreeMap<>();
    private Node current;
    private double now;
    private long events;

    private static final class Node {
        final int number;
        final StateSpace.Row row;
        final double[] cumulative;
        /** In discrete time what is missing from 1 is the step that stays. */
        final double total;

        final double meanStay;
        final @Nullable Node[] links;
        double time;

        Node(int number, StateSpace.Row row, boolean discrete) {
            this.number = number;
            this.row = row;
            cumulative = row.cumulative();
            total = discrete ? Math.max(1, row.total()) : row.total();
            meanStay = 1 / total;
            links = new Node[cumulative.length <= MAX_LINKS ? cumulative.length + 1 : 0];
        }
    }

    public Walker(StateSpace space, SplittableRandom random, Options options) {
        this.space = space;
        this.random = random;
        this.options = options;
        discrete = space.source.model().isDiscrete();
        table = new StateTable(space.start().length);
        current = node(space.start(), 0);
    }

    private Node node(int[] key, double time) {
        int number = table.add(key);
        if (number == nodes.size()) {
            StateSpace.requireRoom(number + 1, options);
            nodes.add(new Node(number, space.row(key), discrete));
            firstVisits.putIfAbsent(space.level(key), time);
        }
        return nodes.get(number);
    }

    /** Goes on for this long. A stay that is cut short is drawn anew, which its lack of memory allows. */
    public void walk(double duration) {
        Node node = current;
        double time = 0;
        for (long count = 1; ; count++) {
            double stay = discrete ? 1 : random.nextExponential() * node.meanStay;
            if (!(time + stay <= duration)) {
                node.time += duration - time;
                events += count - 1;
                break;
            }
            node.time += stay;
            time += stay;
            int transition = choose(node.cumulative, random.nextDouble() * node.total);
            Node next = transition < node.links.length ? node.links[transition] : null;
            node = next == null ? link(node, transition, now + time) : next;
            if ((count & 0xFFFF) == 0) {
                Interruption.check();
            }
        }
        current = node;
        now += duration;
    }

    /** Counting takes no branch that a random number decides. */
    private static int choose(double[] cumulative, double drawn) {
        if (cumulative.length > SEARCHED_IN_ORDER) {
            int found = Arrays.binarySearch(cumulative, drawn);
            return found >= 0 ? found + 1 : -found - 1;
        }
        int transition = cumulative.length;
        for (double each : cumulative) {
            transition -= (int) (Double.doubleToRawLongBits(drawn - each) >>> 63);
        }
        return transition;
    }

    private Node link(Node from, int transition, double time) {
        Node to = transition == from.cumulative.length
                ? from
                : node(from.row.target(table.get(from.number), transition), time);
        if (transition < from.links.length) {
            from.links[transition] = to;
        }
        return to;
    }

    public void forgetTimes() {
        nodes.forEach(node -> node.time = 0);
    }

    /** The integral of the level over the time that is counted. */
    public double levelTime() {
        return nodes.stream()
                .mapToDouble(node -> node.time * (double) space.level(table.get(node.number)))
                .sum();
    }

    public Tally tally(Tally empty, double duration) {
        nodes.forEach(node -> empty.add(table.get(node.number), node.time / duration));
        return empty;
    }

    /** When each level was first entered. */
    public NavigableMap<Long, Double> firstVisits() {
        return firstVisits;
    }

    public long events() {
        return events;
    }
}
