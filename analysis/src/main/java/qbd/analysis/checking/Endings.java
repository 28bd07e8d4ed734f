package qbd.analysis.checking;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.commons.numbers.core.Sum;
import qbd.internal.CsrMatrix;
import qbd.internal.Subchain;

/** What states accumulate before they leave a set, and what they have in the long run. */
public final class Endings {
    /** Small components are solved together, up to so many states. */
    private static final int TOGETHER = 2_000;

    private static final double EPSILON = 0x1p-53;

    private final Graph graph;
    private final Map<Integer, Subchain.Evolved> distributions = new HashMap<>();
    private final Set<Integer> refined = new HashSet<>();

    public Endings(Graph graph) {
        this.graph = graph;
    }

    /**
     * Fills in the free states, each of which must be able to leave them, from the values of the others. Most chains fall
     * into many components, and a state that is one on its own needs only a division.
     *
     * @param forward whether to find the time spent in each, where the rates are flows in
     */
    public Subchain.Numbers accumulated(BitSet free, double[] rates, Subchain.Numbers known, boolean forward) {
        CsrMatrix rows = forward ? graph.reversed() : graph.transitions;
        List<int[]> pending = new ArrayList<>();
        int[] count = {0};
        Runnable solve = () -> {
            solve(pending.stream().flatMapToInt(Arrays::stream).sorted().toArray(), rows, rates, known, forward);
            pending.clear();
            count[0] = 0;
        };
        Components.forEach(rows, free, members -> {
            if (members.length == 1 && pending.isEmpty()) {
                int state = members[0];
                known.values()[state] = (rates[state] + rows.times(state, known.values())) / graph.exits[state];
                known.errors()[state] = rows.times(state, known.errors()) / graph.exits[state]
                        + 4 * EPSILON * Math.abs(known.values()[state]);
                return;
            }
            if (members.length >= TOGETHER && !pending.isEmpty()) {
                solve.run();
            }
            pending.add(members);
            count[0] += members.length;
            if (count[0] >= TOGETHER) {
                solve.run();
            }
        });
        if (!pending.isEmpty()) {
            solve.run();
        }
        return known;
    }

    private void solve(int[] members, CsrMatrix rows, double[] rates, Subchain.Numbers known, boolean forward) {
        // The states that are not solved yet still hold 0.
        Subchain.Numbers given = Subchain.Numbers.exact(new double[members.length]);
        for (int i = 0; i < members.length; i++) {
            given.values()[i] = rates[members[i]] + rows.times(members[i], known.values());
            given.errors()[i] = rows.times(members[i], known.errors());
        }
        Subchain.Numbers found = graph.engine.accumulated(graph.part(members), given, forward);
        for (int i = 0; i < members.length; i++) {
            known.values()[members[i]] = found.values()[i];
            known.errors()[members[i]] = found.errors()[i];
        }
    }

    public BitSet passing() {
        BitSet passing = graph.all();
        graph.closedClasses().forEach(members -> Arrays.stream(members).forEach(passing::clear));
        return passing;
    }

    public Subchain.Evolved distribution(int[] members) {
        return members.length == 1
                ? new Subchain.Evolved(new double[] {1}, 0, 0, 0, 0)
                : distributions.computeIfAbsent(members[0], _ -> graph.engine.longRun(graph.part(members), false));
    }

    /** The mean in one closed class, and its error. */
    double[] mean(int[] members, double[] values) {
        if (Arrays.stream(members).allMatch(state -> values[state] == values[members[0]])) {
            return new double[] {values[members[0]], 0};
        }
        Subchain.Evolved pi = distribution(members);
        Sum mean = Sum.create();
        double size = 0;
        double most = 0;
        for (int i = 0; i < members.length; i++) {
            mean.addProduct(pi.values()[i], values[members[i]]);
            size += pi.values()[i] * Math.abs(values[members[i]]);
            most = Math.max(most, Math.abs(values[members[i]]));
        }
        if (pi.absolute() * most > 1e-7 * size && refined.add(members[0])) {
            distributions.put(members[0], graph.engine.longRun(graph.part(members), true));
            return mean(members, values);
        }
        return new double[] {mean.getAsDouble(), pi.relative() * size + pi.absolute() * most};
    }

    /** The closed classes count by the chance of ending in each. */
    Subchain.Numbers longRun(double[] values) {
        Subchain.Numbers means = Subchain.Numbers.exact(new double[graph.size]);
        List<int[]> classes = graph.closedClasses();
        for (int[] members : classes) {
            double[] mean = mean(members, values);
            for (int state :
                    classes.size() == 1 ? IntStream.range(0, graph.size).toArray() : members) {
                means.values()[state] = mean[0];
                means.errors()[state] = mean[1];
            }
        }
        return classes.size() == 1 ? means : accumulated(passing(), new double[graph.size], means, false);
    }
}
