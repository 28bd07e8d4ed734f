package qbd.modeling.description;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import qbd.Model;
import qbd.modeling.fitting.Fit;
import qbd.modeling.queues.Station;

/**
 * How a queue's numbers were given.
 *
 * @param inSeconds whether they have units, so that its times are in seconds
 * @param units of the constants that have one
 * @param arrivals what stands in for them, if they are general
 * @param station the queue with its true times
 * @param deferred builds a chain that is too large to build unasked, once
 */
public record QueueInput(
        boolean inSeconds,
        Map<String, String> units,
        Optional<Fit> arrivals,
        Optional<Fit> service,
        Optional<Station> station,
        Optional<Supplier<Model>> deferred) {
    public static final QueueInput NONE =
            new QueueInput(false, Map.of(), Optional.empty(), Optional.empty(), Optional.empty(), Optional.empty());

    public QueueInput with(Station classes) {
        return new QueueInput(
                inSeconds, units, Optional.empty(), Optional.empty(), Optional.of(classes), Optional.empty());
    }

    /** By "arrival" and "service". */
    public Map<String, Fit> fits() {
        Map<String, Fit> fits = new LinkedHashMap<>();
        arrivals.ifPresent(fit -> fits.put("arrival", fit));
        service.ifPresent(fit -> fits.put("service", fit));
        return fits;
    }
}
