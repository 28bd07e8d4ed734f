package qbd.engine;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.OptionalLong;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import qbd.Bounds;
import qbd.DiagonalNumbering;
import qbd.InvalidInputException;
import qbd.Level;
import qbd.LevelDependentQbd;
import qbd.Matrix;
import qbd.Method;
import qbd.NoStationaryDistributionException;
import qbd.NotSolvedException;
import qbd.Solver;
import qbd.SparseChain;
import qbd.Stationary;

/** Sparse chains, finite and infinite, on any backend. */
public abstract class SparseContract extends Contract {
    /** Queues in an open network: {@code routes[i][j]} of those served at i go to j. Each has so many places, if above 0. */
    private static SparseChain.Moves network(double[] arrivals, double[] services, double[][] routes, int places) {
        return (state, sink) -> {
            for (int i = 0; i < state.length; i++) {
                sink.to(places > 0 && state[i] == places ? 0 : arrivals[i], moved(state, -1, i));
                for (int j = -1; j < state.length && state[i] > 0; j++) {
                    sink.to(
                            services[i] * (j < 0 ? 1 - Arrays.stream(routes[i]).sum() : routes[i][j]),
                            moved(state, i, j));
                }
            }
        };
    }

    private static int[] moved(int[] state, int from, int to) {
        return IntStream.range(0, state.length)
                .map(i -> state[i] - (i == from ? 1 : 0) + (i == to ? 1 : 0))
                .toArray();
    }

    private static SparseChain independent(int places, double... loads) {
        double[] ones = DoubleStream.generate(() -> 1).limit(loads.length).toArray();
        SparseChain.Moves transitions = network(loads, ones, new double[loads.length][loads.length], places);
        return places > 0
                ? SparseChain.finite(new int[loads.length], transitions)
                : SparseChain.infinite(new int[loads.length], transitions);
    }

    private static SparseChain birthDeath(IntToDoubleFunction up, IntToDoubleFunction down) {
        return SparseChain.infinite(new int[1], (state, sink) -> {
            sink.to(up.applyAsDouble(state[0]), state[0] + 1);
            sink.to(state[0] == 0 ? 0 : down.applyAsDouble(state[0]), state[0] - 1);
        });
    }

    @ParameterizedTest
    @CsvSource({"40, 0.001, 0.9", "300, 1000, 0.5", "700, 0.2, 3"})
    void aFiniteChainIsAccurateComponentwise(int places, double first, double second) {
        Stationary pi = solve(independent(places, first, second));
        assertEquals(OptionalLong.of((places + 1L) * (places + 1)), pi.report().states());
        IntToDoubleFunction[] each = DoubleStream.of(first, second)
                .mapToObj(load -> (IntToDoubleFunction) k -> {
                    double ratio = Math.min(load, 1 / load);
                    return (1 - ratio) * Math.pow(ratio, load < 1 ? k : places - k) / (1 - Math.pow(ratio, places + 1));
                })
                .toArray(IntToDoubleFunction[]::new);
        for (int i = 0; i <= places; i += 7) {
            for (int j = 0; j <= places; j += 5) {
                double expected = each[0].applyAsDouble(i) * each[1].applyAsDouble(j);
                assertEquals(expected, pi.probabilityOf(i, j), 1e-12 * expected + 1e-270);
            }
        }
    }

    @Property(tries = 60, seed = "1")
    void everyMethodIsWithinItsErrorEstimateOnARandomChain(
            @ForAll long seed, @ForAll @IntRange(min = 2, max = 150) int n) {
        SplittableRandom random = new SplittableRandom(seed);
        double[][] rates = new double[n][n];
        for (int i = 0; i < n; i++) {
            rates[i][(i + 1) % n] = 0.1 + random.nextDouble();
            rates[i][random.nextInt(n)] += Math.exp(-4 * random.nextDouble());
            rates[i][i] = 0;
        }
        SparseChain chain = SparseChain.finite(
                new int[2],
                (state, sink) -> IntStream.range(0, n)
                        .forEach(j -> sink.to(rates[12 * state[0] + state[1]][j], j / 12, j % 12)));
        double[] expected = solve(
                        LevelDependentQbd.continuous(_ -> Level.empty().withLocal(Matrix.of(rates)))
                                .withLastLevel(0))
                .level(0);
        for (Method method : Stream.of(Method.values()).filter(Method::isSparse).toList()) {
            Stationary pi = solve(chain, method);
            double error = IntStream.range(0, n)
                    .mapToDouble(i -> Math.abs(pi.probabilityOf(i / 12, i % 12) - expected[i]))
                    .sum();
            assertTrue(
                    error <= pi.report().errorEstimate() + 2e-15 && pi.report().errorEstimate() < 1e-10,
                    method + ": " + error + ", " + pi.report());
        }
    }

    @Test
    void anIterationDoesNotMistakeGroupsThatRarelyMeetForAnAnswer() {
        SparseChain wells = SparseChain.finite(new int[2], (state, sink) -> {
            sink.to(state[1] < 30 ? 1 : 0, state[0], state[1] + 1);
            sink.to(state[1] > 0 ? 1.5 : 0, state[0], state[1] - 1);
            sink.to(state[1] == 0 ? 1e-13 * (1 + 2 * state[0]) : 0, 1 - state[0], 0);
        });
        assertClose(0.25, solve(wells).meanOf(state -> state[0]), 1e-13);
        assertClose(0.25, solve(wells, Method.BICGSTAB).meanOf(state -> state[0]), 1e-13);
    }

    @Test
    void theDefaultFactorsAfterAllWhereItsIterationFails() {
        SparseChain cube =
                independent(1, DoubleStream.generate(() -> 0.5).limit(13).toArray());
        Stationary pi = solver(options().withMaxIterations(1)).stationary(cube);
        assertTrue(
                pi.report().methodReason().contains("did not converge"),
                pi.report().toString());
        assertClose(13 / 3.0, pi.meanLevel(), 1e-13);
    }

    @Test
    void statesThatAreLeftForGoodGetNothingAndTwoClassesAreRefused() {
        IntFunction<SparseChain> leadingTo = ends -> SparseChain.finite(
                new int[1],
                (state, sink) -> IntStream.rangeClosed(1, ends).forEach(end -> sink.to(state[0] == 0 ? 1 : 0, end)));
        assertEquals(1, solve(leadingTo.apply(1)).probabilityOf(1));
        assertRefused(NoStationaryDistributionException.class, "do not communicate", () -> solve(leadingTo.apply(2)));
        assertRefused(InvalidInputException.class, "at rate -1", () -> solve(birthDeath(_ -> -1, _ -> 1)));
        assertRefused(
                NotSolvedException.class,
                "limit of 50 states",
                () -> solver(options().withMaxStates(50)).stationary(independent(9, 1, 1)));
    }

    /** Jackson's theorem gives each ratio as a product of powers of the loads. */
    @Property(tries = 25, seed = "1")
    void tweediesBoundsHoldTheRatiosOfAProductForm(
            @ForAll long seed, @ForAll @IntRange(min = 1, max = 3) int stations) {
        SplittableRandom random = new SplittableRandom(seed);
        double[] arrivals = random.doubles(stations, 0.1, 1).toArray();
        double[][] routes = Stream.generate(
                        () -> random.doubles(stations, 0, 0.8 / stations).toArray())
                .limit(stations)
                .toArray(double[][]::new);
        double[] flows = arrivals.clone();
        for (int round = 0; round < 500; round++) {
            Arrays.setAll(
                    flows,
                    j -> arrivals[j]
                            + IntStream.range(0, stations)
                                    .mapToDouble(i -> flows[i] * routes[i][j])
                                    .sum());
        }
        double[] loads = random.doubles(stations, 0.05, 0.9 - 0.15 * stations).toArray();
        double[] services = IntStream.range(0, stations)
                .mapToDouble(i -> flows[i] / loads[i])
                .toArray();
        Stationary pi = solver(options().withMethod(Method.TWEEDIE).withTolerance(1e-3))
                .stationary(SparseChain.infinite(new int[stations], network(arrivals, services, routes, 0)));
        Bounds bounds = pi.bounds().orElseThrow();
        assertArrayEquals(new int[stations], bounds.reference());
        long height = pi.report().truncatedAt().orElseThrow();
        DiagonalNumbering.of(stations)
                .states(_ -> true)
                .takeWhile(state -> IntStream.of(state).sum() <= height + 1)
                .forEach(state -> {
                    double ratio = IntStream.range(0, stations)
                            .mapToDouble(i -> Math.pow(loads[i], state[i]))
                            .reduce(1, (x, y) -> x * y);
                    assertTrue(bounds.lower(state) <= ratio && ratio <= bounds.upper(state), Arrays.toString(state));
                    assertTrue(
                            IntStream.of(state).sum() > 1 || bounds.upper(state) < 1.001 * bounds.lower(state),
                            Arrays.toString(state));
                });
    }

    /** King (1979), section 3.5: on n states the upper bound is exact, and the lower is short by a known factor. */
    @Test
    void tweediesBoundsOnASingleServerAreThoseOfTheThesis() {
        Stationary pi = solver(options().withMethod(Method.TWEEDIE).withTolerance(1e-2))
                .stationary(birthDeath(_ -> 0.9, _ -> 1));
        long n = pi.report().states().orElseThrow();
        for (int k = 0; k < n; k++) {
            assertClose(Math.pow(0.9, k), pi.bounds().orElseThrow().upper(k), 1e-12);
            assertClose(
                    Math.pow(0.9, k) * (1 - Math.pow(0.9, (double) (n - k))) / (1 - Math.pow(0.9, (double) n)),
                    pi.bounds().orElseThrow().lower(k),
                    1e-12);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"SPARSE_LU", "BICGSTAB", "TWEEDIE", "STEWART", "BRANDWAJN"})
    void whatWasAskedForIsWithinTheTolerance(Method method) {
        for (double tolerance : new double[] {1e-2, 1e-6}) {
            Stationary pi = solver(options().withMethod(method).withTolerance(tolerance))
                    .stationary(independent(0, 0.2, 0.8).withQuantity(state -> Math.pow(state[1], 3)));
            assertClose(4.25, pi.meanLevel(), tolerance);
            assertClose(0.8 * (1 + 4 * 0.8 + 0.64) / 0.008, pi.meanOf(state -> Math.pow(state[1], 3)), tolerance);
        }
    }

    @Test
    void theTruncationGrowsToARareStateThatIsAskedFor() {
        Stationary pi = solve(independent(0, 0.1, 0.5).withQuantity(state -> state[0] == 60 && state[1] == 0 ? 1 : 0));
        assertClose(0.45e-60, pi.probabilityOf(60, 0), 1e-10);
    }

    /** With the probabilities 3 / ((k + 1)(k + 2)(k + 3)(k + 4)) · 6 the mean is 1/2, and each doubling gains little. */
    @Test
    void aHeavyTailIsNotTakenAsSettledByItsLastChange() {
        Stationary pi = solver(options().withTolerance(1e-3)).stationary(birthDeath(k -> k + 1, k -> k + 4));
        assertClose(0.5, pi.meanLevel(), 1e-3);
        assertClose(2.25, pi.levelVariance(), 2e-3);
    }

    @Test
    void aChainThatStartsServingLateIsNotTrappedByTheCut() {
        // The server waits for 100 customers, which adds 49.5 to the mean of M/M/1.
        Stationary pi = solve(SparseChain.infinite(new int[2], (state, sink) -> {
                    sink.to(0.5, state[0] + 1, state[0] == 99 ? 1 : state[1]);
                    sink.to(state[1], state[0] - 1, state[0] == 1 ? 0 : 1);
                })
                .withLevel(0));
        assertClose(50.5, pi.meanLevel(), 1e-10);
    }

    @Test
    void variablesMayBeNegative() {
        Stationary pi = solve(SparseChain.infinite(new int[1], (state, sink) -> {
            sink.to(state[0] < 0 ? 2 : 1, state[0] + 1);
            sink.to(state[0] > 0 ? 4 : 1, state[0] - 1);
        }));
        assertClose((4.0 / 9 - 2) / (1 + 1 + 1.0 / 3), pi.meanOf(state -> state[0]), 1e-10);
    }

    @ParameterizedTest
    @ValueSource(doubles = {1, 1.2})
    void anUnstableChainIsRefusedWithItsEvidence(double load) {
        assertRefused(NotSolvedException.class, "looks unstable", () -> solve(birthDeath(_ -> load, _ -> 1)));
        assertRefused(
                NotSolvedException.class,
                "states the mean level is",
                () -> solver(options().withMaxStates(5000)).stationary(independent(0, load, 0.5)));
    }

    @Test
    void itGoesOnIterativelyOnceTheFactorsOutgrowTheMemory() {
        Stationary pi = solver(options().withMaxMemory(1_000_000)).stationary(independent(0, 0.7, 0.7));
        assertEquals(Method.MULTILEVEL, pi.report().method());
        assertClose(14.0 / 3, pi.meanLevel(), 1e-10);
    }

    @ParameterizedTest
    @EnumSource(names = {"STEWART", "BRANDWAJN"})
    void theSolutionOfARelatedChainSavesSteps(Method method) {
        Solver solver = solver(options().withMethod(method).withTolerance(1e-4));
        SparseChain chain = independent(30, 0.8, 0.8);
        Stationary warm = solver.stationary(chain.withEstimate(solve(independent(30, 0.8001, 0.8))::probabilityOf));
        assertTrue(warm.report().iterations()
                < 0.7 * solver.stationary(chain).report().iterations());
        assertClose(solve(chain).meanLevel(), warm.meanLevel(), 1e-4);
    }

    @Test
    void aKnownProbabilityNormalisesOrIsRefused() {
        SparseChain chain = independent(0, 0.5, 0.75);
        assertClose(
                0.125 * 0.75,
                solver(options().withTolerance(1e-2))
                        .stationary(chain.withKnownProbability(new int[2], 0.125))
                        .probabilityOf(0, 1),
                1e-14);
        assertRefused(
                InvalidInputException.class,
                "gives it 0.125",
                () -> solve(chain.withKnownProbability(new int[2], 0.13)));
    }

    @ParameterizedTest
    @EnumSource(names = {"SPARSE_LU", "BICGSTAB"})
    void passageTimesAreThoseOfASingleServer(Method method) {
        Solver solver = solver(options().withMethod(method));
        SparseChain beside = independent(0, 0.5).withLevel(0);
        assertClose(new double[] {6}, solver.passage(beside, 3, 0).meanTimes(), 1e-10);
        // From k the next level takes 2 (2^(k+1) - 1), whatever the other queue does.
        assertClose(
                new double[] {22, 22, 22, 22, 22, 22},
                solver.passage(independent(5, 0.5, 2).withLevel(0), 0, 3).meanTimes(),
                1e-11);
        assertEquals(
                Double.POSITIVE_INFINITY,
                solver.passage(independent(5, 0.5), 0, 9).meanTimes()[0]);
    }
}
