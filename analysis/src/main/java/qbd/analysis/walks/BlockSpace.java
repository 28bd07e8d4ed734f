package qbd.analysis.walks;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import qbd.InvalidInputException;
import qbd.LevelDependentQbd;
import qbd.Matrix;
import qbd.Model;
import qbd.Stationary;
import qbd.modeling.blocks.LevelBlocks;
import qbd.modeling.blocks.Phases;
import qbd.modeling.description.Description;

/** A key is the level, counted from the start's, and the phase. Levels that repeat share their rows. */
final class BlockSpace extends StateSpace {
    private final Model model;
    private final long origin;
    private final int startPhase;
    private final Map<Long, Row[]> rows = new ConcurrentHashMap<>();

    BlockSpace(Description source, double[] start) {
        super(source);
        model = source.model();
        Phases phases = source.phases();
        origin = (long) (start[phases.levelVariable()] - phases.variables(0, 0)[phases.levelVariable()]);
        startPhase = key(start)[1];
    }

    @Override
    int[] key(double[] variables) {
        Phases phases = source.phases();
        long level = (long) (variables[phases.levelVariable()] - phases.variables(0, 0)[phases.levelVariable()]);
        boolean exists =
                level >= 0 && level <= model.lastLevel().orElse(1L << 52) && level - origin == (int) (level - origin);
        int count = exists ? model.phases(level) : 0;
        // Where the phase is a variable, it is found at once.
        int likely = (int) variables[variables.length - 1] - 1;
        int phase = IntStream.concat(
                        IntStream.of(likely).filter(each -> each >= 0 && each < count), IntStream.range(0, count))
                .filter(each -> Arrays.equals(phases.variables(level, each), variables))
                .findFirst()
                .orElseThrow(() -> noState(variables));
        return new int[] {(int) (level - origin), phase};
    }

    @Override
    int[] start() {
        return new int[] {0, startPhase};
    }

    @Override
    Row row(int[] key) {
        long level = level(key);
        long first = LevelBlocks.firstRepeating(model);
        return rows.computeIfAbsent(
                        level >= first && level <= LevelBlocks.lastRepeating(model) ? first : level, this::rows)[
                key[1]];
    }

    private Row[] rows(long level) {
        Map<Integer, Matrix> blocks = LevelBlocks.at(model, level);
        Row[] all = new Row[Objects.requireNonNull(blocks.get(0)).rows()];
        Arrays.setAll(all, i -> {
            DoubleStream.Builder rates = DoubleStream.builder();
            IntStream.Builder steps = IntStream.builder();
            blocks.forEach((jump, block) -> block.storage().row(i, (j, rate) -> {
                if (rate > 0) {
                    rates.add(rate);
                    steps.add(jump).add(j - i);
                }
            }));
            return Row.of(rates, steps);
        });
        if (model instanceof LevelDependentQbd
                && level > 0
                && Objects.requireNonNull(blocks.get(-1)).columns() != model.phases(level - 1)) {
            throw misfit(level, "down");
        }
        if (model instanceof LevelDependentQbd
                && blocks.containsKey(1)
                && Objects.requireNonNull(blocks.get(1)).columns() != model.phases(level + 1)) {
            throw misfit(level, "up");
        }
        return all;
    }

    private static InvalidInputException misfit(long level, String block) {
        return new InvalidInputException(
                block + " of level " + level + " needs a column for each phase of the level that it leads to");
    }

    @Override
    long level(int[] key) {
        return origin + key[0];
    }

    @Override
    int phase(int[] key) {
        return key[1];
    }

    @Override
    double[] variables(int[] key) {
        return source.phases().variables(level(key), key[1]);
    }

    @Override
    ToDoubleFunction<int[]> under(Stationary pi) {
        Map<Long, double[]> levels = new HashMap<>();
        return key -> {
            double[] phases = levels.computeIfAbsent(level(key), pi::level);
            return key[1] < phases.length ? phases[key[1]] : 0;
        };
    }
}
