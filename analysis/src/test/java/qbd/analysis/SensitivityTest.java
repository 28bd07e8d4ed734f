package qbd.analysis;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static qbd.analysis.SolvedSource.assertClose;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import qbd.InvalidInputException;
import qbd.Options;
import qbd.Solver;
import qbd.Stationary;
import qbd.analysis.figures.FigureName;
import qbd.modeling.ModelSource;
import qbd.modeling.recipes.Recipe;

class SensitivityTest {
    /** Central differences of order 8. */
    private static final double[] STENCIL = {4.0 / 5, -1.0 / 5, 4.0 / 105, -1.0 / 280};

    private static final String SINGLE_SERVER =
            "CONST a = 0.8 CONST s = 1 TRANSITION (UP,1) RATE a TRANSITION (DOWN,1) FOR L > 0 RATE s ";

    private static Recipe text(String extension, String text) {
        return Recipe.of("model." + extension, "", "").withText(text);
    }

    private static double derivative(Recipe model, String figure, String constant) {
        return Sensitivity.of(model.read(), List.of(figure), List.of(constant), Options.defaults())
                .derivatives(figure)
                .getFirst()
                .value();
    }

    private static List<String> constantsWithDerivative(Recipe model, String figure) {
        return Sensitivity.of(model.read(), List.of(figure), List.of(), Options.defaults()).derivatives(figure).stream()
                .map(Sensitivity.Derivative::constant)
                .sorted()
                .toList();
    }

    /** Every usual figure and these, by each of these constants. */
    private static void assertAgreesWithDifferences(
            Recipe model, List<String> constants, double tolerance, String... more) {
        ModelSource source = model.read();
        List<FigureName> figures = Stream.concat(
                        FigureName.all(List.of(), source.description()).stream(),
                        more.length == 0
                                ? Stream.empty()
                                : FigureName.all(List.of(more), source.description()).stream())
                .toList();
        Sensitivity exact =
                Sensitivity.of(source, figures.stream().map(FigureName::name).toList(), constants, Options.defaults());
        for (String constant : constants) {
            double at = source.constants().get(constant);
            double step = 2e-3 * at;
            double[] sums = new double[figures.size()];
            for (int k = -STENCIL.length; k <= STENCIL.length; k++) {
                ModelSource moved = model.with(Map.of(constant, Double.toString(at + k * step)))
                        .read();
                Evaluation found = Evaluation.of(moved, Solver.best());
                for (int i = 0; i < sums.length && k != 0; i++) {
                    sums[i] += Math.signum(k)
                            * STENCIL[Math.abs(k) - 1]
                            * found.figure(figures.get(i)).value()
                            / step;
                }
                moved.description().origin().release().run();
            }
            for (int i = 0; i < sums.length; i++) {
                String name = figures.get(i).name();
                double value = exact.derivatives(name).stream()
                        .filter(each -> each.constant().equals(constant))
                        .findFirst()
                        .orElseThrow()
                        .value();
                assertEquals(
                        sums[i],
                        value,
                        tolerance * (Math.abs(sums[i]) + Math.abs(exact.values().get(name)) / at),
                        name + " by " + constant);
            }
        }
    }

    private static String rate(Random random) {
        return List.of(
                                "a",
                                "b",
                                "a * b",
                                "sqrt(a + b)",
                                "exp(-b)",
                                "a / (1 + b)",
                                "b ^ a",
                                "log(2 + a)",
                                "max(a, 3 * b)",
                                "c")
                        .get(random.nextInt(10))
                + " * " + (0.2 + random.nextDouble());
    }

    @Property(tries = 24, seed = "1")
    void randomRulesAgreeWithDifferences(@ForAll long seed, @ForAll @IntRange(min = 0, max = 2) int shape) {
        Random random = new Random(seed);
        int n = 1 + random.nextInt(4);
        StringBuilder model = new StringBuilder("CONST a = 0.7 CONST b = 0.45 CONST c = a + b / 2\n");
        for (int i = 1; i <= n; i++) {
            model.append("TRANSITION (UP, %d) FOR P = %d %s RATE 0.2 * %s\n"
                            .formatted(1 + random.nextInt(n), i, shape == 1 ? "AND L < 30" : "", rate(random)))
                    .append("TRANSITION (DOWN, %d) FOR P = %d RATE %s * (0.6 + %s)\n"
                            .formatted(1 + random.nextInt(n), i, shape == 2 ? "sqrt(L)" : "min(L, 3)", rate(random)))
                    .append("TRANSITION (SAME, %d) FOR P = %d RATE %s\n".formatted(i % n + 1, i, rate(random)));
        }
        model.append(
                "MEASURE cost = a * max(0, L - 2) ^ 2 + b * P\nMEASURE odd = mod(L, 2) = 1\nMEASURE root = sqrt(L + a)");
        assertAgreesWithDifferences(
                text("qbd", model.toString()).then(source -> source.withMeasure("given", "L given P = 1")),
                List.of("a", "b", "c"),
                1e-9,
                "tail:6",
                "probability:1",
                "passage:0:5",
                "passage:7:1");
    }

    @Property(tries = 24, seed = "2")
    void randomJumpsAgreeWithDifferences(@ForAll long seed, @ForAll boolean finite, @ForAll boolean discrete) {
        Random random = new Random(seed);
        int up = 1 + random.nextInt(3);
        int down = 1 + random.nextInt(2);
        String[][] entries = new String[2][4];
        Arrays.setAll(entries[0], _ -> "0.005 * " + rate(random));
        Arrays.setAll(entries[1], _ -> "0.08 + 0.05 * " + rate(random));
        Function<Integer, String> stay = row -> !discrete
                ? "0"
                : "1 - b / 10"
                        + Stream.of(entries)
                                .map(block -> " - (" + block[2 * row] + ") - (" + block[2 * row + 1] + ")")
                                .collect(Collectors.joining());
        String block = "[[\"%s\", \"%s\"], [\"%s\", \"%s\"]]";
        String model = """
                {"time": "%s", "constants": {"a": 0.7, "b": 0.45, "c": "a + b"}, %s "jumps": {"%d": %s, "%d": %s, "0": %s}}""".formatted(
                discrete ? "discrete" : "continuous",
                finite
                        ? "\"lastLevel\": 11, \"overflow\": \"" + (random.nextBoolean() ? "reject\"," : "truncate\",")
                        : "",
                up,
                block.formatted((Object[]) entries[0]),
                -down,
                block.formatted((Object[]) entries[1]),
                block.formatted(stay.apply(0), "b / 10", "b / 10", stay.apply(1)));
        assertAgreesWithDifferences(
                text("json", up == 2 && down == 2 ? model.replace("\"2\"", "\"3\"") : model),
                List.of("a", "b"),
                1e-9,
                "tail:4",
                "passage:1:6:2",
                "passage:7:2");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "M/M/3 | a | b",
                "E2/H2/2/9 | a | [b / 2, 1 - b / 2];[a, 3 * b]",
                "MMPP/PH/2 | [0, a; b, 0];[a, b / 4] | [b, 1 - b];[-2 * a, a; b, -3]",
                "MAP/MAP/2/7 | [0, a; b, 0];[a, 0; 1, b] | [0, 1; a, 0];[b, b; 0, a * a]",
                "H2/E2/inf | [0.5, 0.5];[a, 2] | b"
            })
    void queuesAgreeWithDifferences(String notation, String arrival, String service) {
        assertAgreesWithDifferences(
                Recipe.of(notation, arrival, service).with(Map.of("a", "1.1", "b", "0.7")),
                List.of("a", "b"),
                1e-9,
                "passage:0:4");
    }

    @Test
    void sparseChainsAndOctaveAgreeWithDifferences() {
        Function<String, Recipe> example =
                name -> Recipe.of(SolvedSource.EXAMPLES.resolve(name).toString(), "", "");
        assertAgreesWithDifferences(
                example.apply("repairable.sm"), List.of("wear", "inspection"), 1e-9, "passage:0:4", "passage:3:0:2");
        assertAgreesWithDifferences(example.apply("priority.sm"), List.of("mu1"), 1e-7, "passage:2:0", "passage:0:6");
        assertAgreesWithDifferences(example.apply("impatient.m"), List.of("patience"), 1e-9, "passage:5:0:2");
    }

    /** The mean is a / (s − a), and the variance s·a / (s − a)². */
    @ParameterizedTest
    @CsvSource({"1e-9", "0.5", "0.999", "0.999999999"})
    void aSingleServerKeepsItsDigitsAtAnyLoad(double a) {
        Recipe model = text("qbd", SINGLE_SERVER).with(Map.of("a", Double.toString(a)));
        assertClose(1 / Math.pow(1 - a, 2), derivative(model, "meanLevel", "a"), 1e-12);
        assertClose((1 + a) / Math.pow(1 - a, 3), derivative(model, "levelVariance", "a"), 1e-11);
        assertClose(21 * Math.pow(a, 20), derivative(model, "tail:20", "a"), a > 0.9999 ? 1e-5 : 1e-10);
    }

    @Test
    void aLargeConstantInAMeasureHidesNothingOfItsGrowth() {
        double a = 1 - 0x1p-30;
        SolvedSource nearlyFull = SolvedSource.of(
                text("qbd", SINGLE_SERVER).with(Map.of("a", Double.toString(a))).read());
        assertClose(a * 0x1p60, nearlyFull.mean("(L - " + (0x1p30 - 1) + ") ^ 2"), 1e-12);
        assertClose(1e12 + 0.1 * (0x1p30 - 1), nearlyFull.mean("1e12 + 0.1 * L"), 1e-14);
    }

    @Test
    void rareEventsKeepTheirDigits() {
        // The loss is (1 − a)·a^K / (1 − a^(K+1)), and the time up to K is ((a^−K − 1) / (1 − a) − K) / (1 − a).
        Recipe buffer = Recipe.of("M/M/1/300", "0.5", "1");
        assertClose(Math.pow(0.5, 300) * 299, derivative(buffer, "loss", "arrival"), 1e-12);
        assertClose(Math.pow(2, 200) * (16 - 8 * 200), derivative(buffer, "passage:0:200", "arrival"), 1e-11);
        // Overloaded, the distance from the top is geometric.
        assertClose(1, derivative(Recipe.of("M/M/1/1000000000", "2", "1"), "meanLevel", "arrival"), 1e-5);
        assertClose(1, derivative(Recipe.of("M/M/inf", "900", "1"), "meanLevel", "arrival"), 1e-10);
    }

    @Test
    void aDerivativeThatGrowsWithTheLevelIsNotTakenToRepeat() {
        // With impatience g, level k gets the factor 1 − g·k(k + 1)/2, so the mean moves by minus its covariance with
        // k.
        Recipe model = text("qbd", SINGLE_SERVER + "CONST g = 0 TRANSITION (DOWN,1) RATE g * L");
        Stationary pi = Solver.best().stationary(model.read().model());
        assertClose(
                -(pi.moment(3) + pi.moment(2) - pi.meanLevel() * (pi.moment(2) + pi.meanLevel())) / 2,
                derivative(model, "meanLevel", "g"),
                1e-11);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "CONST k = 3 TRANSITION (DOWN,1) FOR L > k RATE 1",
                "CONST k = 3 TRANSITION (DOWN,1) RATE min(L, k)",
                "CONST k = 3 TRANSITION (DOWN,1) FOR L > 0 RATE floor(k)",
                "CONST k = 0 TRANSITION (SAME,2) RATE k",
                "CONST k = 2 TRANSITION (SAME,k) RATE 1 TRANSITION (SAME,1) RATE 1"
            })
    void aConstantAtAStepHasNoDerivative(String more) {
        Recipe model = text("qbd", SINGLE_SERVER + more);
        assertEquals(List.of("a", "s"), constantsWithDerivative(model, "meanLevel"));
        assertTrue(assertThrows(InvalidInputException.class, () -> derivative(model, "meanLevel", "k"))
                .getMessage()
                .contains("no derivative by k"));
    }

    @Test
    void norHasOneThatCountsPlacesOrSetsAMeasuresThreshold() {
        assertEquals(
                List.of("arrival", "service"),
                constantsWithDerivative(Recipe.of("M/M/1/K", "1", "2").with(Map.of("K", "5")), "meanLevel"));
        assertEquals(List.of("a"), constantsWithDerivative(text("json", """
                {"time": "continuous", "constants": {"a": 1, "k": 4}, "down": 2, "local": 0, "up": "a", "lastLevel": "k"}"""), "meanLevel"));
        Recipe threshold = text("qbd", SINGLE_SERVER + "CONST k = 3 MEASURE long = L > k");
        assertEquals(List.of("a", "s"), constantsWithDerivative(threshold, "long"));
        assertEquals(List.of("a", "k", "s"), constantsWithDerivative(threshold, "meanLevel"));
    }

    @Test
    void anOctaveFunctionThatConjugatesIsRefusedRatherThanWrong(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("m.m"), """
                function [d, l, u] = m(k)
                  global a = 1; global s = 2;
                  d = s * k; l = 0; u = a';
                end""");
        assertEquals(List.of("s"), constantsWithDerivative(Recipe.of(file.toString(), "", ""), "meanLevel"));
    }

    @Test
    void theRankingGoesByElasticity() {
        List<Sensitivity.Derivative> ranked =
                Sensitivity.of(Recipe.of("M/M/1", "0.8", "1").read()).derivatives("meanSojourn");
        assertEquals(
                List.of("service", "arrival"),
                ranked.stream().map(Sensitivity.Derivative::constant).toList());
        assertClose(-5, ranked.getFirst().elasticity(), 1e-12);
    }

    /** Each takes 1 from the service rate of M/M/1, whose mean at ε = 0.5 is then 0.25 / (0.5 − 0.25). */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "p.qbd | TRANSITION (DOWN,1) FOR L > 0 RATE -1",
                "p.json | {\"time\": \"continuous\", \"down\": -1, \"local\": 1, \"up\": 0}",
                "p.m | function [d, l, u] = p(k); d = -1; l = 0; u = 0; end",
                "p.sm | ctmc module m P : [1..1]; L : int init 0; [] L > 0 -> -1 : (L' = L - 1); endmodule",
                "M/M/1 | "
            })
    void aPerturbationMayBeNegativeInAnyFormat(String name, String content, @TempDir Path folder) throws IOException {
        Recipe change = content == null
                ? Recipe.of(name, "0", "-1")
                : Recipe.of(Files.writeString(folder.resolve(name), content).toString(), "", "");
        Recipe queue = Recipe.of("M/M/1", "0.25", "1");
        for (Recipe model : List.of(
                queue,
                queue.then(ModelSource::asSparseChain),
                Recipe.of("M/M/1/90", "0.25", "1"),
                text("qbd", SINGLE_SERVER).with(Map.of("a", "0.25")))) {
            assertClose(
                    1, SolvedSource.of(model.readPerturbed(change, 0.5)).pi().meanLevel(), 1e-9);
            assertThrows(InvalidInputException.class, () -> SolvedSource.of(model.readPerturbed(change, 1.5)));
        }
    }

    @Test
    void aPerturbationMayAddJumpsButNoStates() {
        Recipe prism = text(
                "sm",
                "ctmc module m n : int init 0; [] true -> 0.2 : (n' = n + 1); [] n > 0 -> 1 : (n' = n - 1); endmodule");
        // With pairs at rate 0.1 the load is 0.4, and the mean (0.4 + 0.1) / 0.6.
        assertClose(
                0.5 / 0.6,
                SolvedSource.of(prism.readPerturbed(
                                text("sm", "ctmc module m n : int init 0; [] true -> 1 : (n' = n + 2); endmodule"),
                                0.1))
                        .pi()
                        .meanLevel(),
                1e-12);
        assertClose(
                0.5 / 0.6,
                SolvedSource.of(prism.readPerturbed(
                                text("json", "{\"time\": \"continuous\", \"jumps\": {\"2\": 1}}"), 0.1))
                        .pi()
                        .meanLevel(),
                1e-12);
        assertTrue(assertThrows(
                        InvalidInputException.class,
                        () -> prism.readPerturbed(text("qbd", "TRANSITION (SAME,2) RATE 1"), 0.1))
                .getMessage()
                .contains("does not have"));
    }
}
