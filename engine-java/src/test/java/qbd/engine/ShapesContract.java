package qbd.engine;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static qbd.engine.Models.row;
import static qbd.engine.Models.square;

import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.IntFunction;
import java.util.function.LongToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import qbd.BatchQbd;
import qbd.Eigenvalue;
import qbd.InvalidInputException;
import qbd.Level;
import qbd.LevelDependentQbd;
import qbd.Matrix;
import qbd.Method;
import qbd.Model;
import qbd.NoStationaryDistributionException;
import qbd.NotSolvedException;
import qbd.Qbd;
import qbd.Report;
import qbd.Reward;
import qbd.Solver;
import qbd.Stationary;
import qbd.engine.methods.Methods;

/** Finite, level-dependent and batch models, and passage times, whose answers are known. */
public abstract class ShapesContract extends Contract {
    @ParameterizedTest
    @CsvSource({"1e-5, 50", "0.5, 830", "0.999, 570000", "0.9999999, 5000000000"})
    void aTinyLossKeepsElevenDigits(double load, long last) {
        // Two phases that swap with each transition leave the level as it is in M/M/1.
        Stationary pi = solve(Models.of(square(0.25, 0.75, 0.5, 0.5), square(0, 1, 2, 0), square(0, load, load, 0))
                .lastLevel(last)
                .build());
        double loss = (1 - load) * Math.pow(load, (double) last);
        assertTrue(loss < 1e-220);
        assertClose(loss, pi.probability(last), 1e-11);
        assertClose(loss, pi.lossProbability().orElseThrow(), 1e-11);
        assertClose(loss, pi.tail(last - 1), 1e-11);
    }

    @Test
    void aBillionLevelsAtLoadOneAreUniform() {
        long last = 1_000_000_000;
        Stationary pi = solve(Models.of(square(0.1, 0.2, 0.2, 0.1), square(0, 1, 2, 0), square(0.2, 0.1, 0.2, 0.1))
                .lastLevel(last)
                .build());
        assertEquals(Method.FOLDING, pi.report().method());
        assertEquals(OptionalLong.of(2 * (last + 1)), pi.report().states());
        assertClose(last / 2.0, pi.meanLevel(), 1e-12);
        assertClose(last * (last + 2.0) / 12, pi.levelVariance(), 1e-12);
        assertClose(1 / (last + 1.0), pi.probability(123_456_789), 1e-12);
        assertEquals(250_000_000, pi.quantile(0.25));
    }

    @Test
    void anOverloadedBufferKeepsItsSmallVariance() {
        Stationary pi =
                solve(Models.singleServer(2, 1).lastLevel(1_000_000_000_000L).build());
        assertClose(2, pi.levelVariance(), 1e-12);
        assertClose(0.5, pi.lossProbability().orElseThrow(), 1e-13);
        // Seen from the top this is M/M/1 with services in pairs, whose ratio r solves r + r² = 1/2.
        double r = (Math.sqrt(3) - 1) / 2;
        Stationary pairs = solve(BatchQbd.continuous()
                .jumps(Map.of(-1, row(1), 2, row(2)))
                .lastLevel(1_000_000_001)
                .build());
        assertClose(r / (1 - r) / (1 - r), pairs.levelVariance(), 1e-12);
    }

    @Test
    void foldingWeighsTwoWellsAcrossARateThatWouldUnderflow() {
        // The top is 2^3000 times as likely as the end of the boundary, and level 0 is twice as likely as the top.
        List<Level> well = IntStream.rangeClosed(0, 3001)
                .mapToObj(k -> k == 0 ? Level.empty() : Level.empty().withDown(row(4)))
                .toList();
        Stationary pi =
                solve(Models.singleServer(2, 1).boundary(well).lastLevel(6001).build(), Method.FOLDING);
        assertClose(1 / 3.0, pi.probability(0), 1e-11);
        assertClose(1 / 6.0, pi.probability(6001), 1e-11);

        Stationary extinct = solve(Models.singleServer(2, 1)
                .boundary(Level.empty().withUp(row(0)))
                .lastLevel(1_000_000)
                .build());
        assertEquals(1, extinct.probability(0));
    }

    @ParameterizedTest
    @CsvSource({"3, 5.199703579637357", "6, 33.55243677497602", "6.666, 51.00218479507933"})
    void twoSidedFormsGiveTranAndDosTableFour(double arrival, double mean) {
        for (Method method :
                List.of(Method.AUTO, Method.NAOUMOV, Method.LOGARITHMIC_REDUCTION, Method.SPECTRAL_EXPANSION)) {
            assertClose(
                    mean,
                    solve(Models.breakdown(10, arrival).lastLevel(100).build(), method)
                            .meanLevel(),
                    1e-10);
        }
    }

    @Test
    void twoSidedFormsWorkAtLoadOneExactly() {
        Qbd model = Models.of(square(1, 0, 0, 3), square(0, 1, 1, 0), square(2, 0, 0, 2))
                .lastLevel(40)
                .build();
        for (Method method : Methods.applicable(model)) {
            if (!method.toString().endsWith("recursion")) {
                assertClose(
                        new WholeChain(model, 40).stationary()[17],
                        solve(model, method).level(17),
                        1e-10);
            }
        }
    }

    @Test
    void theRecursionsRefuseOnceTheyLoseAccuracy() {
        Qbd.Builder model = Models.of(
                Matrix.diagonal(1, 1, 1), square(0, 2, 0, 1, 0, 3, 1, 1, 0), square(0.8, 0.1, 0, 0, 0.8, 0, 0, 0, 0.8));
        for (Method method : List.of(Method.FORWARD_RECURSION, Method.BACKWARD_RECURSION)) {
            assertClose(
                    new WholeChain(model.lastLevel(4).build(), 4).stationary()[2],
                    solve(model.build(), method).level(2),
                    1e-10);
            assertRefused(
                    NotSolvedException.class,
                    "accuracy",
                    () -> solve(model.lastLevel(30).build(), method));
        }
        assertRefused(
                InvalidInputException.class,
                "down of level 1 is singular. These do: level-reduction",
                () -> solve(Models.erlang(2, 0.5).lastLevel(5).build(), Method.FORWARD_RECURSION));
    }

    @Test
    void spectralExpansionGivesComplexZeroAndBothSetsOfEigenvalues() {
        // Arrivals turn the phase by a third, so each cube root w of 1 gives an eigenvalue z with 3z - 2z² = w.
        Qbd.Builder turning =
                Models.of(Matrix.diagonal(2, 2, 2), Matrix.diagonal(0, 0, 0), square(0, 1, 0, 0, 0, 1, 1, 0, 0));
        List<Eigenvalue> values =
                solve(turning.build(), Method.SPECTRAL_EXPANSION).report().eigenvalues();
        assertEquals(0.5, values.getFirst().real(), 1e-14);
        for (Eigenvalue z : values.subList(1, 3)) {
            assertEquals(-0.5, 3 * z.real() - 2 * (z.real() * z.real() - z.imaginary() * z.imaginary()), 1e-14);
            assertEquals(Math.sqrt(0.75), Math.abs(3 * z.imaginary() - 4 * z.real() * z.imaginary()), 1e-14);
        }
        Report finite = solve(Models.singleServer(1, 4).lastLevel(9).build(), Method.SPECTRAL_EXPANSION)
                .report();
        assertEquals(0.25, finite.eigenvalues().getFirst().real(), 1e-15);
        assertEquals(List.of(new Eigenvalue(1, 0)), finite.topEigenvalues());

        Qbd erlangArrivals = Models.of(Matrix.diagonal(1, 1), square(0, 1, 0, 0), square(0, 0, 1, 0))
                .build();
        assertEquals(
                0,
                solve(erlangArrivals, Method.SPECTRAL_EXPANSION)
                        .report()
                        .eigenvalues()
                        .getLast()
                        .modulus(),
                1e-15);
    }

    @ParameterizedTest
    @EnumSource(names = {"SPECTRAL_EXPANSION", "INVARIANT_SUBSPACE", "NEWTON", "ETAQA"})
    void defectiveEigenvaluesOfErlangServiceDoNoHarm(Method method) {
        assertClose(
                0.75 + 0.5625 * (1 + 1 / 40.0) / 0.5,
                solve(Models.erlang(40, 0.75).build(), method).meanLevel(),
                1e-11);
    }

    private static LevelDependentQbd birthAndDeath(LongToDoubleFunction birth, LongToDoubleFunction death) {
        return LevelDependentQbd.continuous(k -> Level.empty()
                .withDown(row(death.applyAsDouble(k)))
                .withLocal(row(0))
                .withUp(row(birth.applyAsDouble(k))));
    }

    @Test
    void infinitelyManyServersArePoisson() {
        LevelDependentQbd model = birthAndDeath(_ -> 2000, k -> (double) k);
        Stationary pi = solve(model);
        assertClose(2000, pi.meanLevel(), 1e-12);
        assertClose(2000, pi.levelVariance(), 1e-11);
        assertTrue(pi.report().truncatedAt().orElseThrow() > 2500 && pi.report().cutProbability() < 1e-10);
        // Erlang's loss formula for two servers.
        assertClose(
                2e6 / (1 + 2000 + 2e6),
                solve(model.withLastLevel(2)).lossProbability().orElseThrow(),
                1e-14);
    }

    @Test
    void aProofOfTheDriftThatFailsIsNoProof() {
        Stationary pi = solve(birthAndDeath(k -> k < 5000 ? 1.0 : Double.NaN, _ -> 2.0));
        assertClose(1, pi.meanLevel(), 1e-12);
        assertTrue(
                pi.report().methodReason().endsWith("below level 8192"),
                pi.report().toString());
    }

    @Test
    void theReportCoversWhatASlowTailLeavesOut() {
        // The levels fall as 1 / ((k + 1) ... (k + 6)), with mean 1/4.
        Stationary pi = solver(options().withTolerance(1e-5)).stationary(birthAndDeath(k -> k + 1.0, k -> k + 6.0));
        assertClose(0.25, pi.meanLevel(), pi.report().errorEstimate());
        long last = pi.report().truncatedAt().orElseThrow();
        double cut = 120
                / LongStream.rangeClosed(2, 6)
                        .mapToDouble(i -> (double) (last + i))
                        .reduce(1, (a, b) -> a * b);
        assertClose(cut, pi.report().cutProbability(), 0.5);
    }

    @Test
    void aChainThatDoesNotSettleIsRefusedAtTheLimit() {
        Solver limited = solver(options().withMaxLevels(20_000));
        assertRefused(
                NotSolvedException.class,
                "limit of 20000 levels",
                () -> limited.stationary(birthAndDeath(_ -> 1, _ -> 1)));
        assertRefused(
                NotSolvedException.class,
                "drifts up",
                () -> limited.stationary(birthAndDeath(k -> k < 3000 ? 1 : 3, _ -> 2)));
        assertRefused(NotSolvedException.class, "limit", () -> limited.passage(birthAndDeath(_ -> 1, _ -> 1), 1, 0));
        assertRefused(
                InvalidInputException.class, "up of level 7", () -> solve(birthAndDeath(k -> k == 7 ? -1 : 1, _ -> 2)));
    }

    @Test
    void aPhaseThatOnlyRisesDoesNotTrapTheTruncation() {
        Level level = Level.empty()
                .withDown(square(0, 0, 1, 8))
                .withLocal(square(0, 0, 0, 0))
                .withUp(square(0, 1, 0, 1));
        Qbd repeating = Models.of(
                        level.down().orElseThrow(),
                        level.local().orElseThrow(),
                        level.up().orElseThrow())
                .build();
        assertClose(
                new Reference(repeating).mean(),
                solve(LevelDependentQbd.continuous(_ -> level)).meanLevel(),
                1e-10);
    }

    @ParameterizedTest
    @CsvSource({"5, 0.5", "192, 0.875", "64, 0.9999999990686774"})
    void batchArrivalsFollowTheirClosedFormAtAnyLoad(int batch, double load) {
        // The phases only turn, so the level is that of one server with batches of a fixed size.
        Matrix turn = square(0.25, 0.75, 0.5, 0.5);
        BatchQbd model = BatchQbd.continuous()
                .jumps(Map.of(-1, Models.scaled(turn, batch), batch, Matrix.diagonal(load, load)))
                .build();
        Stationary pi = solve(model, Method.NEWTON);
        assertTrue(pi.report().iterations() <= 8);
        assertClose(load * (batch + 1) / (2 * (1 - load)), pi.meanLevel(), 1e-12);
        assertClose(1 - load, pi.probability(0), 1e-12);
        long far = (long) (300 * pi.meanLevel());
        Stationary regrouped = solve(model, Method.CYCLIC_REDUCTION);
        assertClose(regrouped.tail(far), pi.tail(far), 2e-12);
        assertClose(regrouped.decayRate(), pi.decayRate(), 1e-14);
        assertClose(
                regrouped.mean(Reward.polynomial(2, 7, (k, phase) -> (double) k * k * phase)),
                pi.mean(Reward.polynomial(2, 7, (k, phase) -> (double) k * k * phase)),
                1e-11);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.5, 0.9990234375, 0.9999999990686774})
    void batchServiceIsGeometricAtAnyLoad(double ratio) {
        // The ratio r solves r + r² + ... + r⁸ = the arrival rate.
        double arrival =
                IntStream.rangeClosed(1, 8).mapToDouble(i -> Math.pow(ratio, i)).sum();
        BatchQbd model = BatchQbd.continuous()
                .jumps(Map.of(-8, square(0.25, 0.75, 0.5, 0.5), 1, Matrix.diagonal(arrival, arrival)))
                .build();
        Stationary pi = solve(model, Method.NEWTON);
        assertClose(ratio / (1 - ratio), pi.meanLevel(), 1e-13 + 4 * pi.report().inputSensitivity());
        assertClose(solve(model, Method.CYCLIC_REDUCTION).meanLevel(), pi.meanLevel(), 1e-12);
        assertRefused(InvalidInputException.class, "batches go down", () -> solve(model, Method.BATCH_SUBSTITUTION));
    }

    @Test
    void levelZeroOfABatchModelMayBeSmaller() {
        Matrix start = row(1, 0);
        Matrix finish = Matrix.of(2, 1, (i, _) -> 20 * i);
        Matrix stage = square(0, 20, 0, 0);
        BatchQbd model = BatchQbd.continuous()
                .jumps(Map.of(-1, square(0, 0, 20, 0), 0, stage, 6, Matrix.diagonal(1, 1)))
                .boundary(List.of(Map.of(6, start), Map.of(-1, finish, 0, stage, 6, Matrix.diagonal(1, 1))))
                .build();
        for (Method method : List.of(Method.AUTO, Method.BATCH_SUBSTITUTION, Method.NAOUMOV)) {
            assertClose(
                    new WholeChain(model, 500).stationary()[3],
                    solve(model, method).level(3),
                    1e-11);
        }
    }

    @Test
    void batchesThatCannotBeSolvedSayWhy() {
        assertRefused(
                NoStationaryDistributionException.class,
                "load is 2",
                () -> solve(BatchQbd.continuous()
                        .jumps(Map.of(-1, row(4), 8, row(1)))
                        .build()));
        assertRefused(
                NoStationaryDistributionException.class,
                "do not communicate",
                () -> solve(BatchQbd.continuous()
                        .jumps(Map.of(-1, Matrix.diagonal(9, 9), 4, Matrix.diagonal(1, 1)))
                        .build()));
        assertRefused(
                NotSolvedException.class,
                "memory",
                () -> solve(
                        BatchQbd.continuous()
                                .jumps(Map.of(-900_000, row(2), 899_999, row(1)))
                                .build(),
                        Method.CYCLIC_REDUCTION));
    }

    @Test
    void lostBatchesCountByTheirSize() {
        // Pairs arrive at rate 1 at a queue of two places.
        BatchQbd.Builder model =
                BatchQbd.continuous().jumps(Map.of(-1, row(1), 2, row(1))).lastLevel(2);
        assertClose(5 / 8.0, solve(model.build()).lossProbability().orElseThrow(), 1e-14);
        assertClose(
                2 / 3.0,
                solve(model.overflow(BatchQbd.Overflow.REJECT).build())
                        .lossProbability()
                        .orElseThrow(),
                1e-14);
    }

    private double passage(Model model, long from, long to) {
        return solver(options()).passage(model, from, to).meanTimes()[0];
    }

    @Test
    void passageTimesOfASingleServer() {
        Qbd half = Models.singleServer(1, 2).build();
        assertClose(5, passage(half, 7, 2), 1e-14);
        assertClose(1e12, passage(half, 1_000_000_000_000L, 0), 1e-13);
        assertClose(Math.scalb(1.0, 901), passage(half, 0, 900), 1e-12);
        assertClose(1e9 * (1e9 + 1) / 2, passage(Models.singleServer(1, 1).build(), 0, 1_000_000_000), 1e-12);
        assertClose(
                Math.scalb(1.0, 40),
                passage(Models.singleServer(1 - Math.scalb(1.0, -40), 1).build(), 1, 0),
                1e-13);
        assertRefused(NotSolvedException.class, "range", () -> passage(half, 0, 5000));
        assertRefused(
                NoStationaryDistributionException.class,
                "infinite",
                () -> passage(Models.singleServer(2, 1).build(), 1, 0));
        assertEquals(
                Double.POSITIVE_INFINITY,
                passage(
                        Models.singleServer(2, 1)
                                .boundary(Level.empty().withUp(row(0)))
                                .build(),
                        2,
                        4));
    }

    @Test
    void theDefaultFollowsFromTheShape() {
        IntFunction<BatchQbd.Builder> batches = size -> BatchQbd.continuous().jumps(Map.of(-1, row(200), size, row(1)));
        Map<Model, Method> defaults = Map.of(
                Models.singleServer(1, 2).build(), Method.CYCLIC_REDUCTION,
                Models.singleServer(1, 2).lastLevel(12).build(), Method.LEVEL_REDUCTION,
                Models.singleServer(1, 2).lastLevel(200).build(), Method.FOLDING,
                birthAndDeath(_ -> 1, _ -> 2), Method.LEVEL_REDUCTION,
                batches.apply(3).build(), Method.CYCLIC_REDUCTION,
                batches.apply(100).build(), Method.NEWTON,
                batches.apply(4).lastLevel(1000).build(), Method.FOLDING);
        defaults.forEach((model, method) -> {
            Report report = solve(model).report();
            assertEquals(method, report.method());
            assertTrue(report.methodReason().startsWith("the default"), report.methodReason());
        });
        assertRefused(
                InvalidInputException.class,
                "These do: level-reduction",
                () -> solve(birthAndDeath(_ -> 1, _ -> 2), Method.NAOUMOV));
    }
}
