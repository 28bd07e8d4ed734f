package qbd.analysis.means;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import qbd.Stationary;
import qbd.modeling.description.Description;

/** The values of a source's measures, and which of them are less accurate than the solve's report says. */
public record MeasureValues(Map<String, Double> values, List<String> warnings) {
    public static MeasureValues of(Description source, Stationary pi) {
        Map<String, Double> values = new LinkedHashMap<>();
        source.queue().ifPresent(_ -> values.putAll(SolvedQueue.of(source, pi).measures()));
        ExpressionMeans means = new ExpressionMeans(source, pi);
        values.putAll(means.all());
        return new MeasureValues(values, means.warnings());
    }
}
