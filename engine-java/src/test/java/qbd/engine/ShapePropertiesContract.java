package qbd.engine;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.Provide;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.statistics.Statistics;
import qbd.BatchQbd;
import qbd.InvalidInputException;
import qbd.Level;
import qbd.LevelDependentQbd;
import qbd.Matrix;
import qbd.Method;
import qbd.Model;
import qbd.NotSolvedException;
import qbd.Qbd;
import qbd.Stationary;
import qbd.engine.Models.Shape;
import qbd.engine.methods.Methods;

/** Every method that applies to a random model, against a direct solve of the whole chain. */
@PropertyDefaults(shrinking = ShrinkingMode.OFF)
public abstract class ShapePropertiesContract extends Contract {
    private static final Set<Method> EXACT = EnumSet.of(Method.AUTO, Method.LEVEL_REDUCTION, Method.FOLDING);

    /** A method may refuse only for a reason that its documentation gives. */
    private static boolean mayRefuse(Method method, Shape shape, Model model, double load) {
        boolean stiff = shape == Shape.STIFF || shape == Shape.SLOW_SWITCHING;
        boolean substitution = method.toString().startsWith("substitution");
        return switch (method) {
            case AUTO, LEVEL_REDUCTION, FOLDING -> false;
            case CYCLIC_REDUCTION -> model.lastLevel().isPresent() && (stiff || (shape == Shape.PERIODIC && load == 1));
            case FORWARD_RECURSION, BACKWARD_RECURSION -> true;
            case INVARIANT_SUBSPACE, ETAQA -> stiff || shape == Shape.PERIODIC;
            default -> stiff || (load == 1 && (shape == Shape.PERIODIC || substitution));
        };
    }

    private void compare(Model model, double[][] exact, int levels, Shape shape, double load, Set<Method> skipped) {
        double mean = IntStream.range(0, exact.length)
                .mapToDouble(k -> k * Arrays.stream(exact[k]).sum())
                .sum();
        double variance = IntStream.range(0, exact.length)
                .mapToDouble(
                        k -> (k - mean) * (k - mean) * Arrays.stream(exact[k]).sum())
                .sum();
        double third = IntStream.range(0, exact.length)
                .mapToDouble(k -> Math.pow(k, 3) * Arrays.stream(exact[k]).sum())
                .sum();
        for (Method method : Stream.concat(Stream.of(Method.AUTO), Methods.applicable(model).stream())
                .filter(each -> !skipped.contains(each))
                .toList()) {
            Stationary pi;
            try {
                pi = solver(options().withMethod(method).withMaxIterations(30_000))
                        .stationary(model);
            } catch (NotSolvedException | InvalidInputException e) {
                assertTrue(mayRefuse(method, shape, model, load), e.getMessage());
                count(method, false);
                continue;
            }
            count(method, true);
            assertTrue(method == Method.AUTO || method == pi.report().method());
            double tolerance = EXACT.contains(method) ? 1e-11 : 1e-8;
            assertEquals(mean, pi.meanLevel(), tolerance * mean, pi.report().toString());
            assertEquals(
                    variance,
                    pi.levelVariance(),
                    tolerance * variance,
                    pi.report().toString());
            assertEquals(third, pi.moment(3), 3 * tolerance * third, pi.report().toString());
            double below = 0;
            for (int level = 0; level <= levels; level++) {
                below += Arrays.stream(exact[level]).sum();
                assertEquals(below, pi.cumulative(level), tolerance, pi.report().toString());
                if (EXACT.contains(method)) {
                    assertClose(exact[level], pi.level(level), tolerance);
                    assertClose(
                            Arrays.stream(exact)
                                    .skip(level + 1L)
                                    .flatMapToDouble(Arrays::stream)
                                    .sum(),
                            pi.tail(level),
                            tolerance);
                } else {
                    assertArrayEquals(
                            exact[level],
                            pi.level(level),
                            tolerance,
                            pi.report().toString());
                }
            }
        }
    }

    /** A method that may refuse must still answer a fair share. The recursions are unstable in all but short buffers. */
    private static void count(Method method, boolean answered) {
        int least = method.toString().endsWith("recursion") ? 10 : 60;
        Statistics.label(method.toString())
                .collect(answered)
                .coverage(seen -> seen.check(true).percentage(share -> share >= least));
    }

    /** Where the tail is long, a truncation is no reference. */
    private static double[][] truncated(Model model, int last, int compared) {
        double[][] exact = new WholeChain(model, last).stationary();
        Assume.that(Arrays.stream(exact[last - 9]).sum()
                < 1e-16 * Arrays.stream(exact[compared]).sum());
        return exact;
    }

    private static Qbd finite(long seed, Shape shape, int n, double load, int last) {
        SplittableRandom random = new SplittableRandom(~seed);
        int size = random.nextInt(1, 4);
        Level belowTop = Level.empty().withUp(Models.random(random, n, size));
        Level top = Level.empty()
                .withDown(Models.random(random, size, n))
                .withLocal(Models.offDiagonal(Models.random(random, size, size)));
        return Models.random(seed, shape, n, load)
                .lastLevel(last)
                .top(random.nextBoolean() ? List.of() : List.of(belowTop, top))
                .build();
    }

    @Provide
    protected Arbitrary<Double> loads() {
        return Arbitraries.of(0.2, 0.9, 1.0, 1.1, 3.0);
    }

    @Property(tries = 150, seed = "1")
    void finiteModels(
            @ForAll long seed,
            @ForAll Shape shape,
            @ForAll @IntRange(min = 1, max = 5) int n,
            @ForAll("loads") double load,
            @ForAll @IntRange(min = 7, max = 90) int last) {
        Qbd model = finite(seed, shape, n, load, last);
        compare(model, new WholeChain(model, last).stationary(), last, shape, load, Set.of());
    }

    @Property(tries = 100, seed = "2")
    void infiniteModels(@ForAll long seed, @ForAll Shape shape, @ForAll @IntRange(min = 1, max = 5) int n) {
        Qbd model = Models.random(seed, shape, n, 0.1).build();
        compare(model, truncated(model, 260, 30), 30, shape, 0.1, Set.of());
    }

    private static BatchQbd.Builder batches(long seed, Shape shape, int n, int up, int down, double load) {
        Qbd plain = Models.random(seed, shape, n, load).build();
        SplittableRandom random = new SplittableRandom(~seed);
        // Each block is split over two jumps, whose mean length is 1.
        Map<Integer, Matrix> jumps = new HashMap<>(Map.of(
                0,
                Models.offDiagonal(plain.local()),
                up,
                Models.scaled(plain.up(), 0.5 / up),
                -down,
                Models.scaled(plain.down(), 0.5 / down)));
        jumps.putIfAbsent(1, Models.scaled(plain.up(), 0.5));
        jumps.putIfAbsent(-1, Models.scaled(plain.down(), 0.5));
        Map<Integer, Matrix> zero = Map.of(
                0,
                Models.offDiagonal(Models.random(random, n, n)),
                1,
                Models.random(random, n, n),
                up == 1 ? -1 : up + 1,
                Models.random(random, n, n));
        return BatchQbd.continuous().jumps(jumps).boundary(List.of(zero));
    }

    @Provide
    protected Arbitrary<int[]> reaches() {
        return Arbitraries.of(
                new int[] {2, 1},
                new int[] {5, 1},
                new int[] {7, 1},
                new int[] {1, 6},
                new int[] {1, 4},
                new int[] {8, 2},
                new int[] {2, 9},
                new int[] {3, 3});
    }

    @Property(tries = 80, seed = "3")
    void infiniteBatches(
            @ForAll long seed,
            @ForAll Shape shape,
            @ForAll @IntRange(min = 1, max = 4) int n,
            @ForAll("reaches") int[] reach) {
        BatchQbd model = batches(seed, shape, n, reach[0], reach[1], 0.1).build();
        compare(
                model,
                truncated(model, 400, 30),
                30,
                shape,
                0.1,
                reach[1] > reach[0] ? Set.of(Method.BATCH_SUBSTITUTION) : Set.of());
    }

    @Property(tries = 60, seed = "4")
    void finiteBatches(
            @ForAll long seed,
            @ForAll Shape shape,
            @ForAll @IntRange(min = 1, max = 3) int n,
            @ForAll("reaches") int[] reach,
            @ForAll("loads") double load,
            @ForAll BatchQbd.Overflow overflow,
            @ForAll @IntRange(max = 120) int last) {
        BatchQbd model = batches(seed, shape, n, reach[0], reach[1], load)
                .lastLevel(last)
                .overflow(overflow)
                .build();
        Set<Method> skipped = last > 60 && shape == Shape.DENSE
                ? Set.of(Method.SUBSTITUTION_R, Method.FORWARD_RECURSION, Method.BACKWARD_RECURSION)
                : EnumSet.complementOf(EnumSet.copyOf(EXACT));
        compare(model, new WholeChain(model, last).stationary(), last, shape, load, skipped);
    }

    @Property(tries = 40, seed = "5")
    void levelDependentModels(@ForAll long seed, @ForAll @IntRange(min = 1, max = 40) int last) {
        IntFunction<Integer> size = level -> 1 + Math.floorMod(seed + level * 7L, 4);
        LevelDependentQbd model = LevelDependentQbd.continuous(level -> {
            SplittableRandom random = new SplittableRandom(seed + level);
            int k = (int) level;
            Level blocks = Level.empty()
                    .withDown(Models.scaled(Models.random(random, size.apply(k), size.apply(k - 1)), k / 4.0))
                    .withLocal(Models.offDiagonal(Models.random(random, size.apply(k), size.apply(k))));
            return blocks.withUp(Models.random(random, size.apply(k), size.apply(k + 1)));
        });
        double[][] exact = new WholeChain(model, 200).stationary();
        Stationary pi = solve(model);
        assertArrayEquals(exact[last % 8], pi.level(last % 8), 1e-10);
        assertClose(
                new WholeChain(model, 200).passage(last, 0),
                solver(options()).passage(model, last, 0).meanTimes(),
                1e-9);
        assertClose(
                new WholeChain(model, 50).passage(0, last),
                solver(options()).passage(model, 0, last).meanTimes(),
                1e-11);
    }

    @Property(tries = 150, seed = "6")
    void passages(
            @ForAll long seed,
            @ForAll Shape shape,
            @ForAll @IntRange(min = 1, max = 3) int n,
            @ForAll("loads") double load,
            @ForAll @IntRange(max = 3) int kind,
            @ForAll("reaches") int[] reach) {
        SplittableRandom random = new SplittableRandom(seed);
        int from = random.nextInt(61);
        int to = (from + random.nextInt(1, 61)) % 61;
        Model model =
                switch (kind) {
                    case 0 -> finite(seed, shape, n, load, 60);
                    case 1 ->
                        batches(seed, shape, n, reach[0], reach[1], load)
                                .lastLevel(60)
                                .build();
                    case 2 -> Models.random(seed, shape, n, 0.1).build();
                    default -> batches(seed, shape, n, reach[0], reach[1], 0.1).build();
                };
        if (kind >= 2) {
            truncated(model, 360, 60);
        }
        double[] exact = new WholeChain(model, kind < 2 ? 60 : 360).passage(from, to);
        for (Method method : EXACT) {
            assertClose(
                    exact,
                    solver(options().withMethod(method))
                            .passage(model, from, to)
                            .meanTimes(),
                    1e-11);
        }
    }
}
