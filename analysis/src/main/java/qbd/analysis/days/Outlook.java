package qbd.analysis.days;

import java.util.Arrays;
import java.util.NavigableMap;
import java.util.function.IntFunction;
import qbd.internal.CsrMatrix;
import qbd.internal.Engine;
import qbd.internal.Indexed;
import qbd.internal.StateTable;
import qbd.internal.Subchain;
import qbd.modeling.description.Description;
import qbd.modeling.queues.Queue;

/**
 * The intervals of a day as those who wait will meet them. The last one's constants hold for ever.
 *
 * @param models that of each interval, read when it is wanted
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Outlook(IntFunction<Description> models, double[] lengths, Engine engine) {
    /** Customers are followed until this share of them still waits. */
    private static final double DRAINED = 1e-15;

    /** Without a horizon, the first stretch has about so many departures, and each further one twice as many. */
    private static final double FIRST_STRETCH = 100;

    /** What became of a cohort: how many started, how many gave up, and how long all of them waited together. */
    record Fate(double started, double quit, double waited) {}

    Queue queue(int interval) {
        return models.apply(Math.min(interval, lengths.length - 1)).queue().orElseThrow();
    }

    /** Follows customers for so long, from some time after the start of an interval. */
    Fate follow(Cohort customers, int interval, double offset, double horizon) {
        double least = DRAINED * customers.count();
        Cohort cohort = customers;
        double started = 0;
        double quit = 0;
        double waited = 0;
        double left = horizon;
        double now = offset;
        double stretch = FIRST_STRETCH;
        for (int k = interval; ; stretch *= 2) {
            Queue queue = cohort.queue();
            long servers = queue.servers().count();
            NavigableMap<Long, double[]> waiting = cohort.byAhead().tailMap(servers, true);
            started += new Cohort(queue, cohort.byAhead().headMap(servers, false)).count();
            if (left <= 0 || new Cohort(queue, waiting).count() <= least) {
                return new Fate(started, quit, waited);
            }
            double rest = k + 1 < lengths.length ? lengths[k] - now : Double.POSITIVE_INFINITY;
            double length = Math.min(
                    rest,
                    Double.isFinite(left)
                            ? left
                            : stretch / queue.servers().service().rate() / (double) servers);
            int size = queue.serverStates(servers);
            int count = (int) (waiting.lastKey() - servers + 1) * size;
            double[] found = evolve(queue, waiting, count, length);
            double time = Arrays.stream(found, count + 2, 2 * count + 2).sum();
            started += found[count];
            quit += found[count + 1];
            waited += time;
            cohort = new Cohort(queue);
            for (int from = 0; from < count; from += size) {
                cohort.byAhead().put(servers + from / size, Arrays.copyOfRange(found, from, from + size));
            }
            left -= length;
            now += length;
            if (length == rest) {
                cohort = cohort.in(queue(++k));
                now = 0;
            }
        }
    }

    /** After the states of those who wait come one for those who have started, and one for those who gave up. */
    private double[] evolve(Queue queue, NavigableMap<Long, double[]> waiting, int count, double time) {
        long servers = queue.servers().count();
        int size = queue.serverStates(servers);
        double patience = queue.customers().patience();
        CsrMatrix within = CsrMatrix.ratesOf(queue.servers().within(servers));
        CsrMatrix handover = CsrMatrix.ratesOf(queue.servers().handover());
        CsrMatrix.Builder rates = new CsrMatrix.Builder(count + 2, count + 2);
        StateTable table = new StateTable(1);
        for (int state = 0; state < count; state++) {
            int from = state;
            int first = state / size * size;
            within.row(state - first, (to, rate) -> rates.add(from, first + to, rate));
            handover.row(state - first, (to, rate) -> rates.add(from, first == 0 ? count : first - size + to, rate));
            if (patience > 0 && first > 0) {
                rates.add(state, state - size, patience * first / size);
            }
            if (patience > 0) {
                rates.add(state, count + 1, patience);
            }
        }
        int[] members = Indexed.ints(count + 2, state -> table.add(new int[] {state}));
        double[] start = new double[count + 2];
        waiting.forEach((ahead, shares) -> System.arraycopy(shares, 0, start, (int) (ahead - servers) * size, size));
        Subchain chain = new Subchain(table, members, rates.build(), new double[count + 2]);
        return engine.evolve(chain, start, Subchain.Flow.FORWARD_SUMMING, time, false, 0)
                .values();
    }
}
