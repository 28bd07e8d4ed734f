package qbd.analysis;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import qbd.InvalidInputException;
import qbd.Options;
import qbd.analysis.checking.Answer;
import qbd.analysis.checking.Checking;
import qbd.modeling.ModelSource;
import qbd.modeling.description.Description;
import qbd.modeling.properties.Property;
import qbd.modeling.text.Source;

/** The answers to properties in PRISM's language, such as {@code P=? [ F<=10 "down" ]}. Immutable. */
public final class Check {
    private final List<Result> results;
    private final List<String> warnings;

    /**
     * The answer to one property. A condition is 1 if it holds in all initial states, and else 0.
     *
     * @param name empty if it has none
     * @param least over the initial states
     * @param most over the initial states
     * @param error an estimate of the absolute error
     */
    public record Result(String name, String property, double least, double most, double error, boolean isCondition) {
        /** {@return the value; NaN if it differs between the initial states} */
        public double value() {
            return least == most ? least : Double.NaN;
        }
    }

    private Check(List<Result> results, List<String> warnings) {
        this.results = results;
        this.warnings = warnings;
    }

    /**
     * {@return the answers to the properties in this text, which is as a file of them would be}
     *
     * @throws qbd.InvalidInputException for a fault of a property, with its place
     * @throws qbd.NotSolvedException if one does not converge, or passes a limit
     */
    public static Check of(ModelSource source, String properties) {
        return of(source, properties, Map.of(), Options.defaults());
    }

    /**
     * {@return the same, with values for the properties' own constants}
     *
     * @throws qbd.InvalidInputException for a fault of a property, with its place
     * @throws qbd.NotSolvedException if one does not converge, or passes a limit
     */
    public static Check of(ModelSource source, String properties, Map<String, String> constants, Options options) {
        return of(source, properties, constants, options, false);
    }

    /**
     * {@return the same, where a property that is refused does not stop the others} Its value is NaN, and a warning says why.
     *
     * @throws qbd.QbdException if all are refused, or the text cannot be split into properties
     */
    public static Check ofEach(ModelSource source, String properties, Map<String, String> constants, Options options) {
        return of(source, properties, constants, options, true);
    }

    private static Check of(
            ModelSource source, String properties, Map<String, String> constants, Options options, boolean lenient) {
        Description model = Checking.withLabels(source.description());
        constants.keySet().stream().filter(model.scope()::has).findFirst().ifPresent(name -> {
            throw new InvalidInputException(name + " belongs to the model, so give its value when that is read");
        });
        Checking checking = new Checking(model, "", options);
        List<Property> asked = Property.read(List.of(new Source("the properties", properties)), model, constants);
        List<Answer> answers = checking.answers(asked);
        List<Result> results = new ArrayList<>();
        for (Answer answer : answers) {
            if (!lenient && answer.refusal().isPresent()) {
                throw answer.refusal().get();
            }
            Property property = asked.get(results.size());
            results.add(new Result(
                    property.name(),
                    property.text(),
                    answer.least(),
                    answer.most(),
                    answer.error(),
                    answer.isCondition()));
        }
        return new Check(
                List.copyOf(results),
                Stream.concat(checking.warnings().stream(), Checking.refusals(asked, answers).stream())
                        .toList());
    }

    /** {@return one for each property, in order} */
    public List<Result> results() {
        return results;
    }

    /** {@return which of them have few digits right, or lie at a threshold} */
    public List<String> warnings() {
        return warnings;
    }
}
