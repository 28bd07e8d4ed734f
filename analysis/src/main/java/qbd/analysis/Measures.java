package qbd.analysis;

import java.util.List;
import java.util.Map;
import qbd.Stationary;
import qbd.modeling.ModelSource;

/** The named measures of a solved model: those of its source, and those of a queue in Kendall's notation. */
public final class Measures {
    private final Map<String, Double> values;
    private final List<String> warnings;

    private Measures(Evaluation found) {
        values = found.measures();
        warnings = found.warnings();
    }

    /**
     * {@return the distribution must be that of the source's model}
     *
     * @throws qbd.NotSolvedException if the mean of a measure does not converge
     */
    public static Measures of(ModelSource source, Stationary pi) {
        return new Measures(Evaluation.given(source, pi));
    }

    /**
     * {@return the joint distribution of some of the source's variables, by their values in order} See {@link Evaluation#marginal}.
     *
     * @throws qbd.InvalidInputException if the source has no such variable
     */
    public static Map<List<Long>, Double> marginal(ModelSource source, Stationary pi, List<String> variables) {
        return Evaluation.given(source, pi).marginal(variables);
    }

    /** {@return by name, in the order of the source} */
    public Map<String, Double> values() {
        return values;
    }

    /** {@return which of them are less accurate than the solve's report says} */
    public List<String> warnings() {
        return warnings;
    }
}
