package qbd.commands;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import qbd.ClassQueue;
import qbd.InvalidInputException;
import qbd.modeling.ModelSource;
import qbd.modeling.recipes.Recipe;

/** The options that give a queue several classes of customers. */
final class ClassOptions {
    @Option(
            names = "--class",
            paramLabel = "NAME:ARRIVAL:SERVICE",
            order = 44,
            description = "A class of a queue's customers, in order of priority.")
    private List<String> classes = new ArrayList<>();

    @Option(
            names = "--order",
            paramLabel = "ORDER",
            order = 45,
            description = "For classes: first-come (default), priority or preemptive.")
    private ClassQueue.@Nullable Order order;

    boolean areGiven() {
        if (order != null && classes.isEmpty()) {
            throw new InvalidInputException("--order goes with --class");
        }
        return !classes.isEmpty();
    }

    /** The recipe's model, with the classes if there are any. */
    ModelSource read(Recipe recipe) {
        if (!areGiven()) {
            return recipe.read();
        }
        if (!recipe.arrival().isEmpty() || !recipe.service().isEmpty()) {
            throw new InvalidInputException("each --class has its own arrivals and service");
        }
        ModelSource source =
                recipe.readClasses(classes, Objects.requireNonNullElse(order, ClassQueue.Order.FIRST_COME));
        if (!source.description().measures().isEmpty()) {
            throw new InvalidInputException("classes have --times and --quantiles, but no levels or measures");
        }
        return source;
    }
}
