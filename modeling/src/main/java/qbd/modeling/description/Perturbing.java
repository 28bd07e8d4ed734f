package qbd.modeling.description;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.LongFunction;
import java.util.stream.LongStream;
import qbd.BatchQbd;
import qbd.InvalidInputException;
import qbd.Level;
import qbd.LevelDependentQbd;
import qbd.Matrix;
import qbd.Model;
import qbd.SparseChain;
import qbd.internal.CsrMatrix;
import qbd.internal.Entrywise;
import qbd.modeling.blocks.LevelBlocks;
import qbd.modeling.blocks.Phases;
import qbd.modeling.changes.BlockChanges;
import qbd.modeling.changes.Changes;
import qbd.modeling.changes.PlacedChanges;
import qbd.modeling.changes.SignedBlocks;
import qbd.modeling.expressions.Scope;

/**
 * The Q̃ of Q + εQ̃ (Cordy and Remiche, 2011), as {@link Changes} of one parameter.
 *
 * @param variables those of its states
 * @param origin the files that it was read from
 */
public record Perturbing(List<String> variables, Changes changes, Origin origin) {
    private static final long MAX_LISTED = 200_000;

    public static Perturbing ofBlocks(SignedBlocks blocks, Origin origin) {
        return new Perturbing(Scope.LEVEL_AND_PHASE, new BlockChanges(List.of(blocks)), origin);
    }

    /** Q + εQ̃, which must be a valid model. It keeps Q's variables and named measures. */
    public Description addedTo(Description q, double epsilon, Origin ofBoth) {
        Model model = q.model();
        List<String> own = q.scope().variables();
        boolean numbered =
                variables.equals(Scope.LEVEL_AND_PHASE) && !own.equals(variables) && !(model instanceof SparseChain);
        if (!numbered && !Set.copyOf(own).equals(Set.copyOf(variables))) {
            throw new InvalidInputException("the perturbation is on the variables " + String.join(", ", variables)
                    + ", but the model on " + String.join(", ", own));
        }
        Phases phases = numbered
                ? (level, phase) -> new double[] {(double) level, q.phases().number(level, phase) + 1}
                : q.phases();
        PlacedChanges placed =
                new PlacedChanges(model, phases, numbered ? changes : inOrderOf(own), 1, () -> Long.MAX_VALUE);
        Sum sum = new Sum(model, placed, epsilon);
        return new Description(
                model instanceof SparseChain chain ? sum.ofChain(chain) : sum.ofBlocks(),
                q.remark(),
                q.scope(),
                q.measures(),
                q.phases().withoutChain(),
                ofBoth);
    }

    private Changes inOrderOf(List<String> names) {
        int[] toOwn = variables.stream().mapToInt(names::indexOf).toArray();
        int[] back = names.stream().mapToInt(variables::indexOf).toArray();
        BiFunction<double[], int[], double[]> pick = (state, order) ->
                Arrays.stream(order).mapToDouble(i -> state[i]).toArray();
        return names.equals(variables)
                ? changes
                : new Changes() {
                    @Override
                    public void from(double[] state, Sink sink) {
                        changes.from(
                                pick.apply(state, toOwn),
                                (parameter, change, isNew, target) ->
                                        sink.to(parameter, change, isNew, pick.apply(target, back)));
                    }

                    @Override
                    public double steadyAfter(double[] state, int rising) {
                        return changes.steadyAfter(pick.apply(state, toOwn), back[rising]);
                    }
                };
    }

    private record Sum(Model model, PlacedChanges placed, double epsilon) {
        /** A rate that cancels may be left with a rounding error of either sign. */
        private static double added(double rate, double change) {
            return Math.abs(rate + change) <= 4 * Math.ulp(rate) ? 0 : rate + change;
        }

        SparseChain ofChain(SparseChain chain) {
            SparseChain.Moves transitions = (state, sink) -> {
                Map<int[], double[]> rates = new TreeMap<>(Arrays::compare);
                chain.moves()
                        .from(
                                state,
                                (rate, target) -> rates.computeIfAbsent(target.clone(), _ -> new double[2])[0] += rate);
                placed.from(
                        state,
                        (_, change, _, target) ->
                                rates.computeIfAbsent(target, _ -> new double[2])[1] += epsilon * change);
                rates.remove(state);
                rates.forEach((target, rate) -> sink.to(added(rate[0], rate[1]), target));
            };
            SparseChain sum = (chain.isFinite()
                            ? SparseChain.finite(chain.start(), transitions)
                            : SparseChain.infinite(chain.start(), transitions))
                    .withLevel(chain.levelVariables());
            for (int variable : chain.levelVariables()) {
                sum = sum.withThreshold(variable, chain.threshold(variable));
            }
            return sum;
        }

        Model ofBlocks() {
            OptionalLong last = model.lastLevel();
            long first = last.isPresent()
                    ? last.getAsLong()
                    : model instanceof LevelDependentQbd ? Long.MAX_VALUE : placed.steadyFrom();
            if (first <= MAX_LISTED) {
                List<Map<Integer, Matrix>> listed = LongStream.rangeClosed(0, first)
                        .<Map<Integer, Matrix>>mapToObj(this::at)
                        .toList();
                boolean jumps = listed.stream()
                        .flatMap(level -> level.keySet().stream())
                        .anyMatch(jump -> Math.abs(jump) > 1);
                if (jumps || last.isEmpty()) {
                    Map<Integer, Matrix> alike =
                            last.isEmpty() ? at(first + 1) : Map.of(0, Matrix.diagonal(model.isDiscrete() ? 1 : 0));
                    return LevelBlocks.model(
                            model.isDiscrete(), jumps, alike, listed, List.of(), last, BatchQbd.Overflow.TRUNCATE);
                }
            }
            LongFunction<Level> levels = level -> {
                NavigableMap<Integer, Matrix> blocks = at(level);
                if (blocks.firstKey() < -1 || blocks.lastKey() > 1) {
                    throw new InvalidInputException(
                            "a sum with jumps needs levels that repeat, or at most " + MAX_LISTED + " levels");
                }
                return LevelBlocks.of(blocks);
            };
            LevelDependentQbd dependent =
                    model.isDiscrete() ? LevelDependentQbd.discrete(levels) : LevelDependentQbd.continuous(levels);
            return last.isPresent() ? dependent.withLastLevel(last.getAsLong()) : dependent;
        }

        private NavigableMap<Integer, Matrix> at(long level) {
            NavigableMap<Integer, Matrix> blocks = new TreeMap<>(LevelBlocks.at(model, level));
            int rows = model.phases(level);
            Map<Integer, CsrMatrix.Builder> changes = new HashMap<>();
            for (int i = 0; i < rows; i++) {
                int row = i;
                placed.from(level, row, (_, change, _, to, phase) -> {
                    if (phase < 0) {
                        throw new InvalidInputException("the perturbation leads from level " + level
                                + " to a state of level " + to + " that the model does not have");
                    }
                    changes.computeIfAbsent((int) (to - level), _ -> new CsrMatrix.Builder(rows, model.phases(to)))
                            .add(row, phase, epsilon * change);
                });
            }
            changes.forEach((jump, change) -> blocks.merge(
                    jump,
                    Matrix.ofStorage(change.build()),
                    (block, more) ->
                            Entrywise.map(block.plus(more), (i, j, _) -> added(block.get(i, j), more.get(i, j)))));
            return LevelBlocks.balanced(blocks, model.isDiscrete());
        }
    }
}
