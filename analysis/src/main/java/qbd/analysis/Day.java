package qbd.analysis;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import qbd.InvalidInputException;
import qbd.Solver;
import qbd.analysis.days.Outlook;
import qbd.analysis.days.Period;
import qbd.analysis.walks.Start;
import qbd.internal.Interruption;
import qbd.modeling.ModelSource;
import qbd.modeling.Schedule;
import qbd.modeling.description.Description;
import qbd.modeling.text.Fields;
import qbd.modeling.text.Quantity;

/**
 * A model whose constants change from interval to interval, as one transient. In a queue, a server who leaves hands its
 * customer back to the head of the line, and the service starts anew. Not for several threads.
 */
public final class Day {
    static final String SERVERS = "servers";

    private static final int MAX_KEPT = 500;

    final Solver solver;
    final Schedule schedule;
    final double[] lengths;
    private final Function<Map<String, String>, ModelSource> models;
    private final Map<Map<String, String>, Description> read = new HashMap<>();
    private final String start;
    private final double[] ends;
    private final boolean inSeconds;
    private final List<String> warnings;

    /**
     * One interval.
     *
     * @param measures the means over its time. A queue's {@code meanWait}, {@code abandonment} and {@code serviceLevel:T} are
     *     those of the customers who arrive in it, and NaN without any
     * @param error an estimate of the absolute error of a probability
     */
    public record Interval(
            double from, double until, Schedule.Interval given, Map<String, Double> measures, double error) {}

    /**
     * The servers for a day.
     *
     * @param day with them as the constant {@code servers} of each interval
     * @param targets as they were understood
     */
    public record Staffing(Day day, List<Integer> servers, List<GoalSeek.Target> targets) {}

    private Day(
            Function<Map<String, String>, ModelSource> models,
            Schedule schedule,
            String start,
            Solver solver,
            List<String> warnings) {
        this.models = models;
        this.schedule = schedule;
        this.start = start;
        this.solver = solver;
        this.warnings = warnings;
        inSeconds = model(0, Map.of()).inSeconds();
        ends = schedule.intervals().stream()
                .mapToDouble(each -> Quantity.time(each.until(), inSeconds, "until"))
                .toArray();
        lengths = new double[ends.length];
        for (int k = 0; k < ends.length; k++) {
            lengths[k] = ends[k] - (k == 0 ? 0 : ends[k - 1]);
            if (!(lengths[k] > 0)) {
                throw new InvalidInputException("each interval must end after the one before, but number " + (k + 1)
                        + " ends at " + schedule.intervals().get(k).until());
            }
        }
    }

    /**
     * {@return the day, once its first model has been read}
     *
     * @param models reads the model with an interval's constants, as {@code values -> ModelSource.queue("M/M/c", "", "", values)} does
     * @param start as for {@link Transient#of(ModelSource, String, Solver)}, under the first interval's constants
     * @throws InvalidInputException if the intervals do not follow each other, or a method is named
     */
    public static Day of(
            Function<Map<String, String>, ModelSource> models, Schedule schedule, String start, Solver solver) {
        Transient.requireNoMethod(solver);
        return new Day(models, schedule, start, solver, List.of());
    }

    /**
     * {@return the servers of a queue such as M/M/c, with which every interval meets all targets} None of them can be taken away.
     *
     * @param targets such as {@code serviceLevel:20s>80%}, {@code abandonment<3%}, {@code meanWait<15s} or {@code utilisation<85%}
     * @throws InvalidInputException unless the model is a queue in Kendall's notation, and the targets can be met
     */
    public static Staffing staff(
            Function<Map<String, String>, ModelSource> models,
            Schedule schedule,
            String start,
            List<String> targets,
            Solver solver) {
        List<Integer> ones = schedule.intervals().stream().map(_ -> 1).toList();
        ServerSearch search = new ServerSearch(of(models, withServers(schedule, ones), start, solver), targets);
        List<Integer> servers = search.run();
        return new Staffing(
                new Day(models, withServers(schedule, servers), start, solver, search.warnings()),
                servers,
                search.targets());
    }

    private static Schedule withServers(Schedule schedule, List<Integer> servers) {
        List<Schedule.Interval> intervals = new ArrayList<>();
        for (Schedule.Interval each : schedule.intervals()) {
            Map<String, String> constants = new LinkedHashMap<>(each.constants());
            constants.put(SERVERS, servers.get(intervals.size()).toString());
            intervals.add(new Schedule.Interval(each.until(), constants, each.written()));
        }
        return new Schedule(intervals, schedule.notes());
    }

    private <T> T within(int interval, Supplier<T> job) {
        try {
            return job.get();
        } catch (InvalidInputException e) {
            throw new InvalidInputException("in interval " + (interval + 1) + " of the schedule, " + e.getMessage());
        }
    }

    Description model(int interval, Map<String, String> changes) {
        Map<String, String> constants =
                new LinkedHashMap<>(schedule.intervals().get(interval).constants());
        constants.putAll(changes);
        if (read.size() > MAX_KEPT) {
            read.clear();
        }
        return read.computeIfAbsent(
                constants, _ -> within(interval, () -> models.apply(constants).description()));
    }

    Outlook outlook(IntFunction<Description> each) {
        return new Outlook(
                each,
                lengths,
                solver.with(solver.options().withThreads(1).withProgress((_, _, _) -> {}))
                        .engineFor(1));
    }

    Period period(int interval, Description model, Optional<Period> before, List<Double> times) {
        Solver quiet = solver.with(solver.options().withProgress((_, _, _) -> {}));
        Start first = before.isPresent() ? new Start("", Map.of(), 0) : Start.of(model, start, quiet);
        return within(interval, () -> new Period(model, lengths[interval], before, first, times, quiet));
    }

    /** {@return the name of the service level within this time, among the measures} */
    public static String serviceLevel(double time) {
        return "serviceLevel:" + Fields.plain(time);
    }

    /**
     * {@return each interval's measures}
     *
     * @param times those of a queue's service levels, in seconds if the model has units
     * @throws InvalidInputException if a model is invalid, is no Markov chain, or lacks a state that the one before can be in
     * @throws qbd.NotSolvedException if it loses its accuracy, or passes a limit
     */
    public List<Interval> intervals(List<Double> times) {
        boolean isQueue = model(0, Map.of()).queue().isPresent();
        if ((!isQueue && !times.isEmpty()) || !times.stream().allMatch(time -> time >= 0 && Double.isFinite(time))) {
            throw new InvalidInputException(
                    "a service level needs a queue in Kendall's notation, and a finite time from 0");
        }
        List<Double> within = times.stream().distinct().toList();
        Outlook outlook = outlook(k -> model(k, Map.of()));
        List<Interval> intervals = new ArrayList<>();
        Optional<Period> before = Optional.empty();
        for (int k = 0; k < lengths.length; k++) {
            int done = k;
            Interruption.step(solver.options(), "intervals", done, lengths.length);
            Period period = period(k, model(k, Map.of()), before, within);
            Map<String, Double> measures = new LinkedHashMap<>();
            within.forEach(time -> measures.put(serviceLevel(time), period.serviceLevel(time, outlook)));
            measures.putAll(isQueue ? period.waits(outlook) : Map.of());
            measures.putAll(period.averages());
            intervals.add(new Interval(
                    ends[k] - lengths[k], ends[k], schedule.intervals().get(k), measures, period.error()));
            before = Optional.of(period);
        }
        return intervals;
    }

    /** {@return whether its times are in seconds} */
    public boolean inSeconds() {
        return inSeconds;
    }

    /** {@return what the user should know of it} */
    public List<String> warnings() {
        return warnings;
    }
}
