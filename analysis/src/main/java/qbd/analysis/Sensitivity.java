package qbd.analysis;

import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import qbd.InvalidInputException;
import qbd.Options;
import qbd.Solver;
import qbd.analysis.figures.FigureName;
import qbd.internal.Gradient;
import qbd.internal.Text;
import qbd.modeling.ModelSource;
import qbd.modeling.text.Faults;

/**
 * Exact derivatives of a model's figures by its constants. A constant that is defined by another moves with it, as it does when that
 * one is set. Immutable.
 */
public final class Sensitivity {
    private final Map<String, Double> values = new LinkedHashMap<>();
    private final Map<String, List<Derivative>> derivatives = new LinkedHashMap<>();
    private final List<String> warnings;

    /**
     * The derivative of one figure by one constant.
     *
     * @param elasticity the relative change of the figure for each relative change of the constant; NaN if the figure is 0
     * @param error an estimate of the derivative's absolute error
     */
    public record Derivative(String constant, double value, double elasticity, double error) {}

    private Sensitivity(ModelSource source, List<String> figures, List<String> constants, Options options) {
        Map<String, Double> known = source.constants();
        for (String constant : constants) {
            if (!known.containsKey(constant)) {
                throw new InvalidInputException("there is no constant \"" + constant + "\"; "
                        + (known.isEmpty()
                                ? "this model has none"
                                : Faults.suggestion(constant, List.copyOf(known.keySet()))));
            }
        }
        if (known.isEmpty()) {
            throw new InvalidInputException(
                    "this model has no constants to differentiate by; name its rates, or give a perturbation");
        }
        List<String> by = constants.isEmpty()
                ? List.copyOf(known.keySet())
                : constants.stream().distinct().toList();
        Differentiation found = new Differentiation(
                options.method().isSparse() ? source.asSparseChain() : source,
                by,
                Solver.best().with(options));
        Map<String, Gradient> gradients = found.of(FigureName.all(figures, source.description()));
        gradients.forEach((name, gradient) -> {
            values.put(name, gradient.value());
            derivatives.put(
                    name,
                    IntStream.range(0, by.size())
                            .filter(i -> Double.isFinite(gradient.derivatives()[i]))
                            .mapToObj(i ->
                                    derivative(by.get(i), Objects.requireNonNull(known.get(by.get(i))), gradient, i))
                            .sorted(Comparator.comparingDouble(each -> -Math.abs(each.elasticity())))
                            .toList());
        });
        for (String constant : constants) {
            if (derivatives.values().stream()
                    .flatMap(List::stream)
                    .noneMatch(each -> each.constant().equals(constant))) {
                throw new InvalidInputException(
                        "there is no derivative by " + constant + " at "
                                + Text.number(Objects.requireNonNull(known.get(constant)), 15)
                                + ": it decides which states or transitions there are, or sits at a corner of a formula. A sweep shows its effect");
            }
        }
        warnings = found.warnings();
    }

    /** One that is within its error of 0 is given as 0. */
    private static Derivative derivative(String constant, double at, Gradient gradient, int index) {
        double error = gradient.errors()[index];
        double value = Math.abs(gradient.derivatives()[index]) <= error ? 0 : gradient.derivatives()[index];
        return new Derivative(
                constant,
                value,
                gradient.value() == 0 ? Double.NaN : 0.0 + value * at / gradient.value(),
                error + Math.abs(gradient.derivatives()[index] - value));
    }

    /**
     * Of the mean level, its variance and every measure, by every constant.
     *
     * @return the derivatives
     * @throws qbd.InvalidInputException if the method or the backend does not apply, or a level is invalid
     * @throws qbd.NoStationaryDistributionException if the model is overloaded, or has several closed classes
     * @throws qbd.NotSolvedException if the solve does not converge, loses its accuracy, or passes a limit
     */
    public static Sensitivity of(ModelSource source) {
        return of(source, List.of(), List.of(), Options.defaults());
    }

    /**
     * Of these figures by these constants, where an empty list stands for all. A figure is {@code meanLevel}, {@code
     * levelVariance}, the name of a measure, {@code probability:LEVEL}, {@code tail:LEVEL}, {@code passage:FROM:TO}
     * with maybe {@code :PHASE}, or a service level, tail or quantile of a delay as {@link Evaluation#figure} names it.
     *
     * @return the derivatives
     * @throws qbd.InvalidInputException if the method or the backend does not apply, or a level is invalid
     * @throws qbd.NoStationaryDistributionException if the model is overloaded, or has several closed classes
     * @throws qbd.NotSolvedException if the solve does not converge, loses its accuracy, or passes a limit
     */
    public static Sensitivity of(ModelSource source, List<String> figures, List<String> constants, Options options) {
        return new Sensitivity(source, figures, constants, options);
    }

    /** {@return the figures themselves, by name} */
    public Map<String, Double> values() {
        return Collections.unmodifiableMap(values);
    }

    /** {@return those of a figure, the largest elasticity first} A constant by which it has none is left out. */
    public List<Derivative> derivatives(String figure) {
        List<Derivative> found = derivatives.get(figure);
        if (found == null) {
            throw new InvalidInputException("the figure " + figure + " was not asked for");
        }
        return found;
    }

    /** {@return what the user should know before relying on them} */
    public List<String> warnings() {
        return warnings;
    }
}
