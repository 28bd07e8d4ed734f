package qbd.engine;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import qbd.BatchQbd;
import qbd.Level;
import qbd.Matrix;
import qbd.Method;
import qbd.Model;
import qbd.NoStationaryDistributionException;
import qbd.NotSolvedException;
import qbd.Qbd;
import qbd.Reward;
import qbd.Stationary;
import qbd.engine.Models.Shape;

/** Graded levels, the low-rank core and the sparse boundary, against dense blocks and closed forms. */
@PropertyDefaults(shrinking = ShrinkingMode.OFF)
public abstract class StructuredRoutesContract extends Contract {
    private static final double[] LOADS = {0.05, 0.5, 0.9, 0.99, 1 - 1e-5};

    private void compare(Model model, Method method, double tolerance) {
        assertAlike(dense(model), solve(model, method), model.lastLevel().orElse(Long.MAX_VALUE), tolerance);
    }

    /** That is why the properties below leave such phases out. */
    @Test
    void gradedLevelsDoNotSuitPhasesThatRarelyLeaveAnOverload() {
        Qbd model = Models.of(
                        Models.square(1, 0, 0, 1), Models.square(0, 1e-11, 1e-11, 0), Models.square(1.5, 0, 0, 0.25))
                .build();
        assertRefused(NotSolvedException.class, "do not suit this model", () -> solve(model, Method.GRADED_LEVELS));
    }

    @Property(tries = 100, seed = "1")
    void gradedLevelsEqualDenseBlocks(
            @ForAll long seed, @ForAll Shape shape, @ForAll @IntRange(min = 1, max = 8) int n) {
        Qbd model = Models.random(seed, shape, n, LOADS[new SplittableRandom(~seed).nextInt(LOADS.length)])
                .build();
        Assume.that(shape != Shape.SLOW_SWITCHING);
        compare(model, Method.GRADED_LEVELS, 1e-12);
    }

    @Property(tries = 40, seed = "2")
    void andSoTheyDoFromBothEndsOfABuffer(
            @ForAll long seed, @ForAll Shape shape, @ForAll @IntRange(min = 1, max = 6) int n) {
        SplittableRandom random = new SplittableRandom(~seed);
        Qbd model = Models.random(seed, shape, n, new double[] {0.5, 0.9, 1.2, 2}[random.nextInt(4)])
                .lastLevel(new long[] {80, 301, 2_000, 1_000_000_000}[random.nextInt(4)])
                .build();
        Assume.that(shape != Shape.SLOW_SWITCHING);
        compare(model, Method.GRADED_LEVELS, 1e-12);
    }

    @Property(tries = 100, seed = "3")
    void theCoreEqualsDenseBlocks(
            @ForAll long seed, @ForAll Shape shape, @ForAll @IntRange(min = 1, max = 8) int n, @ForAll boolean finite) {
        Qbd.Builder model = Models.random(seed, shape, n, LOADS[new SplittableRandom(~seed).nextInt(4)]);
        compare((finite ? model.lastLevel(200) : model).build(), Method.LOW_RANK_CORE, 1e-11);
    }

    /** Two stations in a row, the first of which is the phase. With so many places each is an M/M/1 queue. */
    private static Qbd.Builder tandem(int places, double arrival, double second) {
        double[] ones = DoubleStream.generate(() -> 1).limit(places - 1L).toArray();
        return Models.of(
                Models.scaled(Matrix.identity(places), second),
                Matrix.ofDiagonals(
                        places, Map.of(1, Arrays.stream(ones).map(_ -> arrival).toArray())),
                Matrix.ofDiagonals(places, Map.of(-1, ones)));
    }

    @ParameterizedTest
    @CsvSource({"AUTO, 3", "AUTO, 8", "AUTO, 16", "GRADED_LEVELS, 3", "GRADED_LEVELS, 16"})
    void aLongLineHasTwelveDigits(Method method, int bits) {
        double load = 1 - Math.scalb(1.0, -bits);
        Stationary pi = solve(tandem(1_000, load / 2, 0.5).build(), method);
        assertEquals(
                method == Method.AUTO ? Method.PROJECTION : method, pi.report().method());
        assertClose(load / (1 - load), pi.meanLevel(), 1e-12);
        assertClose(load / (1 - load) / (1 - load), pi.levelVariance(), 1e-12);
        assertClose(load, pi.mean(Reward.polynomial(0, 1, (level, _) -> level > 0 ? 1 : 0)), 1e-12);
        for (long level : new long[] {0, 5, 3L << bits, 300L << bits}) {
            assertClose(Math.pow(load, level + 1.0), pi.tail(level), 1e-12);
        }
    }

    @Test
    void batchesAreGradedInGroups() {
        Qbd line = tandem(40, 0.3, 1).build();
        BatchQbd model = BatchQbd.continuous()
                .jumps(Map.of(-1, line.down(), 0, Models.offDiagonal(line.local()), 3, line.up()))
                .build();
        Stationary pi = solve(model, Method.GRADED_LEVELS);
        assertClose(solve(model).meanLevel(), pi.meanLevel(), 1e-12);
        assertClose(solve(model).tail(100), pi.tail(100), 1e-12);
    }

    /** MAP/PH/1 with full factors, whose level is never a matrix. */
    @Test
    void aKroneckerSumIsSolvedOnItsFactors() {
        SplittableRandom random = new SplittableRandom(1);
        int k = 22;
        Matrix same = Matrix.identity(k);
        Function<Double, Matrix> events =
                rate -> Matrix.lowRank(Models.scaled(Models.random(random, k, 1), rate), Models.random(random, 1, k));
        Matrix arrivals = Matrix.kronecker(Models.offDiagonal(Models.random(random, k, k)), same);
        Qbd model = Models.of(
                        Matrix.kronecker(same, events.apply(1.0)),
                        arrivals.plus(Matrix.kronecker(same, Models.offDiagonal(Models.random(random, k, k)))),
                        Matrix.kronecker(events.apply(0.5), same))
                .boundary(Level.empty().withLocal(arrivals))
                .build();
        Stationary pi = solve(model);
        assertEquals(Method.LOW_RANK_CORE, pi.report().method());
        assertAlike(dense(model), pi, Long.MAX_VALUE, 1e-12);
    }

    @Test
    void aLongSparseBoundaryKeepsTheDigitsOfEveryState() {
        Qbd model = Models.breakdown(199, 100).build();
        Stationary pi = solve(model);
        assertTrue(
                pi.report().methodReason().contains("boundary by sparse factors"),
                pi.report().methodReason());
        Stationary exact = dense(model);
        for (long level : new long[] {0, 50, 198, 199, 300}) {
            assertClose(exact.level(level), pi.level(level), 2e-12);
        }
    }

    @Test
    void whatIsOverloadedOrTooNearItIsRefused() {
        assertRefused(
                NoStationaryDistributionException.class,
                "load is 1.2",
                () -> solve(tandem(500, 0.6, 0.5).build()));
        assertRefused(
                NotSolvedException.class,
                "too near",
                () -> solve(tandem(500, 0.5 - 1e-12, 0.5).build(), Method.GRADED_LEVELS));
    }
}
