package qbd.analysis.delay;

import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.commons.numbers.combinatorics.BinomialCoefficientDouble;
import qbd.internal.Law;
import qbd.internal.PoissonWeights;
import qbd.modeling.queues.ConstantService;
import qbd.modeling.queues.Queue;

/**
 * The wait in MAP/D/c (Franx, 2001). For a wait of k·d − u, look back u from the arrival: it is longer just if those
 * who waited then, and those who came since, are at least k·c. Every term is positive.
 */
final class ConstantWait implements Law {
    private final ConstantService solved;
    private final ConstantService.Counts counts;
    private final int servers;
    private final double time;

    /** For each number, the phases with at least so many waiting. */
    private final double[][] atLeast;

    /** And with fewer. */
    private final double[][] fewer;

    /** From this multiple of the service time on, each is the one before times a fixed factor. */
    private final int last;

    private final double logFactor;
    private final Map<Integer, double[]> lateBySteps = new ConcurrentHashMap<>();
    private final Map<Integer, double[]> earlyBySteps = new ConcurrentHashMap<>();

    ConstantWait(Queue queue, ConstantService solved) {
        this.solved = solved;
        counts = solved.counts();
        servers = (int) queue.servers().count();
        time = 1 / queue.servers().service().rate();
        last = Math.ceilDiv(solved.settled() + counts.blocks().size(), servers);
        logFactor = servers * Math.log(solved.decay());
        atLeast = new double[last * servers + 1][];
        atLeast[last * servers] = solved.pi().phaseMarginal((last + 1L) * servers);
        for (int i = last * servers - 1; i > 0; i--) {
            double[] above = atLeast[i + 1];
            double[] own = solved.pi().level((long) servers + i).clone();
            Arrays.setAll(own, phase -> own[phase] + above[phase]);
            atLeast[i] = own;
        }
        atLeast[0] = solved.pi().phaseMarginal();
        fewer = new double[atLeast.length][atLeast[0].length];
        double[] below = new double[atLeast[0].length];
        for (int level = 0; level + 1 < servers + fewer.length; level++) {
            double[] own = solved.pi().level(level);
            Arrays.setAll(below, phase -> below[phase] + own[phase]);
            if (level >= servers) {
                fewer[level - servers + 1] = below.clone();
            }
        }
    }

    /** Of the arrivals after so many others, by first phase, the share that finds at least k·c ahead. */
    private double late(int k, double[][] byArrivals) {
        return share(atLeast, k, byArrivals);
    }

    private double share(double[][] byWaiting, int k, double[][] byArrivals) {
        double sum = 0;
        for (int a = 0; a < byArrivals.length; a++) {
            double[] waiting = byWaiting[Math.max(0, k * servers - a)];
            for (int i = 0; i < waiting.length; i++) {
                sum += waiting[i] * byArrivals[a][i];
            }
        }
        return sum / solved.arrivalRate();
    }

    @Override
    public double tail(double wait) {
        return Math.min(1, Math.exp(logDecay(wait)) * overSteps(wait, atLeast, lateBySteps));
    }

    @Override
    public double cumulative(double wait) {
        return Math.min(
                1,
                overSteps(wait, fewer, earlyBySteps)
                        - Math.expm1(logDecay(wait)) * overSteps(wait, atLeast, lateBySteps));
    }

    private double multiple(double wait) {
        return Math.floor(wait / time) + 1;
    }

    /** From the last listed multiple to that of this wait. */
    private double logDecay(double wait) {
        return Math.max(0, multiple(wait) - last) * logFactor;
    }

    private double overSteps(double wait, double[][] byWaiting, Map<Integer, double[]> known) {
        double k = multiple(wait);
        double[] terms = known.computeIfAbsent(
                (int) Math.min(k, last),
                own -> Arrays.stream(counts.thenArrival())
                        .mapToDouble(each -> share(byWaiting, own, each))
                        .toArray());
        return new PoissonWeights(counts.rate() * Math.clamp(k * time - wait, 0, time), PoissonWeights.ALL)
                .sum(steps -> terms[(int) steps], terms.length);
    }

    /** Within each multiple of the service time the integral has a closed form, in sums of the Poisson tails. */
    @Override
    public double moment(int order) {
        double[] integral = Arrays.stream(counts.weights()).toArray();
        double sum = 0;
        for (int j = 0; j < order; j++) {
            double scale = Math.max(1, j) / counts.rate();
            integral = Arrays.stream(PoissonWeights.sumsAfter(integral))
                    .map(each -> each * scale)
                    .toArray();
            double[][] mixed = mixed(integral);
            int power = order - 1 - j;
            double within = late(last, mixed) * rest(power);
            for (int k = 1; k < last; k++) {
                within += Math.pow(k - 1, power) * late(k, mixed);
            }
            sum += order * BinomialCoefficientDouble.value(order - 1, j) * Math.pow(time, power) * within;
        }
        return sum;
    }

    private double[][] mixed(double[] weights) {
        double[][][] all = counts.thenArrival();
        double[][] sum = new double
                [Arrays.stream(all).mapToInt(each -> each.length).max().orElseThrow()][atLeast[0].length];
        for (int n = 0; n < all.length; n++) {
            for (int a = 0; a < all[n].length; a++) {
                for (int i = 0; i < sum[a].length; i++) {
                    sum[a][i] += weights[n] * all[n][a][i];
                }
            }
        }
        return sum;
    }

    /** The sum of (last − 1 + t)^power times the factor's t-th power, over all t. */
    private double rest(int power) {
        double[] sums = new double[power + 1];
        for (int i = 0; i <= power; i++) {
            double lower = 0;
            for (int j = 0; j < i; j++) {
                lower += BinomialCoefficientDouble.value(i, j) * sums[j];
            }
            sums[i] = (Math.pow(last - 1, i) + Math.exp(logFactor) * lower) / -Math.expm1(logFactor);
        }
        return sums[power];
    }
}
