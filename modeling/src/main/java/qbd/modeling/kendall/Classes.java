package qbd.modeling.kendall;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import qbd.ClassQueue;
import qbd.InvalidInputException;
import qbd.modeling.description.Description;
import qbd.modeling.description.QueueInput;
import qbd.modeling.queues.Station;

/** A queue with classes of customers. Each is read as a queue of its own in the same notation. */
public final class Classes {
    private Classes() {}

    /** Each class is written as {@code gold:0.2:1}. */
    public static Description read(Kendall.Written queue, List<String> classes, ClassQueue.Order order) {
        if (!Kendall.resembles(queue.notation()) || classes.isEmpty()) {
            throw new InvalidInputException("classes go with Kendall's notation, as in M/M/2 --class gold:0.2:1");
        }
        Map<String, Description> read = new LinkedHashMap<>();
        Set<String> unused = new TreeSet<>(queue.settings().keySet());
        for (String each : classes) {
            String[] parts = each.split(":", 3);
            if (parts.length < 3 || parts[0].isBlank() || read.containsKey(parts[0].strip())) {
                throw new InvalidInputException(
                        "--class needs a name of its own, the arrivals' rate and the service, as in gold:0.2:1, not \""
                                + each + "\"");
            }
            Map<String, String> own = new LinkedHashMap<>(queue.settings());
            String words = String.join(
                    " ", queue.notation(), parts[1], parts[2], "patience", own.getOrDefault("patience", ""));
            own.keySet().retainAll(List.of(words.split("\\W+", -1)));
            unused.removeAll(own.keySet());
            read.put(
                    parts[0].strip(),
                    Kendall.read(new Kendall.Written(queue.notation(), parts[1], parts[2], own, queue.logs())));
        }
        if (!unused.isEmpty()) {
            throw new InvalidInputException("no class uses the constant " + String.join(" or ", unused));
        }
        if (read.values().stream().map(Description::inSeconds).distinct().count() > 1) {
            throw new InvalidInputException(
                    "some classes have units and some have none; give all of them units, or none");
        }
        Description first = read.values().iterator().next();
        Station alone = first.station().orElseThrow();
        List<Station.Traffic> traffic = new ArrayList<>();
        read.forEach((name, one) ->
                traffic.add(one.station().orElseThrow().classes().getFirst().named(name)));
        if (alone.population() < Long.MAX_VALUE
                || traffic.stream()
                        .anyMatch(
                                each -> each.queue().servers().service().start().isEmpty())) {
            throw new InvalidInputException(
                    "a class needs an endless population, and services that are independent; use PH in place of MAP");
        }
        QueueInput input = first.origin()
                .input()
                .with(new Station(traffic, order, alone.servers(), alone.capacity(), alone.population()));
        return new Description(
                null,
                "",
                first.scope(),
                Map.of(),
                first.phases(),
                true,
                Optional.empty(),
                first.origin()
                        .with(input)
                        .from(read.values().stream()
                                .flatMap(one -> one.files().stream())
                                .distinct()
                                .toList())
                        .assuming(read.values().stream()
                                .flatMap(one -> one.origin().assumptions().stream())
                                .distinct()
                                .toList()));
    }
}
