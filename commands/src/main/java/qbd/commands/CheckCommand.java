package qbd.commands;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import qbd.InvalidInputException;
import qbd.NoStationaryDistributionException;
import qbd.NotSolvedException;
import qbd.QbdException;
import qbd.analysis.Check;
import qbd.modeling.ModelSource;
import qbd.modeling.recipes.Recipe;
import qbd.output.CheckOutput;
import qbd.output.Console;
import qbd.output.Destination;
import qbd.output.Result;
import qbd.output.Seconds;

@Command(
        description = "Answers properties in PRISM's language: probabilities of paths, the long run, and rewards.",
        footer = {
            "  qbd check examples/machine.sm examples/machine.props --set T=100",
            "  qbd check M/M/1 --arrival 0.9 --service 1 --property 'P=? [ F<=100 L>20 ]'"
        })
final class CheckCommand extends ModelCommand {
    @Parameters(
            index = "1",
            paramLabel = "PROPERTIES",
            arity = "0..1",
            description = "A file of properties, with their constants and labels.")
    private @Nullable Path file;

    @Option(
            names = "--start",
            paramLabel = "X=I,Y=J",
            order = 5,
            description =
                    "In place of the initial states: a state, @FILE of probabilities, long-run, or long-run:ACTION,x=x+1.")
    private String start = "";

    @Option(names = "--all-states", order = 6, description = "Give each property's value in every state.")
    private boolean allStates;

    @Option(names = "--output", paramLabel = "FILE", order = 30, description = "Write to this file.")
    private @Nullable Path output;

    @Mixin
    private PropertyOptions properties = new PropertyOptions();

    @Mixin
    private MeasureOptions measures = new MeasureOptions();

    CheckCommand(Console console) {
        super("check", console);
    }

    @Override
    void execute() {
        if (file == null && properties.isEmpty()) {
            throw new InvalidInputException(
                    "give a file of properties after the model, or one such as --property 'P=? [ F \"done\" ]'");
        }
        List<Check.Text> texts = properties.texts(file);
        Recipe recipe = recipe().withSpare(PropertyOptions.namesIn(texts)).then(measures::addTo);
        ModelSource model = recipe.read();
        Destination destination = new Destination(
                console,
                output,
                Stream.concat(model.files().stream(), Stream.ofNullable(file)).toList());
        long begun = System.nanoTime();
        Check check = allStates
                ? Check.inAllStates(model, texts, recipe.settings(), start, solver())
                : Check.ofEach(model, texts, recipe.settings(), start, solver());
        console.warn(check.warnings());
        CheckOutput result = new CheckOutput(check, Seconds.since(begun));
        emit(destination, new Result(result::text, result::json, result::csv, result::chart));
        List<QbdException> refusals = IntStream.range(0, check.results().size())
                .boxed()
                .flatMap(index -> check.refusal(index).stream())
                .toList();
        // The page and the clients would drop the other answers on a failure, so they get the warnings alone.
        if (!refusals.isEmpty() && console.collector().isEmpty()) {
            String count = refusals.size() + " of " + check.results().size() + " properties were refused";
            throw switch (refusals.getFirst()) {
                case InvalidInputException _ -> new InvalidInputException(count);
                case NoStationaryDistributionException _ -> new NoStationaryDistributionException(count);
                case NotSolvedException _ -> new NotSolvedException(count);
            };
        }
    }
}
