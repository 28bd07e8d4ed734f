package qbd.engine.methods;

import java.util.Optional;
import qbd.LevelDependentQbd;
import qbd.Method;
import qbd.Options;
import qbd.engine.dependent.DependentSolver;
import qbd.engine.finite.FiniteSolver;
import qbd.internal.Cost;
import qbd.internal.Distribution;
import qbd.internal.Effort;
import qbd.internal.Kernel;
import qbd.internal.Solved;
import qbd.internal.Survey;

/** One level at a time, and where they have no end, up to ever higher truncations. */
record LevelMethod() implements SolutionMethod {
    @Override
    public Method name() {
        return Method.LEVEL_REDUCTION;
    }

    @Override
    public boolean appliesTo(Survey model) {
        return model.repeats() ? model.isFinite() : model.form() == Survey.Form.LEVEL_DEPENDENT;
    }

    @Override
    public Optional<String> suits(Survey model, Options options) {
        return Optional.of(model.repeats() ? "the default for few levels" : "the default where no levels repeat");
    }

    @Override
    public Solved<Distribution> solve(Problem problem, double budget) {
        return problem.outline.isFinite()
                ? problem.asFiniteChain(chain ->
                        new FiniteSolver(problem.work).solve(chain, false).map(pi -> pi))
                : new DependentSolver(problem.work, (LevelDependentQbd) problem.model).stationary();
    }

    static Effort.Range levels(Survey model) {
        double all = model.size().ownLevels() + (double) model.size().span();
        return model.isFinite() ? Effort.steps(Math.floor(all), Math.ceil(all)) : Effort.steps(64, 8192);
    }

    @Override
    public Cost cost(Survey model, Options options) {
        BlockCosts blocks = new BlockCosts(model);
        return blocks.of(
                levels(model),
                _ -> blocks.level(),
                effort -> blocks.levels(effort.steps()).and(2, Kernel.GTH),
                blocks.kept(levels(model).likely().steps()) + 3,
                0,
                1);
    }
}
