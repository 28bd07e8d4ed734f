package qbd.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import qbd.Qbd;
import qbd.analysis.Sensitivity;
import qbd.internal.DenseStorage;
import qbd.modeling.ModelSource;

/** A block keeps its structure on every way in and out. */
class StructureTest {
    private static final String LINE = """
            {"time": "continuous", "constants": {"n": 20, "a": 0.5},
             "down": {"identity": "n"}, "up": %s, "local": {"size": "n", "diagonals": {"-1": 2, "1": 1}}}""";

    @TempDir
    Path folder;

    private static ModelSource line(String up, int n) {
        return ModelSource.parse("m.json", LINE.formatted(up), Map.of("n", Integer.toString(n)));
    }

    /** Each row of up sums to a, so the level is an M/M/1 queue, whose mean a / (1 − a) has the derivative 4. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'size': 20, 'diagonals': {'0': 'a'}}",
                "{'kronecker': [[[0, 'a'], ['a', 0]], {'identity': 10}]}",
                "{'sum': [{'kronecker': ['a/4', {'identity': 20}]}, {'kronecker': [{'identity': 20}, '3*a/4']}]}",
                "{'product': [{'kronecker': [[[1], [1], [1], [1]], [[1], [1], [1], [1], [1]]]}, {'size': [1, 20], 'triplets': [[1, 3, 'a/2'], [1, 3, 'a/2']]}]}"
            })
    void eachJsonFormSolvesAndHasDerivatives(String up) {
        Sensitivity found = Sensitivity.of(line(up.replace('\'', '"'), 20));
        assertEquals(1, found.values().get("meanLevel"), 1e-13);
        assertEquals(4, found.derivatives("meanLevel").getFirst().value(), 1e-11);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {"triplets": [[1, 1, 1]]}                  | with a size
            {"size": 20, "triplets": [[21, 1, 1]]}     | lies outside 20 x 20
            {"size": 20, "triplets": [[0, 1, 1]]}      | whole number from 1
            {"size": 20, "triplets": [[1, 1]]}         | a row, a column and a value
            {"size": 20, "diagonals": {"1": [1, 2]}}   | has 19 entries, not 2
            {"sum": [{"identity": 20}, 1]}             | one shape
            {"identity": 20, "sum": []}                | list them in a sum
            """)
    void aFaultyFormIsNamed(String up, String says) throws IOException {
        Run run = Run.inProcess(
                "solve",
                Files.writeString(folder.resolve("m.json"), LINE.formatted(up)).toString());
        assertEquals(2, run.status());
        assertTrue(run.err().contains(says), run.err());
    }

    @ParameterizedTest
    @ValueSource(strings = {"mtx", "mat"})
    void aHugeModelIsExportedAndReadBackButNotMadeDense(String kind) throws IOException {
        Path model = Files.writeString(
                folder.resolve("m.json"), LINE.formatted("{\"size\": \"n\", \"diagonals\": {\"0\": \"a\"}}"));
        Run.inProcess("export", model.toString(), "--set", "n=100000", "--as", kind, "--output", folder.toString())
                .clean();
        assertEquals(
                ((Qbd) ModelSource.read(model, Map.of("n", "100000")).model()).local(),
                ((Qbd) ModelSource.read(folder.resolve("model.json")).model()).local());
        Run.inProcess("matrices", folder.resolve("model.json").toString()).assertFailed(4, " GB of memory");
    }

    @Test
    void queuesAndRulesGiveNoDenseBlock() {
        for (ModelSource source : new ModelSource[] {
            ModelSource.queue("E300/E300/1", "0.5", "1"), ModelSource.parse("m.qbd", """
                    TRANSITION (UP, P) RATE 1
                    TRANSITION (DOWN, P) FOR L > 0 RATE 2
                    TRANSITION (SAME, mod(P, 500) + 1) RATE 1
                    """, Map.of())
        }) {
            assertFalse(((Qbd) source.model()).local().storage() instanceof DenseStorage);
        }
    }

    /** Nine equal sources, told apart or only counted. */
    @ParameterizedTest
    @ValueSource(strings = {"", "\"lastLevel\": 400,"})
    void aProjectionHasTheDerivativesOfTheModelThatItLumpsTo(String last, @TempDir Path own) throws IOException {
        Function<String, String> sum = block -> IntStream.range(0, 9)
                .mapToObj(k -> "{\"kronecker\": [{\"identity\": %d}, %s, {\"identity\": %d}]}"
                        .formatted(1 << k, block, 256 >> k))
                .collect(Collectors.joining(",", "{\"sum\": [", "]}"));
        Path apart = Files.writeString(own.resolve("apart.json"), """
                {"time": "continuous", "constants": {"s": 3.5}, %s "boundary": [{}],
                 "down": {"size": 512, "diagonals": {"0": "s"}}, "local": %s, "up": %s}""".formatted(
                        last, sum.apply("[[0, 0.1], [0.2, 0]]"), sum.apply("[[0, 0], [0, 1]]")));
        Path counted = Files.writeString(own.resolve("counted.json"), """
                {"time": "continuous", "constants": {"s": 3.5}, %s "boundary": [{}],
                 "down": {"size": 10, "diagonals": {"0": "s"}},
                 "local": {"size": 10, "diagonals": {"1": [0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1],
                                                     "-1": [0.2, 0.4, 0.6, 0.8, 1, 1.2, 1.4, 1.6, 1.8]}},
                 "up": {"size": 10, "diagonals": {"0": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]}}}""".formatted(last));
        JsonNode found = Run.inProcess("sensitivity", apart.toString(), "--format", "json")
                .json();
        JsonNode exact = Run.inProcess("sensitivity", counted.toString(), "--format", "json")
                .json();

        for (String row : List.of("/rows/0/", "/rows/1/")) {
            double derivative = exact.at(row + "derivative").asDouble();
            double estimate = found.at(row + "errorEstimate").asDouble();
            assertEquals(derivative, found.at(row + "derivative").asDouble(), estimate);
            assertTrue(estimate < 1e-7 * Math.abs(derivative));
        }
    }

    /** A level that lies beyond the last change of the rates has more states below it than a first search takes. */
    @Test
    void aWideAndLongBoundaryIsNoSparseChain(@TempDir Path own) throws IOException {
        Path model = Files.writeString(own.resolve("setup.qbd"), """
                TRANSITION (UP, P) RATE 700
                TRANSITION (SAME, P+1) FOR P-1 < min(L,1000) RATE 0.1*(min(L,1000)-(P-1))
                TRANSITION (DOWN, (L <= P-1 AND P > 1) ? P-1 : P) FOR L > 0 RATE min(L,P-1)
                """);
        assertEquals(1_001, ((Qbd) ModelSource.read(model).model()).phases());
    }

    /** The first station is as good as never full, so each is an M/M/1 queue, whose mean is a / (s − a). */
    @Test
    void aLongLineGivesDerivativesSojournTimesAndAPlanWithoutDenseBlocks() throws IOException {
        String line = Run.ROOT.resolve("examples/long-line.sm").toString();
        JsonNode derivatives = Run.inProcess(
                        "sensitivity",
                        line,
                        "--set",
                        "places=600",
                        "--set",
                        "arrival=0.5",
                        "--parameter",
                        "arrival",
                        "--format",
                        "json")
                .json();
        assertEquals(
                0.96 / 0.46 / 0.46, derivatives.at("/derivatives/meanLevel").asDouble(), 1e-11);
        assertEquals(4, derivatives.at("/derivatives/first").asDouble(), 1e-11);
        JsonNode solved = Run.inProcess(
                        "solve",
                        line,
                        "--set",
                        "places=600",
                        "--set",
                        "arrival=0.2",
                        "--times",
                        "3",
                        "--format",
                        "json")
                .json();
        assertEquals("projection", solved.get("method").asText());
        assertEquals(Math.exp(-0.76 * 3), solved.at("/sojourn/tails/3").asDouble(), 1e-11);
        JsonNode plan = Run.inProcess(
                        "plan",
                        line,
                        "--profile",
                        Run.ROOT.resolve("examples/profiles/epyc.json").toString(),
                        "--format",
                        "json")
                .json();
        assertEquals("projection", plan.get("method").asText());
        assertTrue(plan.at("/predicted/bytes").asDouble()
                < plan.at("/methods/2/predicted/bytes").asDouble() / 2);
    }
}
