package qbd.analysis.days;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import qbd.Solver;
import qbd.analysis.direct.Kronrod;
import qbd.analysis.means.Mean;
import qbd.analysis.walks.Start;
import qbd.analysis.walks.StateSpace;
import qbd.analysis.walks.Tally;
import qbd.analysis.walks.TimeSlices;
import qbd.modeling.description.Description;
import qbd.modeling.queues.Queue;

/** A model over one interval of a schedule. What its last arrivals meet depends on the intervals after it. */
public final class Period {
    /** A panel of the quadrature spans so many events, up to so many panels. */
    private static final double EVENTS_OF_A_PANEL = 64;

    private static final int MAX_PANELS = 32;

    /** With fewer arrivals, their shares would be rounding. */
    private static final double FEWEST = 1e-6;

    private final int index;
    private final double length;
    private final Description source;
    private final Start start;
    private final TimeSlices run;
    private final Start end;
    private final Map<String, Double> averages = new LinkedHashMap<>();
    private final Map<Double, List<Arrivals>> arrivals = new HashMap<>();
    private double offered;
    private double error;

    /**
     * For a service level within some time: those of one instant near the end, or all before those, who meet no change.
     *
     * @param node the instant with its weight
     */
    private record Arrivals(double within, Kronrod.Node node, boolean soFar, Optional<Cohort> cohort) {}

    /**
     * Runs it.
     *
     * @param first the start of the day, unless a period comes before
     * @param times those of a queue's service levels
     */
    public Period(
            Description model, double length, Optional<Period> before, Start first, List<Double> times, Solver solver) {
        source = Start.widest(model);
        this.length = length;
        index = before.map(period -> period.index + 1).orElse(0);
        start = before.map(period -> period.endIn(source)).orElse(first);
        run = new TimeSlices(StateSpace.of(source, ""), start, true, solver);
        before.ifPresent(period -> run.pacedLike(period.run));
        source.queue().ifPresent(queue -> watchArrivals(queue, times));
        run.goTo(length);
        source.queue()
                .ifPresent(queue ->
                        run.forEach(true, (level, phase, time) -> offered += time * queue.offered(level, phase)));
        Map<String, Mean> means = Mean.overTime(source);
        Tally tally = run.averages(means.values());
        means.forEach((name, mean) -> averages.put(name, mean.value(tally::mean)));
        end = run.distribution();
        error = run.error();
    }

    private Start endIn(Description next) {
        return source.queue()
                .map(queue -> Cohort.carried(end, queue, next.queue().orElseThrow()))
                .orElse(end);
    }

    private void watchArrivals(Queue queue, List<Double> times) {
        double rate = queue.arrivals().rate() * queue.customers().sources(0)
                + (queue.hasRoom()
                        ? (double) queue.servers().count()
                                * queue.servers().service().rate()
                        : 0);
        List<Arrivals> wanted = new ArrayList<>();
        for (double time : times) {
            double window = Math.min(time, length);
            wanted.add(new Arrivals(time, new Kronrod.Node(length - window, 1, 0), true, Optional.empty()));
            int panels = (int) Math.min(MAX_PANELS, Math.ceil(rate * window / EVENTS_OF_A_PANEL));
            for (int panel = 0; panel < panels; panel++) {
                Kronrod.between(length - window * (panel + 1) / panels, length - window * panel / panels)
                        .forEach(node -> wanted.add(new Arrivals(time, node, false, Optional.empty())));
            }
        }
        wanted.sort(Comparator.comparingDouble(each -> each.node.at()));
        for (Arrivals each : wanted) {
            run.goTo(each.node.at());
            arrivals.computeIfAbsent(each.within, _ -> new ArrayList<>())
                    .add(new Arrivals(
                            each.within, each.node, each.soFar, Optional.of(Cohort.arriving(queue, run, each.soFar))));
        }
    }

    /** The share of its arrivals who start within this time, which is one of those that it was given. */
    public double serviceLevel(double within, Outlook outlook) {
        double started = 0;
        double miss = 0;
        for (Arrivals each : Objects.requireNonNull(arrivals.get(within))) {
            double own = outlook.follow(each.cohort.orElseThrow(), index, each.soFar ? 0 : each.node.at(), within)
                    .started();
            started += each.node.weight() * own;
            miss += each.node.excess() * own;
        }
        error = Math.max(error, run.error() + Math.abs(miss) / offered);
        return offered < FEWEST ? Double.NaN : Math.min(1, started / offered);
    }

    /** The means over its time, without those of a queue's customers. */
    public Map<String, Double> averages() {
        Map<String, Double> own = new LinkedHashMap<>(averages);
        if (source.queue().isPresent()) {

            own.putIfAbsent("arrivals", offered < FEWEST ? 0 : offered);
        }
        return own;
    }

    /**
     * The mean wait and the abandonment of its arrivals. They wait for all the time that is waited in it, less what is left to
     * those who came before, and with what is left to those who wait at its end.
     */
    public Map<String, Double> waits(Outlook outlook) {
        Queue queue = source.queue().orElseThrow();
        Queue next = outlook.queue(index + 1);
        Outlook.Fate earlier = outlook.follow(Cohort.waiting(queue, start), index, 0, Double.POSITIVE_INFINITY);
        Outlook.Fate later = outlook.follow(
                Cohort.waiting(next, Cohort.carried(end, queue, next)), index + 1, 0, Double.POSITIVE_INFINITY);
        double[] waited = new double[1];
        run.forEach(
                true,
                (level, _, time) -> waited[0] +=
                        time * (double) Math.max(0, level - queue.servers().count()));
        double admitted = offered < FEWEST
                ? Double.NaN
                : Cohort.arriving(queue, run, true).count();
        double patience = queue.customers().patience();
        Map<String, Double> waits = new LinkedHashMap<>();
        waits.put("meanWait", Math.max(0, waited[0] - earlier.waited() + later.waited()) / admitted);
        if (patience > 0 || earlier.quit() + later.quit() > 0) {
            double quit = Math.max(0, patience * waited[0] - earlier.quit() + later.quit());
            waits.put("abandonment", offered < FEWEST ? Double.NaN : Math.min(1, quit / offered));
        }
        return waits;
    }

    /** An estimate of the absolute error of any probability or share so far. */
    public double error() {
        return error;
    }
}
