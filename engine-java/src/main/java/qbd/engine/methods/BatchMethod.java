package qbd.engine.methods;

import java.util.Map;
import java.util.Optional;
import java.util.Set;
import qbd.BatchQbd;
import qbd.Matrices;
import qbd.Matrix;
import qbd.Method;
import qbd.NoStationaryDistributionException;
import qbd.NotSolvedException;
import qbd.Options;
import qbd.engine.batch.BatchSolver;
import qbd.engine.bias.BiasSolver;
import qbd.engine.iterations.Scheme;
import qbd.internal.BiasRule;
import qbd.internal.Cost;
import qbd.internal.Distribution;
import qbd.internal.Kernel;
import qbd.internal.Solved;
import qbd.internal.Survey;
import qbd.internal.Work;

/** A method for jumps that works on single levels, or on groups just as long as the shorter jumps. */
interface BatchMethod extends SolutionMethod {
    @Override
    default Solved<Distribution> solve(Problem problem, double budget) {
        return new BatchSolver(problem.work, problem.later).solve((BatchQbd) problem.model, name());
    }

    @Override
    default Optional<Solved<Double>> meanBy(BiasRule rule, Problem problem) {
        return Optional.of(BiasSolver.meanOfBatches(
                new BatchSolver(problem.work, problem.later), (BatchQbd) problem.model, name(), rule));
    }

    static double groupSize(Survey model) {
        return (double) model.phases() * model.size().counterBatch();
    }

    static double groupsInBatch(Survey model) {
        return Math.ceil((double) model.size().batch() / model.size().counterBatch());
    }

    /** What comes after the iteration. */
    static Work distribution(Survey model) {
        double groups = groupsInBatch(model);
        double own = model.size().ownLevels();
        return Work.of(5 + own, Kernel.GTH)
                .and((3 + own) * groups, Kernel.PRODUCT)
                .and(2 * groups, Kernel.SOLVE_RIGHT)
                .and(4 * groups * groups, Kernel.PASS)
                .onBlocksOf(groupSize(model));
    }

    /** Newton's iteration, for long batches. */
    record ByNewton() implements BatchMethod {
        @Override
        public Method name() {
            return Method.NEWTON;
        }

        @Override
        public boolean appliesTo(Survey model) {
            return BatchSolver.suitsNewton(model);
        }

        @Override
        public Optional<String> suits(Survey model, Options options) {
            return Optional.of("the default for long batches");
        }

        @Override
        public boolean isUsual(Survey model) {
            return false;
        }

        @Override
        public boolean needsShift() {
            return true;
        }

        @Override
        public boolean findsMatrices() {
            return true;
        }

        @Override
        public Solved<Map<Matrices.Kind, Matrix>> matrices(Problem problem, Set<Matrices.Kind> which) {
            try {
                return new BatchSolver(problem.work, problem.later)
                        .fundamental((BatchQbd) problem.model)
                        .map(found -> Map.of(which.iterator().next(), found));
            } catch (NoStationaryDistributionException _) {
                throw new NotSolvedException("single levels need a load below 1");
            }
        }

        /** A step is Horner's rule, the powers of the Schur form, and one system for each of its columns. */
        @Override
        public Cost cost(Survey model, Options options) {
            double n = groupSize(model);
            double groups = groupsInBatch(model);
            Work step = Work.of(2 * groups + 4, Kernel.PRODUCT)
                    .and(n, Kernel.LU)
                    .and(2 * n * groups, Kernel.PASS)
                    .and(0.25, Kernel.QZ)
                    .onBlocksOf(n);
            double bytes = 8 * n * n;
            return new Cost(
                    n,
                    Scheme.Convergence.NEWTON.effort(model, options),
                    _ -> step,
                    effort -> step.times(effort.steps()).and(distribution(model)),
                    new Cost.Footprint(
                            bytes * (7.2 * groups + 10),
                            bytes * 2 * groups,
                            new BlockCosts(model).givenBytes(),
                            3 * n * n));
        }
    }

    /** Wolfner and Telek's substitution. */
    record BySubstitution() implements BatchMethod {
        @Override
        public Method name() {
            return Method.BATCH_SUBSTITUTION;
        }

        @Override
        public boolean appliesTo(Survey model) {
            return model.form() == Survey.Form.BATCHES && !model.isFinite();
        }

        @Override
        public Cost cost(Survey model, Options options) {
            double n = model.blockSize();
            double batch = model.size().batch();
            // A tall product reads its large factor once, whatever its width.
            Work step = Work.of((1 + 3 / batch) / batch, Kernel.PRODUCT)
                    .and(0.5, Kernel.PASS)
                    .onBlocksOf(n);
            Work ends = Work.of(1, Kernel.LU)
                    .and(1 + 1 / batch, Kernel.SOLVE_RIGHT)
                    .onBlocksOf(n)
                    .and(distribution(model));
            return new Cost(
                    n,
                    Scheme.Convergence.LINEAR_IN_R.effort(model, options),
                    _ -> step,
                    effort -> step.times(effort.steps()).and(ends),
                    new Cost.Footprint(
                            8 * n * n * (2 + 5 / batch + 24 / (batch * batch)),
                            0,
                            new BlockCosts(model).givenBytes(),
                            n * n));
        }
    }
}
