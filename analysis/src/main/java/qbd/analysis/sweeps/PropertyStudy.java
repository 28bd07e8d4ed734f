package qbd.analysis.sweeps;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import qbd.InvalidInputException;
import qbd.Options;
import qbd.analysis.checking.Answer;
import qbd.analysis.checking.Checking;
import qbd.analysis.comparison.Outcome;
import qbd.modeling.ModelSource;
import qbd.modeling.description.Description;
import qbd.modeling.properties.Property;
import qbd.modeling.text.Source;

/**
 * The values of properties, where a condition is 1 or 0.
 *
 * @param fixed the settings that all points share
 */
public record PropertyStudy(List<Source> sources, Map<String, String> fixed, List<String> columns, String start)
        implements Study {
    /** The point is any at which the model can be read. */
    public static PropertyStudy of(
            List<Source> sources,
            Map<String, String> fixed,
            String start,
            Description model,
            Map<String, String> point) {
        List<Property> properties = read(sources, fixed, model, point);
        if (properties.size() == 1) {
            // A fault then ends the sweep before it starts.
            var _ = properties.getFirst().reading().get();
        }
        List<String> columns = properties.stream().map(Property::label).toList();
        if (columns.stream().distinct().count() < columns.size()) {
            throw new InvalidInputException("a property is asked twice");
        }
        return new PropertyStudy(sources, fixed, columns, start);
    }

    private static List<Property> read(
            List<Source> sources, Map<String, String> fixed, Description model, Map<String, String> point) {
        Map<String, String> all = new HashMap<>(fixed);
        all.putAll(point);
        return Property.read(sources, Checking.withLabels(model), all);
    }

    @Override
    public Outcome of(ModelSource source, Map<String, String> point, Options options) {
        List<Property> properties = read(sources, fixed, source.description(), point);
        Checking checking = new Checking(source.description(), start, options);
        List<Answer> answers = checking.answers(properties);
        List<String> warnings = new ArrayList<>(checking.warnings());
        warnings.addAll(Checking.refusals(properties, answers));
        if (answers.stream()
                .filter(answer -> answer.refusal().isEmpty())
                .anyMatch(answer -> answer.least() != answer.most() || Double.isInfinite(answer.most()))) {
            warnings.add("a value is left out where it is infinite, or differs between the initial states");
        }
        return new Outcome(
                answers.stream()
                        .map(answer -> answer.least() == answer.most() && Double.isFinite(answer.most())
                                ? answer.least()
                                : Double.NaN)
                        .toList(),
                answers.stream()
                        .filter(answer -> answer.refusal().isEmpty())
                        .mapToDouble(answer -> answer.most() == 0 ? 0 : answer.error() / Math.abs(answer.most()))
                        .max()
                        .orElse(0),
                warnings);
    }
}
