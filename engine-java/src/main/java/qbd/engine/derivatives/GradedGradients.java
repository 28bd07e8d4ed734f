package qbd.engine.derivatives;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import qbd.Level;
import qbd.Matrix;
import qbd.Model;
import qbd.Qbd;
import qbd.Reward;
import qbd.Stationary;
import qbd.engine.batch.Regrouping;
import qbd.engine.graded.GradedDerivatives;
import qbd.engine.graded.GradedSolver;
import qbd.engine.levels.Levels;
import qbd.internal.CsrMatrix;
import qbd.internal.Gradient;
import qbd.internal.Perturbation;
import qbd.linalg.kernels.Workspace;

/** The derivatives of the means of an infinite model whose blocks are too large to be dense. */
final class GradedGradients {
    private final Workspace work;
    private final Window window;
    private final Stationary pi;

    /** The derivatives of the rates among the window's states, by parameter. */
    private final Map<Integer, List<RateDerivative>> derivatives = new TreeMap<>();

    private final BitSet unknown = new BitSet();

    private record RateDerivative(int from, int to, double value) {}

    GradedGradients(Workspace work, Model model, Stationary pi) {
        this.work = work;
        this.pi = pi;
        int period = model instanceof Qbd qbd ? GradedSolver.period(qbd) : 1;
        window =
                period == 1 ? new Window(model, 0) : new Window(model, Optional.of(Regrouping.by((Qbd) model, period)));
    }

    List<Gradient> of(List<Reward> rewards, Perturbation perturbation) {
        Qbd grouped = (Qbd) window.grouped;
        long steady = Math.max(
                perturbation.steadyFrom(),
                rewards.stream().mapToLong(Reward::fromLevel).max().orElse(0));
        int top = Math.toIntExact(Math.max(grouped.boundaryLevels(), window.groupOf(steady)) + 1);
        window.over(0, top + 1L);
        gather(perturbation, window.first(top + 1));
        GradedDerivatives solver = new GradedDerivatives(
                work,
                grouped,
                top,
                rewards.stream().map(reward -> functional(reward, top)).toList());
        int count = perturbation.parameters();
        List<Gradient> gradients = IntStream.range(0, rewards.size())
                .mapToObj(k -> new Gradient(solver.mean(k), new double[count], new double[count]))
                .toList();
        derivatives.forEach((parameter, own) -> {
            work.step("derivatives", parameter, count);
            double[][] found = solver.along(group -> level(own, (int) group));
            for (int k = 0; k < gradients.size(); k++) {
                gradients.get(k).derivatives()[parameter] = found[0][k];
                gradients.get(k).errors()[parameter] = found[1][k];
            }
        });
        unknown.stream().forEach(parameter -> gradients.forEach(each -> each.derivatives()[parameter] = Double.NaN));
        return gradients;
    }

    private void gather(Perturbation perturbation, int states) {
        for (int state = 0; state < states; state++) {
            int from = state;
            long level = window.level(state);
            perturbation.from(level, window.phase(state), (parameter, derivative, _, target, phase) -> {
                if (phase < 0
                        || Double.isNaN(derivative)
                        || Math.abs(window.groupOf(target) - window.groupOf(level)) > 1) {
                    unknown.set(parameter);
                } else {
                    derivatives
                            .computeIfAbsent(parameter, _ -> new ArrayList<>())
                            .add(new RateDerivative(from, window.number(target, phase), derivative));
                }
            });
        }
    }

    private Level level(List<RateDerivative> own, int group) {
        return Levels.of(
                Optional.of(group).filter(_ -> group > 0).map(_ -> block(own, group, group - 1)),
                block(own, group, group),
                Optional.of(block(own, group, group + 1)));
    }

    private Matrix block(List<RateDerivative> own, int from, int to) {
        int row = window.first(from);
        int column = window.first(to);
        int rows = window.first(from + 1) - row;
        int columns = window.first(to + 1) - column;
        CsrMatrix.Builder block = new CsrMatrix.Builder(rows, columns);
        for (RateDerivative derivative : own) {
            if (derivative.from >= row
                    && derivative.from < row + rows
                    && derivative.to >= column
                    && derivative.to < column + columns) {
                block.add(derivative.from - row, derivative.to - column, derivative.value);
            }
        }
        return Matrix.ofStorage(block.build());
    }

    private GradedDerivatives.Functional functional(Reward reward, int top) {
        return new GradedDerivatives.Functional(
                window.rates(reward, window.first(top)), window.polynomials(reward, top, pi));
    }
}
