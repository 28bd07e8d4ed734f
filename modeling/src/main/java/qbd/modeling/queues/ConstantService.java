package qbd.modeling.queues;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import qbd.BatchQbd;
import qbd.Matrix;
import qbd.Solver;
import qbd.Stationary;
import qbd.internal.CsrMatrix;
import qbd.internal.Interruption;

/**
 * MAP/D/c. Whoever is in service has left one service time later, so the number in the system at such steps is a
 * chain, and has the distribution of any instant (Crommelin, 1932).
 */
public final class ConstantService extends Embedded {
    private static final double MOST_WORK = 2e9;
    private static final double MOST_KEPT = 3e7;

    private final Counts counts;

    /**
     * The arrivals within a service time, by uniformisation.
     *
     * @param rate of the steps
     * @param weights the probability of each number of steps
     * @param blocks for each number of arrivals, the probabilities from phase to phase
     * @param thenArrival by steps, arrivals and first phase: the probability of those, times the rate of one more
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    public record Counts(double rate, double[] weights, List<Matrix> blocks, double[][][] thenArrival) {}

    private ConstantService(Queue queue, BatchQbd chain, Stationary pi, Counts counts) {
        super(queue, chain, pi);
        this.counts = counts;
    }

    static ConstantService solve(Queue queue, Solver solver) {
        int servers = (int) queue.servers().count();
        // At a light load the far levels are reached by very rare bursts, which then have to be counted too.
        for (double cut = 1e-30; ; cut = 1e-280) {
            Counts counts =
                    count(queue.arrivals(), 1 / queue.servers().service().rate(), cut);
            requireRoom(
                    (double) servers * counts.blocks().size(),
                    Math.pow(queue.arrivals().phases(), 2),
                    solver);
            BatchQbd chain = BatchQbd.discrete()
                    .jumps(jumps(counts, servers))
                    .boundary(IntStream.range(0, servers)
                            .mapToObj(n -> jumps(counts, n))
                            .toList())
                    .build();
            int longest = counts.blocks().size() - 1 - servers;
            if (longest > 0 || cut < 1e-30) {
                Stationary pi = solver.stationary(chain);
                if (cut < 1e-30 || cut < 1e-16 * Math.pow(pi.decayRate(), longest)) {
                    return new ConstantService(queue, chain, pi, counts);
                }
            }
        }
    }

    private static Map<Integer, Matrix> jumps(Counts counts, int served) {
        Interruption.check();
        Map<Integer, Matrix> jumps = new HashMap<>();
        for (int a = 0; a < counts.blocks().size(); a++) {
            jumps.put(a - served, counts.blocks().get(a));
        }
        return jumps;
    }

    private static Counts count(PointProcess arrivals, double time, double cut) {
        int m = arrivals.phases();
        CsrMatrix hidden = CsrMatrix.ratesOf(arrivals.hidden());
        CsrMatrix events = CsrMatrix.ratesOf(arrivals.events());
        double[] arriving = events.rowSums();
        double[] leaving = hidden.rowSums();
        Arrays.setAll(leaving, i -> leaving[i] + arriving[i]);
        double rate = Arrays.stream(leaving).max().orElseThrow();
        double[] weights = Steps.probabilities(rate * time, cut);
        List<double[][]> now = List.<double[][]>of(Matrix.identity(m).toArray());
        List<double[][]> sums = new ArrayList<>();
        double[][][] thenArrival = new double[weights.length][][];
        double kept = 0;
        for (int n = 0; n < weights.length; n++) {
            Interruption.check();
            kept += (double) now.size() * m;
            if (kept > MOST_KEPT || kept * (3 * m + hidden.terms() + events.terms()) > MOST_WORK) {
                throw Steps.tooLarge();
            }
            thenArrival[n] = new double[now.size()][m];
            List<double[][]> next = Stream.generate(() -> new double[m][m])
                    .limit(now.size() + 1L)
                    .toList();
            for (int a = 0; a < now.size(); a++) {
                if (a == sums.size()) {
                    sums.add(new double[m][m]);
                }
                for (int i = 0; i < m; i++) {
                    double[] row = now.get(a)[i];
                    for (int j = 0; j < m; j++) {
                        sums.get(a)[i][j] += weights[n] * row[j];
                        thenArrival[n][a][i] += row[j] * arriving[j];
                        next.get(a)[i][j] += row[j] * (1 - leaving[j] / rate);
                    }
                    hidden.addLeftProduct(row, 1 / rate, next.get(a)[i]);
                    events.addLeftProduct(row, 1 / rate, next.get(a + 1)[i]);
                }
            }
            now = trimmed(next, 1e-3 * cut);
        }
        return new Counts(
                rate, weights, trimmed(sums, cut).stream().map(Matrix::of).toList(), thenArrival);
    }

    private static List<double[][]> trimmed(List<double[][]> blocks, double cut) {
        int size = blocks.size();
        while (size > 2
                && Arrays.stream(blocks.get(size - 1))
                        .flatMapToDouble(Arrays::stream)
                        .allMatch(p -> p < cut)) {
            size--;
        }
        return blocks.subList(0, size);
    }

    public Counts counts() {
        return counts;
    }

    @Override
    String instants() {
        return "multiples of the service time";
    }

    @Override
    double[] probabilities(int count) {
        return IntStream.range(0, count).mapToDouble(pi()::probability).toArray();
    }

    @Override
    double flow(int level) {
        double[] phases = pi().level(level);
        return IntStream.range(0, phases.length)
                .mapToDouble(i -> phases[i] * queue.arrivals().eventRate(i))
                .sum();
    }
}
