package qbd.analysis;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.function.DoubleFunction;
import java.util.function.DoubleSupplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import qbd.InvalidInputException;
import qbd.NoStationaryDistributionException;
import qbd.Solver;
import qbd.Stationary;
import qbd.modeling.ModelSource;

/** Constant and general times, customers who give up, and finite populations. */
class PlanningTest {
    private record Solution(ModelSource source, Stationary pi, Map<String, Double> measures) {
        static Solution of(String notation, String arrival, String service, String... settings) {
            ModelSource source = ModelSource.queue(
                    notation,
                    arrival,
                    service,
                    Stream.of(settings)
                            .map(each -> each.split("=", 2))
                            .collect(Collectors.toMap(each -> each[0], each -> each[1])));
            Stationary pi = Solver.best().stationary(source.model());
            return new Solution(source, pi, Measures.of(source, pi).values());
        }

        Delay waiting() {
            return Delay.waiting(source, pi);
        }
    }

    private static void assertNear(double expected, double found, double share) {
        assertEquals(expected, found, share * Math.abs(expected));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.001, 0.3, 0.9, 0.99999})
    void constantServiceHasTheMomentsOfPollaczekAndKhinchine(double load) {
        Solution queue = Solution.of("M/D/1", Double.toString(load / 2), "0.5");
        double mean = load / (1 - load);
        assertNear(mean, queue.waiting().mean(), 1e-9);
        assertNear(
                2 * mean * mean + 4 * load / (3 * (1 - load)), queue.waiting().moment(2), 1e-9);
        assertNear(1 - load, queue.pi().probability(0), 1e-9);
        assertNear((1 - load) * Math.expm1(load), queue.pi().probability(1), 1e-9);
        assertNear(load, queue.pi().report().load().orElseThrow(), 1e-15);
        // Erlang's formula, between one service time and two.
        double served = (1 - load) * (Math.exp(1.5 * load) - 0.5 * load * Math.exp(0.5 * load));
        assertEquals(served, queue.waiting().serviceLevel(3), 1e-12);
        assertEquals(1 - served, Delay.sojourn(queue.source(), queue.pi()).tail(5), 1e-12);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.0013, 0.02, 0.5, 0.999})
    void constantArrivalsFindAGeometricNumber(double load) {
        double root = 0;
        for (int step = 0; step < 100; step++) {
            double value = Math.exp((root - 1) / load);
            root -= (value - root) / (value / load - 1);
        }
        Solution queue = Solution.of("D/M/1", Double.toString(load), "1");
        assertNear(load / (1 - root), queue.pi().meanLevel(), 1e-9);
        assertNear(1 / (1 - root), queue.measures().get("meanSojourn"), 1e-9);
        assertEquals(load * (1 - root) * root, queue.pi().probability(2), 1e-9 * root + 1e-250);
        assertEquals(root * Math.exp(-2 * (1 - root)), queue.waiting().tail(2), 1e-9 * root + 1e-250);
    }

    @ParameterizedTest
    @CsvSource({"100,5", "100,0.01", "300,1", "30,2"})
    void withServersToSpareTheNumberIsPoisson(int servers, double work) {
        Solution queue = Solution.of("M/D/" + servers, Double.toString(work), "1");
        assertNear(work * Math.exp(-work), queue.pi().probability(1), 1e-12);
        assertEquals(1, queue.waiting().serviceLevel(0), 1e-15);
    }

    private static DoubleSupplier times(String kind, double rate, SplittableRandom random) {
        int[] phase = {0};
        return switch (kind) {
            case "D" -> () -> 1 / rate;
            case "M" -> () -> random.nextExponential() / rate;
            case "E2" -> () -> (random.nextExponential() + random.nextExponential()) / 2 / rate;
            case "H2" -> () -> random.nextExponential() / (random.nextDouble() < 0.8 ? 2 : 1.0 / 3) / rate;
            default ->
                () -> {
                    for (double time = 0; ; phase[0] ^= 1) {
                        double own = rate * (0.5 + phase[0]);
                        time += random.nextExponential() / (own + 1);
                        if (random.nextDouble() * (own + 1) < own) {
                            return time;
                        }
                    }
                };
        };
    }

    private static String spelled(String kind, double rate) {
        return switch (kind) {
            case "H2" -> "[0.8,0.2];[" + 2 * rate + "," + rate / 3 + "]";
            case "MMPP" -> "[-1,1;1,-1];[" + 0.5 * rate + "," + 1.5 * rate + "]";
            default -> Double.toString(rate);
        };
    }

    /** Each customer takes the server that is free first, unless its patience ends before that. */
    @ParameterizedTest
    @CsvSource({
        "M,D,3,2.2,0",
        "M,D,40,35,0",
        "MMPP,D,2,1.3,0",
        "E2,D,4,3.2,0",
        "D,M,5,4,0",
        "D,H2,1,0.6,0",
        "D,E2,3,2.5,0",
        "M,M,10,12,0.5",
        "MMPP,H2,3,3,0.8"
    })
    void theWaitsAreThoseOfSimulatedCustomers(
            String arrivals, String service, int servers, double rate, double patience) {
        SplittableRandom random = new SplittableRandom(1);
        DoubleSupplier gap = times(arrivals, rate, random);
        DoubleSupplier work = times(service, 1, random);
        PriorityQueue<Double> free = new PriorityQueue<>(Collections.nCopies(servers, 0.0));
        int count = 2_000_000;
        double[] sums = new double[5];
        double now = 0;
        for (int i = 0; i < count; i++) {
            now += gap.getAsDouble();
            double offered = Math.max(0, free.element() - now);
            double wait = Math.min(offered, random.nextExponential() / patience);
            double served = wait < offered ? 0 : work.getAsDouble();
            if (served > 0) {
                free.remove();
                free.add(now + wait + served);
            }
            sums[0] += wait;
            sums[1] += wait > 0.15 ? 1 : 0;
            sums[2] += served > 0 && wait <= 0.15 ? 1 : 0;
            sums[3] += wait + served > 1.1 ? 1 : 0;
            sums[4] += served > 0 ? 0 : 1;
        }
        Solution queue = Solution.of(
                arrivals + "/" + service + "/" + servers,
                spelled(arrivals, rate),
                spelled(service, 1),
                patience > 0 ? new String[] {"patience=" + patience} : new String[0]);
        Delay wait = queue.waiting();
        assertNear(sums[0] / count, wait.mean(), 0.03);
        assertArrayEquals(
                Arrays.stream(sums).skip(1).map(sum -> sum / count).toArray(),
                new double[] {
                    wait.tail(0.15),
                    wait.serviceLevel(0.15),
                    Delay.sojourn(queue.source(), queue.pi()).tail(1.1),
                    queue.measures().getOrDefault("abandonment", 0.0)
                },
                0.005);
    }

    @Test
    void patienceAsLongAsAServiceLeavesAPoissonNumber() {
        Solution queue = Solution.of("M/M/1+M", "2", "1", "patience=1");
        assertNear(2, queue.pi().meanLevel(), 1e-12);
        assertNear((1 + Math.exp(-2)) / 2, queue.measures().get("abandonment"), 1e-12);
        assertNear(Math.exp(-3), Delay.sojourn(queue.source(), queue.pi()).tail(3), 1e-10);
        assertNear(Math.exp(-2), queue.waiting().serviceLevel(0), 1e-12);
    }

    @ParameterizedTest
    @CsvSource({
        "M/M/2+M,patience,abandonment",
        "M/E2/2/6,patience,abandonment",
        "M/M/2/4/7,arrival,loss",
        "M/G/1,arrival,meanWait"
    })
    void theDerivativesAreThoseOfDifferences(String notation, String constant, String figure) {
        String service = notation.contains("G") ? "mean=1,scv=3" : "1";
        DoubleFunction<Solution> at =
                x -> Solution.of(notation, constant.equals("arrival") ? "" : "1.5", service, constant + "=" + x);
        assertNear(
                (at.apply(0.50001).measures().get(figure)
                                - at.apply(0.49999).measures().get(figure))
                        / 2e-5,
                Sensitivity.of(at.apply(0.5).source()).derivatives(figure).stream()
                        .filter(each -> each.constant().equals(constant))
                        .findFirst()
                        .orElseThrow()
                        .value(),
                1e-7);
    }

    @Test
    void aMemberOfAPopulationFindsTheOthersAsIfItWereNotThere() {
        double[] others = new double[10];
        others[0] = 1;
        for (int n = 1; n < 10; n++) {
            others[n] = others[n - 1] * (10 - n) * 0.2 / Math.min(n, 2);
        }
        double all = Arrays.stream(others).sum();
        Delay wait = Solution.of("M/M/2/10/10", "0.2", "1").waiting();
        assertNear((others[0] + others[1]) / all, wait.serviceLevel(0), 1e-12);
        assertNear(
                IntStream.range(2, 10).mapToDouble(n -> others[n] * (n - 1) / 2).sum() / all, wait.mean(), 1e-11);
        // Engset's formula.
        assertNear(
                others[2] / (others[0] + others[1] + others[2]),
                Solution.of("M/M/2/2/10", "0.2", "1").measures().get("loss"),
                1e-12);
        assertNear(5 / 3.0, Solution.of("M/M/20/inf/10", "0.2", "1").pi().meanLevel(), 1e-12);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "mean=2,scv=4|20",
                "mean=2,sd=1|5",
                "rate=0.5,variance=0.3|4.3",
                "mean=2,cv=1|8",
                "mean=2,sd=0|4",
                "mean=2,sd=3,skewness=6|13",
                "lognormal(mean=2,sd=3)|13",
                "uniform(1,3)|4.333333333333333",
                "gamma(0.5,4)|12",
                "weibull(mean=2,sd=1)|5",
                "weibull(0.5,1)|24",
                "pareto(3,4/3)|5.333333333333333",
                "triangular(0,1,5)|5.166666666666667"
            })
    void aFitKeepsTheMeanWaitOfOneServer(String service, double wait) {
        assertNear(wait, Solution.of("M/G/1", "0.4", service).measures().get("meanWait"), 1e-10);
    }

    @ParameterizedTest
    @CsvSource({"0.05,0", "0.3,0.2", "0.3,4", "0.8,1", "1,1", "1,6", "4,2", "4,4", "4,30", "100,50"})
    void threeMomentsGiveTheSecondOfTheWait(double scv, double skewness) {
        Delay wait = Solution.of("M/G/1", "0.5", "mean=1,scv=" + scv + ",skewness=" + skewness)
                .waiting();
        assertNear(Math.pow(1 + scv, 2) / 2 + (skewness * Math.pow(scv, 1.5) + 3 * scv + 1) / 3, wait.moment(2), 1e-8);
    }

    @Test
    void correlatedGapsAreFittedWithTheirBursts(@TempDir Path folder) throws IOException {
        SplittableRandom random = new SplittableRandom(1);
        StringBuilder log = new StringBuilder();
        double now = 0;
        double[] gaps = new double[60_000];
        for (int i = 0, fast = 0; i < gaps.length; i++) {
            fast ^= random.nextDouble() < 0.02 ? 1 : 0;
            gaps[i] = random.nextExponential() / (0.4 + 1.2 * fast);
            now += gaps[i];
            log.append(now).append('\n');
        }
        Solution fitted = Solution.of("G/M/1", "@" + Files.writeString(folder.resolve("log"), log), "1");
        assertTrue(fitted.source().fits().get("arrival").contains("MAP"));
        // Lindley's recursion over the log itself. A fit without the correlation gives a sixth of this.
        double wait = 0;
        double sum = 0;
        for (int i = 0; i < 20 * gaps.length; i++) {
            wait = Math.max(0, wait + random.nextExponential() - gaps[i % gaps.length]);
            sum += wait;
        }
        assertNear(sum / 20 / gaps.length, fitted.measures().get("meanWait"), 0.1);
    }

    @Test
    void unitsBecomeSeconds() {
        double plain = Solution.of("M/H2/2", "1/120", "[0.5,0.5];[1/60,1/180]", "patience=1/90")
                .measures()
                .get("meanWait");
        assertNear(
                plain,
                Solution.of("M/H2/2", "15/30min", "[0.5,0.5];[1/min,slow]", "patience=1.5min", "slow=3min")
                        .measures()
                        .get("meanWait"),
                1e-12);
        assertNear(
                2, Solution.of("M/M/1", "1/d", "1/s", "d=2", "s=1").measures().get("meanSojourn"), 1e-12);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "M/M/1|300/h|2|has a unit",
                "M/G/1|1/h|mean=1min,sd=3|has a unit",
                "M/M/1|1|3m|no unit",
                "M/G/1|1|2|G takes",
                "M/G/1|1|mean=1|one of sd",
                "M/G/1|1|pareto(2,1)|infinite",
                "M/G/1|1|mean=1,scv=4,skewness=1|above 1.5",
                "M/G/1|1|uniform(mean=1,sd=1)|below 0",
                "M/G/1|1|gamma(-1,1)|no gamma",
                "M/M/1|1|mean=1,sd=1|go with G",
                "M/M/1+M|1|1|--patience",
                "E2/M/1/5/5|1|1|population"
            })
    void whatCannotBeSolvedIsRefusedWithItsReason(String notation, String arrival, String service, String reason) {
        String message = assertThrows(InvalidInputException.class, () -> ModelSource.queue(notation, arrival, service))
                .getMessage();
        assertTrue(message.contains(reason), message);
    }

    @Test
    void constantTimesHaveNoPathsAndTheirOwnOverload() {
        ModelSource queue = ModelSource.queue("M/D/1", "0.5", "1");
        assertThrows(InvalidInputException.class, () -> Solver.best().passage(queue.model(), 1, 0));
        assertThrows(InvalidInputException.class, () -> Sensitivity.of(queue));
        assertEquals(
                1.5,
                assertThrows(NoStationaryDistributionException.class, () -> ModelSource.queue("D/M/2", "3", "1"))
                        .load()
                        .orElseThrow());
    }
}
