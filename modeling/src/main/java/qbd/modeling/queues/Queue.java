package qbd.modeling.queues;

import java.util.Arrays;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.LongFunction;
import java.util.stream.LongStream;
import qbd.Level;
import qbd.LevelDependentQbd;
import qbd.Matrix;
import qbd.Model;
import qbd.Qbd;
import qbd.Reward;
import qbd.internal.Memory;
import qbd.internal.Text;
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
        SERVICE
    }

    /** Beside its entries, in the model and in its solve. */
    private static final int BYTES_FOR_A_LEVEL = 700;

    public Queue withArrivals(PointProcess other) {
        return new Queue(other, servers, capacity, customers, constant);
    }

    public Queue withService(PointProcess other) {
        return new Queue(arrivals, new Servers(other, servers.count()), capacity, customers, constant);
    }

    /** Whether anyone can have to wait. */
    public boolean hasRoom() {
        return servers.count() < capacity.orElse(Long.MAX_VALUE);
    }

    private boolean repeats() {
        return servers.count() < Long.MAX_VALUE && customers.isPlain();
    }

    public boolean isMarkovian() {
        return constant == Constant.NEITHER;
    }

    /** The work that the arrivals bring for each server. */
    public double load() {
        return arrivals.rate() / servers.service().rate() / (double) servers.count();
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
        Reward.Rate rate = (level, phase) -> customers.sources(level)
                * offered.eventRate(phase / (int) servers.size(Math.min(level, servers.count())));
        return new SignedBlocks(
                blocks,
                repeats() ? servers.count() + 1 : Long.MAX_VALUE,
                repeats() ? Long.MAX_VALUE : 0,
                rate,
                (level, phase) -> capacity.equals(OptionalLong.of(level)) ? rate.at(level, phase) : 0);
    }
}
