package qbd.engine.derivatives;

import java.util.List;
import java.util.Optional;
import qbd.Model;
import qbd.Qbd;
import qbd.Reward;
import qbd.Stationary;
import qbd.engine.batch.Regrouping;
import qbd.engine.graded.GradedDerivatives;
import qbd.engine.graded.GradedSolver;
import qbd.internal.Gradient;
import qbd.internal.Indexed;
import qbd.internal.Perturbation;
import qbd.linalg.kernels.Workspace;

/** The derivatives of the means of an infinite model whose blocks are too large to be dense. */
final class GradedGradients {
    private final Workspace work;
    private final Window window;
    private final Stationary pi;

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
        BlockDerivatives derivatives = new BlockDerivatives(window, perturbation, 0, top + 1);
        GradedDerivatives solver = new GradedDerivatives(
                work,
                grouped,
                top,
                rewards.stream().map(reward -> functional(reward, top)).toList());
        int count = perturbation.parameters();
        List<Gradient> gradients =
                Indexed.list(rewards.size(), k -> new Gradient(solver.mean(k), new double[count], new double[count]));
        derivatives.parameters().forEach(parameter -> {
            work.step("derivatives", parameter, count);
            double[][] found = solver.along(group -> derivatives.level(parameter, (int) group));
            for (int k = 0; k < gradients.size(); k++) {
                gradients.get(k).derivatives()[parameter] = found[0][k];
                gradients.get(k).errors()[parameter] = found[1][k];
            }
        });
        derivatives.unknown.stream()
                .forEach(parameter -> gradients.forEach(each -> each.derivatives()[parameter] = Double.NaN));
        return gradients;
    }

    private GradedDerivatives.Functional functional(Reward reward, int top) {
        return new GradedDerivatives.Functional(
                window.rates(reward, window.first(top)), window.polynomials(reward, top, pi));
    }
}
