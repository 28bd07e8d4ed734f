package qbd.engine.methods;

import java.util.Optional;
import qbd.Method;
import qbd.Options;
import qbd.engine.finite.FiniteSolver;
import qbd.internal.Cost;
import qbd.internal.Distribution;
import qbd.internal.Effort;
import qbd.internal.Kernel;
import qbd.internal.Solved;
import qbd.internal.Survey;
import qbd.internal.Work;

/** Every other repeating level of a finite model at a time. */
record FoldingMethod() implements SolutionMethod {
    private static final Work FOLD = Work.of(1, Kernel.GTH)
            .and(2, Kernel.SOLVE_RIGHT)
            .and(4, Kernel.PRODUCT)
            .and(14, Kernel.PASS);

    @Override
    public Method name() {
        return Method.FOLDING;
    }

    @Override
    public boolean appliesTo(Survey model) {
        return model.repeats() && model.isFinite();
    }

    @Override
    public Optional<String> suits(Survey model, Options options) {
        return Optional.of("the default for many repeating levels")
                .filter(_ -> FiniteSolver.isWorthFolding(model.size().span()));
    }

    @Override
    public boolean isUsual(Survey model) {
        return true;
    }

    @Override
    public Solved<Distribution> solve(Problem problem, double budget) {
        return problem.asFiniteChain(
                chain -> new FiniteSolver(problem.work).solve(chain, true).map(pi -> pi));
    }

    @Override
    public Cost cost(Survey model, Options options) {
        BlockCosts blocks = new BlockCosts(model);
        long span = model.size().span();
        int folds = Math.max(0, 63 - Long.numberOfLeadingZeros(span));
        double left = model.size().ownLevels() + Long.bitCount(span);
        return blocks.of(
                Effort.iterations(folds, folds),
                _ -> FOLD,
                effort -> FOLD.times(effort.steps())
                        .and(2, Kernel.GTH)
                        .and(blocks.drift(true))
                        .and(blocks.levels(left)),
                Math.max(8, blocks.kept(left) + 3),
                span == 0 ? 0 : 2 * folds + 5 * Long.bitCount(span) + 1,
                1);
    }
}
