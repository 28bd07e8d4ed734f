package qbd.modeling.queues;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import qbd.BatchQbd;
import qbd.Matrix;
import qbd.Solver;
import qbd.Stationary;
import qbd.internal.CsrMatrix;
import qbd.internal.Indexed;
import qbd.internal.Interruption;
import qbd.internal.PoissonWeights;
import qbd.internal.Uniformisation;

/**
 * MAP/D/c. Whoever is in service has left one service time later, so the number in the system at such steps is a
 * chain, and has the distribution of any instant (Crommelin, 1932).
 */
public final class ConstantService extends Embedded {
    private static final double MAX_WORK = 2e9;
    private static final double MAX_KEPT = 3e7;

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
                    .boundary(Indexed.list(servers, n -> jumps(counts, n)))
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
        CsrMatrix d0 = CsrMatrix.ratesOf(arrivals.d0());
        CsrMatrix d1 = CsrMatrix.ratesOf(arrivals.d1());
        double[] arriving = d1.rowSums();
        double[] leaving = d0.rowSums();
        Arrays.setAll(leaving, i -> leaving[i] + arriving[i]);
        double rate = Arrays.stream(leaving).max().orElseThrow();
        PoissonWeights steps = stepsWithin(rate * time, cut);
        int length = (int) steps.last() + 1;
        if ((double) length * m * m > MAX_KEPT) {
            throw tooLarge();
        }
        double[] staying = Uniformisation.staying(leaving, rate);
        // The vector has a matrix, row by row, for each number of arrivals. Only the first so many are not negligible.
        int[] used = {1};
        double[] start = new double[(length + 1) * m * m];
        IntStream.range(0, m).forEach(i -> start[i * m + i] = 1);
        Uniformisation counted = new Uniformisation(start, (now, next) -> {
            Arrays.fill(next, 0, (used[0] + 1) * m * m, 0);
            for (int row = 0; row < used[0] * m * m; row += m) {
                for (int j = 0; j < m; j++) {
                    next[row + j] += now[row + j] * staying[j];
                }
                d0.addLeftProduct(now, row, 1 / rate, next, row);
                d1.addLeftProduct(now, row, 1 / rate, next, row + m * m);
            }
            used[0] = trimmed(next, used[0] + 1, m * m, 1e-3 * cut);
        });
        double[][][] thenArrival = new double[length][][];
        double[] kept = {0};
        double[] sums = counted.sum(steps::at, done -> {
            kept[0] += (double) used[0] * m;
            if (kept[0] > MAX_KEPT || kept[0] * (3 * m + d0.terms() + d1.terms()) > MAX_WORK) {
                throw tooLarge();
            }
            double[][] rates = new double[used[0]][m];
            for (int k = 0; k < used[0] * m * m; k++) {
                rates[k / m / m][k / m % m] += counted.current()[k] * arriving[k % m];
            }
            thenArrival[(int) done] = rates;
            return done < steps.last();
        });
        return new Counts(
                rate,
                Indexed.doubles(length, steps::at),
                Indexed.list(
                        trimmed(sums, length + 1, m * m, cut),
                        a -> Matrix.of(m, m, (i, j) -> sums[(a * m + i) * m + j])),
                thenArrival);
    }

    /** How many of these blocks are left without the last ones that are negligible. */
    private static int trimmed(double[] blocks, int count, int entries, double cut) {
        int size = count;
        while (size > 2
                && Arrays.stream(blocks, (size - 1) * entries, size * entries).allMatch(p -> p < cut)) {
            size--;
        }
        return size;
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
        return Indexed.doubles(count, pi()::probability);
    }

    @Override
    double flow(int level) {
        double[] phases = pi().level(level);
        return Indexed.sum(phases.length, i -> phases[i] * queue.arrivals().eventRate(i));
    }
}
