package qbd.engine.derivatives;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import qbd.Level;
import qbd.Matrix;
import qbd.Model;
import qbd.NotSolvedException;
import qbd.Qbd;
import qbd.Reward;
import qbd.Stationary;
import qbd.engine.levels.Levels;
import qbd.engine.projection.ProjectionSolver;
import qbd.internal.CsrMatrix;
import qbd.internal.Distribution;
import qbd.internal.Gradient;
import qbd.internal.Indexed;
import qbd.internal.Perturbation;
import qbd.internal.Solved;
import qbd.internal.Storage;
import qbd.linalg.kernels.Runner;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/**
 * The derivatives of the means of a model that only a projection can solve: differences of the fourth order between
 * projections of nearby models. Their twelve digits leave about nine.
 */
final class ProjectedGradients {
    /** The solves for each parameter. */
    static final int SOLVES = 4;

    /** The relative change of a rate or a mean in one step. */
    private static final double STEP = 1e-3;

    private static final int MAX_TRIES = 6;

    /** A top is taken to reach this many groups further down in the derivatives than in the rates. */
    private static final int MARGIN = 1;

    /** The steps at which means are taken, and their weights in differences of the fourth and of the second order. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Stencil(int[] steps, double[] fourth, double[] second) {
        static final Stencil CENTRAL = new Stencil(
                new int[] {1, -1, 2, -2},
                new double[] {8 / 12.0, -8 / 12.0, -1 / 12.0, 1 / 12.0},
                new double[] {0.5, -0.5, 0, 0});

        /** For a rate that is 0, and cannot fall. */
        static final Stencil FORWARD =
                new Stencil(new int[] {1, 2, 3, 4}, new double[] {4, -3, 4 / 3.0, -0.25}, new double[] {2, -0.5, 0, 0});
    }

    private final Workspace work;
    private final Runner later;
    private final Stationary pi;
    private final Window low;
    private final Qbd grouped;

    /** The first group from which the derivatives repeat, and how many at the top have their own. */
    private final int first;

    private final int topCount;
    private final BlockDerivatives below;
    private final Optional<BlockDerivatives> above;
    private final int parameters;

    ProjectedGradients(Workspace work, Runner later, Model model, Stationary pi, Perturbation perturbation) {
        this.work = work;
        this.later = later;
        this.pi = pi;
        parameters = perturbation.parameters();
        low = new Window(model, 0);
        grouped = (Qbd) low.grouped;
        long last = grouped.lastLevel().orElse(Long.MAX_VALUE);
        long steady = grouped.lastLevel().isPresent()
                ? grouped.boundaryLevels() + MARGIN
                : low.groupOf(perturbation.steadyFrom()) + 1;
        first = Math.toIntExact(Math.max(grouped.boundaryLevels(), steady));
        topCount = grouped.topLevels() + MARGIN;
        if (last < first + topCount + 2L) {
            throw new NotSolvedException("too few levels repeat for a projection to give derivatives");
        }
        below = new BlockDerivatives(low.over(0, first + 1L), perturbation, 0, first + 1);
        above = grouped.lastLevel().stream()
                .mapToObj(_ -> new BlockDerivatives(
                        new Window(model, 0).over(last - topCount - 1, last), perturbation, 1, topCount + 2))
                .findFirst();
        // A rate's derivative may change with the level where the rate does not.
        for (long group = first + 1L;
                above.isPresent() && group <= last - topCount;
                group = next(group, last - topCount)) {
            BlockDerivatives own =
                    new BlockDerivatives(new Window(model, 0).over(group - 1, group + 1), perturbation, 1, 2);
            if (!IntStream.range(0, parameters).allMatch(k -> isSame(own.level(k, 1), below.level(k, first)))) {
                throw new NotSolvedException("the derivatives of the rates do not repeat, as a projection needs");
            }
        }
    }

    /** Distances double from the bottom, and the last group is always taken. */
    private static long next(long group, long last) {
        return group == last ? last + 1 : Math.min(last, 2 * group);
    }

    private static boolean isSame(Level one, Level other) {
        Map<Integer, Matrix> others = Levels.transitions(other);
        return Levels.transitions(one).entrySet().stream().allMatch(each -> {
            CsrMatrix a = each.getValue().storage().toCsr();
            CsrMatrix b =
                    Objects.requireNonNull(others.get(each.getKey())).storage().toCsr();
            return Arrays.equals(a.start(), b.start())
                    && Arrays.equals(a.indices(), b.indices())
                    && Arrays.equals(a.values(), b.values());
        });
    }

    List<Gradient> of(List<Reward> rewards) {
        double[] means = rewards.stream().mapToDouble(pi::mean).toArray();
        List<Gradient> gradients = Arrays.stream(means)
                .mapToObj(mean -> new Gradient(mean, new double[parameters], new double[parameters]))
                .toList();
        for (int parameter = 0; parameter < parameters; parameter++) {
            int own = parameter;
            work.step("derivatives", own, parameters);
            if (below.unknown.get(own)
                    || above.filter(top -> top.unknown.get(own)).isPresent()) {
                gradients.forEach(each -> each.derivatives()[own] = Double.NaN);
            } else {
                differentiate(own, rewards, gradients);
            }
        }
        return gradients;
    }

    /** Each level that has its own derivatives, the repeating one among them, with those. */
    private SortedMap<Long, Level> derivatives(int parameter) {
        SortedMap<Long, Level> all = new TreeMap<>();
        IntStream.rangeClosed(0, first).forEach(group -> all.put((long) group, below.level(parameter, group)));
        above.ifPresent(top -> IntStream.range(0, topCount)
                .forEach(k -> all.put(grouped.lastLevel().orElseThrow() - k, top.level(parameter, topCount + 1 - k))));
        return all;
    }

    private void differentiate(int parameter, List<Reward> rewards, List<Gradient> gradients) {
        SortedMap<Long, Level> derivatives = derivatives(parameter);
        // The largest relative change of a rate, and the largest change of one that is 0, beside its phase's rate.
        double[] sizes = new double[2];
        derivatives.forEach((group, level) -> {
            Map<Integer, Matrix> rates = Levels.transitions(grouped.level(group));
            Matrix local = Objects.requireNonNull(rates.get(0));
            Levels.transitions(level)
                    .forEach((change, block) -> block.forEachNonzero((i, j, derivative) -> {
                        if (change != 0 || i != j) {
                            double rate =
                                    Objects.requireNonNull(rates.get(change)).get(i, j);
                            int kind = rate > 0 ? 0 : 1;
                            sizes[kind] =
                                    Math.max(sizes[kind], Math.abs(derivative / (rate > 0 ? rate : local.get(i, i))));
                        }
                    }));
        });
        if (Vectors.max(sizes) == 0) {
            return;
        }
        Stencil stencil = sizes[1] > 0 ? Stencil.FORWARD : Stencil.CENTRAL;
        double gap = grouped.lastLevel().isPresent()
                ? 1
                : Math.min(1, 2 * (1 - pi.report().load().orElseThrow()));
        double step = STEP * gap / Vectors.max(sizes);
        double[] error = {pi.report().errorEstimate()};
        double[][] changes = new double[SOLVES][];
        for (int tries = 0; tries < MAX_TRIES; tries++) {
            changes[0] = changes(derivatives, step, rewards, gradients, error);
            double largest = Vectors.maxRatio(
                    changes[0],
                    gradients.stream()
                            .mapToDouble(each -> Math.abs(each.value()))
                            .toArray());
            if (largest <= 4 * STEP || tries == MAX_TRIES - 1) {
                break;
            }
            step *= Math.max(STEP, STEP / largest);
        }
        for (int k = 1; k < SOLVES; k++) {
            changes[k] = changes(derivatives, stencil.steps[k] * step, rewards, gradients, error);
        }
        for (int r = 0; r < rewards.size(); r++) {
            int reward = r;
            double[] own =
                    Arrays.stream(changes).mapToDouble(each -> each[reward]).toArray();
            double fourth = Vectors.dot(stencil.fourth, own);
            double gapToSecond = Math.abs(fourth - Vectors.dot(stencil.second, own));
            double noise = 2
                    * Arrays.stream(stencil.fourth).map(Math::abs).sum()
                    * error[0]
                    * Math.abs(gradients.get(r).value());
            // Each order gains about as much as the one before it.
            double truncation = gapToSecond * Math.min(1, 20 * gapToSecond / (Math.abs(fourth) + noise + Vectors.TINY));
            gradients.get(r).derivatives()[parameter] = fourth / step;
            gradients.get(r).errors()[parameter] = (noise + truncation) / step;
        }
    }

    /** Those of each mean after this step. The error is raised to that of the solve. */
    private double[] changes(
            SortedMap<Long, Level> derivatives,
            double step,
            List<Reward> rewards,
            List<Gradient> gradients,
            double[] error) {
        List<Level> levels = derivatives.entrySet().stream()
                .map(each -> moved(grouped.level(each.getKey()), each.getValue(), step))
                .toList();
        Qbd nearby = Levels.qbd(
                levels.subList(0, first),
                levels.get(first),
                grouped.lastLevel(),
                _ -> levels.subList(first + 1, levels.size()));
        Solved<Distribution> solved = new ProjectionSolver(work, later).solve(nearby, Double.MAX_VALUE, () -> {
            throw new NotSolvedException("this figure is too rare for a projection to give its derivatives");
        });
        error[0] = Math.max(error[0], solved.diagnostics().error());
        Distribution own = low.ungroup(solved.value());
        return Indexed.doubles(
                rewards.size(),
                k -> own.mean(
                                rewards.get(k)::at,
                                rewards.get(k).degree(),
                                rewards.get(k).fromLevel())
                        - gradients.get(k).value());
    }

    private static Level moved(Level level, Level derivative, double step) {
        Storage local =
                moved(level.local(), derivative.local(), step).orElseThrow().storage();
        return Levels.of(
                moved(level.down(), derivative.down(), step),
                Matrix.ofStorage(local.withDiagonal(new double[local.rows()])),
                moved(level.up(), derivative.up(), step));
    }

    private static Optional<Matrix> moved(Optional<Matrix> rates, Optional<Matrix> derivative, double step) {
        return rates.map(block -> {
            CsrMatrix change = derivative.orElseThrow().storage().toCsr();
            if (change.terms() == 0) {
                return block;
            }
            Matrix sum = block.plus(Matrix.ofStorage(new CsrMatrix(
                    change.columns(), change.start(), change.indices(), Vectors.scaled(change.values(), step))));
            return block.storage() instanceof CsrMatrix
                    ? Matrix.ofStorage(sum.storage().toCsr())
                    : sum;
        });
    }
}
