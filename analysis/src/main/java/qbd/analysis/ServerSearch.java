package qbd.analysis;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import qbd.InvalidInputException;
import qbd.NotSolvedException;
import qbd.analysis.days.Outlook;
import qbd.analysis.days.Period;
import qbd.analysis.figures.FigureName;
import qbd.internal.Bisection;
import qbd.internal.Indexed;
import qbd.internal.Interruption;
import qbd.modeling.description.Description;
import qbd.modeling.queues.Queue;

/**
 * Staffs a day. It goes through the intervals in order, and gives each the fewest servers with which it and the one before meet
 * the targets. Those who wait at an interval's end are served in the next, so it passes again until nothing changes.
 */
final class ServerSearch {
    /** After so many passes no server is taken away any more, and after twice as many it gives up. */
    private static final int PASSES = 6;

    private final Day day;
    private final List<GoalSeek.Target> targets;
    private final List<FigureName> figures;
    private final List<Double> times;
    private final Outlook outlook;
    private final double[] work;
    private final int[] servers;
    private final List<Period> chosen = new ArrayList<>();

    /** For each interval, the runs that follow the period before it, by their servers. */
    private final List<Runs> runs = new ArrayList<>();

    private int pass;

    private record Runs(Optional<Period> before, Map<Integer, Period> byServers) {}

    ServerSearch(Day day, List<String> written) {
        this.day = day;
        Description first = day.model(0, Map.of());
        if (first.queue().isEmpty() || written.isEmpty()) {
            throw new InvalidInputException(
                    "staffing needs a queue such as M/M/c, and a target such as 'serviceLevel:20s>80%'");
        }
        targets = written.stream()
                .flatMap(text -> GoalSeek.Target.read(text, first).stream())
                .distinct()
                .toList();
        figures = targets.stream()
                .map(target -> FigureName.all(List.of(target.figure()), first).getFirst())
                .toList();
        for (int k = 0; k < targets.size(); k++) {
            String kind = figures.get(k).kind();
            if (!kind.matches("serviceLevel|abandonment|meanWait|utilisation|loss|meanQueueLength")
                    || targets.get(k).atLeast() != kind.equals("serviceLevel")) {
                throw new InvalidInputException(
                        "more servers do not bring " + targets.get(k) + " nearer. A day is staffed for a serviceLevel"
                                + " above a target, or for abandonment, meanWait, utilisation, loss or meanQueueLength below one");
            }
        }
        times = figures.stream()
                .filter(figure -> figure.is("serviceLevel"))
                .map(figure -> figure.arguments().getFirst())
                .distinct()
                .toList();
        servers = new int[day.lengths.length];
        work = Indexed.doubles(servers.length, k -> {
            Queue queue = day.model(k, Map.of()).queue().orElseThrow();
            return Math.min(queue.load() * queue.customers().sources(0), (double)
                    queue.capacity().orElse(Long.MAX_VALUE));
        });
        outlook = day.outlook(this::model);
    }

    List<GoalSeek.Target> targets() {
        return targets;
    }

    List<String> warnings() {
        return pass > PASSES + 1
                ? List.of("these servers meet the targets, but the search did not prove that none can be taken away")
                : List.of();
    }

    private Description model(int interval) {
        return day.model(interval, Map.of(Day.SERVERS, Integer.toString(servers[interval])));
    }

    private int most(int interval) {
        long places = day.model(interval, Map.of()).lastLevel().orElse(Long.MAX_VALUE);
        return (int) Math.min(places, (long) (4 * Arrays.stream(work).max().orElseThrow() + 200));
    }

    List<Integer> run() {
        Arrays.setAll(servers, k -> Math.clamp(Math.round(work[k] + Math.sqrt(work[k])), 1, most(k)));
        for (int[] before = {}; !Arrays.equals(before, servers); ) {
            if (++pass > 2 * PASSES) {
                throw new NotSolvedException("the search for servers did not converge");
            }
            before = servers.clone();
            chosen.clear();
            for (int k = 0; k < servers.length; k++) {
                int done = k;
                Interruption.step(day.solver.options(), "staffing, pass " + pass, done, servers.length);
                servers[k] = fewest(k);
                chosen.add(period(k));
            }
        }
        return Arrays.stream(servers).boxed().toList();
    }

    private Period period(int interval) {
        Optional<Period> before = interval == 0 ? Optional.empty() : Optional.of(chosen.get(interval - 1));
        if (runs.size() == interval) {
            runs.add(new Runs(before, new HashMap<>()));
        } else if (!runs.get(interval).before.equals(before)) {
            runs.set(interval, new Runs(before, new HashMap<>()));
        }
        return runs.get(interval)
                .byServers
                .computeIfAbsent(servers[interval], _ -> day.period(interval, model(interval), before, times));
    }

    /** By steps that double away from what it has, and then by halving. */
    private int fewest(int interval) {
        int meets = servers[interval];
        int misses = meets;
        if (suffice(interval, meets)) {
            misses--;
            for (int step = 2; pass <= PASSES && misses > 0 && suffice(interval, misses); step *= 2) {
                meets = misses;
                misses = Math.max(0, meets - step);
            }
        } else {
            int step = 1;
            do {
                if (meets == most(interval)) {
                    throw new InvalidInputException(
                            "no number of servers up to " + meets + " meets the targets in interval " + (interval + 1));
                }
                misses = meets;
                meets = Math.min(most(interval), meets + step);
                step *= 2;
            } while (!suffice(interval, meets));
        }
        meets = (int) Bisection.least(misses, meets, servers -> suffice(interval, (int) servers));
        guessNext(interval, meets);
        return meets;
    }

    /** In the first pass the next interval is taken to need as large a margin over its work, in roots of that. */
    private void guessNext(int interval, int count) {
        int next = interval + 1;
        if (pass == 1 && next < servers.length) {
            double margin = (count - work[interval]) / Math.sqrt(1 + work[interval]);
            servers[next] = Math.clamp(Math.round(work[next] + margin * Math.sqrt(1 + work[next])), 1, most(next));
        }
    }

    private boolean suffice(int interval, int count) {
        servers[interval] = count;
        guessNext(interval, count);
        return meets(period(interval)) && (interval == 0 || meets(chosen.get(interval - 1)));
    }

    /** An interval without arrivals meets any target for them. */
    private boolean meets(Period period) {
        Map<String, Double> known = period.averages();
        for (int k = 0; k < targets.size(); k++) {
            FigureName figure = figures.get(k);
            if (Stream.of("meanWait", "abandonment").anyMatch(figure.kind()::equals)
                    && !known.containsKey("meanWait")) {
                known.putAll(period.waits(outlook));
            }
            double value = figure.is("serviceLevel")
                    ? period.serviceLevel(figure.arguments().getFirst(), outlook)
                    : known.getOrDefault(figure.kind(), 0.0);
            if (!Double.isNaN(value) && !targets.get(k).isMetBy(value)) {
                return false;
            }
        }
        return true;
    }
}
