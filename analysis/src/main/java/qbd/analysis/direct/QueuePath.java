package qbd.analysis.direct;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import qbd.ClassQueue;
import qbd.NotSolvedException;
import qbd.analysis.direct.Agenda.Customer;
import qbd.internal.Indexed;
import qbd.internal.Interruption;
import qbd.modeling.queues.Station;

/** One run of a queue with its true times, customer by customer. It needs no chain, and so no fit. */
public final class QueuePath {
    /** Constant times tie, and their sums are rounded. A departure within this share of a gap goes before an arrival. */
    private static final double TIE = 1e-7;

    private static final int MAX_LEVEL = 2_000_000;

    private final Station station;
    private final SplittableRandom random;
    private final double[] limits;
    private final DoubleSupplier[] gaps;
    private final DoubleSupplier[] services;
    private final DoubleSupplier[] patiences;
    private final double[] nextArrivals;
    private final List<ArrayDeque<Customer>> lines;
    private final double tie;
    private final boolean finite;
    private final boolean preemptive;

    /** Servers that keep their phase have draws of their own. The first so many of the list are idle. */
    private final DoubleSupplier[] ofServers;

    private final int[] idle;
    private final Agenda busy = new Agenda();
    private Agenda deadlines = new Agenda();
    private Counts[] counts = {};
    private double[] levelTimes = new double[64];
    private double now;
    private double since;
    private int level;

    /** @param limits the times, in order, against which waits and sojourns are counted exactly */
    public QueuePath(Station station, SplittableRandom random, double[] limits) {
        this.station = station;
        this.random = random;
        this.limits = limits;
        List<Station.Traffic> classes = station.classes();
        gaps = classes.stream().map(each -> each.gaps().draws(random)).toArray(DoubleSupplier[]::new);
        services = classes.stream().map(each -> each.service().draws(random)).toArray(DoubleSupplier[]::new);
        patiences = classes.stream()
                .flatMap(each -> each.patience().stream())
                .map(law -> law.draws(random))
                .toArray(DoubleSupplier[]::new);
        boolean remembers =
                classes.getFirst().queue().servers().service().start().isEmpty();
        idle = IntStream.range(0, remembers ? (int) station.servers() : 0).toArray();
        ofServers = Arrays.stream(idle)
                .mapToObj(_ -> classes.getFirst().service().draws(random))
                .toArray(DoubleSupplier[]::new);
        lines = Stream.generate(ArrayDeque<Customer>::new)
                .limit(station.order() == ClassQueue.Order.FIRST_COME ? 1 : classes.size())
                .toList();
        finite = station.population() < Long.MAX_VALUE;
        preemptive = station.order() == ClassQueue.Order.PREEMPTIVE;
        tie = TIE
                * Math.min(
                        classes.getFirst().gaps().mean(),
                        classes.getFirst().service().mean());
        nextArrivals = Indexed.doubles(classes.size(), kind -> gaps[kind].getAsDouble());
        forget();
    }

    /** What follows is counted afresh. */
    public void forget() {
        counts = station.classes().stream()
                .map(each -> new Counts(limits, each.service().mean()))
                .toArray(Counts[]::new);
        Arrays.fill(levelTimes, 0);
        since = now;
    }

    public Counts counts(int kind) {
        return counts[kind];
    }

    public double time() {
        return now - since;
    }

    /** The time spent at each level. */
    public double[] levelTimes() {
        return levelTimes;
    }

    /** Goes on until so many more have arrived. */
    public QueuePath run(long arrivals) {
        for (long left = arrivals; left > 0; left--) {
            if ((left & 0xFFFF) == 0) {
                Interruption.check();
            }
            int kind = 0;
            for (int other = 1; other < nextArrivals.length; other++) {
                kind = nextArrivals[other] < nextArrivals[kind] ? other : kind;
            }
            while (Math.min(busy.next(), deadlines.next()) <= nextArrivals[kind] + tie) {
                if (busy.next() <= deadlines.next() + tie) {
                    complete();
                } else {
                    abandon();
                }
            }
            arrive(kind);
        }
        return this;
    }

    private void advance(double time, int change) {
        if (time > now) {
            levelTimes[level] += time - now;
            now = time;
        }
        level += change;
        if (level == levelTimes.length) {
            if (level > MAX_LEVEL) {
                throw new NotSolvedException(
                        "the simulation passes the limit of " + MAX_LEVEL + " customers in the system");
            }
            levelTimes = Arrays.copyOf(levelTimes, 2 * level);
        }
        if (finite) {
            // Each who is outside comes after an exponential time, which may be drawn anew.
            nextArrivals[0] = now + gaps[0].getAsDouble() / (double) (station.population() - level);
        }
    }

    private void arrive(int kind) {
        boolean admitted = level < station.capacity();
        double time = nextArrivals[kind];
        advance(time, admitted ? 1 : 0);
        nextArrivals[kind] = finite ? nextArrivals[kind] : time + gaps[kind].getAsDouble();
        if (!admitted) {
            counts[kind].lost++;
            return;
        }
        Customer customer = new Customer(kind, now);
        if (busy.size() < station.servers() || (preemptive && interruptsBelow(kind))) {
            begin(customer);
            return;
        }
        line(kind).addLast(customer);
        if (patiences.length > 0) {
            deadlines.add(now + patiences[kind].getAsDouble(), customer);
            deadlines = deadlines.size() > 4 * level + 64 ? deadlines.keeping(each -> !each.hasBegun()) : deadlines;
        }
    }

    private ArrayDeque<Customer> line(int kind) {
        return lines.get(lines.size() == 1 ? 0 : kind);
    }

    /** The latest arrival of the lowest class goes back to the head of its line, and later resumes its service. */
    private boolean interruptsBelow(int kind) {
        int lowest = 0;
        for (int place = 1; place < busy.size(); place++) {
            Customer one = busy.get(place);
            Customer other = busy.get(lowest);
            lowest = one.kind > other.kind || (one.kind == other.kind && one.arrived > other.arrived) ? place : lowest;
        }
        if (busy.get(lowest).kind <= kind) {
            return false;
        }
        Customer stopped = busy.remove(lowest);
        counts[stopped.kind].served += now - stopped.began;
        stopped.left -= now - stopped.began;
        line(stopped.kind).addFirst(stopped);
        return true;
    }

    private void begin(Customer customer) {
        if (!customer.hasBegun()) {
            double waited = now - customer.arrived;
            counts[customer.kind].waits.add(waited > tie ? waited : 0);
            counts[customer.kind].starts.add(waited > tie ? waited : 0);
            customer.left = idle.length == 0 ? services[customer.kind].getAsDouble() : onAnyIdleServer(customer);
        }
        customer.began = now;
        busy.add(now + customer.left, customer);
    }

    private double onAnyIdleServer(Customer customer) {
        int count = idle.length - busy.size();
        int chosen = random.nextInt(count);
        customer.server = idle[chosen];
        idle[chosen] = idle[count - 1];
        return ofServers[customer.server].getAsDouble();
    }

    private void complete() {
        advance(busy.next(), -1);
        Customer done = busy.remove(0);
        counts[done.kind].served += done.left;
        counts[done.kind].sojourns.add(done.began - done.arrived + done.left);
        if (idle.length > 0) {
            idle[idle.length - busy.size() - 1] = done.server;
        }
        Customer next = level > busy.size() ? firstInLine() : null;
        if (next != null) {
            begin(next);
        }
    }

    private @Nullable Customer firstInLine() {
        for (ArrayDeque<Customer> line : lines) {
            for (Customer first = line.pollFirst(); first != null; first = line.pollFirst()) {
                if (!first.gone) {
                    return first;
                }
            }
        }
        return null;
    }

    private void abandon() {
        double time = deadlines.next();
        Customer customer = deadlines.remove(0);
        if (!customer.hasBegun()) {
            advance(time, -1);
            customer.gone = true;
            counts[customer.kind].quit++;
            counts[customer.kind].waits.add(now - customer.arrived);
            counts[customer.kind].sojourns.add(now - customer.arrived);
            ArrayDeque<Customer> line = line(customer.kind);
            if (line.size() > 4 * level + 64) {
                line.removeIf(each -> each.gone);
            }
        }
    }
}
