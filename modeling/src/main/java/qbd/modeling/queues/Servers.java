package qbd.modeling.queues;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntUnaryOperator;
import java.util.function.ObjDoubleConsumer;
import java.util.stream.IntStream;
import qbd.Matrix;
import qbd.internal.CsrMatrix;
import qbd.internal.Indexed;
import qbd.internal.StateTable;

/**
 * Identical servers, seen as how many are in each phase. A server whose service is no renewal process keeps its phase while it
 * is idle, and an arrival takes any idle one with the same probability.
 */
public final class Servers {
    private final PointProcess service;
    private final long count;
    private final boolean remember;
    private final int m;

    /** Each state has the busy servers in each phase, and then the idle ones. */
    private final Map<Long, StateTable> states = new ConcurrentHashMap<>();

    private interface Moves {
        void from(int[] state, ObjDoubleConsumer<int[]> to);
    }

    public Servers(PointProcess service, long count) {
        this.service = service;
        this.count = count;
        remember = service.start().isEmpty();
        m = service.phases();
    }

    public PointProcess service() {
        return service;
    }

    /** {@link Long#MAX_VALUE} for no end of them. */
    public long count() {
        return count;
    }

    /** The number of states, without listing them. */
    public double size(long busy) {
        return ways(busy, m) * (remember ? ways(count - busy, m) : 1);
    }

    /** An upper estimate. */
    double transitionsOfAState(long busy) {
        return 1
                + (double) Math.min(busy, m)
                        * (service.d0().storage().terms()
                                + service.d1().storage().terms())
                        / m;
    }

    /** The ways in which so many servers can be spread over m phases. */
    public static double ways(long servers, int m) {
        double ways = 1;
        for (int k = 1; k < m; k++) {
            ways = ways * (double) (servers + k) / k;
        }
        return Math.rint(ways);
    }

    private StateTable states(long busy) {
        return m == 1 ? list(busy) : states.computeIfAbsent(busy, this::list);
    }

    private StateTable list(long busy) {
        StateTable table = new StateTable(2 * m);
        int[] state = new int[2 * m];
        state[0] = (int) busy;
        state[m] = remember ? (int) (count - busy) : 0;
        do {
            do {
                table.add(state);
            } while (next(state, m));
        } while (next(state, 0));
        return table;
    }

    /** The next way to share out m of the counts. After the last it goes back to the first, and says so. */
    private boolean next(int[] state, int from) {
        int last = from + m - 1;
        int carried = state[last];
        state[last] = 0;
        for (int i = last - 1; i >= from; i--) {
            if (state[i] > 0) {
                state[i]--;
                state[i + 1] = carried + 1;
                return true;
            }
        }
        state[from] = carried;
        return false;
    }

    private Matrix block(long busy, long next, Moves transitions) {
        StateTable from = states(busy);
        StateTable to = states(next);
        CsrMatrix.Builder entries = new CsrMatrix.Builder(from.size(), to.size());
        for (int i = 0; i < from.size(); i++) {
            int row = i;
            transitions.from(from.get(i), (target, rate) -> entries.add(row, to.find(target), rate));
        }
        return Matrix.ofStorage(entries.build());
    }

    /** One server leaves one count for another; −1 stands for idle servers that are not told apart. */
    private static int[] moved(int[] state, int from, int to) {
        int[] next = state.clone();
        if (from >= 0) {
            next[from]--;
        }
        if (to >= 0) {
            next[to]++;
        }
        return next;
    }

    private Matrix ofBusyServers(long busy, long next, Matrix rates, IntUnaryOperator target) {
        return block(busy, next, (state, to) -> {
            for (int i = 0; i < m; i++) {
                for (int j = 0; j < m && state[i] > 0; j++) {
                    if (rates.get(i, j) != 0) {
                        to.accept(moved(state, i, target.applyAsInt(j)), state[i] * rates.get(i, j));
                    }
                }
            }
        });
    }

    /** The changes of phase; its diagonal is 0. */
    public Matrix within(long busy) {
        return ofBusyServers(busy, busy, service.d0(), j -> j);
    }

    /** A service ends, and the server takes the next customer. */
    public Matrix handover() {
        // One server's states are its phases, whose events may be known to have rank 1.
        return count == 1 ? service.d1() : ofBusyServers(count, count, service.d1(), j -> j);
    }

    /** A service ends, and the server goes idle. */
    Matrix completion(long busy) {
        return ofBusyServers(busy, busy - 1, service.d1(), j -> remember ? m + j : -1);
    }

    /** The probabilities with which an arrival takes an idle server. */
    Matrix start(long busy) {
        return block(
                busy,
                busy + 1,
                (state, to) -> IntStream.range(0, m)
                        .filter(j -> startsIn(state, busy, j) != 0)
                        .forEach(j -> to.accept(moved(state, remember ? m + j : -1, j), startsIn(state, busy, j))));
    }

    /**
     * A distribution over the states of so many busy servers, once there are so many. Those who come take a waiting customer.
     * Those who go are any of the busy ones, and hand their customers back to the head of the queue.
     */
    public double[] regrouped(double[] shares, long before, long after) {
        double[] now = shares;
        for (long busy = before; busy != after && m > 1; busy += Long.signum(after - before)) {
            double all = (double) busy;
            Matrix step = busy < after
                    ? start(busy)
                    : block(
                            busy,
                            busy - 1,
                            (state, to) -> IntStream.range(0, m)
                                    .filter(phase -> state[phase] > 0)
                                    .forEach(phase -> to.accept(moved(state, phase, -1), state[phase] / all)));
            now = step.storage().toCsr().leftMultiply(now);
        }
        return now;
    }

    private double startsIn(int[] state, long busy, int phase) {
        return remember
                ? state[m + phase] / (double) (count - busy)
                : service.start().orElseThrow()[phase];
    }

    /** For each state, the phases in which an arrival's service starts at once. */
    public Matrix firstPhase(long busy) {
        StateTable table = states(busy);
        return Matrix.of(table.size(), m, (i, j) -> startsIn(table.get(i), busy, j));
    }

    /** For each state with all busy, the rate at which the next customer's service starts in each phase. */
    public Matrix nextPhase() {
        StateTable table = states(count);
        return Matrix.of(
                table.size(),
                m,
                (i, j) -> Indexed.sum(m, k -> table.value(i, k) * service.d1().get(k, j)));
    }
}
