package qbd.engine.graded;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.LongFunction;
import org.apache.commons.numbers.core.Sum;
import qbd.Level;
import qbd.Qbd;
import qbd.engine.levels.Chain;
import qbd.engine.levels.SparseLevels;
import qbd.engine.phases.Blocks;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/**
 * The derivatives of means in an infinite model, on the factors of its graded levels. With the lengths held, the system is linear in the
 * rates, so each parameter takes one more solve.
 */
public final class GradedDerivatives {
    /** A derivative fades more slowly along the lengths than the solution does. */
    private static final double GOAL = Grading.GOAL / 10;

    private final Workspace work;
    private final GradedEnd end;
    private final Basis basis;
    private final double[] x;
    private final int first;
    private final List<Functional> functionals = new ArrayList<>();
    private final double[] means;
    private final double mass;

    /**
     * A reward.
     *
     * @param listed its rate in each state below the first repeating level
     * @param coefficients for each phase from there on, those of each C(k, i)
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    public record Functional(double[] listed, double[][] coefficients) {}

    /** @param first a level from which the blocks, their derivatives and the rewards' polynomials repeat */
    public GradedDerivatives(Workspace work, Qbd model, int first, List<Functional> rewards) {
        this.work = work;
        this.first = first;
        Blocks blocks = Blocks.of(model);
        GradedChain chain = new GradedChain(
                work,
                new Chain(model::level, Long.MAX_VALUE, Optional.of(blocks), first, Long.MAX_VALUE),
                new SparseBlocks(blocks));
        Grading.Solved solved = chain.grading(work, Double.MAX_VALUE).solve(new double[0], GOAL);
        end = solved.end();
        x = solved.x();
        basis = new Basis(end.system.lengths, 1, false);
        double[][] ones = new double[blocks.size()][];
        Arrays.fill(ones, new double[] {1});
        functionals.addAll(rewards);
        functionals.add(new Functional(Vectors.ones(end.system.start), ones));
        double[] totals = totals(x);
        mass = totals[rewards.size()];
        means = Vectors.scaled(Arrays.copyOf(totals, rewards.size()), 1 / mass);
    }

    public double mean(int reward) {
        return means[reward];
    }

    /** Each reward, and last the mass, summed over all levels. */
    private double[] totals(double[] solution) {
        Wave wave = Wave.of(basis, end.system, solution);
        int order = functionals.stream()
                .mapToInt(each -> each.coefficients[0].length - 1)
                .max()
                .orElseThrow();
        double[][] sums = Arrays.stream(basis.sums(0, basis.horizon(), Long.MAX_VALUE, order))
                .map(wave::phases)
                .toArray(double[][]::new);
        return functionals.stream()
                .mapToDouble(each -> {
                    Sum sum = Sum.ofProducts(each.listed, Arrays.copyOf(solution, each.listed.length));
                    for (int phase = 0; phase < each.coefficients.length; phase++) {
                        for (int i = 0; i < each.coefficients[phase].length; i++) {
                            sum.addProduct(each.coefficients[phase][i], sums[i][phase]);
                        }
                    }
                    return sum.getAsDouble();
                })
                .toArray();
    }

    /**
     * The derivative of each mean, and then an estimate of each one's error.
     *
     * @param derivatives those of the blocks of each level up to the first repeating one
     */
    public double[][] along(LongFunction<Level> derivatives) {
        SparseBlocks blocks = new SparseBlocks(Blocks.of(derivatives.apply(first)));
        double[] source = GradedResidual.of(
                work, new GradedSystem(SparseLevels.of(derivatives, first), blocks, end.system.lengths), x);
        double[] change = end.refine(end.response(source), source);
        double[] totals = totals(change);
        double[] others = totals(end.perturbed(change));
        double[][] found = new double[2][means.length];
        for (int k = 0; k < means.length; k++) {
            double shifted = means[k] * totals[means.length];
            found[0][k] = (totals[k] - shifted) / mass;
            double sample = (others[k] - means[k] * others[means.length]) / mass - found[0][k];
            found[1][k] = Math.abs(sample) * GradedSolver.SAMPLE_MARGIN / GradedEnd.ENLARGED
                    + GradedSolver.ERROR * (Math.abs(totals[k]) + Math.abs(shifted)) / mass;
        }
        return found;
    }
}
