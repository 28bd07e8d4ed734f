package qbd.engine.methods;

import static qbd.internal.Kernel.GTH;
import static qbd.internal.Kernel.LU;
import static qbd.internal.Kernel.PRODUCT;
import static qbd.internal.Kernel.SOLVE_LEFT;
import static qbd.internal.Kernel.SOLVE_RIGHT;

import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import qbd.BatchQbd;
import qbd.Matrices;
import qbd.Matrix;
import qbd.Method;
import qbd.Options;
import qbd.Qbd;
import qbd.engine.bias.BiasSolver;
import qbd.engine.finite.CrossCheck;
import qbd.engine.finite.TwoSided;
import qbd.engine.infinite.InfiniteSolver;
import qbd.engine.infinite.MatricesSolver;
import qbd.engine.iterations.Reduction;
import qbd.engine.iterations.Scheme;
import qbd.engine.phases.Blocks;
import qbd.internal.BiasRule;
import qbd.internal.Cost;
import qbd.internal.Distribution;
import qbd.internal.Effort;
import qbd.internal.Solved;
import qbd.internal.Survey;
import qbd.internal.Work;
import qbd.linalg.kernels.Workspace;

/** The repeating levels by the matrix R that an iteration finds; in a finite model, by one from each end. */
record GeometricMethod(Scheme scheme) implements SolutionMethod {
    @Override
    public Method name() {
        return scheme.name();
    }

    @Override
    public boolean appliesTo(Survey model) {
        return model.repeats() && (findsMatrices() || !model.isFinite());
    }

    @Override
    public Optional<String> suits(Survey model, Options options) {
        return Optional.of("the default for repeating levels").filter(_ -> avoidsSubtraction(model));
    }

    private boolean avoidsSubtraction(Survey model) {
        return name() == Method.CYCLIC_REDUCTION && !model.isFinite();
    }

    @Override
    public Solved<Distribution> solve(Problem problem, double budget) {
        Workspace work = problem.work;
        return problem.outline.isFinite()
                ? problem.asFiniteChain(
                        chain -> CrossCheck.run(work, chain, () -> new TwoSided(work, chain).solve(scheme)))
                : problem.asQbd(new InfiniteSolver(work, problem.later, scheme)::solve);
    }

    @Override
    public boolean findsMatrices() {
        return scheme.needs() != Scheme.Needs.ONE_CLASS_AND_NO_END;
    }

    /** With jumps they are corners of the regrouped ones. */
    @Override
    public Solved<Map<Matrices.Kind, Matrix>> matrices(Problem problem, Set<Matrices.Kind> which) {
        Qbd qbd = problem.qbd();
        Solved<Map<Matrices.Kind, Matrix>> whole =
                new MatricesSolver(problem.work, scheme).solve(Blocks.of(qbd), qbd.isDiscrete(), which);
        int n = problem.model instanceof BatchQbd batch ? batch.phases() : qbd.phases();
        int last = qbd.phases() - n;
        if (last == 0) {
            return whole;
        }
        Map<Matrices.Kind, Matrix> corners = new EnumMap<>(Matrices.Kind.class);
        whole.value().forEach((kind, all) -> {
            int row = kind == Matrices.Kind.G ? 0 : last;
            corners.put(kind, Matrix.of(n, n, (i, j) -> all.get(row + i, last - row + j)));
        });
        return new Solved<>(corners, whole.diagnostics().noting("on groups of " + qbd.phases() / n + " levels"));
    }

    @Override
    public Optional<Solved<Double>> meanBy(BiasRule rule, Problem problem) {
        return Optional.of(new BiasSolver(problem.work, problem.later, scheme, rule).mean(problem.model));
    }

    @Override
    public Cost cost(Survey model, Options options) {
        BlockCosts blocks = new BlockCosts(model);
        boolean careful = avoidsSubtraction(model);
        Function<Effort, Work> step = careful ? _ -> Reduction.step(GTH) : scheme.step();
        Function<Effort, Work> iteration = effort ->
                step.apply(effort).times(effort.steps()).and(scheme.ends().apply(effort));
        Effort.Range effort = scheme.convergence().effort(model, options);
        Scheme.Held held = scheme.held();
        double own = model.size().ownLevels();
        if (model.isFinite()) {
            double iterating = held.equals(Scheme.Held.FEW)
                    ? 11
                    : Math.min(18, blocks.isLarge() ? held.ifLarge() : held.ifSmall());
            return blocks.crossChecked(
                    effort,
                    step,
                    iteration.andThen(steps -> twoSided(blocks, steps)),
                    blocks.kept(own) + iterating,
                    2,
                    4);
        }
        double below = Math.max(0, own - 1);
        Work before = Work.of(1, GTH).and(blocks.drift(false)).and(blocks.levels(below));
        Function<Effort, Work> solve =
                each -> before.and(iteration.apply(each)).and(careful ? Work.of(4, GTH) : checkedTail(blocks, below));
        double results = careful ? 2 : 4;
        double ifSmall = careful ? 8.5 : held.ifSmall();
        // Large spare blocks go before the results come, so the two peaks do not add up.
        return blocks.of(
                effort,
                step,
                solve,
                blocks.kept(below) + (blocks.isLarge() ? held.ifLarge() - results : ifSmall),
                results,
                held.widest());
    }

    /** A method that subtracts solves the tail three times, twice to estimate the error. */
    private Work checkedTail(BlockCosts blocks, double below) {
        return Work.of(12, GTH)
                .and(3, SOLVE_LEFT)
                .and(4, PRODUCT)
                .and(1, SOLVE_RIGHT)
                .and(blocks.returns().times(below > 0 ? 2 : 0))
                .and(findsMatrices() ? Work.NONE : Work.of(-2, GTH).and(1, LU).and(2, SOLVE_RIGHT));
    }

    private static Work twoSided(BlockCosts blocks, Work iteration) {
        long power = Math.max(0, blocks.model().size().span() - 1);
        double products = 3.0 + (64 - Long.numberOfLeadingZeros(power)) + Long.bitCount(power);
        Work side = Work.of(2, GTH).and(iteration).and(1, SOLVE_RIGHT).and(products, PRODUCT);
        return side.times(2)
                .and(blocks.levels(blocks.model().size().ownLevels()))
                .and(1, GTH)
                .and(1, LU)
                .and(1, LU, 2);
    }
}
