package qbd.engine.sparse;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
import qbd.Method;
import qbd.NotSolvedException;
import qbd.engine.checks.Acceptance;
import qbd.internal.Diagnostics;
import qbd.internal.Solved;
import qbd.internal.Subchain;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;
import qbd.linalg.sparse.SparseLu;

/** The stationary distribution and the linear equations of finite generators, by sparse LU or by an iteration. */
public final class FiniteMethods {
    private static final double TOLERANCE = 1e-10;

    /** A mean weighs the errors, so iterations hold them at least this far below the tolerance. */
    private static final double MARGIN = 100;

    /** A quantity of a truncation that is this rare is worth a long wait for factors. */
    private static final double RARE = 1e6;

    private final Workspace work;
    private final boolean truncations;
    private final Trial trial;
    private final Relaxations relaxations;

    /** Over all truncations so far. */
    private int steps;

    /** @param truncations whether its generators are ever larger parts of one chain */
    public FiniteMethods(Workspace work, boolean truncations) {
        this.work = work;
        this.truncations = truncations;
        trial = new Trial(work, truncations);
        relaxations = new Relaxations(work);
    }

    static Solved<double[]> solved(double[] values, Method method, int steps, double residual, double error) {
        return new Solved<>(
                values,
                Diagnostics.of(
                        method,
                        steps,
                        Double.NaN,
                        new Diagnostics.Accuracy(residual, error, Vectors.EPSILON * Math.sqrt(values.length))));
    }

    /** The error that factors leave in each of so many values. */
    static double rounding(int states) {
        return Vectors.EPSILON * (16 + 2 * Math.sqrt(states));
    }

    static NotSolvedException tooRare(Generator generator, SparseLu.Singular trapped) {
        return new NotSolvedException("the solve lost its accuracy: the states around "
                + Arrays.toString(generator.state(trapped.vertex)) + " are left at a rate too small for a double");
    }

    private double goal(double spread) {
        return work.options().tolerance().orElse(TOLERANCE) / Math.max(MARGIN, 2 * spread);
    }

    /**
     * Every state must lead to every other. An iteration starts from the estimate, if there is one.
     *
     * @param spread see {@link Settling#spread}
     */
    Solved<double[]> stationary(Generator generator, Optional<double[]> estimate, double spread) {
        boolean rare = spread > RARE;
        return stationary(generator, estimate, !truncations || rare, rare ? goal(1) : goal(spread), rare);
    }

    private Solved<double[]> stationary(
            Generator generator, Optional<double[]> estimate, boolean componentwise, double goal, boolean rare) {
        Method asked = work.options().method();
        if (asked == Method.STEWART || asked == Method.BRANDWAJN) {
            return relaxations.solve(generator, estimate, goal);
        }
        Solved<double[]> solved = trial.solve(new StationaryTask(work, generator, estimate, componentwise, goal), rare);
        steps += solved.diagnostics().iterations();
        return solved.diagnostics().iterations() == 0 ? solved : solved.with(said -> said.withIterations(steps));
    }

    /** See {@link qbd.internal.Engine#longRun}. */
    public Subchain.Evolved longRun(Subchain chain, boolean componentwise) {
        Solved<double[]> pi = Acceptance.require(
                stationary(Generator.of(chain), Optional.empty(), componentwise, goal(1), false),
                work.options(),
                false);
        Diagnostics found = pi.diagnostics();
        boolean absolute = found.accuracy().absolute();
        return new Subchain.Evolved(
                pi.value(), absolute ? 0 : found.error(), absolute ? found.error() : 0, found.iterations(), 0);
    }

    /** See {@link qbd.internal.Engine#accumulated}. */
    public Subchain.Numbers accumulated(Subchain chain, Subchain.Numbers rates, boolean forward) {
        return new AbsorptionTask(work, trial, Generator.of(chain), forward, goal(1))
                .solve(rates)
                .value();
    }

    /** The mean time until the chain leaks away, which it must do from every state. */
    Solved<double[]> timesToLeak(Generator generator) {
        return work.thenFree(() -> accumulator(generator).apply(Vectors.ones(generator.size())));
    }

    /** Takes rates of reward to what each state accumulates until the chain leaks away. */
    Function<double[], Solved<double[]>> accumulator(Generator generator) {
        AbsorptionTask task = new AbsorptionTask(work, trial, generator, false, goal(1));
        return rates -> task.solve(Subchain.Numbers.exact(rates)).map(Subchain.Numbers::values);
    }
}
