package qbd.analysis;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import qbd.InvalidInputException;
import qbd.Solver;
import qbd.modeling.ModelSource;
import qbd.modeling.description.Description;
import qbd.modeling.properties.Property;

/**
 * The values of properties, where a condition is 1 or 0.
 *
 * @param fixed the constants that all points share
 */
record PropertyStudy(List<Check.Text> texts, Map<String, String> fixed, List<String> columns, String start)
        implements Study {
    /** The point is any at which the model can be read. */
    static PropertyStudy of(
            List<Check.Text> texts,
            Map<String, String> fixed,
            String start,
            Description model,
            Map<String, String> point) {
        List<Property> properties = Check.read(texts, model, constants(fixed, point));
        if (properties.size() == 1) {
            // A fault then ends the sweep before it starts.
            var _ = properties.getFirst().reading().get();
        }
        List<String> columns = properties.stream().map(Property::label).toList();
        if (columns.stream().distinct().count() < columns.size()) {
            throw new InvalidInputException("a property is asked twice");
        }
        return new PropertyStudy(texts, fixed, columns, start);
    }

    private static Map<String, String> constants(Map<String, String> fixed, Map<String, String> point) {
        Map<String, String> all = new HashMap<>(fixed);
        all.putAll(point);
        return all;
    }

    @Override
    public Outcome of(ModelSource source, Map<String, String> point, Solver solver) {
        Check check = Check.ofEach(source, texts, constants(fixed, point), start, solver);
        List<Check.Result> answered = check.results().stream()
                .filter(each -> !Double.isNaN(each.most()))
                .toList();
        List<String> warnings = new ArrayList<>(check.warnings());
        if (answered.stream().anyMatch(each -> !Double.isFinite(each.value()))) {
            warnings.add("a value is left out where it is infinite, or differs between the initial states");
        }
        return new Outcome(
                check.results().stream()
                        .map(each -> Double.isFinite(each.value()) ? each.value() : Double.NaN)
                        .toList(),
                answered.stream()
                        .mapToDouble(each -> each.most() == 0 ? 0 : each.error() / Math.abs(each.most()))
                        .max()
                        .orElse(0),
                warnings);
    }
}
