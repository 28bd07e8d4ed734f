package qbd.profiles;

import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;
import qbd.Method;
import qbd.internal.Survey;

/** The costs that the papers print, to set beside ours. */
final class PrintedCosts {
    private PrintedCosts() {}

    /** The multiply-adds of a step: Tran and Do (2000), section 3, Wolfner and Telek, section 3, and King (1979), section 3.4. */
    static OptionalDouble step(Method method, Survey model) {
        double cube = Math.pow(model.blockSize(), 3);
        return switch (method) {
            case SUBSTITUTION, SUBSTITUTION_U -> OptionalDouble.of(7.0 / 3 * cube);
            case LOGARITHMIC_REDUCTION -> OptionalDouble.of(25.0 / 3 * cube);
            case NAOUMOV, CYCLIC_REDUCTION -> OptionalDouble.of(19.0 / 3 * cube);
            case SUBSTITUTION_R -> OptionalDouble.of(2 * cube);
            case BRANDWAJN -> sparse(model, chain -> chain.transitions() + 3 * chain.states());
            case STEWART ->
                sparse(model, chain -> {
                    double m = chain.trialVectors();
                    return m * (chain.transitions() + chain.states()) + 3 * chain.states() * m * m + 26 * m * m * m;
                });
            case BATCH_SUBSTITUTION -> OptionalDouble.of(cube / model.size().batch());
            default -> OptionalDouble.empty();
        };
    }

    /** The bytes of the first phase: Tran and Do's Table 7, Wolfner and Telek's one matrix and three strips, and King's extra reals. */
    static OptionalDouble bytes(Method method, Survey model) {
        double n = model.blockSize();
        double sides = model.extent() == Survey.Extent.FINITE ? 2 : 1;
        return switch (method) {
            case SPECTRAL_EXPANSION -> OptionalDouble.of(8 * ((9 + 2 * sides) * n * n + 2 * sides * n));
            case SUBSTITUTION, SUBSTITUTION_U, SUBSTITUTION_R -> OptionalDouble.of(8 * (4 + sides) * n * n);
            case BRANDWAJN -> sparse(model, chain -> 16 * chain.states());
            case STEWART ->
                sparse(
                        model,
                        chain -> 8
                                * ((chain.trialVectors() - 2) * chain.states()
                                        + 3 * Math.pow(chain.trialVectors(), 2)));
            case TWEEDIE ->
                sparse(model, chain -> 8 * (4 * chain.entries() - chain.transitions() + 4 * chain.states()));
            case LOGARITHMIC_REDUCTION -> OptionalDouble.of(8 * (7 + sides) * n * n);
            case NAOUMOV -> OptionalDouble.of(8 * (9 + sides) * n * n);
            case BATCH_SUBSTITUTION -> OptionalDouble.of(8 * (n * n + 3 * n * model.phases()));
            default -> OptionalDouble.empty();
        };
    }

    private static OptionalDouble sparse(Survey model, ToDoubleFunction<Survey.Sparse> formula) {
        return model.sparse().stream()
                .map(Survey.Sparse::byDiagonals)
                .mapToDouble(formula)
                .findFirst();
    }
}
