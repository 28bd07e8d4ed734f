package qbd.commands;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import qbd.ClassQueue;
import qbd.ClassSolution;
import qbd.InvalidInputException;
import qbd.Matrix;
import qbd.Solver;
import qbd.modeling.description.Description;
import qbd.modeling.queues.PointProcess;
import qbd.modeling.queues.Queue;
import qbd.modeling.recipes.Recipe;
import qbd.modeling.text.Fields;
import qbd.modeling.text.Quantity;
import qbd.output.Console;
import qbd.output.LawOutput;
import qbd.output.Layout;
import qbd.output.QueueOutput;
import qbd.output.Result;
import qbd.output.Times;
import qbd.output.charts.Chart;
import qbd.output.charts.Panel;

/** The options that give one server several classes of customers. */
final class ClassOptions {
    private static final int POINTS = 40;

    @Option(
            names = "--class",
            paramLabel = "NAME:ARRIVAL:SERVICE",
            order = 44,
            description = "A class of customers of one server, in order of priority.")
    private List<String> classes = new ArrayList<>();

    @Option(
            names = "--order",
            paramLabel = "ORDER",
            order = 45,
            description = "For classes: first-come (default), priority or preemptive.")
    private ClassQueue.@Nullable Order order;

    private record Served(String name, double load, LawOutput waiting, LawOutput sojourn) {}

    boolean areGiven() {
        if (order != null && classes.isEmpty()) {
            throw new InvalidInputException("--order goes with --class");
        }
        return !classes.isEmpty();
    }

    private Map<String, Description> read(Recipe recipe) {
        if (!recipe.name().matches("(?i)M/\\w+/1") || recipe.settings().containsKey("patience")) {
            throw new InvalidInputException(
                    "classes are solved for Poisson arrivals and one server with endless room, as in M/M/1 or M/G/1;"
                            + " for more servers or impatient customers, write the model as examples/priority.sm does");
        }
        Map<String, Description> read = new LinkedHashMap<>();
        Set<String> unused = new TreeSet<>(recipe.settings().keySet());
        for (String each : classes) {
            String[] parts = each.split(":", 3);
            if (parts.length < 3 || parts[0].isBlank() || read.containsKey(parts[0].strip())) {
                throw new InvalidInputException(
                        "--class needs a name of its own, the arrivals' rate and the service, as in gold:0.2:1, not \""
                                + each + "\"");
            }
            Map<String, String> own = new LinkedHashMap<>(recipe.settings());
            own.keySet().retainAll(List.of((parts[1] + " " + parts[2]).split("\\W+", -1)));
            unused.removeAll(own.keySet());
            Description one = new Recipe(
                            recipe.name(),
                            recipe.text(),
                            parts[1],
                            parts[2],
                            own,
                            recipe.logs(),
                            Set.of(),
                            recipe.parses(),
                            recipe.finish())
                    .read()
                    .description();
            if (one.queue().orElseThrow().constant() != Queue.Constant.NEITHER) {
                throw new InvalidInputException(
                        "classes cannot have constant times; an Erlang such as E20 in place of D comes near");
            }
            read.put(parts[0].strip(), one);
        }
        if (!unused.isEmpty()
                || read.values().stream().map(Description::inSeconds).distinct().count() > 1) {
            throw new InvalidInputException(
                    unused.isEmpty()
                            ? "some classes have units and some have none; give all of them units, or none"
                            : "no class uses the constant " + String.join(" or ", unused));
        }
        return read;
    }

    private static ClassQueue with(ClassQueue all, Queue one) {
        PointProcess service = one.servers().service();

        return all.withClass(
                one.arrivals().d1(),
                service.start()
                        .orElseThrow(() -> new InvalidInputException(
                                "a class needs services that are independent; use PH in place of MAP")),
                service.generator());
    }

    Result solve(Recipe recipe, Solver solver, List<String> times, List<Double> quantiles, Console console) {
        Map<String, Description> read = read(recipe);
        Times unit = new Times(read.values().iterator().next().inSeconds());
        List<Double> limits = times.stream()
                .map(time -> Quantity.time(time, unit.inSeconds(), "--times"))
                .toList();
        List<Double> points = Stream.concat(Stream.of(0.0), limits.stream()).toList();
        List<Double> shares = quantiles.isEmpty() ? List.of(0.5, 0.9, 0.99) : quantiles;
        ClassQueue queue =
                ClassQueue.of(Objects.requireNonNullElse(order, ClassQueue.Order.FIRST_COME), Matrix.diagonal(0));
        for (Description one : read.values()) {
            queue = with(queue, one.queue().orElseThrow());
        }
        ClassSolution found = solver.classes(queue);
        console.warn(found.report().warnings());
        List<Served> served = new ArrayList<>();
        read.forEach((name, one) -> {
            ClassSolution.OfClass own = found.classes().get(served.size());
            one.origin()
                    .input()
                    .service()
                    .ifPresent(fit -> console.say(name + " is served in " + fit.summary()
                            + "; the mean times depend on the first two moments alone"));
            served.add(new Served(
                    name,
                    own.arrivalRate()
                            / one.queue().orElseThrow().servers().service().rate(),
                    LawOutput.of("wait", own.waiting(), shares, points),
                    LawOutput.of("sojourn", own.sojourn(), shares, limits)));
        });
        List<Double> within = limits.isEmpty() ? points : limits;
        return new Result(
                out -> text(new Layout(out), served, within, unit),
                out -> new Fields()
                        .with(
                                "classes",
                                served.stream()
                                        .map(each -> row(each, within)
                                                .with("wait", each.waiting().fields())
                                                .with("sojourn", each.sojourn().fields()))
                                        .toList())
                        .with("errorEstimate", found.report().errorEstimate())
                        .writeJson(out),
                out -> Fields.writeCsv(
                        out, served.stream().map(each -> row(each, within)).toList()),
                () -> Chart.of(new Panel.Curves(
                        "Tail of the wait",
                        unit.axis("time"),
                        "probability of a longer wait",
                        true,
                        served.stream()
                                .map(each -> each.waiting().curve(each.name(), POINTS))
                                .toList())));
    }

    private static Map<String, Double> serviceLevels(Served served, List<Double> within) {
        Map<Double, Double> levels = new LinkedHashMap<>();
        within.forEach(time -> levels.put(time, served.waiting().law().cumulative(time)));
        return QueueOutput.named(levels);
    }

    private static Fields row(Served served, List<Double> within) {
        Fields row = new Fields()
                .with("class", served.name())
                .with("meanWait", served.waiting().mean());
        serviceLevels(served, within).forEach(row::with);
        return row.with("utilisation", served.load())
                .with("meanSojourn", served.sojourn().mean());
    }

    private static void text(Layout page, List<Served> served, List<Double> within, Times unit) throws IOException {
        List<List<String>> table = new ArrayList<>(List.of(List.of(
                "Class",
                "Mean wait",
                within.getFirst() == 0 ? "Served at once" : "Served within " + unit.of(within.getFirst()),
                "Utilisation",
                "Time in all")));
        served.forEach(each -> table.add(List.of(
                each.name(),
                unit.of(each.waiting().mean()),
                Times.percent(serviceLevels(each, within).values().iterator().next()),
                Times.percent(each.load()),
                unit.of(each.sojourn().mean()))));
        page.table(table);
        for (Served each : served) {
            page.gap();
            page.line("Class", each.name());
            each.waiting().write(page, unit.unit());
            each.sojourn().write(page, unit.unit());
        }
    }
}
