package qbd.engine.sparse;

import java.util.Arrays;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import qbd.Method;
import qbd.NotSolvedException;
import qbd.engine.checks.Acceptance;
import qbd.internal.CsrMatrix;
import qbd.internal.Diagnostics;
import qbd.internal.Solved;
import qbd.internal.Subchain;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;
import qbd.linalg.sparse.Dissection;
import qbd.linalg.sparse.SparseLu;

/** The linear equations of a chain that leaks away, with an error for each state. */
public final class Absorption {
    private static final double GOOD_ENOUGH = 1e-8;
    private static final double RARE = 1e9;

    private final Workspace work;
    private final Generator generator;
    private final boolean forward;
    private final CsrMatrix rows;
    private final FiniteMethods methods;

    public Absorption(Workspace work, Subchain chain, boolean forward) {
        this.work = work;
        this.forward = forward;
        generator = Generator.of(chain);
        rows = forward ? generator.in() : generator.out();
        methods = new FiniteMethods(work, false);
    }

    public static Subchain.Evolved longRun(Workspace work, Subchain chain, boolean patient) {
        Solved<double[]> pi = Acceptance.require(
                new FiniteMethods(work, false).stationary(Generator.of(chain), Optional.empty(), patient ? RARE : 1),
                work.options(),
                false);
        Diagnostics found = pi.diagnostics();
        boolean factored = found.method() == Method.SPARSE_LU;
        return new Subchain.Evolved(
                pi.value(), factored ? found.error() : 0, factored ? 0 : found.error(), found.iterations(), 0);
    }

    /** Factors give each state componentwise accuracy, so they get more time if an iteration has not. */
    public Subchain.Numbers accumulated(Subchain.Numbers rates) {
        Optional<Dissection> quick = methods.order(generator, Set.of(), true, false);
        if (quick.isPresent()) {
            return factored(quick.get(), rates);
        }
        Subchain.Numbers found;
        try {
            found = iterated(rates);
        } catch (NotSolvedException e) {
            return factored(methods.order(generator, Set.of(), true, true).orElseThrow(() -> e), rates);
        }
        return IntStream.range(0, rows.rows())
                        .allMatch(i -> found.errors()[i] <= GOOD_ENOUGH * Math.abs(found.values()[i]))
                ? found
                : methods.order(generator, Set.of(), true, true)
                        .map(order -> factored(order, rates))
                        .orElse(found);
    }

    private Subchain.Numbers factored(Dissection order, Subchain.Numbers rates) {
        try {
            SparseLu lu = new SparseLu(work, generator.links(), order, SparseLu.Keep.BOTH_FACTORS);
            UnaryOperator<double[]> solve = b -> forward ? lu.solveRow(b) : lu.solveColumn(b, 0);
            double[] values = solve.apply(rates.values());
            double rounding = FiniteMethods.rounding(values.length);
            double[] doubts = new double[values.length];
            double[] sizes = Arrays.stream(values).map(Math::abs).toArray();
            for (int i = 0; i < doubts.length; i++) {
                doubts[i] = rates.errors()[i] + rounding * Math.abs(rates.values()[i]);
                if (!(Math.abs(residual(i, rates.values(), values))
                        <= 1e-9 * (Math.abs(rates.values()[i]) + rows.times(i, sizes)) + Vectors.TINY)) {
                    throw new NotSolvedException("the solve lost its accuracy, or the range of a double, at the state "
                            + Arrays.toString(generator.state(i)));
                }
            }
            return new Subchain.Numbers(values, solve.apply(doubts));
        } catch (SparseLu.Singular e) {
            throw FiniteMethods.tooRare(generator, e);
        }
    }

    private double residual(int i, double[] rates, double[] values) {
        return rates[i] + rows.times(i, values) - generator.exits()[i] * values[i];
    }

    /**
     * The error solves the same equations for the residual. Any vector that more than meets those bounds it, whatever
     * iteration it came from.
     */
    private Subchain.Numbers iterated(Subchain.Numbers rates) {
        int n = rows.rows();
        Bicgstab solver = new Bicgstab(
                work,
                rows,
                generator.exits(),
                -1,
                work.options().maxIterations().orElse(Bicgstab.MAX_STEPS));
        double[] values = new double[n];
        solver.solve(rates.values(), values, Vectors::max, 1e-15 * Vectors.max(rates.values()));
        double[] doubts = new double[n];
        Arrays.setAll(
                doubts,
                i -> rates.errors()[i]
                        + Math.abs(residual(i, rates.values(), values))
                        + 4 * Vectors.EPSILON * generator.exits()[i] * Math.abs(values[i]));
        double mean = IntStream.range(0, n)
                        .mapToDouble(i -> doubts[i] / generator.exits()[i])
                        .sum()
                / n;
        Arrays.setAll(
                doubts,
                i -> 2 * doubts[i] + (1e-3 * mean + Vectors.TINY) * generator.exits()[i]);
        double[] errors = new double[n];
        ToDoubleFunction<double[]> share = residual -> IntStream.range(0, n)
                .mapToDouble(i -> Math.abs(residual[i]) / doubts[i])
                .max()
                .orElseThrow();
        if (!(solver.solve(doubts, errors, share, 0.4) <= 0.5)) {
            throw new NotSolvedException(
                    "bicgstab did not converge: some states leave the others too rarely to bound its error. Try sparse-lu");
        }
        return new Subchain.Numbers(values, errors);
    }
}
