package qbd.engine.sparse;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import qbd.InvalidInputException;
import qbd.NotSolvedException;
import qbd.engine.distribution.ListedLevels;
import qbd.engine.distribution.Stretches;
import qbd.internal.Diagnostics;
import qbd.internal.Exploration;
import qbd.internal.Solved;
import qbd.internal.StateTable;

/** The probabilities of a sparse chain's states, arranged in levels. */
final class ByLevel {
    private static final int MAX_LEVELS = 10_000_000;

    private ByLevel() {}

    /** Lists every explored state, and says which state each phase is. */
    static Solved<Stretches> of(Exploration found, int[] members, double[] pi, Diagnostics diagnostics) {
        int[] states = found.explored().stream().toArray();
        long highest = Arrays.stream(states).mapToLong(found::level).max().orElseThrow();
        if (highest > MAX_LEVELS) {
            throw new NotSolvedException("a state's level is " + highest + ", which passes the limit of " + MAX_LEVELS
                    + " in a sparse chain");
        }
        double[] byState = new double[found.states().size()];
        for (int i = 0; i < members.length; i++) {
            byState[members[i]] = pi[i];
        }
        int[] sizes = new int[(int) highest + 1];
        Arrays.stream(states).forEach(state -> sizes[(int) found.level(state)]++);
        int[][] numbers = Arrays.stream(sizes).mapToObj(int[]::new).toArray(int[][]::new);
        Arrays.fill(sizes, 0);
        for (int state : states) {
            int level = (int) found.level(state);
            numbers[level][sizes[level]++] = state;
        }
        StateTable table = found.states();
        Optional<Diagnostics.States> named = Optional.of(new Diagnostics.States() {
            @Override
            public int[] get(long level, int phase) {
                if (level < 0 || level >= numbers.length || phase < 0 || phase >= numbers[(int) level].length) {
                    throw new InvalidInputException("level " + level + " has no phase " + phase);
                }
                return table.get(numbers[(int) level][phase]);
            }

            @Override
            public double probability(int[] state) {
                return table.find(state) < 0 ? 0 : byState[table.find(state)];
            }
        });
        Diagnostics.Extent extent = diagnostics.extent();
        Stretches levels = new Stretches(List.of(new ListedLevels(
                0,
                Arrays.stream(numbers)
                        .map(level -> Arrays.stream(level)
                                .mapToDouble(state -> byState[state])
                                .toArray())
                        .toArray(double[][]::new))));
        return new Solved<>(
                levels,
                diagnostics.with(new Diagnostics.Extent(
                        OptionalLong.of(states.length),
                        extent.truncatedAt(),
                        extent.cutProbability(),
                        named,
                        extent.ratios())));
    }
}
