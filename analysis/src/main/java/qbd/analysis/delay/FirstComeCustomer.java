package qbd.analysis.delay;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import qbd.Level;
import qbd.Matrix;
import qbd.Model;
import qbd.Qbd;
import qbd.Solver;
import qbd.Stationary;
import qbd.analysis.means.Flows;
import qbd.internal.CsrMatrix;
import qbd.modeling.blocks.LevelBlocks;

/**
 * A customer of any QBD that is read as a first-come queue: one who arrives with a transition up to level k leaves with the k-th move
 * down after that. Its state is its stage, the number behind it, and the phase. Once so many are behind it that the level stays
 * among the repeating ones, more make no difference.
 */
public final class FirstComeCustomer {
    private static final double MAX_ENTRIES = 2e7;

    private final Model model;
    private final Stationary pi;
    private final double throughput;
    private final long mostBehind;
    private final long highest;
    private final Map<Long, NavigableMap<Integer, Matrix>> blocks = new HashMap<>();
    private double entries;

    FirstComeCustomer(Model model, Stationary pi, double throughput) {
        this.model = model;
        this.pi = pi;
        this.throughput = throughput;
        mostBehind = model instanceof Qbd qbd && hasPlainTop(qbd) ? qbd.boundaryLevels() - 1 : Long.MAX_VALUE;
        highest = Flows.highest(model, pi, 0);
    }

    /** Whether a last level differs only in that its arrivals are lost. */
    private static boolean hasPlainTop(Qbd model) {
        if (model.lastLevel().isEmpty()) {
            return true;
        }
        Level top = model.level(model.lastLevel().getAsLong());
        int n = model.phases();
        return model.topLevels() == 1
                && model.lastLevel().getAsLong() > model.boundaryLevels()
                && top.down().equals(Optional.of(model.down()))
                && IntStream.range(0, n * n)
                        .allMatch(k -> k / n == k % n
                                || top.local().orElseThrow().get(k / n, k % n)
                                        == model.local().get(k / n, k % n)
                                                + model.up().get(k / n, k % n));
    }

    TaggedChain chain(Solver solver) {
        boolean lumped = mostBehind < Long.MAX_VALUE;
        long top = lumped ? model.lastLevel().orElse(Long.MAX_VALUE) : highest;
        Optional<Stage> beyond = Optional.of(model)
                .filter(_ -> lumped && model.lastLevel().isEmpty() && highest > mostBehind + 2)
                .map(_ -> stage(mostBehind + 2, top))
                .filter(stage -> Endless.isWorthIt(model, highest - mostBehind, stage));
        long count = beyond.isPresent() ? mostBehind + 1 : highest;
        if (count > MAX_ENTRIES / 16) {
            throw Absorbing.tooLong();
        }
        List<Stage> stages = new ArrayList<>();
        List<double[]> starts = new ArrayList<>();
        for (long k = 1; k <= count; k++) {
            boolean likeTheLast = lumped && k > mostBehind + 2 && k < top - mostBehind;
            stages.add(likeTheLast ? stages.getLast() : stage(k, top));
            starts.add(entry(k - 1, stages.getLast()).apply(pi.level(k - 1)));
        }
        return new TaggedChain(
                stages,
                starts,
                0,
                beyond.map(stage -> Endless.from(solver, model, pi, count, stage, entry(count, stage))));
    }

    private Matrix block(long level, int jump) {
        return Objects.requireNonNull(
                blocks.computeIfAbsent(level, _ -> LevelBlocks.at(model, level)).get(jump));
    }

    /** Nobody is behind a customer who has just arrived. */
    private UnaryOperator<double[]> entry(long level, Stage stage) {
        CsrMatrix up = CsrMatrix.ratesOf(block(level, 1));
        return phases -> Arrays.copyOf(
                up.leftMultiply(phases, 1 / throughput), stage.stay().rows());
    }

    /** Where the phases for each number behind start, and at the end their count. */
    private int[] offsets(long stage, long top) {
        int[] offsets = new int[(int) Math.min(mostBehind, top - stage) + 2];
        for (int behind = 0; behind + 1 < offsets.length; behind++) {
            offsets[behind + 1] = offsets[behind] + block(stage + behind, 0).rows();
        }
        return offsets;
    }

    private Stage stage(long k, long top) {
        int[] here = offsets(k, top);
        int[] below = offsets(k - 1, top);
        CsrMatrix.Builder stay = new CsrMatrix.Builder(here[here.length - 1], here[here.length - 1]);
        CsrMatrix.Builder leave = new CsrMatrix.Builder(here[here.length - 1], below[below.length - 1]);
        for (int behind = 0; behind + 1 < here.length; behind++) {
            long level = k + behind;
            stay.addRates(here[behind], here[behind], block(level, 0));
            leave.addRates(here[behind], below[behind], block(level, -1));
            if (level < top) {
                stay.addRates(here[behind], here[behind == mostBehind ? behind : behind + 1], block(level, 1));
            }
        }
        Stage stage = new Stage(stay.build(), leave.build());
        entries += stage.work();
        if (entries > MAX_ENTRIES) {
            throw Absorbing.tooLong();
        }
        return stage;
    }
}
