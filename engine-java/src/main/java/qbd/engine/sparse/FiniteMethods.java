package qbd.engine.sparse;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import qbd.Method;
import qbd.NotSolvedException;
import qbd.SparseChain;
import qbd.engine.checks.Acceptance;
import qbd.internal.CsrMatrix;
import qbd.internal.Diagnostics;
import qbd.internal.Solved;
import qbd.linalg.factor.Gth;
import qbd.linalg.factor.WideGth;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;
import qbd.linalg.sparse.Dissection;
import qbd.linalg.sparse.SparseLu;

/** The stationary distribution and the passage times of a finite generator, by sparse LU or by an iteration. */
public final class FiniteMethods {

    /** Only factors give a quantity this rare, or a long passage, componentwise accuracy. So they get this many times the work. */
    private static final double RARE = 1e6;

    private static final double FOR_RARE = 50;

    private static final int MAX_LAST_STATES = 8;
    private static final double ITERATION_GOAL = 1e-12;

    private final Workspace work;

    private final Iterations iterations;

    /** Once a set of states has proved too large to factor, so would any that follows. */
    private boolean outgrown;

    private boolean iterationFailed;

    /** Whether the states are truncations in three or more dimensions, where iterating from the last one soon wins. */
    private final boolean wide;

    private String why = "";

    FiniteMethods(Workspace work, SparseChain chain) {
        this(work, isWide(chain));
    }

    FiniteMethods(Workspace work, boolean wide) {
        this.wide = wide;
        this.work = work;
        iterations = new Iterations(
                work,
                work.options().method() == Method.AUTO
                        ? Method.BICGSTAB
                        : work.options().method());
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

    static boolean isWide(SparseChain chain) {
        return !chain.isFinite() && chain.levelVariables().length > 2;
    }

    /** The multiply-adds up to which the default factors. Factors give every state componentwise accuracy, which is worth a second. */
    public static double mostWork(double transitions, boolean wide) {
        return wide ? Math.max(1e7, 500 * transitions) : Math.max(1e10, 2e4 * transitions);
    }

    /** An order to factor in, unless the method that was asked for, or the cost of the factors, says to iterate. */
    Optional<Dissection> order(Generator generator, Set<Integer> last, boolean whole, boolean patient) {
        Method asked = work.options().method();

        if ((outgrown && !patient) || (asked != Method.AUTO && asked != Method.SPARSE_LU)) {
            return Optional.empty();
        }
        Dissection tree = generator.order(
                work,
                last,
                asked == Method.AUTO
                        ? (patient
                                ? FOR_RARE * mostWork(generator.transitions(), false)
                                : mostWork(generator.transitions(), wide))
                        : Double.MAX_VALUE);
        work.lap("ordering");
        double bytes = SparseLu.bytes(tree, whole ? SparseLu.Keep.BOTH_FACTORS : SparseLu.Keep.LEAST);
        double room = Math.min(0.6 * (double) Runtime.getRuntime().maxMemory(), (double)
                work.options().maxMemory().orElse(Long.MAX_VALUE));
        if (asked == Method.AUTO && (!tree.isComplete() || bytes > room)) {
            outgrown = true;
            why = "iterated, as the factors would " + (tree.isComplete() ? "not fit" : "take long");
            return Optional.empty();
        }
        why = outgrown ? "factored for rare quantities, or as an iteration failed" : "";
        return Optional.of(tree);
    }

    /** Every state must lead to every other. An iteration starts from the estimate, if there is one. */
    Solved<double[]> stationary(Generator generator, Optional<double[]> estimate, double spread) {
        Set<Integer> last =
                new HashSet<>(List.of(estimate.map(Vectors::indexOfMax).orElseGet(generator::likelyState)));
        while (true) {
            Optional<Dissection> tree = order(generator, last, false, spread > RARE || iterationFailed);
            if (tree.isEmpty()) {
                try {
                    return iterations
                            .solve(generator, estimate, last.iterator().next(), spread)
                            .with(found -> found.noting(why));
                } catch (NotSolvedException e) {
                    if (iterationFailed || work.options().method() != Method.AUTO) {
                        throw e;
                    }
                    iterationFailed = true;

                    tree = Optional.of(order(generator, last, false, true).orElseThrow(() -> e));
                }
            }
            Dissection order = tree.get();
            try {
                return work.thenFree(() -> {
                    SparseLu.Spread found = spread(generator, order, last);
                    double[] plain = Vectors.normalised(found.values());
                    boolean wells = last.size() > 1 || !(found.doubt() < 1e-18);
                    Optional<double[]> again = wells ? inWideRange(generator) : Optional.empty();
                    return checked(generator, again.orElse(plain))
                            .with(said -> said.warning(Acceptance.ofUnderflow(wells && again.isEmpty())));
                });
            } catch (SparseLu.Singular e) {
                if (!last.add(e.vertex) || last.size() > MAX_LAST_STATES) {
                    double[] pi = inWideRange(generator).orElseThrow(() -> tooRare(generator, e));
                    return checked(generator, pi);
                }
            }
        }
    }

    /** A state that is left too rarely for a double, or is far likelier than the last ones, has to be among them. */
    private SparseLu.Spread spread(Generator generator, Dissection order, Set<Integer> last) {
        SparseLu lu = new SparseLu(work, generator.links(), order, SparseLu.Keep.LEAST);
        Gth rest = Gth.of(work, work.copy(lu.rest()), new double[last.size()]);
        if (rest.closed().cardinality() != 1) {
            throw new SparseLu.Singular(last.iterator().next());
        }
        return lu.spread(work, rest.stationary(rest.closed().nextSetBit(0))).inRange();
    }

    private Solved<double[]> checked(Generator generator, double[] pi) {
        work.lap("factoring");
        double residual = generator.residual(pi, true);
        work.lap("check");
        return solved(pi, Method.SPARSE_LU, 0, residual, Math.max(residual, rounding(pi.length)))
                .with(found -> found.noting(why));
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
        CsrMatrix out = generator.out();
        Consumer<WideGth.Moves> chain = transitions -> {
            for (int i = 0; i < n; i++) {
                for (int k = out.start()[i]; k < out.start()[i + 1]; k++) {
                    if (out.indices()[k] != i) {
                        transitions.add(place[i], place[out.indices()[k]], out.values()[k]);
                    }
                }
            }
        };
        return WideGth.of(n, chain, WideGth.MAX_WORK)
                .flatMap(WideGth::stationary)
                .map(pi -> Vectors.normalised(pi.relative(0, n)))
                .map(pi -> Arrays.stream(place).mapToDouble(at -> pi[at]).toArray());
    }

    static NotSolvedException tooRare(Generator generator, SparseLu.Singular trapped) {
        return new NotSolvedException("the solve lost its accuracy: the states around "
                + Arrays.toString(generator.state(trapped.vertex)) + " are left at a rate too small for a double");
    }

    /** The mean time until the chain leaks away, which it must do from every state. */
    Solved<double[]> timesToLeak(Generator generator) {
        return work.thenFree(() -> accumulator(generator).apply(Vectors.ones(generator.size())));
    }

    /** Takes rates of reward to what each state accumulates until the chain leaks away. */
    Function<double[], Solved<double[]>> accumulator(Generator generator) {
        Optional<Dissection> tree = order(generator, Set.of(), true, true);
        try {
            Optional<SparseLu> factors =
                    tree.map(order -> new SparseLu(work, generator.links(), order, SparseLu.Keep.BOTH_FACTORS));
            return rates -> factors.map(lu -> checked(generator, rates, lu.solveColumn(rates, 0), 0, 0))
                    .orElseGet(() -> iterated(generator, rates));
        } catch (SparseLu.Singular e) {
            throw tooRare(generator, e);
        }
    }

    /** @param steps of the iteration; 0 after factors */
    private Solved<double[]> checked(
            Generator generator, double[] rates, double[] accumulated, int steps, double error) {
        if (!Double.isFinite(Vectors.sum(accumulated))) {
            throw new NotSolvedException("the mean time from some states passes the limit of a double's range");
        }
        work.lap(steps > 0 ? "iteration" : "factoring");
        double residual = missed(generator, rates, accumulated);
        work.lap("check");
        return solved(
                        accumulated,
                        steps > 0 ? Method.BICGSTAB : Method.SPARSE_LU,
                        steps,
                        residual,
                        Math.max(error, rounding(accumulated.length)))
                .with(found -> found.noting(why));
    }

    private Solved<double[]> iterated(Generator generator, double[] rates) {
        double[] accumulated = new double[rates.length];
        double scale = Math.max(Vectors.max(rates), Double.MIN_NORMAL);
        Bicgstab solver = new Bicgstab(
                work,
                generator.out(),
                generator.exits(),
                -1,
                work.options().maxIterations().orElse(Bicgstab.MAX_STEPS));
        double error = solver.solve(rates, accumulated, residual -> Vectors.max(residual) / scale, ITERATION_GOAL);
        return checked(generator, rates, accumulated, Math.max(1, solver.steps()), error);
    }

    /** The largest residual, relative to the terms of its own equation. */
    private static double missed(Generator generator, double[] rates, double[] accumulated) {
        double[] sizes = Arrays.stream(accumulated).map(Math::abs).toArray();
        double worst = 0;
        for (int i = 0; i < accumulated.length; i++) {
            double miss =
                    rates[i] + generator.out().times(i, accumulated) - generator.exits()[i] * accumulated[i];
            double size = Math.abs(rates[i]) + generator.out().times(i, sizes);
            worst = Math.max(worst, Math.abs(miss) / Math.max(size, Vectors.TINY));
        }
        return worst;
    }
}
