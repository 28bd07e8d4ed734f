package qbd.analysis.days;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import qbd.InvalidInputException;
import qbd.analysis.walks.Start;
import qbd.analysis.walks.TimeSlices;
import qbd.modeling.queues.Queue;

/** Customers of a queue, by the number who are ahead of them in the system, and then by the state of the servers. */
record Cohort(Queue queue, NavigableMap<Long, double[]> byAhead) {
    Cohort(Queue queue) {
        this(queue, new TreeMap<>());
    }

    private double[] at(long ahead) {
        return byAhead.computeIfAbsent(ahead, _ -> new double[queue.serverStates(ahead)]);
    }

    /** Those who get in: in a unit of time now, or in all the time so far. */
    static Cohort arriving(Queue queue, TimeSlices run, boolean soFar) {
        Cohort cohort = new Cohort(queue);
        run.forEach(soFar, (level, phase, weight) -> {
            if (level < queue.capacity().orElse(Long.MAX_VALUE)) {
                cohort.at(level)[phase % queue.serverStates(level)] += weight * queue.offered(level, phase);
            }
        });
        return cohort;
    }

    /** Those who wait in this distribution of the queue. */
    static Cohort waiting(Queue queue, Start distribution) {
        Cohort cohort = new Cohort(queue);
        long servers = queue.servers().count();
        distribution.states().forEach((state, p) -> {
            if (state.getFirst() > servers) {
                cohort.at(state.getFirst() - 1)[(int) (state.getLast() - 1) % queue.serverStates(servers)] += p;
            }
        });
        for (long ahead = cohort.byAhead.isEmpty() ? 0 : cohort.byAhead.lastKey(); ahead > servers; ahead--) {
            double[] behind = cohort.at(ahead);
            double[] own = cohort.at(ahead - 1);
            Arrays.setAll(own, i -> own[i] + behind[i]);
        }
        return cohort;
    }

    double count() {
        return byAhead.values().stream().flatMapToDouble(Arrays::stream).sum();
    }

    /** The same customers when the queue's constants change. */
    Cohort in(Queue next) {
        Cohort moved = new Cohort(next);
        byAhead.forEach((ahead, shares) -> moved.byAhead.put(ahead, regrouped(queue, next, ahead, shares)));
        return moved;
    }

    private static double[] regrouped(Queue before, Queue after, long level, double[] shares) {
        return after.servers()
                .regrouped(
                        shares,
                        Math.min(level, before.servers().count()),
                        Math.min(level, after.servers().count()));
    }

    /** A queue's whole distribution when its constants change. */
    static Start carried(Start distribution, Queue before, Queue after) {
        boolean remembers = before.servers().service().start().isEmpty();
        if (before.arrivals().phases() != after.arrivals().phases()
                || before.servers().service().phases()
                        != after.servers().service().phases()
                || (remembers && before.servers().count() != after.servers().count())) {
            throw new InvalidInputException(
                    remembers
                            ? "servers that keep their phase while idle cannot come and go"
                            : "the times must have the same number of phases in every interval; keep a G's scv the same");
        }
        if (before.servers().count() == after.servers().count()
                || before.servers().service().phases() == 1) {
            return distribution;
        }
        Map<List<Long>, double[]> groups = new LinkedHashMap<>();
        distribution.states().forEach((state, p) -> {
            int size = before.serverStates(state.getFirst());
            long phase = state.getLast() - 1;
            groups.computeIfAbsent(List.of(state.getFirst(), phase / size), _ -> new double[size])[
                    (int) (phase % size)] = p;
        });
        Map<List<Long>, Double> states = new LinkedHashMap<>();
        groups.forEach((group, shares) -> {
            double[] moved = regrouped(before, after, group.getFirst(), shares);
            for (int i = 0; i < moved.length; i++) {
                states.put(List.of(group.getFirst(), group.getLast() * moved.length + i + 1), moved[i]);
            }
        });
        return new Start("", states, distribution.error());
    }
}
