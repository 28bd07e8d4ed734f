package qbd.analysis.delay;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.LongStream;
import qbd.Matrix;
import qbd.Model;
import qbd.Solver;
import qbd.Stationary;
import qbd.analysis.means.Flows;
import qbd.analysis.means.SolvedModel;
import qbd.analysis.means.SolvedQueue;
import qbd.internal.CsrMatrix;
import qbd.modeling.queues.ConstantArrivals;
import qbd.modeling.queues.PointProcess;
import qbd.modeling.queues.Queue;
import qbd.modeling.queues.Servers;

/** A customer of a queue in Kendall's notation: it waits for so many completions, and is then served. */
record QueueCustomer(Queue queue, SolvedQueue solved, double throughput, Solver solver) {
    private static final long MAX_STAGES = 1_000_000;

    /** With constant arrivals, the chain that they see stands in for the model. */
    static QueueCustomer of(SolvedModel model) {
        SolvedQueue solved = model.queue();
        Queue queue = solved.queue();
        return model.embedded().orElse(null) instanceof ConstantArrivals seen
                ? new QueueCustomer(
                        queue,
                        new SolvedQueue(queue, seen.chain(), seen.pi(), false),
                        seen.arrivalRate(),
                        model.solver())
                : new QueueCustomer(queue, solved, solved.throughput(), model.solver());
    }

    private long levelsWithAnIdleServer() {
        return Math.min(queue.servers().count(), queue.capacity().orElse(Long.MAX_VALUE));
    }

    /** The share of those who get in that find an idle server. */
    double atOnce() {
        return !queue.hasRoom()
                ? 1
                : Math.min(
                        1,
                        LongStream.range(0, levelsWithAnIdleServer())
                                .mapToDouble(level -> Arrays.stream(seen(level)).sum())
                                .sum());
    }

    TaggedChain waiting() {
        return chain(
                new ArrayList<>(), new ArrayList<>(), atOnce(), queue.servers().handover());
    }

    /** One who never waits. */
    static TaggedChain served(PointProcess service) {
        Stage only = new Stage(CsrMatrix.ratesOf(service.d0()), CsrMatrix.ratesOf(service.d1()));
        return new TaggedChain(List.of(only), List.of(service.start().orElseThrow()), 0, Optional.empty());
    }

    TaggedChain sojourn() {
        Servers servers = queue.servers();
        PointProcess service = servers.service();
        List<Stage> stages =
                new ArrayList<>(List.of(new Stage(CsrMatrix.ratesOf(service.d0()), CsrMatrix.ratesOf(service.d1()))));
        if (servers.count() == Long.MAX_VALUE) {
            return served(service);
        }
        double[] atOnce = new double[service.phases()];
        for (long busy = 0; busy < levelsWithAnIdleServer(); busy++) {
            double[] more = CsrMatrix.ratesOf(servers.firstPhase(busy)).leftMultiply(seen(busy));
            Arrays.setAll(atOnce, i -> atOnce[i] + more[i]);
        }
        return chain(stages, new ArrayList<>(List.of(atOnce)), 0, servers.nextPhase());
    }

    private double[] seen(long level) {
        return Arrays.stream(seen(solved.level(level)))
                .map(share -> share * queue.customers().sources(level))
                .toArray();
    }

    /** The states of the servers that an arrival finds at a level, as shares of all who get in. */
    private double[] seen(double[] phases) {
        int size = phases.length / queue.arrivals().phases();
        double[] seen = new double[size];
        for (int phase = 0; phase < phases.length; phase++) {
            seen[phase % size] +=
                    phases[phase] == 0 ? 0 : phases[phase] * queue.arrivals().eventRate(phase / size) / throughput;
        }
        return seen;
    }

    private TaggedChain chain(List<Stage> stages, List<double[]> starts, double atOnce, Matrix lastCompletion) {
        Model model = solved.blocks();
        Stationary pi = solved.pi();
        long servers = queue.servers().count();
        if (!queue.hasRoom()) {
            return new TaggedChain(stages, starts, atOnce, Optional.empty());
        }
        CsrMatrix within = CsrMatrix.ratesOf(queue.servers().within(servers));
        Matrix handover = queue.servers().handover();
        Stage waiting = new Stage(within, CsrMatrix.ratesOf(handover));
        double patience = queue.customers().patience();
        stages.add(new Stage(within, CsrMatrix.ratesOf(lastCompletion), patience));
        starts.add(seen(servers));
        long highest =
                Math.min(Flows.highest(model, pi, servers), queue.capacity().orElse(Long.MAX_VALUE) - 1);
        if (!solved.isSparse() && Endless.isWorthIt(model, highest - servers, waiting)) {
            return new TaggedChain(
                    stages,
                    starts,
                    atOnce,
                    Optional.of(Endless.from(solver, model, pi, servers + 1, waiting, this::seen)));
        }
        if (highest - servers > MAX_STAGES) {
            throw Absorbing.tooLong();
        }
        for (long level = servers + 1; level <= highest; level++) {
            stages.add(
                    patience == 0
                            ? waiting
                            : new Stage(
                                    within, CsrMatrix.ratesOf(queue.orQuitting(handover, level - servers)), patience));
            starts.add(seen(level));
        }
        return new TaggedChain(stages, starts, atOnce, Optional.empty());
    }
}
