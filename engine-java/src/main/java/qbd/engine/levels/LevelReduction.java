package qbd.engine.levels;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.LongFunction;
import java.util.function.LongToIntFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import qbd.Level;
import qbd.Matrix;
import qbd.NoStationaryDistributionException;
import qbd.engine.iterations.Censored;
import qbd.engine.kernels.Dense;
import qbd.engine.kernels.Gth;
import qbd.engine.kernels.Vectors;
import qbd.engine.kernels.Workspace;
import qbd.spi.Text;

/**
 * Censors a chain level by level from level 0 up, with one subtraction-free factorisation each, and then finds the
 * lower levels from the top one. Closed classes show as states with no rate left.
 */
public final class LevelReduction {
    private static final String STAGE = "levels";

    private final Workspace work;
    private final LongFunction<Level> levels;

    /** Level k is level k + 1 times entry k. */
    private final List<Dense> descents = new ArrayList<>();

    private final List<ClosedClass> closedBelow = new ArrayList<>();
    private Level current;
    private @Nullable Matrix upToCurrent;

    /** The rate at which each phase of the current level falls into a closed class below it. */
    private double[] lost;

    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record ClosedClass(int level, double[] phases) {}

    public LevelReduction(Workspace work, LongFunction<Level> levels) {
        this.work = work;
        this.levels = levels;
        current = levels.apply(0);
        lost = new double[current.local().orElseThrow().rows()];
    }

    /** The entries that are kept while levels of these sizes are eliminated. */
    public static double entries(LongToIntFunction phases, int top) {
        double entries = 0;
        for (int level = 0; level < top; level++) {
            entries += (double) phases.applyAsInt(level) * phases.applyAsInt(level + 1L);
        }
        return entries;
    }

    /** Goes on until this level is the lowest that is left. */
    public void eliminateBelow(int top) {
        while (descents.size() < top) {
            int level = descents.size();
            Matrix up = current.up().orElseThrow();
            Gth gth = factor(work.copy(current.local().orElseThrow()), Vectors.plus(lost, 1, Vectors.rowSums(up)));
            addClasses(gth, closedBelow);
            current = levels.apply(level + 1L);
            Dense descent = Censored.negated(
                    gth.lu().solveRight(work.copy(current.down().orElseThrow())));
            gth.lu().free();
            descents.add(descent);
            lost = closedBelow.isEmpty()
                    ? new double[descent.rows()]
                    : descent.times(Vectors.plus(lost, 1, gth.addedExits()));
            upToCurrent = up;
            work.step(STAGE, level + 1L, top);
        }
    }

    /** Adds the returns from below to the current level's local block, and factors it. */
    private Gth factor(Dense local, double[] exits) {
        if (upToCurrent != null) {
            Dense up = work.copy(upToCurrent);
            work.multiplyAdd(1, descents.getLast(), up, local);
            work.free(up);
        }
        return Gth.of(work, local, exits);
    }

    private void addClasses(Gth gth, List<ClosedClass> classes) {
        BitSet closed = gth.closed();
        for (int last = closed.nextSetBit(0); last >= 0 && classes.size() < 3; last = closed.nextSetBit(last + 1)) {
            classes.add(new ClosedClass(descents.size(), gth.stationary(last)));
        }
        if (classes.size() > 1) {
            String listed = classes.stream()
                    .map(each -> Text.phases(Vectors.support(each.phases())) + " of level " + each.level())
                    .collect(Collectors.joining("; another holds "));
            throw new NoStationaryDistributionException("the states fall into closed classes that do not communicate,"
                    + " so the stationary distribution is not unique: one holds " + listed
                    + ". Add a move between them, or solve each alone");
        }
    }

    /**
     * The phases of the lowest level that is left, summing to 1, or zeros if the chain ends up below it for good.
     *
     * @param local that level's local block, with the returns from above; it is left as it is
     */
    public double[] top(Dense local) {
        Gth gth = factor(work.copy(local), lost);
        try {
            List<ClosedClass> classes = new ArrayList<>(closedBelow);
            addClasses(gth, classes);
            return closedBelow.isEmpty() ? classes.getFirst().phases() : new double[local.rows()];
        } finally {
            gth.lu().free();
        }
    }

    /** All levels up to the one that {@link #top} gave. */
    public ScaledLevels descend(double[] top) {
        ScaledLevels result = new ScaledLevels(descents.size() + 1);
        result.set(descents.size(), top, 0);
        for (int level = descents.size() - 1; level >= 0; level--) {
            if (!closedBelow.isEmpty() && closedBelow.getFirst().level() == level) {
                result.set(level, closedBelow.getFirst().phases(), 0);
            } else {
                result.set(level, descents.get(level).after(result.vector(level + 1)), result.exponent(level + 1));
            }
        }
        return result;
    }
}
