package qbd.analysis;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import qbd.InvalidInputException;
import qbd.Options;
import qbd.QbdException;
import qbd.Solver;
import qbd.analysis.checking.Answer;
import qbd.analysis.checking.Checking;
import qbd.internal.Lists;
import qbd.modeling.ModelSource;
import qbd.modeling.description.Description;
import qbd.modeling.properties.Property;
import qbd.modeling.text.Source;

/** The answers to properties in PRISM's language, such as {@code P=? [ F<=10 "down" ]}. Immutable. */
public final class Check {
    private final List<Result> results = new ArrayList<>();
    private final List<Answer> answers;
    private final List<String> warnings;
    private final List<String> variables;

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

    /**
     * Properties and their declarations, as a file of them would be.
     *
     * @param name by which faults refer to it
     */
    public record Text(String name, String content) {}

    private Check(List<Property> asked, Checking checking, List<String> variables) {
        this.variables = variables;
        answers = checking.answers(asked);
        for (Answer answer : answers) {
            Property property = asked.get(results.size());
            results.add(new Result(
                    property.name(),
                    property.text(),
                    answer.least(),
                    answer.most(),
                    answer.error(),
                    answer.isCondition()));
        }
        warnings = Lists.concat(Checking.refusals(asked, answers), checking.warnings());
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
        constants.keySet().stream()
                .filter(source.description().scope()::has)
                .findFirst()
                .ifPresent(name -> {
                    throw new InvalidInputException(
                            name + " belongs to the model, so give its value when that is read");
                });
        Check check = ofEach(
                source,
                List.of(new Text("the properties", properties)),
                constants,
                "",
                Solver.best().with(options));
        check.answers.forEach(answer -> answer.refusal().ifPresent(why -> {
            throw why;
        }));
        return check;
    }

    /**
     * {@return the same, where a property that is refused does not stop the others} Its value is NaN, and a warning says why.
     *
     * @param constants may hold the model's too, which have no effect here
     * @param start in place of the initial states, as for {@link Transient#of(ModelSource, String, Solver)}; or empty
     * @throws QbdException if all are refused, or a text cannot be split into properties
     */
    public static Check ofEach(
            ModelSource source, List<Text> texts, Map<String, String> constants, String start, Solver solver) {
        return ofEach(source, texts, constants, start, false, solver);
    }

    /**
     * {@return the same, with the {@link #values} of every state from the same solves} A property that is a filter with
     * {@code range}, {@code print} or {@code printall} chooses its own states.
     *
     * @throws QbdException as {@link #ofEach} does, or if the chain is infinite
     */
    public static Check inAllStates(
            ModelSource source, List<Text> texts, Map<String, String> constants, String start, Solver solver) {
        return ofEach(source, texts, constants, start, true, solver);
    }

    private static Check ofEach(
            ModelSource source,
            List<Text> texts,
            Map<String, String> constants,
            String start,
            boolean inAllStates,
            Solver solver) {
        Description model = (solver.options().method().isSparse() ? source.asSparseChain() : source).description();
        return new Check(
                read(texts, model, constants),
                new Checking(model, start, inAllStates, solver),
                model.scope().variables());
    }

    static List<Property> read(List<Text> texts, Description model, Map<String, String> constants) {
        return Property.read(
                texts.stream().map(text -> new Source(text.name, text.content)).toList(),
                Checking.withLabels(model),
                constants);
    }

    /** {@return one for each property, in order} */
    public List<Result> results() {
        return Collections.unmodifiableList(results);
    }

    /** {@return why the property with this index has no value, if it has none} */
    public Optional<QbdException> refusal(int index) {
        return answers.get(index).refusal();
    }

    /** {@return the values by state of the property with this index, if it prints them or all states were asked for} */
    public Optional<StateValues> values(int index) {
        return answers.get(index).listing().map(listing -> new StateValues(variables, listing));
    }

    /**
     * {@return whether the truncations for the property with this index did not settle} Its value is then the middle of two
     * proved bounds, and its error half their distance.
     */
    public boolean isBounded(int index) {
        return answers.get(index).isBounded();
    }

    /** {@return the most states that any of them needed; 0 if none had to be listed} */
    public long states() {
        return answers.stream().mapToLong(Answer::states).max().orElse(0);
    }

    /** {@return which of them have few digits right, or lie at a threshold} */
    public List<String> warnings() {
        return warnings;
    }
}
