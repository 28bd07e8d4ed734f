package qbd.modeling.commands;

import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import qbd.BatchQbd;
import qbd.Level;
import qbd.LevelDependentQbd;
import qbd.Matrix;
import qbd.Model;
import qbd.internal.CsrMatrix;
import qbd.modeling.blocks.LevelBlocks;

/** The blocks of the levels that a {@link LevelScan} found, as the fastest kind of model that holds them. */
record ScannedModel(LevelScan scan, ScannedPhases phases) {
    private static final int SHORTEST_RUN = 3;
    private static final int LONGEST_JUMP = 1_000;

    private record Transitions(BitSet phases, Map<Integer, Matrix> byJump) {}

    /** Empty for jumps in a model whose levels do not repeat. */
    Optional<Model> build() {
        OptionalLong last = scan.lastLevel();
        if (scan.longestJump() > LONGEST_JUMP) {
            return Optional.empty();
        }
        long[] run = last.isPresent() || scan.isSteady() ? longestRun() : new long[] {0, 0};
        if (run[1] - run[0] >= SHORTEST_RUN) {
            return Optional.of(repeating(run[0], run[1]));
        }
        LongFunction<Level> levels = level -> LevelBlocks.of(transitions(level).byJump());
        LevelDependentQbd dependent =
                scan.commands.discrete() ? LevelDependentQbd.discrete(levels) : LevelDependentQbd.continuous(levels);
        Model model = last.isPresent()
                ? dependent.withLastLevel(last.getAsLong())
                : dependent.withRanges(new LevelRanges(scan, phases));
        return Optional.of(model).filter(_ -> scan.longestJump() == 1);
    }

    /** The first and the last of the most levels in a row that are alike, and like those that they lead to. */
    private long[] longestRun() {
        long[] best = {0, 0};
        long start = 0;
        Transitions before = null;
        for (long level : scan.listedLevels()) {
            Transitions transitions = transitions(level);
            boolean square = transitions.byJump().values().stream().allMatch(block -> block.rows() == block.columns());
            start = transitions.equals(before) && square ? start : level;
            before = transitions;
            best = level - start > best[1] - best[0] ? new long[] {start, level} : best;
        }
        return scan.lastLevel().isPresent() ? best : new long[] {start, Long.MAX_VALUE};
    }

    private Model repeating(long first, long lastAlike) {
        Map<Matrix, Matrix> shared = new HashMap<>();
        LongFunction<Map<Integer, Matrix>> blocks = level -> {
            Map<Integer, Matrix> own = transitions(level).byJump();
            own.replaceAll((_, block) -> shared.computeIfAbsent(block, _ -> block));
            return own;
        };
        List<Map<Integer, Matrix>> boundary =
                LongStream.range(0, first).mapToObj(blocks).toList();
        OptionalLong last = scan.lastLevel();
        List<Map<Integer, Matrix>> top = last.isEmpty()
                ? List.of()
                : LongStream.rangeClosed(lastAlike + 1, last.getAsLong())
                        .mapToObj(blocks)
                        .toList();
        return LevelBlocks.model(
                scan.commands.discrete(),
                scan.longestJump() > 1,
                blocks.apply(first),
                boundary,
                top,
                last,
                BatchQbd.Overflow.TRUNCATE);
    }

    private Transitions transitions(long level) {
        int size = phases.ranks(level).length;
        Map<Integer, CsrMatrix.Builder> blocks = new TreeMap<>();
        Function<Integer, CsrMatrix.Builder> empty =
                jump -> new CsrMatrix.Builder(size, phases.ranks(level + jump).length);
        // A QBD needs its neighbours' blocks even where they are zero.
        IntStream.rangeClosed(level == 0 ? 0 : -1, scan.lastLevel().equals(OptionalLong.of(level)) ? 0 : 1)
                .forEach(jump -> blocks.put(jump, empty.apply(jump)));
        for (int phase = 0; phase < size; phase++) {
            int row = phase;
            double[] state = phases.variables(level, phase);
            scan.commands.transitions(state, (rate, target) -> {
                int jump = (int) (target[scan.variable] - state[scan.variable]);
                blocks.computeIfAbsent(jump, empty).add(row, phases.indexOf(level + jump, target), rate);
            });
        }
        Map<Integer, Matrix> built = new TreeMap<>();
        blocks.forEach((jump, entries) -> built.put(jump, Matrix.ofStorage(entries.build())));
        return new Transitions(scan.phasesOf(level), built);
    }
}
