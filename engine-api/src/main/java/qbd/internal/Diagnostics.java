package qbd.internal;

import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import qbd.Eigenvalue;
import qbd.Method;

/**
 * What a solver says of its result. {@link qbd.Report} documents the parts.
 *
 * @param load NaN if there is none
 */
public record Diagnostics(
        Method method,
        String reason,
        int iterations,
        double load,
        Accuracy accuracy,
        Extent extent,
        Modes modes,
        List<String> warnings) {
    /**
     * The residual, the relative error, and the change that rounding the input can cause.
     *
     * @param absolute whether the error is bounded only beside the total probability
     */
    public record Accuracy(double residual, double error, double inputSensitivity, boolean absolute) {
        public Accuracy(double residual, double error, double inputSensitivity) {
            this(residual, error, inputSensitivity, false);
        }
    }

    /** The states that were solved. Only a sparse chain has a table of them. */
    public record Extent(
            OptionalLong states,
            OptionalLong truncatedAt,
            double cutProbability,
            Optional<States> table,
            Optional<Ratios> ratios) {
        public static final Extent ALL =
                new Extent(OptionalLong.empty(), OptionalLong.empty(), 0, Optional.empty(), Optional.empty());
    }

    /** The eigenvalues that spectral expansion finds. */
    public record Modes(List<Eigenvalue> fromBottom, List<Eigenvalue> fromTop) {}

    /** The states of a sparse chain's solution. */
    public interface States {
        /** The one that a phase of a level stands for. */
        int[] get(long level, int phase);

        double probability(int[] state);
    }

    /** See {@link qbd.Bounds}. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    public record Ratios(int[] reference, ToDoubleFunction<int[]> lower, ToDoubleFunction<int[]> upper) {}

    public static Diagnostics of(Method method, int iterations, double load, Accuracy accuracy) {
        return new Diagnostics(
                method, "", iterations, load, accuracy, Extent.ALL, new Modes(List.of(), List.of()), List.of());
    }

    public double residual() {
        return accuracy.residual;
    }

    public double error() {
        return accuracy.error;
    }

    /** The same result, as that of this method and for this reason alone. */
    public Diagnostics by(Method other, String why) {
        return new Diagnostics(other, why, iterations, load, accuracy, extent, modes, warnings);
    }

    /** With this said after the reason so far. */
    public Diagnostics noting(String more) {
        return by(method, reason.isEmpty() || more.isEmpty() ? reason + more : reason + "; " + more);
    }

    /** With this said before it. */
    public Diagnostics because(String why) {
        return by(method, why).noting(reason);
    }

    public Diagnostics withIterations(int count) {
        return new Diagnostics(method, reason, count, load, accuracy, extent, modes, warnings);
    }

    public Diagnostics with(Accuracy other) {
        return new Diagnostics(method, reason, iterations, load, other, extent, modes, warnings);
    }

    public Diagnostics withError(double error) {
        return with(new Accuracy(residual(), error, accuracy.inputSensitivity, accuracy.absolute));
    }

    public Diagnostics withAbsoluteError() {
        return with(new Accuracy(residual(), error(), accuracy.inputSensitivity, true));
    }

    public Diagnostics with(Modes other) {
        return new Diagnostics(method, reason, iterations, load, accuracy, extent, other, warnings);
    }

    public Diagnostics with(Extent other) {
        return new Diagnostics(method, reason, iterations, load, accuracy, other, modes, warnings);
    }

    public Diagnostics withStates(long count) {
        return with(new Extent(
                OptionalLong.of(count), extent.truncatedAt, extent.cutProbability, extent.table, extent.ratios));
    }

    public Diagnostics truncatedAt(long level, double cut) {
        return with(new Extent(extent.states, OptionalLong.of(level), cut, extent.table, extent.ratios));
    }

    public Diagnostics warning(List<String> more) {
        if (more.isEmpty()) {
            return this;
        }
        List<String> all =
                Stream.concat(warnings.stream(), more.stream()).distinct().toList();
        return new Diagnostics(method, reason, iterations, load, accuracy, extent, modes, all);
    }
}
