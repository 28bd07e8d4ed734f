package qbd.engine.sparse;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import qbd.Method;
import qbd.engine.checks.Acceptance;
import qbd.internal.CsrMatrix;
import qbd.internal.Diagnostics;
import qbd.internal.Interruption;
import qbd.internal.Solved;
import qbd.linalg.factor.Gth;
import qbd.linalg.factor.WideGth;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;
import qbd.linalg.sparse.Dissection;
import qbd.linalg.sparse.SparseLu;

/** The stationary distribution of a generator whose states all lead to each other. */
final class StationaryTask implements Trial.Task<double[]> {
    private static final int MAX_LAST_STATES = 8;
    private static final int FIRST_SWEEPS = 4;

    /** What underflow may take from factors before the chain is solved in a wider range. */
    private static final double NO_DOUBT = 1e-18;

    private final Workspace work;
    private final Generator generator;
    private final Set<Integer> last = new HashSet<>();
    private final Iterated iterated;

    /** An iteration starts from the estimate, if there is one. */
    StationaryTask(
            Workspace work, Generator generator, Optional<double[]> estimate, boolean componentwise, double goal) {
        this.work = work;
        this.generator = generator;
        int likely = estimate.map(Vectors::indexOfMax).orElseGet(generator::likelyState);
        last.add(likely);
        iterated = new Iterated(work, () -> start(work, generator, estimate, likely), componentwise, goal / 2);
    }

    /** The state with the most flow is held at 1, since the others come back to it soonest. */
    static Iterated.Start start(Workspace work, Generator generator, Optional<double[]> estimate, int likely) {
        int n = generator.size();
        double[] x = estimate.map(double[]::clone).orElseGet(() -> new double[n]);
        new Equations(work, generator, true, likely)
                .improve(flowsFrom(generator, likely, x[likely] > 0 ? x[likely] : 1), x);
        x[likely] = estimate.map(given -> given[likely]).orElse(1.0);
        Equations all = new Equations(work, generator, true, Equations.NONE_HELD);
        double[] zeros = new double[n];
        for (int sweep = 0; sweep < FIRST_SWEEPS; sweep++) {
            Interruption.check();
            all.improve(zeros, x);
        }
        Vectors.addProducts(zeros, x, generator.exits());
        int held = Vectors.indexOfMax(zeros);
        Vectors.scale(x, 1 / x[held]);
        x[held] = 0;
        return new Iterated.Start(new Equations(work, generator, true, held), flowsFrom(generator, held, 1), x);
    }

    private static double[] flowsFrom(Generator generator, int state, double probability) {
        double[] flows = new double[generator.size()];
        generator.out().row(state, (target, rate) -> flows[target] = probability * rate);
        return flows;
    }

    @Override
    public Generator generator() {
        return generator;
    }

    @Override
    public Set<Integer> last() {
        return last;
    }

    @Override
    public SparseLu.Keep keep() {
        return SparseLu.Keep.LEAST;
    }

    @Override
    public Optional<Solved<double[]>> iterate(Method method, Patience patience) {
        if (generator.size() == 1) {
            return Optional.of(FiniteMethods.solved(Vectors.ones(1), method, 0, 0, 0));
        }
        return iterated.run(method, patience).map(found -> {
            double error = 2 * found.error() + 4 * Vectors.EPSILON;
            double[] values = found.values();
            values[iterated.start().equations().held] = 1;
            Vectors.clip(values);
            double[] pi = Vectors.normalised(values);
            Solved<double[]> solved =
                    FiniteMethods.solved(pi, method, iterated.steps(), generator.residual(pi, false), error);
            work.lap("check");
            return found.isComponentwise() ? solved : solved.with(Diagnostics::withAbsoluteError);
        });
    }

    @Override
    public boolean settleForLess() {
        return iterated.settleForTheSum();
    }

    @Override
    public Solved<double[]> factor(Dissection first) {
        for (Dissection order = first; ; order = generator.order(work, last, Double.MAX_VALUE)) {
            Dissection own = order;
            try {
                return work.thenFree(() -> {
                    SparseLu.Spread found = spread(own);
                    double[] plain = Vectors.normalised(found.values());
                    boolean wells = last.size() > 1 || !(found.doubt() < NO_DOUBT);
                    Optional<double[]> again = wells ? inWideRange(generator) : Optional.empty();
                    return checked(again.orElse(plain))
                            .with(said -> said.warning(Acceptance.ofUnderflow(wells && again.isEmpty())));
                });
            } catch (SparseLu.Singular e) {
                if (!last.add(e.vertex) || last.size() > MAX_LAST_STATES) {
                    return checked(inWideRange(generator).orElseThrow(() -> FiniteMethods.tooRare(generator, e)));
                }
            }
        }
    }

    /** A state that is left too rarely for a double, or is far likelier than the last ones, has to be among them. */
    private SparseLu.Spread spread(Dissection order) {
        SparseLu lu = new SparseLu(work, generator.links(), order, SparseLu.Keep.LEAST);
        Gth rest = Gth.of(work, work.copy(lu.rest()), new double[last.size()]);
        if (rest.closed().cardinality() != 1) {
            throw new SparseLu.Singular(last.iterator().next());
        }
        return lu.spread(work, rest.stationary()).inRange();
    }

    private Solved<double[]> checked(double[] pi) {
        work.lap("factoring");
        double residual = generator.residual(pi, true);
        work.lap("check");
        return FiniteMethods.solved(
                pi, Method.SPARSE_LU, 0, residual, Math.max(residual, FiniteMethods.rounding(pi.length)));
    }

    /** The states are numbered by their distance from the first, in either direction, which keeps the band narrow. */
    private static Optional<double[]> inWideRange(Generator generator) {
        int n = generator.size();
        int[] queue = new int[n];
        int[] place = new int[n];
        Arrays.fill(place, 1, n, -1);
        for (int next = 0, found = 1; next < found; next++) {
            for (CsrMatrix rows : List.of(generator.out(), generator.in())) {
                for (int k = rows.start()[queue[next]]; k < rows.start()[queue[next] + 1]; k++) {
                    if (place[rows.indices()[k]] < 0) {
                        place[rows.indices()[k]] = found;
                        queue[found++] = rows.indices()[k];
                    }
                }
            }
        }
        Consumer<WideGth.Transitions> chain =
                transitions -> generator.out().forEach((i, j, rate) -> transitions.add(place[i], place[j], rate));
        return WideGth.of(n, chain, WideGth.MAX_WORK)
                .flatMap(WideGth::stationary)
                .map(pi -> Vectors.normalised(pi.relative(0, n)))
                .map(pi -> Arrays.stream(place).mapToDouble(at -> pi[at]).toArray());
    }
}
