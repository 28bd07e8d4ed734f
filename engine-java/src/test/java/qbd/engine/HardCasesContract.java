package qbd.engine;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.statistics.Statistics;
import qbd.Level;
import qbd.LevelDependentQbd;
import qbd.Matrices;
import qbd.Matrix;
import qbd.Method;
import qbd.Model;
import qbd.NotSolvedException;
import qbd.Passage;
import qbd.Qbd;
import qbd.Stationary;
import qbd.engine.Models.Shape;
import qbd.engine.methods.Methods;

/** Models on which a residual is small although the answer is wrong. */
@PropertyDefaults(shrinking = ShrinkingMode.OFF)
public abstract class HardCasesContract extends Contract {
    /**
     * The first half of the phases drifts down and turns into the second only at the top, and the second the other way round. Both
     * crossings are about as rare, and far rarer than a double can hold.
     */
    private static Qbd wells(long seed, int half, int last) {
        SplittableRandom random = new SplittableRandom(seed);
        int n = 2 * half;
        double falling = random.nextDouble(6, 30);
        double rising = falling * (1 + random.nextDouble(-2, 2) / last);
        Matrix local = Matrix.of(n, n, (i, j) -> i != j && i / half == j / half ? random.nextDouble() : 0);
        return Models.of(
                        Matrix.of(n, n, (i, j) -> i != j ? 0 : i < half ? falling : 1),
                        local,
                        Matrix.of(n, n, (i, j) -> i != j ? 0 : i < half ? 1 : rising))
                .boundary(Level.empty().withLocal(Matrix.of(n, n, (i, j) -> local.get(i, j) + (i == j + half ? 1 : 0))))
                .top(Level.empty().withLocal(Matrix.of(n, n, (i, j) -> local.get(i, j) + (j == i + half ? 1 : 0))))
                .lastLevel(last)
                .build();
    }

    private static void assertLevels(double[] exact, Stationary pi) {
        for (int level = 0; level < exact.length; level++) {
            assertEquals(exact[level], pi.probability(level), 1e-10 * exact[level] + 1e-100, level + " " + pi.report());
        }
        assertEquals(List.of(), pi.report().warnings());
    }

    @Property(tries = 20, seed = "1")
    void wellsGetTheirShares(
            @ForAll long seed,
            @ForAll @IntRange(min = 1, max = 2) int half,
            @ForAll @IntRange(min = 150, max = 800) int last) {
        Qbd model = wells(seed, half, last);
        double[] exact = new WholeChain(model, last).levelsInWideRange();
        for (Method method : List.of(Method.AUTO, Method.LEVEL_REDUCTION, Method.FOLDING)) {
            assertLevels(exact, solve(model, method));
        }
        assertLevels(exact, solve(Models.asChain(model), Method.SPARSE_LU));
        assertLevels(exact, solve(LevelDependentQbd.continuous(model::level).withLastLevel(last)));
        // The same wells as the boundary of an infinite model, whose repeating levels are never reached.
        Matrix none = Matrix.of(2 * half, 2 * half, (_, _) -> 0);
        assertLevels(
                exact,
                solve(Models.of(model.down(), Models.offDiagonal(model.local()), none)
                        .boundary(IntStream.rangeClosed(0, last)
                                .mapToObj(level -> level < last
                                        ? model.level(level)
                                        : model.level(level).withUp(none))
                                .toList())
                        .build()));
    }

    /** By Kac's formula the time above level 0, for each step up from it, is the probability above over the flow up. */
    @Property(tries = 10, seed = "2")
    void aPassageCountsARareVisitToADeepWell(@ForAll long seed, @ForAll @IntRange(min = 30, max = 800) int last) {
        Qbd model = wells(seed, 1, last);
        double falling = model.down().get(0, 0);
        double rising = model.up().get(1, 1);
        // The chance of the top from level 1, as a gambler's ruin, times the mean time down from there.
        double visit = Math.exp(last * Math.log(rising / falling));
        for (Method method : List.of(Method.LEVEL_REDUCTION, Method.FOLDING)) {
            Passage passage;
            try {
                passage = solver(options().withMethod(method)).passage(model, 1, 0);
            } catch (NotSolvedException e) {
                assertTrue(last * Math.log10(rising) > 250, e.getMessage());
                continue;
            }
            double reach = (falling - 1) / falling;
            assertClose(
                    1 / (falling - 1) + visit * reach * rising / Math.pow(rising - 1, 2), passage.meanTimes()[0], 1e-9);
        }
    }

    @Property(tries = 30, seed = "3")
    void foldingTakesPhasesThatMeetOnlyAtTheEnds(
            @ForAll long seed,
            @ForAll @IntRange(min = 2, max = 4) int n,
            @ForAll @IntRange(min = 100, max = 600) int last,
            @ForAll boolean periodic) {
        SplittableRandom random = new SplittableRandom(seed);
        int step = periodic ? 1 : 0;
        Level mixing = Level.empty().withLocal(Models.offDiagonal(Models.random(random, n, n)));
        Qbd model = Models.of(
                        Matrix.of(n, n, (i, j) -> j == (i + step) % n ? random.nextDouble(0.05, 1) : 0),
                        Matrix.of(n, n, (_, _) -> 0),
                        Matrix.of(n, n, (i, j) -> j == (i + step) % n ? random.nextDouble(0.05, 1) : 0))
                .boundary(mixing)
                .top(random.nextBoolean() ? List.of(mixing) : List.of())
                .lastLevel(last)
                .build();
        assertLevels(new WholeChain(model, last).levelsInWideRange(), solve(model, Method.FOLDING));
    }

    private void assertRowsOfR(double[][] exact, Qbd model) {
        double[][] found =
                solver(options()).matrices(model).get(Matrices.Kind.R).toArray();
        for (int i = 0; i < found.length; i++) {
            assertArrayEquals(
                    exact[i], found[i], 1e-12 * Arrays.stream(exact[i]).max().orElseThrow());
        }
    }

    @Property(tries = 30, seed = "4")
    void periodicPhasesNearLoadOneKeepTheirMatrices(
            @ForAll long seed,
            @ForAll @IntRange(min = 2, max = 6) int n,
            @ForAll @IntRange(min = 3, max = 11) int nines) {
        Qbd model =
                Models.random(seed, Shape.PERIODIC, n, 1 - Math.pow(10, -nines)).build();
        assertRowsOfR(
                IntStream.range(0, n).mapToObj(new Reference(model).r::row).toArray(double[][]::new), model);
    }

    @Property(tries = 3, seed = "5")
    void smallRowsSurviveTheCutOfTheRank(@ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        int n = 48;
        Qbd model = Models.of(
                        Matrix.of(n, n, (i, j) -> i == j ? random.nextDouble(2, 3) : 0),
                        Matrix.of(n, n, (i, j) -> Math.abs(i - j) == 1 ? random.nextDouble() : 0),
                        Matrix.of(n, n, (i, j) -> i != j ? 0 : i < 3 ? 1 : Math.pow(10, -random.nextInt(14, 30))))
                .build();
        // Substitution without subtraction, which gives every entry componentwise accuracy.
        double[][] r = new double[n][n];
        for (int step = 0; step < 400; step++) {
            for (int i = 0; i < n; i++) {
                for (int j = 0; j < n; j++) {
                    double sum = model.up().get(i, j);
                    for (int k = 0; k < n; k++) {
                        sum += r[i][k]
                                * ((k == j ? 0 : model.local().get(k, j))
                                        + r[k][j] * model.down().get(j, j));
                    }
                    r[i][j] = -sum / model.local().get(j, j);
                }
            }
        }
        assertRowsOfR(r, model);
    }

    @Property(tries = 150, seed = "6")
    void everyEstimateCoversTheErrorOfTheMoments(
            @ForAll long seed,
            @ForAll Shape shape,
            @ForAll @IntRange(min = 2, max = 5) int n,
            @ForAll @IntRange(min = 1, max = 7) int nines) {
        Qbd model = Models.random(seed, shape, n, 1 - Math.pow(10, -nines)).build();
        Reference exact = new Reference(model);
        for (Method method : Methods.applicable(model)) {
            assertCovered(exact.mean(), exact.variance(), method, model);
        }
    }

    @Property(tries = 30, seed = "7")
    void soDoThoseOfTheSparseIterations(
            @ForAll long seed, @ForAll Shape shape, @ForAll @IntRange(min = 2, max = 4) int n, @ForAll boolean light) {
        Qbd model =
                Models.random(seed, shape, n, light ? 1e-4 : 0.7).lastLevel(60).build();
        double[][] levels = new WholeChain(model, 60).stationary();
        double mean = IntStream.rangeClosed(0, 60)
                .mapToDouble(k -> k * Arrays.stream(levels[k]).sum())
                .sum();
        double variance = IntStream.rangeClosed(0, 60)
                .mapToDouble(
                        k -> Math.pow(k - mean, 2) * Arrays.stream(levels[k]).sum())
                .sum();
        assertCovered(mean, variance, Method.BICGSTAB, Models.asChain(model));
    }

    private void assertCovered(double mean, double variance, Method method, Model model) {
        boolean answered = true;
        try {
            Stationary pi = solver(options().withMethod(method).withMaxIterations(20_000))
                    .stationary(model);
            double estimate = 10 * pi.report().errorEstimate();
            assertEquals(mean, pi.meanLevel(), estimate * mean, pi.report().toString());
            assertEquals(
                    variance,
                    pi.levelVariance(),
                    2 * estimate * variance,
                    pi.report().toString());
        } catch (NotSolvedException _) {
            answered = false;
        }
        Statistics.label(method.toString())
                .collect(answered)
                .coverage(seen -> seen.check(true).percentage(share -> share >= 15));
    }
}
