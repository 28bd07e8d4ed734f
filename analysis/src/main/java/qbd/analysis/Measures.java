package qbd.analysis;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import qbd.Stationary;
import qbd.analysis.means.ExpressionMeans;
import qbd.analysis.means.MeasureValues;
import qbd.modeling.ModelSource;

/** The named measures of a solved model: those of its source, and those of a queue in Kendall's notation. */
public final class Measures {
    private final Map<String, Double> values;
    private final List<String> warnings;

    private Measures(Map<String, Double> values, List<String> warnings) {
        this.values = Collections.unmodifiableMap(values);
        this.warnings = List.copyOf(warnings);
    }

    /**
     * {@return the distribution must be that of the source's model}
     *
     * @throws qbd.NotSolvedException if the mean of a measure does not converge
     */
    public static Measures of(ModelSource source, Stationary pi) {
        MeasureValues found = MeasureValues.of(source.withChain().description(), pi);
        return new Measures(found.values(), found.warnings());
    }

    /**
     * {@return the joint distribution of some of the source's variables, by their values in order} In a truncation
     * each probability is right to the tolerance beside 1; ask for one as a measure to get its own digits.
     *
     * @throws qbd.InvalidInputException if the source has no such variable
     */
    public static Map<List<Long>, Double> marginal(ModelSource source, Stationary pi, List<String> variables) {
        return new ExpressionMeans(source.withChain().description(), pi).marginal(variables);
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
