package qbd.modeling.commands;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import qbd.SparseChain;
import qbd.internal.Indexed;
import qbd.modeling.blocks.Phases;

/** The phases of each scanned level, in the order of their variables. */
final class ScannedPhases implements Phases {
    private final LevelScan scan;
    private final boolean numberedByP;
    private final int[] sorted;
    private final int[] ranks;
    private final int[] numbers;
    private final Map<BitSet, int[]> ranksOfLevel = new ConcurrentHashMap<>();

    private final boolean hasChain;

    ScannedPhases(LevelScan scan, boolean numberedByP) {
        this(scan, numberedByP, true);
    }

    private ScannedPhases(LevelScan scan, boolean numberedByP, boolean hasChain) {
        this.hasChain = hasChain;
        this.scan = scan;
        this.numberedByP = numberedByP;
        sorted = IntStream.range(0, scan.phaseCount())
                .boxed()
                .sorted(Comparator.comparing(scan::phase, Arrays::compare))
                .mapToInt(Integer::intValue)
                .toArray();
        ranks = new int[sorted.length];
        IntStream.range(0, sorted.length).forEach(rank -> ranks[sorted[rank]] = rank);
        numbers = Indexed.ints(sorted.length, rank -> numberedByP ? scan.phase(sorted[rank])[1] - 1 : rank);
    }

    /** Levels with the same phases share one array. */
    int[] ranks(long level) {
        return ranksOfLevel.computeIfAbsent(
                scan.phasesOf(level),
                set -> set.stream().map(phase -> ranks[phase]).sorted().toArray());
    }

    int indexOf(long level, double[] state) {
        return Arrays.binarySearch(ranks(level), ranks[scan.phaseNumber(state)]);
    }

    /** Negative if the level has no such phase. */
    int find(long level, double[] state) {
        return scan.phaseNumber(state) < 0 ? -1 : indexOf(level, state);
    }

    @Override
    public double[] variables(long level, int phase) {
        return scan.stateOf(level, sorted[ranks(level)[phase]]);
    }

    @Override
    public Optional<SparseChain> chain() {
        return Optional.of(scan.commands.asChain(scan.lastLevel().isPresent(), scan.variable))
                .filter(_ -> hasChain);
    }

    @Override
    public Phases withoutChain() {
        return new ScannedPhases(scan, numberedByP, false);
    }

    @Override
    public int levelVariable() {
        return scan.variable;
    }

    @Override
    public int number(long level, int phase) {
        return numbers[ranks(level)[phase]];
    }

    @Override
    public int highestNumber() {
        return numbers[numbers.length - 1];
    }

    @Override
    public boolean isUsed(int number) {
        return Arrays.binarySearch(numbers, number) >= 0;
    }

    @Override
    public boolean isRenumbered() {
        return Arrays.stream(scan.listedLevels())
                .anyMatch(level -> number(level, ranks(level).length - 1) != ranks(level).length - 1);
    }

    @Override
    public List<String> names() {
        return numberedByP || scan.commands.variables().size() == 1
                ? List.of()
                : Arrays.stream(sorted)
                        .mapToObj(scan::phase)
                        .map(phase -> IntStream.range(0, phase.length)
                                .filter(i -> i != scan.variable)
                                .mapToObj(i -> scan.commands.variables().get(i).name() + "=" + phase[i])
                                .collect(Collectors.joining(" ")))
                        .toList();
    }
}
