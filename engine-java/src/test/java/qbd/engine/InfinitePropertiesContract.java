package qbd.engine;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.Provide;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.constraints.IntRange;
import qbd.Matrices;
import qbd.Matrix;
import qbd.Method;
import qbd.Qbd;
import qbd.Stationary;
import qbd.engine.Models.Shape;

/** Seeded random infinite models, against a solution in 80 digits and against each other. */
@PropertyDefaults(shrinking = ShrinkingMode.OFF)
public abstract class InfinitePropertiesContract extends Contract {
    private static final double[] LOADS = {1e-6, 0.01, 0.3, 0.7, 0.9, 0.99, 1 - 1e-5, 1 - 1e-9, 1 - 1e-13};
    private static final List<Method> METHODS = List.of(
            Method.CYCLIC_REDUCTION,
            Method.LOGARITHMIC_REDUCTION,
            Method.NAOUMOV,
            Method.SUBSTITUTION,
            Method.SUBSTITUTION_R,
            Method.SUBSTITUTION_U);

    @Property(tries = 400, seed = "1")
    void defaultIsRightToTwelveDigitsAtAnyLoadAndLevel(
            @ForAll long seed, @ForAll Shape shape, @ForAll @IntRange(min = 1, max = 7) int n) {
        Qbd model = Models.random(seed, shape, n, LOADS[new SplittableRandom(~seed).nextInt(LOADS.length)])
                .build();
        Reference exact = new Reference(model);
        Stationary pi = solve(model);
        double tolerance = shape == Shape.STIFF || shape == Shape.SLOW_SWITCHING ? 1e-10 : 1e-12;

        assertClose(
                exact.mean(),
                pi.meanLevel(),
                Math.min(tolerance, 10 * pi.report().errorEstimate()));
        assertClose(exact.variance(), pi.levelVariance(), tolerance);
        for (long level = 0; level < 1L << 60 && exact.tail(level) > 1e-250; level = 5 * level / 2 + 1) {
            assertClose(exact.level(level), pi.level(level), tolerance);
            assertClose(exact.tail(level), pi.tail(level), tolerance);
            assertEquals(1, pi.cumulative(level) + pi.tail(level), tolerance);
        }
    }

    @Property(tries = 60, seed = "2")
    void methodsAgreeWithAndWithoutTheShift(
            @ForAll long seed, @ForAll("mild") Shape shape, @ForAll @IntRange(min = 1, max = 6) int n) {
        Qbd model = Models.random(seed, shape, n, 0.8).build();
        Reference exact = new Reference(model);
        for (Method method : METHODS) {
            for (boolean shift : new boolean[] {true, false}) {
                Stationary pi =
                        solver(options().withMethod(method).withShift(shift)).stationary(model);
                assertEquals(method, pi.report().method());
                assertClose(exact.mean(), pi.meanLevel(), 1e-10);
                assertArrayEquals(exact.level(5), pi.level(5), 1e-12);
            }
        }
    }

    @Property(tries = 80, seed = "3")
    void matricesAreTheLeastSolutionsAtAnyLoad(
            @ForAll long seed,
            @ForAll Shape shape,
            @ForAll @IntRange(min = 1, max = 6) int n,
            @ForAll boolean overloaded) {
        Qbd model = Models.random(seed, shape, n, overloaded ? 1.4 : 0.7).build();
        Decimals local = Reference.local(model.level(model.boundaryLevels()));
        Decimals up = Decimals.of(model.up());
        Decimals g = Reference.passage(Decimals.of(model.down()), local, up);
        Decimals u = local.plus(up.times(g));
        Decimals r = up.times(u.inverse()).negated();
        boolean stiff = shape == Shape.STIFF || shape == Shape.SLOW_SWITCHING;
        for (Method method : stiff ? List.of(Method.AUTO) : METHODS) {
            Matrices matrices = solver(options().withMethod(method)).matrices(model);
            Map.of(Matrices.Kind.G, g, Matrices.Kind.R, r, Matrices.Kind.U, u).forEach((kind, exact) -> {
                for (int i = 0; i < n; i++) {
                    double largest =
                            Arrays.stream(exact.row(i)).map(Math::abs).max().orElseThrow();
                    assertArrayEquals(
                            exact.row(i), matrices.get(kind).toArray()[i], 1e-10 * largest, method + " " + kind);
                }
            });
        }
    }

    @Property(tries = 40, seed = "4")
    void scalingTimeOrPermutingPhasesChangesNothing(
            @ForAll long seed,
            @ForAll @IntRange(min = 2, max = 70) int n,
            @ForAll @IntRange(min = -100, max = 100) int decades) {
        SplittableRandom random = new SplittableRandom(seed);
        Matrix down = Models.random(random, n, n);
        Matrix local = Models.offDiagonal(Models.random(random, n, n));
        Matrix up = Matrix.of(n, n, (i, j) -> down.get(i, (j + 1) % n) * random.nextDouble(0.5, 1));
        List<Integer> order = new ArrayList<>(IntStream.range(0, n).boxed().toList());
        Collections.shuffle(order, random);
        UnaryOperator<Matrix> change =
                a -> Matrix.of(n, n, (i, j) -> Math.pow(10, decades) * a.get(order.get(i), order.get(j)));

        Stationary pi = solve(Models.of(down, local, up).build());
        Stationary changed = solve(Models.of(change.apply(down), change.apply(local), change.apply(up))
                .build());

        assertClose(pi.meanLevel(), changed.meanLevel(), 1e-12);
        assertClose(pi.decayRate(), changed.decayRate(), 1e-12);
        assertClose(order.stream().mapToDouble(i -> pi.level(9)[i]).toArray(), changed.level(9), 1e-12);
        assertEquals(1, LongStream.range(0, 400).mapToDouble(pi::probability).sum(), 1e-13);
        assertEquals(1, Arrays.stream(pi.phaseMarginal()).sum(), 1e-13);
    }

    @Provide
    protected Arbitrary<Shape> mild() {
        return Arbitraries.of(Shape.DENSE, Shape.SPARSE, Shape.PERIODIC, Shape.REDUCIBLE);
    }
}
