package qbd.engine.methods;

import qbd.Method;
import qbd.Options;
import qbd.engine.finite.CrossCheck;
import qbd.engine.finite.Recursion;
import qbd.internal.Cost;
import qbd.internal.Diagnostics;
import qbd.internal.Distribution;
import qbd.internal.Kernel;
import qbd.internal.Solved;
import qbd.internal.Survey;
import qbd.internal.Work;

/** Elhafsi and Molle's (2007) two special cases, from one end of a finite model to the other. */
record RecursionMethod(Method name) implements SolutionMethod {
    @Override
    public boolean appliesTo(Survey model) {
        return model.isFinite() && model.form() != Survey.Form.SPARSE;
    }

    @Override
    public Solved<Distribution> solve(Problem problem, double budget) {
        Diagnostics unchecked =
                Diagnostics.of(name, 0, Double.NaN, new Diagnostics.Accuracy(Double.NaN, Double.NaN, Double.NaN));
        return problem.asFiniteChain(chain -> CrossCheck.run(
                problem.work, chain, () -> new Solved<>(new Recursion(problem.work, chain).solve(), unchecked)));
    }

    @Override
    public Cost cost(Survey model, Options options) {
        Work step = model.dynamics().diagonal()
                ? Work.of(24, Kernel.PASS)
                : Work.of(2, Kernel.PRODUCT).and(1, Kernel.SOLVE_RIGHT).and(10, Kernel.PASS);
        return new BlockCosts(model)
                .crossChecked(
                        LevelMethod.levels(model),
                        _ -> step,
                        effort -> step.times(effort.steps()).and(4, Kernel.LU).and(1, Kernel.PRODUCT),
                        7,
                        0,
                        1);
    }
}
