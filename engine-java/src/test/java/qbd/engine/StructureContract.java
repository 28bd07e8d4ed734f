package qbd.engine;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.Future;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.Provide;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import qbd.Matrices;
import qbd.Matrix;
import qbd.Method;
import qbd.NoStationaryDistributionException;
import qbd.Qbd;
import qbd.Solver;
import qbd.Stationary;

/** The paths that use rank, zeros and bands, against the full steps of Naoumov's method. */
@PropertyDefaults(shrinking = ShrinkingMode.OFF)
public abstract class StructureContract extends Contract {
    /** The kinds of block up or down. */
    public enum Kind {
        DENSE,
        LOW_RANK,
        ZERO_ROWS,
        ZERO_COLUMNS,
        DIAGONAL,
        TRIDIAGONAL,
        BANDED,
        /** Full rank, but it is soon lost. */
        DECAYING,
        /** Low rank, but for a part that is tiny and yet above rounding. */
        NEARLY_LOW_RANK
    }

    private static Matrix block(SplittableRandom random, Kind kind, int n, double rate) {
        int rank = random.nextInt(1, n / 5);
        Matrix left = Models.random(random, n, rank);
        Matrix right = Models.random(random, rank, n);
        int offset = random.nextInt(5);
        Matrix.Entries lowRank = (i, j) -> IntStream.range(0, rank)
                .mapToDouble(k -> left.get(i, k) * right.get(k, j))
                .sum();
        double[][] entries = Matrix.of(n, n, (i, j) -> switch (kind) {
                    case DENSE -> random.nextDouble();
                    case LOW_RANK -> lowRank.at(i, j);
                    case NEARLY_LOW_RANK -> lowRank.at(i, j) * (1 + 1e-10 * random.nextDouble());
                    case ZERO_ROWS -> i % 5 == offset ? random.nextDouble() : 0;
                    case ZERO_COLUMNS -> j % 5 == offset ? random.nextDouble() : 0;
                    case DIAGONAL -> i == j ? random.nextDouble() : 0;
                    case TRIDIAGONAL -> Math.abs(i - j) <= 1 ? random.nextDouble() : 0;
                    case BANDED -> Math.abs(i - j + offset) <= 9 ? random.nextDouble() : 0;
                    case DECAYING -> random.nextDouble() / Math.pow(1.0 + Math.abs(i - j), 3);
                })
                .toArray();
        double total = Arrays.stream(entries).flatMapToDouble(Arrays::stream).sum();
        return Models.scaled(Matrix.of(entries), rate * n / total);
    }

    private static Qbd.Builder model(long seed, Kind down, Kind up, int n, double load) {
        SplittableRandom random = new SplittableRandom(seed);
        Matrix local = Models.offDiagonal(block(random, random.nextBoolean() ? Kind.DENSE : Kind.DECAYING, n, 2));
        return Models.of(block(random, down, n, 1), local, block(random, up, n, load));
    }

    private Matrices full(Qbd model) {
        return solver(options().withMethod(Method.NAOUMOV)).matrices(model);
    }

    private static void assertAlike(Matrices expected, Matrices actual) {
        for (Matrices.Kind kind : Matrices.Kind.values()) {
            double[][] rows = actual.get(kind).toArray();
            double[][] exact = expected.get(kind).toArray();
            double norm = Arrays.stream(exact)
                    .mapToDouble(row -> Arrays.stream(row).map(Math::abs).sum())
                    .max()
                    .orElseThrow();
            for (int i = 0; i < rows.length; i++) {
                assertArrayEquals(exact[i], rows[i], 1e-12 * norm, kind + " " + actual.report());
            }
        }
    }

    @Provide
    protected Arbitrary<Double> loads() {
        return Arbitraries.of(0.05, 0.6, 0.97, 1.6);
    }

    @Property(tries = 120, seed = "1")
    void matricesAreThoseOfFullSteps(
            @ForAll long seed,
            @ForAll Kind down,
            @ForAll Kind up,
            @ForAll @IntRange(min = 48, max = 330) int n,
            @ForAll("loads") double load) {
        Qbd model = model(seed, down, up, n, load).build();
        Matrices adaptive = solver(options()).matrices(model);
        assertFalse(
                adaptive.report().methodReason().contains("lost digits"),
                adaptive.report().methodReason());
        assertAlike(full(model), adaptive);
    }

    @Property(tries = 40, seed = "2")
    void everyStateKeepsTwelveDigits(
            @ForAll long seed, @ForAll Kind down, @ForAll Kind up, @ForAll @IntRange(min = 48, max = 70) int n) {
        Qbd model = model(seed, down, up, n, 0.02).build();
        Stationary pi = solve(model);
        double[][] exact = new WholeChain(model, 24).stationary();
        Assume.that(
                Arrays.stream(exact[24]).sum() < 1e-15 * Arrays.stream(exact[5]).sum());
        for (int level = 0; level < 6; level++) {
            assertClose(exact[level], pi.level(level), 1e-12);
        }
    }

    @Property(tries = 30, seed = "3")
    void zerosAndBandsAreUsedWithoutSubtractionToo(@ForAll long seed, @ForAll Kind down, @ForAll Kind up) {
        // A phase that nothing enters makes the phases reducible.
        Qbd given = model(seed, down, up, 300, 0.4).build();
        UnaryOperator<Matrix> avoiding =
                a -> Matrix.of(300, 300, (i, j) -> j == 7 || a.get(i, j) < 0 ? 0 : a.get(i, j));
        Qbd model = Models.of(avoiding.apply(given.down()), avoiding.apply(given.local()), avoiding.apply(given.up()))
                .build();
        Matrices exact = solver(options()).matrices(model);
        assertTrue(exact.report().methodReason().contains("without subtraction"));
        assertAlike(full(model), exact);
    }

    @Test
    void theStructureIsFoundFromTheNumbersAndRunsRepeat() {
        Qbd lowRank = model(1, Kind.LOW_RANK, Kind.ZERO_COLUMNS, 200, 0.9).build();
        Matrices first = solver(options()).matrices(lowRank);
        assertTrue(
                first.report().methodReason().contains("finished at ranks"),
                first.report().methodReason());
        assertEquals(
                first.get(Matrices.Kind.R), solver(options()).matrices(lowRank).get(Matrices.Kind.R));
        assertTrue(solver(options())
                .matrices(model(1, Kind.DECAYING, Kind.DIAGONAL, 300, 0.9).build())
                .report()
                .methodReason()
                .contains("finished at ranks"));
    }

    @ParameterizedTest
    @ValueSource(ints = {50, 333, 3000})
    void manyLevelsInLittleMemoryGiveTheSameNumbers(int levels) {
        Qbd model = Models.breakdown(39, 25).lastLevel(levels).build();
        Solver roomy = solver(options().withMethod(Method.LEVEL_REDUCTION));
        Stationary cramped = solver(options().withMethod(Method.LEVEL_REDUCTION).withMaxMemory(500_000))
                .stationary(model);
        Stationary exact = roomy.stationary(model);
        for (int level = 0; level <= levels; level++) {
            assertClose(exact.level(level), cramped.level(level), 1e-14);
        }
    }

    @Test
    void manyModelsKeepTheirOrderAndTheirOwnFailures() throws Exception {
        List<Future<Stationary>> results = solver(options())
                .stationaryOfEach(IntStream.rangeClosed(1, 120)
                        .mapToObj(k -> Models.singleServer(k, 100).build())
                        .toList());
        for (int k = 1; k <= 120; k++) {
            if (k < 100) {
                assertClose(k / (100.0 - k), results.get(k - 1).get().meanLevel(), 1e-14);
            } else {
                assertInstanceOf(
                        NoStationaryDistributionException.class,
                        results.get(k - 1).exceptionNow());
            }
        }
    }
}
