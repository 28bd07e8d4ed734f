package qbd.profiles;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import qbd.Backend;
import qbd.Method;
import qbd.Model;
import qbd.NotSolvedException;
import qbd.Options;
import qbd.Solver;
import qbd.internal.Cost;
import qbd.internal.Diagnostics;
import qbd.internal.Effort;
import qbd.internal.Engine;
import qbd.internal.Kernel;
import qbd.internal.Survey;
import qbd.internal.Usage;
import qbd.internal.Work;

/** The cost models against the kernel calls and the memory of real solves. */
class CostModelTest {
    /** Too large for the shortcuts on small blocks, and too small for the search for rank. */
    private static final int N = 44;

    private record Real(int iterations, String reason, Usage usage) {}

    private static Engine engine(Options options) {
        return Solver.best().with(options).engineFor(1);
    }

    private static Real solve(Model model, Options options) {
        Engine engine = engine(options);
        Diagnostics found = engine.stationary(model).diagnostics();
        return new Real(found.iterations(), found.reason(), engine.usage());
    }

    static Stream<Object[]> everyMethodOnEveryShape() {
        return Stream.of(Backend.JAVA, Backend.NATIVE)
                .flatMap(backend -> Map.of(
                                "infinite", Shapes.qbd(N, 0.5, 1).build(),
                                "long boundary", Shapes.qbd(N, 0.8, 7).build(),
                                "short", Shapes.qbd(N, 0.8, 1).lastLevel(4).build(),
                                "long", Shapes.qbd(N, 0.5, 3).lastLevel(205).build())
                        .entrySet()
                        .stream()
                        .flatMap(shape -> Plan.of(shape.getValue(), Shapes.example(), Solver.best()).methods().stream()
                                .filter(method -> !(shape.getKey().equals("long")
                                        && method.toString().endsWith("recursion")))
                                .map(method -> new Object[] {
                                    method, backend, org.junit.jupiter.api.Named.of(shape.getKey(), shape.getValue())
                                })));
    }

    @ParameterizedTest
    @MethodSource("everyMethodOnEveryShape")
    void aSolveMakesTheCallsAndTakesTheMemoryOfItsModel(Method method, Backend backend, Model model) {
        Options options = Options.defaults().withMethod(method).withBackend(backend);
        Survey survey = engine(options).survey(model);
        Real real = solve(model, options);
        Cost cost = engine(options).cost(method, survey);
        Effort.Range range = cost.effort();
        double steps = real.iterations > 0 ? real.iterations : range.least().steps();
        Work least = cost.solve().apply(new Effort(steps, range.least().doublings() - 1));
        Work most = cost.solve().apply(new Effort(steps, range.most().doublings()));
        // A report gives the steps of the slower side, and the other may take a few less.
        boolean twoSided = real.reason.contains("two-sided");
        Work fewer = twoSided ? cost.solve().apply(new Effort(0.5 * steps, 0)) : least;
        for (Kernel kernel : Kernel.values()) {
            double calls = real.usage.units(kernel) / (N * N * N);
            double low = fewer.units(kernel) / (N * N * N);
            double high = most.units(kernel) / (N * N * N);
            assertTrue(
                    kernel.multiplyAdds() == 0 || (calls > low - 1e-9 && calls < high + 1e-9),
                    method + " " + real.reason + ", " + kernel + ": " + calls + " calls, not " + low + " to " + high);
        }
        assertEquals(
                1,
                cost.memory().bytes() / (double) real.usage.peakBytes(),
                0.1,
                method + " " + model.lastLevel() + " took " + real.usage.peakBytes() / (8.0 * N * N) + " blocks");
    }

    @ParameterizedTest
    @EnumSource(
            names = {
                "NAOUMOV",
                "CYCLIC_REDUCTION",
                "LOGARITHMIC_REDUCTION",
                "SUBSTITUTION",
                "SUBSTITUTION_U",
                "SUBSTITUTION_R",
                "BATCH_SUBSTITUTION"
            })
    void aRealStepCostsWhatItsPaperSays(Method method) {
        Model model = method == Method.BATCH_SUBSTITUTION
                ? Shapes.batches(3, 100)
                : Shapes.qbd(N, 0.5, 1).build();
        Engine[] engine = new Engine[1];
        List<Double> after = new ArrayList<>();
        Options options = Options.defaults().withMethod(method).withProgress((stage, _, _) -> {
            if (stage.equals(method.toString())) {
                after.add(engine[0].usage().multiplyAdds());
            }
        });
        engine[0] = engine(options);
        engine[0].stationary(model);
        Survey survey = engine(options).survey(model);
        double step = after.get(2) - after.get(1);
        assertEquals(
                1, engine[0].cost(method, survey).step().apply(new Effort(1, 0)).multiplyAdds() / step, 1e-12);
        // Wolfner and Telek leave out the terms of order K.
        assertEquals(
                1,
                PrintedCosts.step(method, survey).orElseThrow() / step,
                method == Method.BATCH_SUBSTITUTION ? 0.03 : 1e-12);
    }

    @ParameterizedTest
    @CsvSource({
        "NEWTON, 12, 40",
        "NEWTON, 30, 16",
        "BATCH_SUBSTITUTION, 12, 20",
        "BATCH_SUBSTITUTION, 30, 4",
        "NAOUMOV, 11, 4"
    })
    void batchesCostAboutWhatTheirModelSays(Method method, int phases, int length) {
        Model model = Shapes.batches(phases, length);
        Options options = Options.defaults().withMethod(method).withBackend(Backend.JAVA);
        Survey survey = engine(options).survey(model);
        Real real = solve(model, options);
        Cost cost = engine(options).cost(method, survey);
        Effort effort = new Effort(real.iterations, 0);
        Work work = cost.solve().apply(effort);
        ToDoubleFunction<ToDoubleFunction<Kernel>> total = cubes -> Stream.of(Kernel.values())
                .filter(kernel -> kernel != Kernel.QZ)
                .mapToDouble(kernel -> cubes.applyAsDouble(kernel) * kernel.multiplyAdds())
                .sum();
        assertEquals(
                1,
                total.applyAsDouble(work::units) / total.applyAsDouble(real.usage::units),
                0.25,
                method + " work " + length);
        assertEquals(1, cost.memory().bytes() / (double) real.usage.peakBytes(), 0.1, method + " memory " + length);
    }

    @Test
    void iterationsFallInTheirPredictedRange() {
        List<String> outside = new ArrayList<>();
        for (double load : new double[] {0.2, 0.9, 0.99}) {
            for (Model model : List.of(
                    Shapes.qbd(12, load, 1).build(),
                    Shapes.slowlyMixing(12, load, 5),
                    Shapes.slowlyMixing(8, load, 0.05))) {
                Survey survey = engine(Options.defaults()).survey(model);
                for (Method method : engine(Options.defaults()).methods(survey)) {
                    for (boolean shift : new boolean[] {true, false}) {
                        Options options = Options.defaults()
                                .withMethod(method)
                                .withShift(shift)
                                .withBackend(Backend.JAVA);
                        Effort.Range range =
                                engine(options).cost(method, survey).effort();
                        int[] steps = new int[1];
                        try {
                            solve(
                                    model,
                                    options.withProgress((stage, done, _) ->
                                            steps[0] = stage.equals(method.toString()) ? (int) done : steps[0]));
                        } catch (NotSolvedException _) {
                            // Its steps count all the same.
                        }
                        if (steps[0] < range.least().steps()
                                || steps[0] > range.most().steps()) {
                            outside.add(method + " " + shift + " " + load + " "
                                    + (int) survey.dynamics().mixing() + ": "
                                    + steps[0] + " not in " + range.least().steps() + "-"
                                    + range.most().steps());
                        }
                    }
                }
            }
        }
        assertEquals(List.of(), outside);
    }

    @Test
    void mixingIsTheRelaxationTimeInChangesOfLevel() {
        // Two phases that swap at rate 0.01 relax in time 50, and the level changes at rate 1.5.
        assertEquals(
                75,
                engine(Options.defaults())
                        .survey(Shapes.slowlyMixing(2, 0.5, 0.01))
                        .dynamics()
                        .mixing(),
                1e-9);
    }

    @ParameterizedTest
    @CsvSource({"FULL, 700", "LINE, 3000", "PLANE, 40", "SOURCES, 11"})
    void aTrialForetellsTheRoundsOfAProjectionForLessThanItsWork(Family family, int size) {
        Model model = family.model(size, 0);
        Options options = Options.defaults().withMethod(Method.PROJECTION).withBackend(Backend.JAVA);
        Engine trial = engine(options);
        Survey survey = trial.survey(model);
        Real real = solve(model, options);
        // The rounds after the trial are extrapolated, and the manual allows a plan this much.
        assertEquals(1, (double) survey.structured().orElseThrow().size() / real.iterations, 0.3);
        assertTrue(trial.usage().units(Kernel.PRODUCT) < real.usage.units(Kernel.PRODUCT));
    }
}
