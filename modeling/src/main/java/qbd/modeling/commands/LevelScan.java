package qbd.modeling.commands;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.LongStream;
import qbd.internal.Indexed;
import qbd.internal.Interruption;
import qbd.internal.StateTable;

/**
 * Finds the phases that each level reaches, where one variable is the level. It searches up to a horizon that doubles. It can
 * stop once neighbouring levels have the same phases and the expressions prove that their transitions stay the same: those phases
 * then lead to no others at any height. A long run of equal levels in a finite model is searched in a shortened copy.
 */
final class LevelScan {
    private static final int MAX_PHASES = 500_000;
    private static final long MAX_LEVELS = 1 << 21;
    private static final long MAX_STATES = 20_000_000;

    /** How far it searches without any proof that the transitions will settle; five times as far where only the phases have yet to. */
    private static final long HOPEFUL_STATES = 100_000;

    private static final long SHORTEST_GAP = 2_000;

    final Commands commands;
    final int variable;
    private final StateTable phases;
    private final Map<Long, BitSet> reached = new HashMap<>();
    private final Deque<State> unexplored = new ArrayDeque<>();
    private final long origin;
    private long lowest;
    private long highest;
    private long states;
    private long longestJump = 1;
    private long gapAbove = Long.MAX_VALUE;
    private long gap;
    private long repeatsFrom = Long.MAX_VALUE;
    private boolean steady;

    /** Its height is the level's variable, less any gap below it. */
    private record State(long height, int phase) {}

    private LevelScan(Commands commands, int variable) {
        this.commands = commands;
        this.variable = variable;
        int[] start = commands.start();
        phases = new StateTable(start.length);
        origin = start[variable];
        lowest = origin;
        highest = origin;
        reach(origin, Indexed.doubles(start));
    }

    /** Empty if the levels follow no rule that can be proved, or are too many or too wide for dense blocks. */
    static Optional<LevelScan> of(Commands commands, int variable) {
        LevelScan shortened = new LevelScan(commands, variable);
        if (shortened.search(true)) {
            return Optional.of(shortened);
        }
        LevelScan whole = new LevelScan(commands, variable);
        return shortened.gap > 0 && whole.search(false) ? Optional.of(whole) : Optional.empty();
    }

    private boolean search(boolean mayShorten) {
        for (long span = 16; span <= MAX_LEVELS; span *= 2) {
            long horizon = origin + span;
            long middle = origin + span / 2;
            if (!open(horizon)) {
                return false;
            }
            if (unexplored.isEmpty()) {
                return hasNoEmptyLevel(highest) && (gap == 0 || gapIsSound());
            }
            boolean level = 4 * longestJump <= span && isEven(middle - longestJump, middle + longestJump);
            List<double[]> sample = states(middle - longestJump);
            if (level && mayShorten && gap == 0 && shorten(sample, span)) {
                continue;
            }
            List<Optional<Outlook.Settled>> settled = sample.stream()
                    .map(state -> Outlook.settled(commands, state, variable))
                    .toList();
            double last = settled.stream()
                    .mapToDouble(each -> each.map(Outlook.Settled::from).orElse(Double.NaN))
                    .max()
                    .orElse(Double.NaN);
            if (level && last <= value(middle - longestJump)) {
                repeatsFrom = middle;
                steady = settled.stream().allMatch(each -> each.orElseThrow().steady());
                return gap == 0 && hasNoEmptyLevel(middle);
            }
            boolean promising = last > value(middle - longestJump) && last - value(middle) < (double) MAX_LEVELS;
            if (!promising && states > (Double.isNaN(last) ? HOPEFUL_STATES : 5 * HOPEFUL_STATES)) {
                return false;
            }
        }
        return false;
    }

    private boolean shorten(List<double[]> sample, long span) {
        double length = steadyLength(sample);
        if (length < (double) (SHORTEST_GAP + 2 * span) || length > 1e15) {
            return false;
        }
        gapAbove = origin + span;
        gap = (long) length - span;
        return true;
    }

    private double steadyLength(List<double[]> sample) {
        return sample.stream()
                .map(state -> Outlook.of(commands, state, variable))
                .mapToDouble(each -> each.steady() ? each.rates() : 0)
                .min()
                .orElse(0);
    }

    /** Phases that came down from the top must be as steady across the gap as those that went up. */
    private boolean gapIsSound() {
        long margin = 2 * longestJump;
        return isEven(gapAbove - margin, gapAbove + margin)
                && steadyLength(states(gapAbove - margin)) >= (double) (gap + 2 * margin);
    }

    private boolean isEven(long from, long to) {
        return reached.containsKey(from)
                && LongStream.rangeClosed(from, to)
                        .allMatch(height -> Objects.equals(reached.get(height), reached.get(from)));
    }

    private boolean hasNoEmptyLevel(long to) {
        return LongStream.rangeClosed(lowest, to).allMatch(reached::containsKey);
    }

    private double value(long height) {
        return (double) (height > gapAbove ? height + gap : height);
    }

    private double[] state(double value, int phase) {
        return Indexed.doubles(phases.variables(), i -> i == variable ? value : phases.value(phase, i));
    }

    private List<double[]> states(long height) {
        return reached.getOrDefault(height, new BitSet()).stream()
                .mapToObj(phase -> state(value(height), phase))
                .toList();
    }

    private int[] phaseOf(double[] state) {
        return Indexed.ints(state.length, i -> i == variable ? 0 : (int) state[i]);
    }

    private void reach(long height, double[] state) {
        int phase = phases.add(phaseOf(state));
        BitSet level = reached.computeIfAbsent(height, _ -> new BitSet());
        if (!level.get(phase)) {
            level.set(phase);
            unexplored.add(new State(height, phase));
            lowest = Math.min(lowest, height);
            highest = Math.max(highest, height);
        }
    }

    private boolean open(long horizon) {
        List<State> beyond = new ArrayList<>();
        while (!unexplored.isEmpty()) {
            State next = unexplored.remove();
            if (next.height() > horizon) {
                beyond.add(next);
                continue;
            }
            if (++states > MAX_STATES || phases.size() > MAX_PHASES || origin - lowest > MAX_LEVELS / 8) {
                return false;
            }
            Interruption.check();
            double[] state = state(value(next.height()), next.phase());
            commands.transitions(state, (_, target) -> {
                long jump = (long) (target[variable] - state[variable]);
                longestJump = Math.max(longestJump, Math.abs(jump));
                reach(next.height() + jump, target);
            });
        }
        unexplored.addAll(beyond);
        return true;
    }

    /** The variable's value at level 0. */
    long offset() {
        return lowest;
    }

    /** The first level from which the transitions stay the same. */
    long settledLevel() {
        return repeatsFrom - lowest;
    }

    long longestJump() {
        return longestJump;
    }

    OptionalLong lastLevel() {
        return repeatsFrom == Long.MAX_VALUE ? OptionalLong.of(highest + gap - lowest) : OptionalLong.empty();
    }

    /** In an infinite model, whether the rates repeat as well as the transitions. */
    boolean isSteady() {
        return steady;
    }

    /** The levels that were searched one by one, in order. Any other is like the one before it. */
    long[] listedLevels() {
        return LongStream.rangeClosed(lowest, Math.min(highest, repeatsFrom))
                .map(height -> (long) value(height) - lowest)
                .toArray();
    }

    /** The phases that a level reaches, by their numbers in {@link #phase}. */
    BitSet phasesOf(long level) {
        long value = level + lowest;
        long height = value <= gapAbove ? value : Math.max(gapAbove, value - gap);
        return Objects.requireNonNull(reached.get(Math.min(height, repeatsFrom)));
    }

    int phaseCount() {
        return phases.size();
    }

    /** The variables of a phase, with 0 for the level. */
    int[] phase(int number) {
        return phases.get(number);
    }

    int phaseNumber(double[] state) {
        return phases.find(phaseOf(state));
    }

    double[] stateOf(long level, int phase) {
        return state((double) (level + lowest), phase);
    }
}
