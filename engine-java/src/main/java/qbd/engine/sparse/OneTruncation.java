package qbd.engine.sparse;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Stream;
import qbd.InvalidInputException;
import qbd.Method;
import qbd.SparseChain;
import qbd.internal.Diagnostics;
import qbd.internal.Indexed;
import qbd.internal.Solved;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/** Solves one set of a sparse chain's states after another, by the method that was asked for. */
final class OneTruncation {
    /** The start is Tweedie's reference unless it is rarer than this, beside the likeliest state. */
    private static final double RARE_START = 1e-8;

    private final Workspace work;

    private final SparseChain chain;
    private final FiniteMethods methods;

    /** By the table's numbers. */
    private double[] last = new double[0];

    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Result(Generator generator, double[] pi, Diagnostics diagnostics) {
        boolean isDirect() {
            return diagnostics.method() == Method.SPARSE_LU || diagnostics.method() == Method.TWEEDIE;
        }

        boolean isComponentwise() {
            return !diagnostics.accuracy().absolute();
        }

        Result with(Diagnostics other) {
            return new Result(generator, pi, other);
        }
    }

    OneTruncation(Workspace work, SparseChain chain) {
        this.work = work;
        this.chain = chain;
        methods = new FiniteMethods(work, !chain.isFinite());
    }

    /** The generator's states must all lead to each other. All methods but Tweedie's drop the transitions that leak.
     * @param spread see {@link Settling#spread} */
    Result solve(Generator leaky, double spread) {
        Generator closed = leaky.withoutLeaks();
        Optional<double[]> estimate = estimate(closed);
        work.usage().forgetCopies();
        Solved<double[]> solved = work.options().method() == Method.TWEEDIE
                ? tweedie(leaky, closed, estimate)
                : methods.stationary(closed, estimate, spread);
        double[] pi = solved.value();
        last = new double[closed.table().size()];
        for (int i = 0; i < pi.length; i++) {
            last[closed.members()[i]] = pi[i];
        }
        return new Result(closed, pi, solved.diagnostics());
    }

    /** The last truncation's result or the chain's own estimate, whichever misses the equations by less. */
    private Optional<double[]> estimate(Generator generator) {
        double[] previous = Arrays.stream(generator.members())
                .mapToDouble(state -> state < last.length ? last[state] : 0)
                .toArray();
        Optional<double[]> given = chain.estimate()
                .map(function -> Indexed.doubles(generator.size(), i -> function.applyAsDouble(generator.state(i))));
        if (given.isPresent() && !Arrays.stream(given.get()).allMatch(p -> p >= 0 && p < Double.POSITIVE_INFINITY)) {
            throw new InvalidInputException("an estimate of a probability is negative or not finite");
        }
        return Stream.concat(Stream.of(previous), given.stream())
                .filter(x -> Vectors.sum(x) > 0)
                .map(Vectors::normalised)
                .min(Comparator.comparingDouble(x -> given.isEmpty() ? 0 : generator.residual(x, false)));
    }

    /** The lower bounds rise to the true ratios, and are far nearer to them than the upper ones. */
    private Solved<double[]> tweedie(Generator leaky, Generator closed, Optional<double[]> estimate) {
        int preferred = closed.indexOf(chain.knownState().orElse(chain.start()));
        if (preferred < 0
                || (estimate.isPresent() && estimate.get()[preferred] < RARE_START * Vectors.max(estimate.get()))) {
            preferred = estimate.map(Vectors::indexOfMax).orElseGet(closed::likelyState);
        }
        Tweedie bounds = Tweedie.of(work, leaky, preferred);
        double[] pi = Vectors.normalised(bounds.lower());
        Solved<double[]> solved = FiniteMethods.solved(
                pi, Method.TWEEDIE, 0, closed.residual(pi, false), FiniteMethods.rounding(pi.length));
        work.lap("check");
        return solved.with(found -> found.with(new Diagnostics.Extent(
                OptionalLong.empty(), OptionalLong.empty(), 0, Optional.empty(), Optional.of(bounds.ratios(closed)))));
    }
}
