package qbd.engine.methods;

import java.util.Optional;
import java.util.function.ToDoubleFunction;
import qbd.Method;
import qbd.Options;
import qbd.SparseChain;
import qbd.engine.sparse.SparseSolver;
import qbd.engine.sparse.Trial;
import qbd.internal.Cost;
import qbd.internal.Distribution;
import qbd.internal.Effort;
import qbd.internal.Kernel;
import qbd.internal.Solved;
import qbd.internal.Survey;
import qbd.internal.Work;

/**
 * A method for a sparse chain. Work on single entries is counted in passes over as many, with factors that were fitted to
 * timings, so these costs are rougher than those for blocks.
 *
 * @param byDiagonals whether its truncations are King's
 * @param products the products with the generator that a step costs; none if it factors
 * @param vectors that it holds
 */
record SparseMethod(
        Method name,
        boolean byDiagonals,
        ToDoubleFunction<Survey.Sparse> products,
        ToDoubleFunction<Survey.Sparse> vectors)
        implements SolutionMethod {
    static final SparseMethod LU = new SparseMethod(Method.SPARSE_LU, false, _ -> 0, SparseMethod::factorVectors);
    static final SparseMethod BICGSTAB = new SparseMethod(Method.BICGSTAB, false, _ -> 5, _ -> 16);
    static final SparseMethod MULTILEVEL =
            new SparseMethod(Method.MULTILEVEL, false, _ -> 15, chain -> 20 + 3 * chain.transitions() / chain.states());
    static final SparseMethod TWEEDIE =
            new SparseMethod(Method.TWEEDIE, true, _ -> 0, chain -> SparseMethod.WITH_INVERSE * factorVectors(chain));
    static final SparseMethod STEWART = new SparseMethod(
            Method.STEWART, true, chain -> 1.3 * chain.trialVectors(), chain -> chain.trialVectors() + 3);
    static final SparseMethod BRANDWAJN = new SparseMethod(Method.BRANDWAJN, true, _ -> 1.5, _ -> 4);

    /** How many entries of a pass one transition costs: to multiply by, to find, and to order at each depth of the dissection. */
    private static final double PRODUCT_COST = 5;

    private static final double FINDING_COST = 1200;
    private static final double ORDERING_COST = 140;

    /** The states of a typical small front, with its border and without. */
    private static final double SMALL_FRONT = 40;

    private static final double STATES_A_FRONT = 10;

    /** In a larger chain the small fronts are worked out twice. */
    private static final double REWORKED_ABOVE = 4e5;

    /** Tweedie's bounds take all factors, and the inverse on each front. */
    private static final double WITH_INVERSE = 3;

    /** The side of the blocks in whose passes it counts. */
    private static final double PASS_SIZE = 900;

    private static double factorVectors(Survey.Sparse chain) {
        return (chain.entries() + 2 * chain.largestFront() * chain.largestFront()) / chain.states();
    }

    @Override
    public boolean appliesTo(Survey model) {
        return model.form() == Survey.Form.SPARSE;
    }

    /** Until the states are known, the default is the factors, which give way to an iteration where they would fill. */
    @Override
    public Optional<String> suits(Survey model, Options options) {
        boolean fills = model.sparse()
                .filter(chain -> chain.multiplyAdds() > Trial.quickWork(chain.transitions() + chain.states()))
                .isPresent();
        return Optional.of("the default for a sparse chain")
                .filter(_ -> name == (fills ? Method.BICGSTAB : Method.SPARSE_LU));
    }

    @Override
    public boolean isUsual(Survey model) {
        return !byDiagonals;
    }

    @Override
    public Solved<Distribution> solve(Problem problem, double budget) {
        return new SparseSolver(problem.work).solve((SparseChain) problem.model).map(pi -> pi);
    }

    /**
     * A relaxation takes about as many steps as the chain needs to wander across its states, and BiCGStab their square root.
     * The smaller truncations together take about as long as the last. An iteration also pays for the bound on its error.
     */
    @Override
    public Cost cost(Survey model, Options options) {
        Survey.Sparse chain = model.sparse()
                .map(each -> byDiagonals ? each.byDiagonals() : each)
                .orElseThrow();
        double width = Math.pow(chain.states(), 1.0 / Math.max(1, chain.variables()));
        double truncations = model.isFinite() ? 1 : 2;
        Work product = entries(PRODUCT_COST * (chain.transitions() + 3 * chain.states()));
        Work finding = entries(FINDING_COST * chain.transitions());
        double bytes = 8 * chain.states() * vectors.applyAsDouble(chain);
        Cost.Footprint memory = new Cost.Footprint(
                bytes, bytes, chain.states() * (64 + 4.0 * chain.variables()) + 36 * chain.transitions(), 0);
        if (products.applyAsDouble(chain) == 0) {
            return new Cost(
                    0,
                    Effort.steps(1, 1),
                    _ -> factoring(chain),
                    _ -> finding.and(factoring(chain)).times(truncations),
                    memory);
        }
        Work step = product.times(products.applyAsDouble(chain));
        return new Cost(
                0,
                switch (name) {
                    case BICGSTAB -> Effort.iterations(5, 100 + 20 * width);
                    case MULTILEVEL -> Effort.iterations(5, 300);
                    default -> Effort.iterations(10 + width, 1000 + 30 * width * width);
                },
                _ -> step,
                effort -> finding.and(product.times(300)).times(truncations).and(step.times(effort.steps())),
                memory);
    }

    private static Work entries(double count) {
        return Work.NONE.and(count / PASS_SIZE / PASS_SIZE, Kernel.PASS, PASS_SIZE);
    }

    private Work factoring(Survey.Sparse chain) {
        double large = Math.max(SMALL_FRONT, chain.largestFront() / 4);
        double fronts =
                Math.ceil(chain.states() / STATES_A_FRONT) * (!byDiagonals && chain.states() > REWORKED_ABOVE ? 2 : 1);
        return Work.NONE
                .and(chain.multiplyAdds() / Math.pow(large, 3), Kernel.SOLVE_RIGHT, large)
                .and(fronts, Kernel.GTH, SMALL_FRONT / 2)
                .and(fronts, Kernel.SOLVE_RIGHT, SMALL_FRONT)
                .times(byDiagonals ? WITH_INVERSE : 1)
                .and(entries(ORDERING_COST * chain.transitions() * Math.log1p(chain.states())));
    }
}
