package qbd.engine.sparse;

import java.util.Arrays;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import qbd.Method;
import qbd.NotSolvedException;
import qbd.internal.CsrMatrix;
import qbd.internal.Solved;
import qbd.internal.Subchain;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;
import qbd.linalg.sparse.Dissection;
import qbd.linalg.sparse.SparseLu;

/** The linear equations of a generator that leaks away, for one right side after another, with an error for each state. */
final class AbsorptionTask implements Trial.Task<Subchain.Numbers> {
    private static final int FIRST_SWEEPS = 4;
    private static final double WORST_RESIDUAL = 1e-9;

    private final Workspace work;
    private final Trial trial;
    private final Generator generator;
    private final boolean forward;
    private final double goal;
    private @Nullable SparseLu factors;
    private Subchain.Numbers rates = Subchain.Numbers.exact(new double[0]);
    private Iterated iterated;

    AbsorptionTask(Workspace work, Trial trial, Generator generator, boolean forward, double goal) {
        this.work = work;
        this.trial = trial;
        this.generator = generator;
        this.forward = forward;
        this.goal = goal;
        iterated = new Iterated(work, this::start, true, goal);
    }

    /** Gains and losses are solved apart, so that each keeps its digits. */
    Solved<Subchain.Numbers> solve(Subchain.Numbers given) {
        double[] losses = Vectors.scaled(given.values(), -1);
        Vectors.clip(losses);
        if (Vectors.max(losses) == 0) {
            return solveGains(given);
        }
        Subchain.Numbers lost = solveGains(Subchain.Numbers.exact(losses)).value();
        Solved<Subchain.Numbers> gained =
                solveGains(new Subchain.Numbers(Vectors.plus(given.values(), 1, losses), given.errors()));
        return gained.map(own -> own.less(lost));
    }

    private Solved<Subchain.Numbers> solveGains(Subchain.Numbers given) {
        rates = given;
        iterated = new Iterated(work, this::start, true, goal);
        return factors != null ? substituted(factors) : trial.solve(this, false);
    }

    private Iterated.Start start() {
        Equations equations = new Equations(work, generator, forward, Equations.NONE_HELD);
        double[] estimate = new double[generator.size()];
        for (int sweep = 0; sweep < FIRST_SWEEPS; sweep++) {
            equations.improve(rates.values(), estimate);
        }
        return new Iterated.Start(equations, rates.values(), estimate);
    }

    @Override
    public Generator generator() {
        return generator;
    }

    @Override
    public Set<Integer> last() {
        return Set.of();
    }

    @Override
    public SparseLu.Keep keep() {
        return SparseLu.Keep.BOTH_FACTORS;
    }

    @Override
    public Optional<Solved<Subchain.Numbers>> iterate(Method method, Patience patience) {
        return iterated.run(method, patience).map(found -> checked(found.numbers(rates.errors()), method));
    }

    @Override
    public boolean settleForLess() {
        return iterated.settleForTheSum();
    }

    @Override
    public Solved<Subchain.Numbers> factor(Dissection order) {
        try {
            factors = new SparseLu(work, generator.links(), order, keep());
            return substituted(factors);
        } catch (SparseLu.Singular e) {
            throw FiniteMethods.tooRare(generator, e);
        }
    }

    private Solved<Subchain.Numbers> substituted(SparseLu lu) {
        double[] values = forward ? lu.solveRow(rates.values()) : lu.solveColumn(rates.values(), 0);
        double[] errors = Vectors.scaled(values, FiniteMethods.rounding(values.length));
        if (Vectors.max(rates.errors()) > 0) {
            Vectors.addTo(errors, 1, forward ? lu.solveRow(rates.errors()) : lu.solveColumn(rates.errors(), 0));
        }
        work.lap("factoring");
        return checked(new Subchain.Numbers(values, errors), Method.SPARSE_LU);
    }

    /** Each residual is measured beside the terms of its own equation. */
    private Solved<Subchain.Numbers> checked(Subchain.Numbers found, Method method) {
        double[] values = found.values();
        if (!Arrays.stream(values).allMatch(Double::isFinite)) {
            throw new NotSolvedException("the mean time from some states passes the limit of a double's range");
        }
        CsrMatrix rows = forward ? generator.in() : generator.out();
        double worst = 0;
        for (int i = 0; i < values.length; i++) {
            double arriving = rates.values()[i] + rows.times(i, values);
            double miss = Math.abs(arriving - generator.exits()[i] * values[i]);
            double explained = method == Method.SPARSE_LU ? 0 : 2 * generator.exits()[i] * found.errors()[i];
            worst = Math.max(
                    worst, miss / Math.max(arriving + explained / WORST_RESIDUAL, Vectors.TINY / WORST_RESIDUAL));
            if (!(worst <= WORST_RESIDUAL)) {
                throw new NotSolvedException("the solve lost its accuracy, or the range of a double, at the state "
                        + Arrays.toString(generator.state(i)));
            }
        }
        work.lap("check");
        double error = Vectors.maxRatio(
                found.errors(), Vectors.plus(values, Vectors.TINY / Vectors.EPSILON, Vectors.ones(values.length)));
        return new Solved<>(
                found,
                FiniteMethods.solved(values, method, iterated.steps(), worst, error)
                        .diagnostics());
    }
}
