package qbd.engine;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import qbd.BatchQbd;
import qbd.Matrix;
import qbd.Method;
import qbd.Model;
import qbd.NoStationaryDistributionException;
import qbd.NotSolvedException;
import qbd.Qbd;
import qbd.Stationary;
import qbd.engine.Models.Shape;

/** The projection, against dense blocks and closed forms. */
public abstract class ProjectionContract extends Contract {
    private static final double ON = 0.01;

    private Stationary project(Model model, String corrector) {
        Stationary pi = solve(model, Method.PROJECTION);
        assertTrue(pi.report().methodReason().contains(corrector), pi.report().methodReason());
        return pi;
    }

    private void compare(Model model, String corrector) {
        assertAlike(dense(model), project(model, corrector), model.lastLevel().orElse(Long.MAX_VALUE), 1e-12);
    }

    @ParameterizedTest
    @EnumSource(names = {"DENSE", "SPARSE", "PERIODIC", "REDUCIBLE", "STIFF"})
    void itEqualsDenseBlocks(Shape shape) {
        for (int seed = 0; seed < 3; seed++) {
            int n = 5 + 9 * seed;
            compare(
                    Models.random(seed, shape, n, new double[] {0.3, 0.9, 0.999}[seed])
                            .build(),
                    "directions");
            compare(
                    Models.random(seed, shape, n, new double[] {0.7, 1.3, 0.99}[seed])
                            .lastLevel(new long[] {80, 1_000_000_000, 9}[seed])
                            .build(),
                    "directions");
        }
    }

    /** Sources that each switch on at one rate and off at twice that, counted by how many are on. */
    private static Qbd.Builder sources(int count, double load) {
        double[] rates = IntStream.rangeClosed(0, count).asDoubleStream().toArray();
        double[] starts =
                IntStream.range(0, count).mapToDouble(on -> ON * (count - on)).toArray();
        double[] stops =
                IntStream.rangeClosed(1, count).mapToDouble(on -> 2 * ON * on).toArray();
        return Models.of(
                server(count + 1, count / 3.0 / load),
                Matrix.ofDiagonals(count + 1, Map.of(1, starts, -1, stops)),
                Matrix.diagonal(rates));
    }

    private static Matrix server(int phases, double rate) {
        return Matrix.diagonal(DoubleStream.generate(() -> rate).limit(phases).toArray());
    }

    private static Matrix kroneckerSum(Matrix own, int count) {
        return IntStream.range(0, count)
                .mapToObj(k -> Matrix.kronecker(
                        Matrix.kronecker(Matrix.identity(1 << k), own), Matrix.identity(1 << (count - 1 - k))))
                .reduce(Matrix::plus)
                .orElseThrow();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void separateSourcesAreFoundInAnyFormAndGiveWhatTheirCountDoes(boolean multipliedOut) {
        Matrix local = kroneckerSum(Models.square(0, ON, 2 * ON, 0), 9);
        Qbd model = Models.of(
                        server(512, 3 / 0.9),
                        multipliedOut ? Matrix.of(local.toArray()) : local,
                        kroneckerSum(Models.square(0, 0, 0, 1), 9))
                .build();
        Stationary pi = solve(model);
        assertTrue(
                pi.report().methodReason().contains("9 independent components"),
                pi.report().methodReason());
        Stationary counted = dense(sources(9, 0.9).build());
        assertClose(0.1, pi.probability(0), 1e-12);
        assertClose(counted.meanLevel(), pi.meanLevel(), 1e-12);
        assertClose(counted.levelVariance(), pi.levelVariance(), 1e-12);
        assertClose(counted.tail(3_000), pi.tail(3_000), 1e-12);
        assertClose(counted.decayRate(), pi.decayRate(), 1e-13);
    }

    /** At one load it is that of a single source, although the eigenvector of many spans more than a double's range. */
    @ParameterizedTest
    @EnumSource(names = {"PROJECTION", "GRADED_LEVELS"})
    void theDecayRateOfManySourcesIsThatOfOne(Method method) {
        assertClose(
                dense(sources(1, 0.9).build()).decayRate(),
                solve(sources(2_000, 0.9).build(), method).decayRate(),
                1e-13);
    }

    @Test
    void fullBlocksAreCorrectedByTheirDiagonalOrTheirLargerRates() {
        Stationary pi = solve(Models.disguisedSingleServer(401, 0.75));
        assertTrue(
                pi.report().methodReason().contains("the diagonal"), pi.report().methodReason());
        assertClose(3, pi.meanLevel(), 1e-12);
        assertClose(0.75, pi.report().load().orElseThrow(), 1e-12);
        int n = 90;
        Matrix near = Matrix.of(n, n, (i, j) -> Math.pow(1.0 + Math.abs(i - j), -4));
        Matrix up = Matrix.of(n, n, (i, j) -> near.get(i, j) * (0.4 + (double) i / n));
        compare(Models.of(near, Models.offDiagonal(near), up).build(), "the larger rates");
    }

    /** No residual shows how the two groups share the time, and the diagonal cannot find it. */
    @Test
    void groupsOfPhasesThatRarelyMeetAreDeclinedAndTheNextMethodSolvesThem() {
        int n = 400;
        SplittableRandom random = new SplittableRandom(1);
        Matrix local = Matrix.of(
                n,
                n,
                (i, j) -> i == j
                        ? 0
                        : (2 * i < n == 2 * j < n ? 1 : 2 * i < n ? 1e-15 : 3e-15) * random.nextDouble(1, 2));
        Qbd model = Models.of(Matrix.identity(n), local, Matrix.of(n, n, (i, j) -> i != j ? 0 : 2 * i < n ? 0.5 : 0.75))
                .build();
        assertRefused(NotSolvedException.class, "mix too slowly", () -> solve(model, Method.PROJECTION));
        Stationary pi = solve(model);
        assertEquals(Method.CYCLIC_REDUCTION, pi.report().method());
        assertEquals(0.75 * 1 + 0.25 * 3, pi.meanLevel(), 0.01);
    }

    @Test
    void boundariesOfAnyLengthAndSize() {
        compare(Models.erlang(40, 0.8).build(), "sparse factors");
        compare(Models.breakdown(5, 3).build(), "directions");
        compare(Models.breakdown(30, 18).build(), "sparse factors");
        compare(Models.breakdown(30, 22).lastLevel(500).build(), "sparse factors");
    }

    @Test
    void batchesAreProjectedInGroups() {
        Qbd plain = sources(20, 0.3).build();
        compare(
                BatchQbd.continuous()
                        .jumps(Map.of(-1, plain.down(), 0, Models.offDiagonal(plain.local()), 3, plain.up()))
                        .build(),
                "groups of 3");
    }

    /** With single arrivals the level is geometric, and its ratio r solves a = r + r² + … + r⁵. */
    @Test
    void rareLevelsOfAGroupKeepTheirDigits() {
        int n = 128;
        double r = 0x1p-6;
        Matrix each = Matrix.identity(n);
        BatchQbd model = BatchQbd.continuous()
                .jumps(Map.of(
                        -5,
                        each,
                        0,
                        Matrix.of(n, n, (i, j) -> j == (i + 1) % n ? 1 : 0),
                        1,
                        Models.scaled(each, r * (1 + r * (1 + r * (1 + r * (1 + r)))))))
                .build();
        assertRefused(NotSolvedException.class, "differ too much", () -> solve(model, Method.PROJECTION));
        assertClose(Math.pow(r, 4), solve(model).tail(3), 1e-13);
    }

    @Test
    void whatHasNoSingleSolutionIsRefused() {
        assertRefused(
                NoStationaryDistributionException.class,
                "load is 1.25",
                () -> solve(sources(30, 1.25).build(), Method.PROJECTION));
        Matrix swap = Models.square(0, 1, 1, 0);
        for (Qbd.Builder model : List.of(
                Models.of(Matrix.identity(2), Models.square(0, 0, 0, 0), Models.square(0.5, 0, 0, 0.25)),
                // The phase tells whether the level is odd, in two ways that never meet.
                Models.of(swap, Models.square(0, 0, 0, 0), Models.scaled(swap, 0.5)))) {
            assertRefused(
                    NotSolvedException.class,
                    "projection does not suit",
                    () -> solve(model.build(), Method.PROJECTION));
        }
        assertRefused(
                NotSolvedException.class,
                "after 2 rounds",
                () -> solver(options().withMethod(Method.PROJECTION).withMaxIterations(2))
                        .stationary(sources(30, 0.9).build()));
    }

    /** Three independent queues drive a fourth, whose load says how often it is empty. */
    @Test
    void phasesWhoseFactorsWouldFillAreCorrectedInGroups() {
        int side = 24;
        Matrix own = Matrix.of(side, side, (i, j) -> Math.abs(i - j) == 1 ? 20 : 0);
        Matrix eye = Matrix.identity(side);
        Matrix local = Matrix.kronecker(own, Matrix.kronecker(eye, eye))
                .plus(Matrix.kronecker(eye, Matrix.kronecker(own, eye)))
                .plus(Matrix.kronecker(eye, Matrix.kronecker(eye, own)));
        int n = side * side * side;
        // A product of the three is no sum of independent parts.
        double[] arrivals = IntStream.range(0, n)
                .mapToDouble(i -> (i % side % 2) * (i / side % side / 12) * (i / side / side / 12) * 4)
                .toArray();
        Stationary pi = project(
                Models.of(server(n, 1), local, Matrix.diagonal(arrivals)).build(), "groups of phases");
        assertClose(0.5, pi.probability(0), 1e-12);
    }
}
