package qbd.modeling.queues;

import java.util.Arrays;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.LongFunction;
import java.util.stream.LongStream;
import qbd.Backend;
import qbd.Level;
import qbd.LevelDependentQbd;
import qbd.Matrix;
import qbd.Model;
import qbd.NotSolvedException;
import qbd.Qbd;
import qbd.Reward;
import qbd.internal.CostModel;
import qbd.internal.Kernel;
import qbd.internal.Memory;
import qbd.internal.Text;
import qbd.internal.Work;
import qbd.modeling.blocks.LevelBlocks;
import qbd.modeling.changes.SignedBlocks;

/**
 * A queue in Kendall's notation. Its level is the number in the system. Its phase is that of the arrivals times the number of
 * states of the servers, plus the state of the servers.
 */
public record Queue(
        PointProcess arrivals, Servers servers, OptionalLong capacity, Customers customers, Constant constant) {
    /** Which times are constant. That side's process then only gives their rate. */
    public enum Constant {
        NEITHER,
        ARRIVALS,
        SERVICE,
        /** No chain stands for it, and its processes give only their rates. */
        NO_CHAIN
    }

    /** By the built-in cost model, so that every machine decides alike: an exact solve is quick, and it is worth insisting on. */
    private static final double QUICK_SECONDS = 8;

    private static final double BEARABLE_SECONDS = 600;

    /** A closed form is preferred to a chain that takes this long. */
    private static final double NOTICEABLE_SECONDS = 0.1;

    /** From this size on, the repeating levels are projected, and cost about as much as two others. */
    private static final double PROJECTED = 400;

    /** Beside its entries, in the model and in its solve. */
    private static final int BYTES_FOR_A_LEVEL = 700;

    public Queue withArrivals(PointProcess other) {
        return new Queue(other, servers, capacity, customers, constant);
    }

    public Queue withService(PointProcess other) {
        return new Queue(arrivals, new Servers(other, servers.count()), capacity, customers, constant);
    }

    public Queue withExponentialService() {
        Servers alike = new Servers(PointProcess.poisson(servers.service().rate()), servers.count());
        return new Queue(arrivals, alike, capacity, customers, Constant.NEITHER);
    }

    /** The states of the servers at a level. */
    public int serverStates(long level) {
        return (int) servers.size(Math.min(level, servers.count()));
    }

    /** The rate of the arrivals in a state, with those who are turned away. */
    public double offered(long level, int phase) {
        return customers.sources(level) * arrivals.eventRate(phase / serverStates(level));
    }

    /** Whether anyone can have to wait. */
    public boolean hasRoom() {
        return servers.count() < capacity.orElse(Long.MAX_VALUE);
    }

    public boolean repeats() {
        return servers.count() < Long.MAX_VALUE && customers.isPlain();
    }

    public boolean isMarkovian() {
        return constant == Constant.NEITHER;
    }

    /** The work that the arrivals bring for each server. */
    public double load() {
        return arrivals.rate() / servers.service().rate() / (double) servers.count();
    }

    /** Whether the number in the system depends on the service through its mean alone, as in M/G/c/c and M/G/∞. */
    public boolean isInsensitive() {
        return !hasRoom() && arrivals.phases() == 1 && servers.service().start().isPresent();
    }

    /** The most servers that are ever likely to be busy. */
    private long busiest() {
        double work = arrivals.rate() / servers.service().rate() * customers.sources(0);
        return servers.count() < Long.MAX_VALUE ? servers.count() : (long) (work + 8 * Math.sqrt(work) + 10);
    }

    /** About how long its chain takes to solve on dense blocks, without building it. One server's are of low rank. */
    private double seconds() {
        int m = servers.service().phases();
        if (servers.count() == 1 || (m == 1 && arrivals.phases() == 1)) {
            return 0;
        }
        long busy = busiest();
        double n = arrivals.phases() * servers.size(busy);
        double waiting = n < PROJECTED ? 15 : 2;
        if (!repeats() || capacity.isPresent()) {
            double excess = Math.max(
                    0, arrivals.rate() - (double) busy * servers.service().rate());
            double reach = customers.patience() == 0
                    ? (repeats() ? 30 : Double.MAX_VALUE)
                    : 20 + excess / customers.patience() + 10 * Math.sqrt(arrivals.rate() / customers.patience());
            waiting = hasRoom() ? Math.min(reach, (double) (capacity.orElse(Long.MAX_VALUE) - busy)) : 0;
        }
        Work level = Work.of(1, Kernel.GTH).and(2, Kernel.PRODUCT).onBlocksOf(n);
        return ((double) busy / (3 * m - 2) + waiting)
                * CostModel.builtIn().of(Backend.NATIVE, 2).seconds(level);
    }

    /** Whether it has a chain that is the quickest way to its figures. */
    public boolean isSmall() {
        return isMarkovian()
                && seconds()
                        <= (isInsensitive() && servers.service().phases() > 1 ? NOTICEABLE_SECONDS : QUICK_SECONDS);
    }

    /** Refuses at once, with the size, a chain that would take too long. */
    public void requireBearable() {
        if (seconds() > BEARABLE_SECONDS) {
            throw new NotSolvedException(
                    "an exact answer passes the limit on work: with " + busiest() + " busy servers of "
                            + servers.service().phases() + " phases, a level has "
                            + Text.number(arrivals.phases() * servers.size(busiest()), 9)
                            + " states. solve and sweep can simulate the queue");
        }
    }

    /** Only for a queue that is Markovian. */
    public Model model() {
        if (servers.count() < Long.MAX_VALUE) {
            requireFit(servers.count());
        }
        if (!repeats()) {
            LevelDependentQbd model = LevelDependentQbd.continuous(this::level);
            return capacity.isPresent() ? model.withLastLevel(capacity.getAsLong()) : model;
        }

        requireFit(servers.count() / 2);
        Memory.requireHeap(
                (double) servers.count() * (BYTES_FOR_A_LEVEL + bytes(servers.count() / 2)),
                "a queue of " + servers.count() + " servers");
        Level repeating = level(servers.count() + 1);
        Qbd.Builder builder = Qbd.continuous()
                .down(repeating.down().orElseThrow())
                .local(repeating.local().orElseThrow())
                .up(repeating.up().orElseThrow())
                .boundary(LongStream.rangeClosed(0, servers.count())
                        .mapToObj(level -> level < servers.count()
                                ? level(level)
                                : Level.empty().withDown(level(level).down().orElseThrow()))
                        .toList());
        capacity.ifPresent(builder::lastLevel);
        return builder.build();
    }

    /** What to tell of a load of 1 or more. */
    public String overload(double load) {
        double work = load * (double) servers.count();
        return "the load is " + Text.number(load, 15) + ", so the queue grows without end: the arrivals bring work for "
                + Text.number(work, 9) + " servers. Use at least " + ((long) Math.floor(work * (1 + 1e-14)) + 1)
                + " servers, or limit the places, as in M/M/3/10";
    }

    void requireFit(long busy) {
        double phases = arrivals.phases() * servers.size(busy);
        String what = "a level of " + Text.number(phases, 9) + " phases, with " + busy + " busy servers,";
        Memory.requireHeap(phases > Integer.MAX_VALUE ? Math.max(1e15, bytes(busy)) : bytes(busy), what);
    }

    /** For the list of the servers' states, their transitions, and the diagonal. */
    private double bytes(long busy) {
        return servers.size(busy)
                * (16.0 * arrivals.phases()
                        + 8.0 * servers.service().phases()
                        + 24 * servers.transitionsOfAState(busy));
    }

    private Level level(long level) {
        long busy = Math.min(level, servers.count());
        requireFit(busy);
        Matrix stay = servers.within(busy);
        Matrix unchanged = Matrix.identity(stay.rows());
        Matrix byArrivals = Matrix.kronecker(arrivals.d0(), unchanged);
        Matrix byServers = Matrix.kronecker(Matrix.identity(arrivals.phases()), stay);
        Level blocks = Level.empty()
                .withLocal(byArrivals.plus(byServers))
                .withUp(Matrix.kronecker(
                        arriving(arrivals, level), busy < servers.count() ? servers.start(busy) : unchanged));
        return level == 0
                ? blocks
                : blocks.withDown(Matrix.kronecker(
                        Matrix.identity(arrivals.phases()),
                        level > busy ? orQuitting(servers.handover(), level - busy) : servers.completion(busy)));
    }

    private Matrix arriving(PointProcess process, long level) {
        return customers.population().isEmpty()
                ? process.d1()
                : Matrix.diagonal(customers.sources(level) * process.eventRate(0));
    }

    /** These transitions of the servers, or else one of so many who wait gives up. */
    public Matrix orQuitting(Matrix transitions, long waiting) {
        if (customers.patience() == 0) {
            return transitions;
        }
        double[] rates = new double[transitions.rows()];
        Arrays.fill(rates, (double) waiting * customers.patience());
        return transitions.plus(Matrix.diagonal(rates));
    }

    /** The blocks as they are, whatever their signs. */
    public SignedBlocks signed() {
        return signed(level -> LevelBlocks.byJump(level(level)), arrivals);
    }

    /** The blocks are linear in the arrivals and in the service; only the start of a service has a product of both. */
    public SignedBlocks derivative(PointProcess byArrivals, PointProcess byService, String by) {
        Queue derivatives = new Queue(
                byArrivals, new Servers(byService, servers.count()), capacity, customers.derivative(by), constant);
        return signed(
                level -> {
                    Map<Integer, Matrix> blocks = LevelBlocks.byJump(derivatives.level(level));
                    if (level < servers.count()) {
                        Matrix up = Matrix.kronecker(arriving(byArrivals, level), servers.start(level));
                        blocks.put(
                                1,
                                byService.start().isEmpty()
                                        ? up
                                        : LevelBlocks.sum(
                                                up,
                                                1,
                                                Matrix.kronecker(
                                                        arriving(arrivals, level), derivatives.servers.start(level))));
                    }
                    return blocks;
                },
                byArrivals);
    }

    private SignedBlocks signed(LongFunction<Map<Integer, Matrix>> blocks, PointProcess offered) {
        Reward.Rate rate = withArrivals(offered)::offered;
        return new SignedBlocks(
                blocks,
                repeats() ? servers.count() + 1 : Long.MAX_VALUE,
                repeats() ? Long.MAX_VALUE : 0,
                rate,
                (level, phase) -> capacity.equals(OptionalLong.of(level)) ? rate.at(level, phase) : 0);
    }
}
