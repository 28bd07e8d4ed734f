package qbd.engine.batch;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.stream.LongStream;
import qbd.BatchQbd;
import qbd.Level;
import qbd.Matrix;
import qbd.Qbd;
import qbd.engine.distribution.ListedLevels;
import qbd.engine.distribution.Stretch;
import qbd.engine.distribution.Stretches;
import qbd.engine.distribution.UngroupedLevels;
import qbd.engine.levels.Levels;
import qbd.internal.CsrMatrix;
import qbd.internal.Entrywise;
import qbd.internal.Memory;

/** A model with jumps, seen with consecutive levels joined into groups, so that it jumps fewer of them. */
public final class Regrouping {
    private final BatchQbd model;
    private final int size;

    /** The levels that the first group is short of. */
    private final int missing;

    private final long lastLevel;

    private Regrouping(BatchQbd model, int size, long edge) {
        this.model = model;
        this.size = Math.max(1, size);
        missing = Math.floorMod(-edge, this.size);
        lastLevel = model.lastLevel().orElse(Long.MAX_VALUE / 2);
    }

    /** Groups so large that no jump passes the next one, of which one starts at this level. */
    public static Regrouping toQbd(BatchQbd model, long edge) {
        return new Regrouping(model, Math.max(model.longestJumpUp(), model.longestJumpDown()), edge);
    }

    /** Groups of this size of a QBD's levels. */
    public static Regrouping by(Qbd model, int size) {
        LongFunction<Map<Integer, Matrix>> transitions = level -> {
            Map<Integer, Matrix> own = Levels.transitions(model.level(level));
            own.computeIfPresent(0, (_, local) -> Entrywise.withDiagonal(local, new double[local.rows()]));
            return own;
        };
        BatchQbd.Builder same = BatchQbd.continuous()
                .jumps(Map.of(-1, model.down(), 0, model.local(), 1, model.up()))
                .boundary(LongStream.rangeClosed(0, model.boundaryLevels())
                        .mapToObj(transitions)
                        .toList());
        model.lastLevel()
                .ifPresent(last -> same.lastLevel(last)
                        .top(LongStream.rangeClosed(last - model.topLevels(), last)
                                .mapToObj(transitions)
                                .toList()));
        return new Regrouping(same.build(), size, 0);
    }

    /** Groups just so large that the jumps in one direction do not pass the next one. */
    static Regrouping toOneSided(BatchQbd model) {
        return new Regrouping(model, Math.min(model.longestJumpUp(), model.longestJumpDown()), 0);
    }

    public int size() {
        return size;
    }

    public long groupOf(long level) {
        return Math.floorDiv(level + missing, size);
    }

    /** The first level of a group. */
    public long start(long group) {
        return Math.max(0, group * size - missing);
    }

    /** One past its last. */
    public long end(long group) {
        return Math.min(lastLevel + 1, start(group + 1));
    }

    /** Where each level of a group starts among its phases, and at the end their number. */
    private int[] offsets(long group) {
        int[] offsets = new int[(int) (end(group) - start(group)) + 1];
        for (int i = 1; i < offsets.length; i++) {
            offsets[i] = offsets[i - 1] + model.phases(start(group) + i - 1);
        }
        return offsets;
    }

    /** The entries of a group's vector that belong to one of its levels. */
    public double[] part(double[] vector, long level) {
        int[] offsets = offsets(groupOf(level));
        int index = (int) (level - start(groupOf(level)));
        return Arrays.copyOfRange(vector, offsets[index], offsets[index + 1]);
    }

    public Qbd asQbd() {
        Function<Map<Integer, Matrix>, Level> level = transitions -> Levels.of(
                Optional.ofNullable(transitions.get(-1)),
                Objects.requireNonNull(transitions.get(0)),
                Optional.ofNullable(transitions.get(1)));
        Level repeating = level.apply(repeating());
        long boundary = boundaryGroups();
        long firstTop = Math.max(boundary, groupOf(lastLevel - model.topLevels() + 1) - 1);
        Function<LongStream, List<Level>> levels =
                groups -> groups.mapToObj(this::transitions).map(level).toList();
        return Levels.qbd(
                levels.apply(LongStream.range(0, boundary)),
                repeating,
                model.lastLevel().stream().map(this::groupOf).findFirst(),
                last -> levels.apply(LongStream.rangeClosed(firstTop, last)));
    }

    /** Only for an infinite model. */
    BatchQbd asBatch() {
        return size == 1
                ? model
                : BatchQbd.continuous()
                        .jumps(repeating())
                        .boundary(LongStream.range(0, boundaryGroups())
                                .mapToObj(this::transitions)
                                .toList())
                        .build();
    }

    /** Those with special levels, and those that jump into a group of another size. */
    private long boundaryGroups() {
        long special = groupOf(model.boundaryLevels() - 1L) + 1;
        boolean uniform = LongStream.range(0, special)
                .allMatch(group -> start(group) <= lastLevel
                        && offsets(group)[offsets(group).length - 1] == size * model.phases());
        return Math.min(
                groupOf(lastLevel) + 1,
                special + (uniform ? 0 : Math.max(1, Math.ceilDiv(model.longestJumpDown(), size))));
    }

    private Map<Integer, Matrix> repeating() {
        int n = model.phases();
        double order = (double) size * n;
        double entries = size
                * model.jumps().values().stream()
                        .mapToDouble(block -> block.storage().terms())
                        .sum();
        Memory.requireHeap(
                order > Integer.MAX_VALUE ? Double.MAX_VALUE : 32 * Math.min(entries, order * order),
                "regrouping jumps of " + size + " levels into blocks of " + (long) order + " phases");
        Map<Integer, CsrMatrix.Builder> blocks = new TreeMap<>();
        List.of(-1, 0, 1).forEach(jump -> blocks.put(jump, new CsrMatrix.Builder(size * n, size * n)));
        for (int index = 0; index < size; index++) {
            for (Map.Entry<Integer, Matrix> transition : model.jumps().entrySet()) {
                int target = index + transition.getKey();
                blocks.computeIfAbsent(Math.floorDiv(target, size), _ -> new CsrMatrix.Builder(size * n, size * n))
                        .addRates(index * n, Math.floorMod(target, size) * n, transition.getValue());
            }
        }
        return finish(blocks);
    }

    private Map<Integer, Matrix> transitions(long group) {
        Map<Long, int[]> offsets = new HashMap<>();
        LongFunction<int[]> offsetsOf = each -> offsets.computeIfAbsent(each, this::offsets);
        int[] own = offsetsOf.apply(group);
        Map<Integer, CsrMatrix.Builder> blocks = new TreeMap<>();
        LongFunction<CsrMatrix.Builder> emptyBlock =
                to -> new CsrMatrix.Builder(own[own.length - 1], offsetsOf.apply(to)[offsetsOf.apply(to).length - 1]);
        // A QBD needs its neighbours' blocks even where they are zero.
        for (long to = Math.max(0, group - 1); to <= Math.min(group + 1, groupOf(lastLevel)); to++) {
            blocks.put((int) (to - group), emptyBlock.apply(to));
        }
        for (long level = start(group); level < end(group); level++) {
            for (Map.Entry<Integer, Matrix> transition : model.jumps(level).entrySet()) {
                long target = level + transition.getKey();
                long to = groupOf(target);
                blocks.computeIfAbsent((int) (to - group), _ -> emptyBlock.apply(to))
                        .addRates(
                                own[(int) (level - start(group))],
                                offsetsOf.apply(to)[(int) (target - start(to))],
                                transition.getValue());
            }
        }
        return finish(blocks);
    }

    private static Map<Integer, Matrix> finish(Map<Integer, CsrMatrix.Builder> blocks) {
        Map<Integer, Matrix> matrices = new TreeMap<>();
        blocks.forEach((jump, block) -> matrices.put(jump, Matrix.ofStorage(block.build())));
        return matrices;
    }

    /** The distribution of the model's own levels. */
    public Stretches ungroup(Stretches grouped) {
        List<Stretch> stretches = new ArrayList<>();
        for (Stretch stretch : grouped.stretches()) {
            if (stretch.isListed()) {
                List<double[]> levels = new ArrayList<>();
                for (long group = stretch.first(); group <= stretch.last(); group++) {
                    int[] offsets = offsets(group);
                    for (int i = 1; i < offsets.length; i++) {
                        levels.add(Arrays.copyOfRange(stretch.level(group), offsets[i - 1], offsets[i]));
                    }
                }
                stretches.add(new ListedLevels(start(stretch.first()), levels.toArray(double[][]::new)));
            } else {
                stretches.add(size == 1 ? stretch : new UngroupedLevels(stretch, size, model.phases()));
            }
        }
        return new Stretches(stretches);
    }
}
