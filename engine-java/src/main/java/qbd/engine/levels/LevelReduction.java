package qbd.engine.levels;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.LongFunction;
import java.util.function.LongUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import qbd.Level;
import qbd.NoStationaryDistributionException;
import qbd.NotSolvedException;
import qbd.internal.Memory;
import qbd.internal.Text;
import qbd.linalg.factor.Gth;
import qbd.linalg.factor.WideGth;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/**
 * The stationary distribution level by level: a {@link Sweep} up, and then each level from the one above. It is Elhafsi
 * and Molle's (2007) general method, mirrored so that more levels can be added at the top.
 */
public final class LevelReduction {
    /** A state this rare beside its level's likeliest may have lost terms to underflow. */
    private static final double UNDERFLOWING = 1e-270;

    /** The most that underflow can have taken from a state, on that scale. */
    private static final double FLOOR = 1e-295;

    private final Workspace work;
    private final LongFunction<Level> levels;
    private final Sweep sweep;
    private final LongUnaryOperator names;

    /** Level k is level k + 1 times entry k. */
    private final Descents descents;

    /** The phases of levels 1, 2 and so on. */
    private final List<Integer> sizes = new ArrayList<>();

    private final List<ClosedClass> closedBelow = new ArrayList<>();

    /** The levels below each top that has been handed out, where they were worked out for its check. */
    private final IdentityHashMap<double[], ScaledLevels> known = new IdentityHashMap<>();

    private int widest;
    private boolean doubtful;
    private boolean wideClosedBelow = true;

    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record ClosedClass(int level, double[] phases) {}

    public LevelReduction(Workspace work, LongFunction<Level> levels) {
        this(work, levels, LongUnaryOperator.identity());
    }

    /** A reduction of levels that messages call by other numbers. */
    public LevelReduction(Workspace work, LongFunction<Level> levels, LongUnaryOperator names) {
        this.work = work;
        this.sweep = new Sweep(work, levels);
        this.names = names;
        this.levels = levels;
        descents = new Descents(work, levels);
    }

    /** Refuses this many levels of this size if they would not fit, beside so many more blocks. */
    public static void require(Workspace work, double levels, int phases, int moreBlocks) {
        String what = "a solve of " + Text.number(levels, 16) + " levels of size " + phases + ", without folding,";
        // Each level also has its vector, twice, and the objects that hold them.
        Memory.requireHeap(levels * (16.0 * phases + 256), what);
        double block = (double) phases * phases;
        work.require(
                Math.min(
                                levels * block,
                                2 * Descents.room(work.options()) + (4 + Math.log(levels) / Math.log(2)) * block)
                        + moreBlocks * block,
                what);
    }

    /** Goes on until this level is the lowest that is left. */
    public void eliminateBelow(int top) {
        while (sweep.height() < top) {
            descents.add(sweep.advance(gth -> addClasses(gth, closedBelow)));
            sizes.add(sweep.lost().length);
            widest = Math.max(widest, sweep.lost().length);
            known.clear();
            if (!closedBelow.isEmpty()) {
                sweep.keepLostFromUnderflow();
            }
            work.step("levels", sweep.height(), top);
        }
    }

    /** The lowest level that is left. */
    public Level current() {
        return sweep.current();
    }

    /** Its local block with the returns from below, as a new matrix whose diagonal is not set. */
    public Dense censored() {
        return sweep.addReturns(work.copy(current().local().orElseThrow()));
    }

    /** Whether the chain can stay below that level for good. */
    public boolean isClosedBelow() {
        return !closedBelow.isEmpty() && wideClosedBelow;
    }

    private void addClasses(Gth gth, List<ClosedClass> classes) {
        BitSet closed = gth.closed();
        for (int last = closed.nextSetBit(0); last >= 0 && classes.size() < 3; last = closed.nextSetBit(last + 1)) {
            classes.add(new ClosedClass(sweep.height(), gth.stationary(last)));
        }
        if (classes.size() > 1) {
            String listed = classes.stream()
                    .map(each -> Text.phases(Vectors.support(each.phases())) + " of level "
                            + names.applyAsLong(each.level()))
                    .collect(Collectors.joining("; another holds "));
            throw new NoStationaryDistributionException("the states fall into closed classes that do not communicate,"
                    + " so the stationary distribution is not unique: one holds " + listed
                    + ". Add a transition between them, or solve each alone");
        }
    }

    /**
     * The phases of the lowest level that is left, summing to 1, or zeros if the chain ends up below it for good.
     *
     * @param local that level's local block, with the returns from above; it is left as it is
     */
    public double[] top(Dense local) {
        if (widest < 2 || !WideGth.affords(descents.count() + 1.0, widest)) {
            return plainTop(local);
        }
        double[] top;
        try {
            top = plainTop(local);
        } catch (NoStationaryDistributionException | NotSolvedException e) {
            // The classes may be linked by a rate that underflowed.
            return wideTop(local).orElseThrow(() -> e);
        }
        ScaledLevels below = plainDescent(List.of(top), false).getFirst();
        known.put(top, below);
        return !closedBelow.isEmpty() || mayHaveUnderflowed(top, below)
                ? wideTop(local).orElse(top)
                : top;
    }

    private Optional<double[]> wideTop(Dense local) {
        int[] offsets = new int[descents.count() + 2];
        offsets[1] = levels.apply(0).local().orElseThrow().rows();
        for (int level = 1; level <= descents.count(); level++) {
            offsets[level + 1] = offsets[level] + sizes.get(level - 1);
        }
        return WideLevels.solve(levels, offsets, local.toMatrix()).map(all -> {
            double[] top = Vectors.normalised(all.vector(descents.count()));
            wideClosedBelow = Vectors.max(top) == 0;
            known.put(top, all);
            return top;
        });
    }

    /**
     * A state that underflowed matters only if the levels below enlarge it, as the derivative of a well does. So the descent
     * is made again with every state raised to what it may have lost.
     */
    private boolean mayHaveUnderflowed(double[] top, ScaledLevels below) {
        if (IntStream.range(0, below.count())
                .allMatch(level -> Arrays.stream(below.vector(level)).allMatch(each -> each > UNDERFLOWING))) {
            return false;
        }
        ScaledLevels raised = plainDescent(List.of(top), true).getFirst();
        for (int level = 0; level < below.count(); level++) {
            int shift = Math.clamp(raised.exponent(level) - below.exponent(level), -2000, 2000);
            double[] plain = below.vector(level);
            for (int i = 0; i < plain.length; i++) {
                if (!(Math.abs(Math.scalb(raised.vector(level)[i], shift) - plain[i])
                        <= UNDERFLOWING + 1e-12 * plain[i])) {
                    return true;
                }
            }
        }
        return false;
    }

    /** Whether underflow may have spoilt the last descent, which was too large to be solved in a wider range. */
    public boolean isDoubtful() {
        return doubtful;
    }

    private double[] plainTop(Dense local) {
        Gth gth = Gth.of(work, sweep.addReturns(work.copy(local)), sweep.lost());
        try {
            List<ClosedClass> classes = new ArrayList<>(closedBelow);
            addClasses(gth, classes);
            if (classes.isEmpty()) {
                throw new NotSolvedException(
                        "the solve lost its accuracy: a rate is not finite. Try the default method");
            }
            return closedBelow.isEmpty() ? classes.getFirst().phases() : new double[local.rows()];
        } finally {
            gth.lu().free();
        }
    }

    /** All levels up to the one that {@link #top} gave. */
    public ScaledLevels descend(double[] top) {
        return descend(List.of(top)).getFirst();
    }

    /** The same from several at once, since levels that were not kept have to be worked out again. */
    public List<ScaledLevels> descend(List<double[]> tops) {
        if (tops.stream().allMatch(known::containsKey)) {
            return tops.stream()
                    .map(top -> Objects.requireNonNull(known.get(top)))
                    .toList();
        }
        List<ScaledLevels> results = plainDescent(tops, false);
        doubtful = widest > 1 && closedBelow.isEmpty() && mayHaveUnderflowed(tops.getFirst(), results.getFirst());
        return results;
    }

    private List<ScaledLevels> plainDescent(List<double[]> tops, boolean raised) {
        boolean closed = !closedBelow.isEmpty();
        int highest = closed ? closedBelow.getFirst().level() : descents.count();
        List<ScaledLevels> results = new ArrayList<>();
        for (double[] top : tops) {
            ScaledLevels result = new ScaledLevels(descents.count() + 1);
            for (int level = highest + 1; level < result.count(); level++) {
                result.set(level, new double[sizes.get(level - 1)], 0);
            }
            result.set(highest, closed ? closedBelow.getFirst().phases() : top, 0);
            results.add(result);
        }
        descents.visitDown(highest, (descent, level) -> {
            for (ScaledLevels result : results) {
                double[] above = result.vector(level + 1);
                above = raised ? Vectors.plus(above, FLOOR, Vectors.ones(above.length)) : above;
                result.set(level, descent.leftMultiply(above), result.exponent(level + 1));
            }
        });
        return results;
    }
}
