package qbd.engine;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import qbd.InvalidInputException;
import qbd.Matrix;
import qbd.Method;
import qbd.Qbd;
import qbd.Reward;
import qbd.Stationary;

/**
 * The figures of models that are large enough for low-rank factors, for R in factors and for the sketch of the tail. Folding
 * a buffer too long to fill gives the expected values, by another algorithm.
 */
public abstract class FiguresContract extends Contract {
    private static final int N = 160;

    private static Qbd.Builder model(String family, double load) {
        SplittableRandom random = new SplittableRandom(7);
        Matrix.Entries near = (i, j) -> random.nextDouble() / Math.pow(1.0 + Math.abs(i - j), 3);
        return switch (family) {
            case "tandem" ->
                Models.of(
                        Matrix.of(N, N, (i, j) -> i == j ? 1 / load : 0),
                        Matrix.of(N, N, (i, j) -> j == i + 1 ? 1 : 0),
                        Matrix.of(N, N, (i, j) -> j == i - 1 ? 1.02 : 0));
            case "sources" ->
                Models.of(
                        Matrix.of(N, N, (i, j) -> i == j ? (N - 1) / 3.0 / load : 0),
                        Matrix.of(N, N, (i, j) -> j == i + 1 ? 0.01 * (N - 1 - i) : j == i - 1 ? 0.02 * i : 0),
                        Matrix.of(N, N, (i, j) -> i == j ? i : 0));
            case "breakdown" ->
                Models.of(
                        Matrix.of(N, N, (i, j) -> i == j ? i : 0),
                        Models.offDiagonal(Matrix.of(
                                N,
                                N,
                                (i, j) -> (j == i + 1 ? 0.1 * (N - 1 - i) : j == i - 1 ? 0.05 * i : 0)
                                        + (j == N - 1 ? 0.1 : j == 0 ? 0.05 : 0))),
                        Matrix.of(N, N, (i, j) -> i == j ? load * 2 * (N - 1) / 3 : 0));
            default -> {
                Matrix down = Matrix.of(N, N, near);
                yield Models.of(
                        down,
                        Models.offDiagonal(Matrix.of(N, N, near)),
                        Matrix.of(N, N, (i, j) -> load * down.get(i, j) * (0.7 + 0.3 * i / N)));
            }
        };
    }

    @ParameterizedTest
    @CsvSource({"tandem, 0.6", "tandem, 0.99", "sources, 0.6", "breakdown, 0.5", "breakdown, 0.999", "decaying, 1.1"})
    void everyFigureKeepsTwelveDigits(String family, double load) {
        Stationary pi = solve(model(family, load).build());
        Stationary exact = solve(model(family, load).lastLevel(1L << 28).build(), Method.FOLDING);
        assertClose(exact.meanLevel(), pi.meanLevel(), 1e-12);
        assertClose(exact.levelVariance(), pi.levelVariance(), 1e-12);
        assertClose(exact.phaseMarginal(), pi.phaseMarginal(), 1e-12);
        assertClose(exact.phaseMarginal(5), pi.phaseMarginal(5), 1e-12);
        for (double p : new double[] {0.01, 0.5, 0.9, 0.999, 1 - 1e-9}) {
            assertEquals(exact.quantile(p), pi.quantile(p), "the quantile " + p);
        }
        long far = exact.quantile(0.999);
        for (long level : new long[] {0, 9, 100, far, 30 * far}) {
            double tail = exact.tail(level);
            // The limits say that a tail of e⁻ˣ may be off by x times a few units of rounding more.
            double digits = 1e-12 - 4e-15 * Math.log(Math.max(tail, 1e-300));
            assertEquals(tail, pi.tail(level, 1e-9), 1e-9);
            assertClose(tail, pi.tail(level), digits);
            assertClose(exact.level(level), pi.level(level), digits);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"tandem", "sources"})
    void answersDoNotDependOnWhetherARareStateWasReadFirst(String family) {
        Stationary untouched = solve(model(family, 0.6).build());
        Stationary refined = solve(model(family, 0.6).build());
        assertTrue(
                refined.report().methodReason().contains("solved again"),
                refined.report().methodReason());
        refined.level(9);
        refined.tail(5000);
        assertEquals(untouched.meanLevel(), refined.meanLevel());
        assertEquals(untouched.probability(3), refined.probability(3));
        assertArrayEquals(untouched.level(2), refined.level(2));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.5, 1 - 0x1p-20, 1 - 0x1p-44})
    void theStepsDoNotGrowAsTheLoadNearsOne(double load) {
        Matrix mixing = Matrix.of(40, 40, (i, j) -> i == j ? 0 : 1 + (i + 2 * j) % 3);
        Stationary pi = solve(Models.of(
                        Matrix.of(40, 40, (i, j) -> i == j ? 1 : 0),
                        mixing,
                        Matrix.of(40, 40, (i, j) -> i == j ? load : 0))
                .build());
        assertClose(load / (1 - load), pi.meanLevel(), 1e-13);
        assertTrue(pi.report().iterations() <= 4, pi.report().toString());
    }

    @Test
    void aRewardIsAskedLevelByLevel() {
        Stationary pi = solve(model("tandem", 0.9).build());
        List<Long> levels = new ArrayList<>();
        assertClose(1, pi.mean(Reward.polynomial(0, 0, (level, _) -> levels.add(level) ? 1 : 0)), 1e-14);
        long changes = IntStream.range(1, levels.size())
                .filter(i -> !levels.get(i).equals(levels.get(i - 1)))
                .count();
        assertTrue(changes < N, changes + " changes of level");
    }

    @Test
    void anInterruptReachesTheFigures() {
        Stationary pi = solve(model("breakdown", 0.9).build());
        Thread.currentThread().interrupt();
        try {
            assertThrows(CancellationException.class, () -> pi.quantile(0.99));
            assertThrows(CancellationException.class, () -> pi.mean(Reward.byPhase(new double[N])));
            assertThrows(CancellationException.class, pi::decayRate);
        } finally {
            assertTrue(Thread.interrupted());
        }
        assertEquals(solve(model("breakdown", 0.9).build()).quantile(0.99), pi.quantile(0.99));
        assertRefused(InvalidInputException.class, "tolerance", () -> pi.tail(3, -1));
    }
}
