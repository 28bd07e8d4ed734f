package qbd.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import qbd.modeling.matrices.Npy;

class CommandsTest {
    private static final String SLOTTED = Run.example("slotted-server");

    @TempDir
    Path folder;

    @Test
    void jsonHoldsTheGeometricDistribution() throws IOException {
        JsonNode result = Run.inProcess(
                        "solve", SLOTTED, "--format", "json", "--levels", "2", "--tail", "99", "--phases")
                .json();
        assertEquals(2, result.get("meanLevel").asDouble(), 1e-14);
        assertEquals(6, result.get("levelVariance").asDouble(), 1e-14);
        assertEquals(4 / 27.0, result.at("/levelProbabilities/2").asDouble(), 1e-15);
        assertEquals(4 / 27.0, result.at("/phaseProbabilities/2/0").asDouble(), 1e-15);
        assertEquals(8 / 27.0, result.get("tailProbability").asDouble(), 1e-15);
        assertEquals(1, result.at("/tails/99").asDouble() * Math.pow(1.5, 100), 1e-13);
        assertEquals(11, result.at("/quantiles/0.99").asInt());
    }

    @Test
    void theListEndsWhereTheRestIsNegligibleOrAtAThousand() throws IOException {
        assertEquals(
                91,
                Run.inProcess("solve", SLOTTED, "--format", "json")
                        .json()
                        .get("levelProbabilities")
                        .size());
        assertEquals(
                1001,
                Run.inProcess("solve", Run.example("breakdown"), "--format", "json")
                        .json()
                        .get("levelProbabilities")
                        .size());
    }

    @Test
    void csvLeavesMissingPhasesEmpty() {
        List<String> lines = Run.inProcess(
                        "solve", Run.example("erlang-service"), "--format", "csv", "--levels", "1", "--phases")
                .clean()
                .lines()
                .toList();
        assertEquals("level,probability,tail,phase1,phase2", lines.getFirst());
        assertEquals(1 / 9.0, Double.parseDouble(lines.get(1).split(",", -1)[1]), 1e-15);
        assertTrue(lines.get(1).endsWith(",") && lines.size() == 3);
    }

    @Test
    void matricesGoToFilesOrToTheOutput() throws IOException {
        Run.inProcess(
                        "matrices",
                        SLOTTED,
                        "--which",
                        "R,U",
                        "--output",
                        folder.resolve("new").toString(),
                        "--repeat",
                        "2")
                .clean();
        assertEquals(2 / 3.0, Npy.read(folder.resolve("new/R.npy")).get(0, 0), 1e-15);
        try (Stream<Path> files = Files.list(folder.resolve("new"))) {
            assertEquals(
                    List.of("R.npy", "U.npy"),
                    files.map(file -> file.getFileName().toString()).sorted().toList());
        }
        assertEquals(
                0.625,
                Run.inProcess("matrices", SLOTTED, "--format", "json")
                        .json()
                        .at("/U/0/0")
                        .asDouble(),
                1e-15);
        assertEquals(
                "matrix,row,column,value\nG,1,1,1.0\n",
                Run.inProcess("matrices", SLOTTED, "--which", "g", "--format", "csv")
                        .clean());
    }

    @Test
    void aFailedRunLeavesFilesAsTheyWere() throws IOException {
        Path model = Files.writeString(
                folder.resolve("m.json"), "{\"time\": \"continuous\", \"down\": 1, \"local\": 0, \"up\": 2}");
        Path result = Files.writeString(folder.resolve("result.txt"), "kept");
        Run.inProcess("solve", model.toString(), "--output", result.toString()).assertFailed(3, "the load is 2");
        assertEquals("kept", Files.readString(result));
        Run.inProcess("solve", model.toString(), "--output", model.toString()).assertFailed(2, "part of the model");
        Run.inProcess("solve", SLOTTED, "--output", result.resolve("below").toString())
                .assertFailed(2, "cannot write");
    }

    @ParameterizedTest
    @CsvSource({
        "--method magic, 2, cyclic-reduction",
        "--levls 3, 2, --levels",
        "--threads 0, 2, at least 1",
        "--tolerance 2, 2, between",
        "--levels -1, 2, from 0",
        "--quantiles 99, 2, 0.99",
        "--max-memory lots, 2, 2G",
        "--max-memory 1K, 4, memory",
        "--levels 99999999999, 4, limit",
        "--max-iterations 1, 4, did not converge"
    })
    void wrongOptionsGetOneLineAndTheirStatus(String options, int status, String says) {
        Run.inProcess(Stream.concat(Stream.of("solve", Run.example("breakdown")), Stream.of(options.split(" ")))
                        .toArray(String[]::new))
                .assertFailed(status, says);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "--help",
                "solve --help",
                "matrices --help",
                "passage --help",
                "plan --help",
                "compare --help",
                "calibrate --help",
                "sensitivity --help",
                "sweep --help",
                "simulate --help",
                "transient --help",
                "check --help",
                "fit --help",
                "fluid --help",
                "export --help"
            })
    void theExamplesInTheHelpRun(String help) {
        List<String> examples = Run.inProcess(help.split(" "))
                .clean()
                .lines()
                // The full calibration takes a minute, and is stored for the user. The page has its own tests.
                .filter(line -> line.startsWith("  qbd ") && !line.matches("  qbd (bench|calibrate|serve)"))
                .toList();
        assertFalse(examples.isEmpty());
        for (String example : examples) {
            Run.inProcess(Pattern.compile("'[^']*'|\\S+")
                            .matcher(example)
                            .results()
                            .map(word -> word.group().replace("'", ""))
                            .skip(1)
                            .map(word -> word.startsWith("examples/")
                                    ? Run.ROOT.resolve(word).toString()
                                    : word.startsWith("results")
                                            ? folder.resolve(word).toString()
                                            : word)
                            .toArray(String[]::new))
                    .clean();
        }
    }

    @Test
    void aFiniteModelListsItsOwnLevelsAndItsLoss() throws IOException {
        Path model = Files.writeString(
                folder.resolve("m.json"),
                "{\"time\": \"continuous\", \"down\": 1, \"local\": 0, \"up\": 2, \"lastLevel\": 2}");
        JsonNode result = Run.inProcess("solve", model.toString(), "--format", "json", "--levels", "50")
                .json();
        assertEquals(3, result.get("levelProbabilities").size());
        assertEquals(3, result.get("states").asInt());
        assertEquals(4 / 7.0, result.get("lossProbability").asDouble(), 1e-15);
        assertEquals(0, result.get("tailProbability").asDouble());
    }

    @Test
    void anEndlessPassageIsNullWithAWarning() throws IOException {
        Path model = Files.writeString(
                folder.resolve("m.json"),
                "{\"time\": \"continuous\", \"down\": 1, \"local\": 0, \"up\": 1, \"boundary\": [{\"up\": 0}]}");
        Run endless = Run.inProcess("passage", model.toString(), "--from", "1", "--to", "3", "--format", "json");
        assertTrue(
                endless.out().contains("\"meanPassageTime\" : [ null ]")
                        && endless.err().contains("infinite"),
                endless.out());
    }

    @Test
    void aBusyPeriodIsAPassage() {
        Run run =
                Run.inProcess("passage", Run.example("erlang-service"), "--from", "1", "--to", "0", "--format", "csv");
        assertEquals(2, Double.parseDouble(run.clean().lines().toList().get(1).split(",", -1)[1]), 1e-13);
        Run.inProcess("passage", SLOTTED, "--from", "1", "--to", "1").assertFailed(2, "two different levels");
        Run.inProcess("solve", SLOTTED, "--method", "folding").assertFailed(2, "These do: cyclic-reduction");
    }

    @Test
    void theTimeOfARepeatedSolveCoversItsFigures() throws IOException {
        JsonNode result = Run.inProcess("solve", "M/M/1", "--arrival=1", "--service=2", "--repeat=3", "--format=json")
                .json();
        assertEquals(1, result.get("meanLevel").asDouble(), 1e-14);
        JsonNode seconds = result.get("seconds");
        double stages = seconds.properties().stream()
                .filter(stage -> !stage.getKey().equals("total"))
                .mapToDouble(stage -> stage.getValue().asDouble())
                .sum();
        assertTrue(seconds.get("figures").asDouble() > 0
                && stages <= seconds.get("total").asDouble() * (1 + 1e-12));
        Run.inProcess("solve", Run.example("breakdown"), "--repeat=0").assertFailed(2, "--repeat must be at least 1");
    }
}
