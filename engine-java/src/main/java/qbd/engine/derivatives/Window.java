package qbd.engine.derivatives;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import qbd.BatchQbd;
import qbd.Level;
import qbd.LevelDependentQbd;
import qbd.Model;
import qbd.NotSolvedException;
import qbd.Qbd;
import qbd.Reward;
import qbd.Stationary;
import qbd.engine.batch.Regrouping;
import qbd.engine.distribution.Binomials;
import qbd.engine.distribution.Guarded;
import qbd.internal.Distribution;
import qbd.internal.Indexed;
import qbd.internal.Interruption;
import qbd.internal.Memory;

/** A range of a model's levels, grouped into those of a QBD if it has jumps, with its states numbered in order. */
final class Window {
    private static final long MAX_LEVELS = 4_000_000;

    final Model model;
    /** The QBD, whose levels are the groups. */
    final Model grouped;

    private final Optional<Regrouping> groups;
    private final List<Level> blocks = new ArrayList<>();
    private long lowestGroup;
    private int[] offsets = {0};

    /** @param edge a level at which a group must start */
    Window(Model model, long edge) {
        this(model, model instanceof BatchQbd batch ? Optional.of(Regrouping.toQbd(batch, edge)) : Optional.empty());
    }

    Window(Model model, Optional<Regrouping> groups) {
        this.model = model;
        this.groups = groups;
        grouped = groups.<Model>map(Regrouping::asQbd).orElse(model);
    }

    /** The model's own levels, from a distribution of the groups. */
    Distribution ungroup(Distribution pi) {
        return groups.map(each -> Guarded.map(pi, each::ungroup)).orElse(pi);
    }

    long groupOf(long level) {
        return groups.map(each -> each.groupOf(level)).orElse(level);
    }

    long start(long group) {
        return groups.map(each -> each.start(group)).orElse(group);
    }

    private long end(long group) {
        return groups.map(each -> each.end(group)).orElse(group + 1);
    }

    /** Takes in these groups. */
    Window over(long lowest, long highest) {
        long count = end(highest) - start(lowest);
        if (count > MAX_LEVELS || (double) count * model.phases(start(highest)) > 2e8) {
            throw new NotSolvedException(
                    "the derivatives would go through " + count + " levels one at a time, which passes the limit of "
                            + MAX_LEVELS + " levels or 2e8 states. A sweep shows the trend without them");
        }
        double block = 8 * Math.pow(grouped.phases(highest), 2);
        Memory.requireHeap(
                (double) (highest - lowest) * (300 + (grouped instanceof Qbd ? 0 : 3 * block)),
                "the derivatives on " + count + " levels");
        lowestGroup = lowest;
        offsets = new int[(int) count + 1];
        for (long group = lowest; group <= highest; group++) {
            Interruption.check();
            blocks.add(grouped instanceof Qbd qbd ? qbd.level(group) : ((LevelDependentQbd) grouped).level(group));
            for (long level = start(group); level < end(group); level++) {
                int index = (int) (level - start(lowest));
                offsets[index + 1] = offsets[index]
                        + (groups.isEmpty()
                                ? blocks.getLast().local().orElseThrow().rows()
                                : model.phases(level));
            }
        }
        return this;
    }

    long lowestGroup() {
        return lowestGroup;
    }

    int groups() {
        return blocks.size();
    }

    /** The blocks of a group, counted from the lowest. */
    Level blocks(long index) {
        return blocks.get((int) index);
    }

    /** The number of that group's first state; one past the last group gives the count of all. */
    int first(int index) {
        return offsets[
                index == groups() ? offsets.length - 1 : (int) (start(lowestGroup + index) - start(lowestGroup))];
    }

    /** Negative outside the window. */
    int number(long level, int phase) {
        long index = level - start(lowestGroup);
        return index < 0 || index >= offsets.length - 1 ? -1 : offsets[(int) index] + phase;
    }

    long level(int state) {
        int found = Arrays.binarySearch(offsets, state);
        return start(lowestGroup) + (found >= 0 ? found : -found - 2);
    }

    int phase(int state) {
        return state - number(level(state), 0);
    }

    /** The probabilities of so many of the first states. */
    double[] probabilities(Stationary pi, int count) {
        double[] all = new double[count];
        for (int index = 0; offsets[index] < count; index++) {
            double[] phases = pi.level(start(lowestGroup) + index);
            System.arraycopy(phases, 0, all, offsets[index], phases.length);
        }
        return all;
    }

    /** A reward in so many of the first states. */
    double[] rates(Reward reward, int count) {
        return Indexed.doubles(count, state -> reward.at(level(state), phase(state)));
    }

    /** For each state of a group, the coefficients of its reward k groups further on, in the basis C(k, i). */
    double[][] polynomials(Reward reward, int group, Stationary pi) {
        int first = first(group);
        long step = start(group + 1L) - start(group);
        long reach = (long) Math.min(1e14, pi.meanLevel()) / step;
        return IntStream.range(first, first(group + 1))
                .mapToObj(state ->
                        Binomials.fit(k -> reward.at(level(state) + k * step, phase(state)), reward.degree(), reach))
                .toArray(double[][]::new);
    }
}
