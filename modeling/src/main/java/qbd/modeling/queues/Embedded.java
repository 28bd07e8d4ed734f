package qbd.modeling.queues;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import qbd.BatchQbd;
import qbd.Level;
import qbd.Matrix;
import qbd.NoStationaryDistributionException;
import qbd.NotSolvedException;
import qbd.Qbd;
import qbd.Solver;
import qbd.Stationary;
import qbd.internal.Diagnostics;
import qbd.internal.Indexed;
import qbd.internal.Interruption;
import qbd.internal.Memory;
import qbd.internal.PoissonWeights;
import qbd.internal.Text;

/**
 * A queue with constant times, solved at the instants at which it is a Markov chain. Its model is the birth-death
 * chain that has the same probability at each level, and the same flow between each two.
 */
public abstract sealed class Embedded permits ConstantArrivals, ConstantService {
    private static final double TINY = 1e-250;
    private static final double MAX_STEPS = 1e6;
    private static final int MAX_LEVELS = 500_000;

    /** Its entries in the maps of the builder and of the model. */
    private static final int BYTES_FOR_A_BLOCK = 120;

    final Queue queue;
    final int servers;
    private final BatchQbd chain;
    private final Stationary pi;
    private final int settled;
    private final double load;
    final double arrivalRate;
    private double error;
    private double decay;
    private boolean underflows;

    Embedded(Queue queue, BatchQbd chain, Stationary pi) {
        this.queue = queue;
        this.chain = chain;
        this.pi = pi;
        servers = (int) queue.servers().count();
        load = queue.load();
        // The chain's Poisson weights are rounded, and with them its load.
        error = pi.report().errorEstimate() + pi.report().inputSensitivity();
        arrivalRate = queue.arrivals().rate();
        decay = pi.decayRate();
        settled = settle();
    }

    /** The solver's method and tolerance are for the result. The embedded chain gets its other options, and all its digits. */
    public static Embedded of(Queue queue, Solver solver) {
        if (queue.constant() == Queue.Constant.NO_CHAIN) {
            throw new NotSolvedException(
                    "this queue has no chain, whatever its size, so it has no exact answer; solve and sweep can simulate it");
        }
        requireStable(queue);
        queue.requireFit(queue.servers().count());
        Solver exact = solver.with(solver.options().ofResources());
        return queue.constant() == Queue.Constant.SERVICE
                ? ConstantService.solve(queue, exact)
                : ConstantArrivals.solve(queue, exact);
    }

    /** The number of steps of a uniformised chain within a constant time. */
    static PoissonWeights stepsWithin(double mean, double cut) {
        if (!(mean < MAX_STEPS)) {
            throw tooLarge();
        }
        return new PoissonWeights(mean, cut).listed();
    }

    static NotSolvedException tooLarge() {
        return new NotSolvedException("this queue passes the limit on work for constant times: too much happens within"
                + " one of them. Use fewer phases, or an Erlang such as E4 in place of D");
    }

    public static void requireStable(Queue queue) {
        if (queue.load() >= 1 - 1e-15
                && queue.capacity().isEmpty()
                && queue.customers().isPlain()) {
            throw new NoStationaryDistributionException(queue.overload(queue.load()), queue.load());
        }
    }

    /** Refuses a chain with so many blocks in its boundary, each of so many entries, unless it fits. */
    static void requireRoom(double blocks, double entries, Solver solver) {
        double bytes = blocks * (BYTES_FOR_A_BLOCK + 8 * entries);
        String what = "the embedded chain of this queue";
        solver.options()
                .maxMemory()
                .ifPresent(most -> Memory.require(bytes, (double) most, what, "raise the limit on memory"));
        Memory.requireHeap(bytes, what);
    }

    /** The instants at which the queue is a chain. */
    abstract String instants();

    private String how() {
        return "after " + pi.report().method() + " on the chain at " + instants()
                + (underflows ? "; the decay is that where the probabilities pass 1e-250" : "");
    }

    public final BatchQbd chain() {
        return chain;
    }

    public final Stationary pi() {
        return pi;
    }

    /** From this level on each is the one before times the decay, or too rare to count. */
    public final int settled() {
        return settled;
    }

    public final double decay() {
        return decay;
    }

    private int settle() {
        double[] level = pi.level(servers);
        for (int n = servers, alike = 0; n < MAX_LEVELS; n++) {
            Interruption.check();
            double[] next = pi.level(n + 1L);
            double sum = 0;
            double miss = 0;
            for (int i = 0; i < next.length; i++) {
                sum += next[i];
                miss += Math.abs(next[i] - decay() * level[i]);
            }
            alike = miss <= (1e-14 + 2 * error) * sum ? alike + 1 : 0;
            if (sum < TINY && n > pi.meanLevel()) {
                underflows = alike == 0 || !(decay > 1e-280);
                decay = underflows
                        ? Math.max(1e-280, sum > 0 ? sum / Arrays.stream(level).sum() : 0)
                        : decay;
                return n;
            }
            if (alike > servers + 2) {
                error += miss / sum;
                return n;
            }
            level = next;
        }
        throw tooLarge();
    }

    /** The share of time at each of so many levels. */
    abstract double[] probabilities(int count);

    /** The rate of the arrivals that find this level. */
    abstract double flow(int level);

    public final Qbd model() {
        double[] p = probabilities(settled + 3);
        double work = load * servers;
        int last = settled + 1;
        while (last > Math.max(1, work) && p[last] < TINY) {
            last--;
        }
        List<Level> levels = new ArrayList<>();
        double down = 0;
        double up = 0;
        for (int n = 0; n <= last; n++) {
            // Where the probabilities underflow, any rates that keep them small will do.
            up = p[n] >= TINY ? Math.max(flow(n) / p[n], 1e-280 * arrivalRate) : arrivalRate;
            Level level = Level.empty().withUp(Matrix.diagonal(up));
            levels.add(n == 0 ? level : level.withDown(Matrix.diagonal(down)));
            down = up * (p[n] >= TINY && p[n + 1] > 0 ? p[n] / p[n + 1] : n < work ? (n + 1) / work : 1 / decay);
        }
        requireBalance(p, work);
        return Qbd.continuous()
                .down(Matrix.diagonal(underflows ? down : up / decay))
                .local(Matrix.diagonal(0))
                .up(Matrix.diagonal(up))
                .boundary(levels)
                .build(Diagnostics.of(pi.report().method(), 0, load, new Diagnostics.Accuracy(0, error, 0))
                        .noting(how()));
    }

    /** The servers must be idle for just the share of time that the work leaves them. The chain was not told so. */
    private void requireBalance(double[] p, double work) {
        double idle = Indexed.sum(servers, n -> (servers - n) * p[n]);
        double miss = Math.abs(idle / (servers - work) - 1);
        if (!(miss <= 1e-9 + 100 * error + 1e-14 / (1 - load))) {
            throw new NotSolvedException("the queue with constant times lost its accuracy: " + Text.number(idle, 12)
                    + " servers are idle on average, but the load leaves " + Text.number(servers - work, 12));
        }
        error = Math.max(error, miss);
    }

    public final double arrivalRate() {
        return arrivalRate;
    }
}
