package qbd.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import qbd.analysis.Sweep;
import qbd.analysis.SweepRow;
import qbd.output.Caller;
import qbd.output.Console;

class AnalysisCommandsTest {
    @TempDir
    Path folder;

    private static String[] words(String command, Object... more) {
        return Stream.concat(
                        Stream.of(command.replace("examples/", Run.ROOT + "/examples/")
                                .split(" ")),
                        Stream.of(more).map(Object::toString))
                .toArray(String[]::new);
    }

    private static Run run(String command, Object... more) {
        return Run.inProcess(words(command, more));
    }

    @Test
    void oneParameterGivesANumberForEachFigureAndSeveralAnObject() throws IOException {
        String command = "sensitivity M/M/1 --arrival 0.8 --service 1 --format json";
        assertEquals(
                25,
                run(command + " --parameter arrival")
                        .json()
                        .at("/derivatives/meanLevel")
                        .asDouble(),
                1e-11);
        assertEquals(
                -5, run(command).json().at("/elasticities/meanLevel/service").asDouble(), 1e-11);
        assertEquals(
                25,
                run(command + " --from 1 --to 0")
                        .json()
                        .at("/derivatives/passage:1:0/arrival")
                        .asDouble(),
                1e-10);
        run(command + " --parameter arival").assertFailed(2, "did you mean \"arrival\"");
    }

    @Test
    void theRowsOfAGridComeInOrderAndSayWhatFailed() throws IOException {
        JsonNode rows = run("sweep M/M/1 --vary service=1,2 --vary arrival=-0.3:0.4:1.3 --show meanLevel --format json")
                .json()
                .get("rows");
        assertEquals(
                "invalid solved solved solved unstable invalid solved solved solved solved",
                String.join(" ", rows.findValuesAsText("status")));
        assertEquals(
                List.of("-0.3", "0.1", "0.5", "0.9", "1.3"),
                rows.findValuesAsText("arrival").subList(5, 10));
        assertEquals(9, rows.at("/3/meanLevel").asDouble(), 1e-12);
        assertFalse(rows.get(4).has("meanLevel"));
        assertTrue(rows.at("/4/message").asText().contains("load is 1.3"));
        run("sweep examples/breakdown.qbd --vary sigmaa=1,2").assertFailed(2, "did you mean \"sigma\"");
        run("sweep examples/breakdown.qbd --vary sigma=2:1:1").assertFailed(2, "the step must lead");
    }

    @Test
    void anInterruptedSweepGoesOnWhereItStopped() throws IOException {
        Path file = folder.resolve("grid.csv");
        Path unfinished = folder.resolve("grid.csv.unfinished");
        String command = "sweep M/M/2 --service 1 --vary arrival=0.1:0.1:2.5 --format csv";
        List<Long> starts = new ArrayList<>();
        Caller stopping = new Caller() {
            @Override
            public void sweep(Sweep sweep, long from, Consumer<SweepRow> rows) {
                starts.add(from);
                LongStream.range(from, from + 7).mapToObj(sweep::row).forEach(rows);
                throw new CancellationException();
            }
        };
        Console silent = new Console(OutputStream.nullOutputStream(), OutputStream.nullOutputStream(), false, stopping);
        assertEquals(130, Main.run(silent, words(command, "--output", file)));
        assertFalse(Files.exists(file));
        // As a crash would leave it.
        Files.writeString(unfinished, Files.readString(unfinished).stripTrailing());
        Main.run(silent, words(command, "--output", file));
        assertEquals(List.of(0L, 6L), starts);

        byte[] kept = Files.readAllBytes(unfinished);
        run(command.replace("--service 1", "--service 2"), "--output", file).assertFailed(2, "not the unfinished part");
        assertArrayEquals(kept, Files.readAllBytes(unfinished));
        assertTrue(run(command, "--output", file, "--threads", "1").err().contains("after 13 of 25"));
        assertEquals(run(command).clean(), Files.readString(file));
        assertFalse(Files.exists(unfinished));
    }

    @Test
    void aGoalIsMetOnAGridOrBetween() throws IOException {
        // The loss of M/M/1/K at load 1/2 is 1 / (2^(K+1) − 1), and the 99th percentile of its sojourn ln(100) / (1 −
        // load).
        assertEquals(
                29,
                run("sweep M/M/1/K --arrival 0.5 --service 1 --vary K=1:1:1000000 --seek loss=1e-9 --format json")
                        .json()
                        .get("value")
                        .asInt());
        assertEquals(
                1 - Math.log(100) / 50,
                run("sweep M/M/1 --service 1 --vary arrival=0.1:2 --seek sojournQuantile:0.99=50 --format json")
                        .json()
                        .get("value")
                        .asDouble(),
                1e-10);
        assertEquals(
                0.75,
                run("sweep M/M/1 --service 1 --vary arrival=0.1:0.9 --seek probability:0>=0.25 --format json")
                        .json()
                        .get("value")
                        .asDouble(),
                1e-12);
        run("sweep M/M/1 --service 1 --vary arrival=0.1:0.5 --seek meanLevel=5").assertFailed(2, "Widen the range");
        run("sweep M/M/1 --service 1 --vary arrival=0.1:2 --seek utilisation=1.5")
                .assertFailed(4, "unstable");
    }

    @Test
    void aPerturbationIsSolvedOrSimulated() throws IOException {
        String command =
                "sensitivity examples/coxian-service.qbd --perturbation examples/faster-exit.qbd --epsilon 0.8,1 --show meanLevel --format json";
        // At 0.8 all leave after the first stage, which is M/M/1 at load 1/4.
        assertEquals(1.0 / 3, run(command).json().at("/rows/0/meanLevel").asDouble(), 1e-14);
        JsonNode rows = run(command + " --simulate --time 1e6").json().get("rows");
        assertEquals(
                1.0 / 3,
                rows.at("/0/meanLevel").asDouble(),
                rows.at("/0/meanLevel.high").asDouble()
                        - rows.at("/0/meanLevel.low").asDouble());
        assertEquals("invalid", rows.at("/1/status").asText());
    }

    @Test
    void simulationAndTransientHaveTheirKeys() throws IOException {
        JsonNode simulated = run("simulate M/M/1 --arrival 0.5 --service 1 --time 1e6 --phases --format json")
                .json();
        assertEquals(1, simulated.get("meanLevel").asDouble(), 0.03);
        assertEquals(0.5, simulated.at("/states/0/probability").asDouble(), 0.01);
        assertTrue(
                run("simulate M/M/1 --arrival 2 --service 1 --time 1e4").err().contains("the load is 2"));
        // Two states, with the rates 1 and 2.
        JsonNode times = run("transient M/M/1/1 --arrival 1 --service 2 --time 0.5,0 --format json")
                .json()
                .get("times");
        assertEquals(-Math.expm1(-1.5) / 3, times.at("/1/measures/loss").asDouble(), 1e-15);
        assertEquals(1, times.at("/0/levelProbabilities/0").asDouble());
    }

    @Test
    void textStaysTextInCsvAndSvg() throws Exception {
        Path model = Files.writeString(folder.resolve("m.json"), """
                {"time": "continuous", "constants": {"a": 0.5}, "down": 1, "local": 0, "up": "a", "measures": {"=cmd|<b>&\\u0001": "L"}}""");
        Path chart = folder.resolve("c.svg");
        for (String command :
                List.of("sweep --vary a=0.1,0.2", "sensitivity", "transient --time 1", "simulate --time 1e4")) {
            assertTrue(
                    run(command, model, "--format", "csv", "--plot", chart)
                            .clean()
                            .contains("'=cmd"),
                    command);
            assertEquals(
                    0,
                    DocumentBuilderFactory.newInstance()
                            .newDocumentBuilder()
                            .parse(chart.toFile())
                            .getElementsByTagName("b")
                            .getLength());
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "solve M/E2/2 --arrival 1 --service 1 | Tail of the wait",
                "solve examples/priority.sm --format csv | Distribution of the level",
                "solve M/M/1/1000000000 --arrival 2 --service 1 --format csv | Tail",
                "matrices examples/breakdown.json | entries of U",
                "passage examples/erlang-service.json --from 9 --to 0 | phase 2",
                "sweep examples/repairable.sm --vary good=1,2 --vary inspection=0.01:x10:1 | good = 2",
                "sweep M/M/1 --service 1 --vary arrival=2,3 | Mean wait",
                "sweep M/M/1/K --arrival 0.5 --service 1 --vary K=1:1:99 --seek loss=1e-9 | met at 29",
                "sensitivity examples/breakdown.qbd | sigma",
                "simulate examples/coxian-service.qbd --time 1e4 | exact",
                "transient examples/coxian-service.qbd --time 0 | Mean level",
                "compare examples/erlang-service.json --methods naoumov,newton --time-limit 0.1 | Convergence",
                "plan 100 --profile examples/profiles/epyc.json | Predicted memory"
            })
    void eachCommandDraws(String command, String label) throws IOException {
        run(command, "--plot", folder.resolve("c.svg")).clean();
        assertTrue(Files.readString(folder.resolve("c.svg")).contains(label));
    }

    @Test
    void aChartIsSvgOrPng() throws IOException {
        run("solve examples/breakdown.json --plot", folder.resolve("c.png")).clean();
        assertEquals(1840, ImageIO.read(folder.resolve("c.png").toFile()).getWidth());
        run("solve examples/breakdown.json --plot c.pdf").assertFailed(2, ".svg or .png");
    }
}
