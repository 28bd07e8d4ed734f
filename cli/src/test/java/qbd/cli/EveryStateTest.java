package qbd.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Values by state, variances, losses, bounds of truncations, and PRISM's explicit files. */
class EveryStateTest {
    /** A fair game from 0 to 6, which rests in half of the steps. */
    private static final String GAME = """
            dtmc
            module game x : [0..6] init 2;
              [bet] x > 0 & x < 6 -> 1/4 : (x' = x + 1) + 1/4 : (x' = x - 1) + 1/2 : true;
            endmodule
            label "over" = x = 0 | x = 6;
            rewards "cost" [bet] true : -3; endrewards
            rewards "lead" true : x - 3; endrewards
            """;

    @TempDir
    private Path folder;

    private String file(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text).toString();
    }

    private static JsonNode check(String model, String property, String... more) throws IOException {
        return Run.inProcess(Stream.concat(
                                Stream.of("check", model, "--property", property, "--format", "json"), Stream.of(more))
                        .toArray(String[]::new))
                .json();
    }

    @Test
    void oneSolveGivesEveryStateInTheOrderOfTheVariables() throws IOException {
        JsonNode all = check(
                file("game.pm", GAME),
                "P=? [ F x=6 ]; T=? [ F \"over\" ]; Var=? [ F \"over\" ]; R{\"cost\"}=? [ F \"over\" ]; R{\"lead\"}=? [ C<=5 ]",
                "--all-states");
        for (int x = 0; x <= 6; x++) {
            double bets = x * (6.0 - x);
            double varianceOfBets = bets * (x * x + (6.0 - x) * (6 - x) - 2) / 3;
            List<Double> exact = List.of(x / 6.0, 2 * bets, 2 * bets + 4 * varianceOfBets, -6 * bets, 5.0 * (x - 3));
            assertEquals(x, all.at("/stateValues/" + x + "/0").asInt());
            for (int k = 0; k < exact.size(); k++) {
                assertEquals(
                        exact.get(k), all.at("/results/" + k + "/values/" + x).asDouble(), 1e-12);
            }
        }
    }

    @Test
    void theVarianceOfManyStagesKeepsItsDigitsBesideALongMean() throws IOException {
        String stages = file("stages.sm", "ctmc module m k : [0..50000]; [] k < 50000 -> 4 : (k' = k + 1); endmodule");
        assertEquals(
                50_000 / 16.0,
                check(stages, "Var=? [ F k=50000 ]").at("/results/0/value").asDouble(),
                1e-9);
    }

    @Test
    void filtersPrintTheirOwnStates() throws IOException {
        String model = file("game.pm", GAME);
        assertEquals(
                "x,a,b\n0,,true\n1,,false\n3,2.0,\n",
                Run.inProcess(
                                "check",
                                model,
                                "--format=csv",
                                "--property=\"a\": filter(print, x=3 ? 2 : 0); \"b\": filter(printall, \"over\", x<2)")
                        .clean());
        Run.inProcess("check", model, "--property", "1 + filter(print, x)").assertFailedWith(2, "whole property");
        Run.inProcess("check", model, "--property", "R{\"lead\"}=? [ C ]").assertFailedWith(2, "go on for ever");
        Run.inProcess("check", "M/M/1", "--arrival=1", "--service=2", "--all-states", "--property=P=? [ F L=3 ]")
                .assertFailed(2, "too many states");
    }

    /** On a torus the mean time to come back is the number of states, over the rate of leaving. */
    @ParameterizedTest
    @ValueSource(strings = {"auto", "bicgstab", "multilevel"})
    void iterationsAnswerHittingTimesOfALargeChain(String method) throws IOException {
        String torus = file("torus.sm", """
                ctmc
                module a x : [0..29]; [] true -> 1 : (x' = mod(x + 1, 30)) + 1 : (x' = mod(x + 29, 30)); endmodule
                module b = a [x = y] endmodule
                module c = a [x = z] endmodule
                """);
        JsonNode found =
                check(torus, "T=? [ F x=1 & y=0 & z=0 ]", "--method", method).at("/results/0");
        assertEquals((27_000 - 1) / 6.0, found.get("value").asDouble(), 27_000 / 6.0 * 2e-12);
        assertTrue(found.get("error").asDouble() < 1e-8);
    }

    /** The chance of a Poisson count of 5 or more is beside the point of a second count that takes many states. */
    @Test
    void aTruncationThatHasNotSettledGivesTheBoundsThatItProves() throws IOException {
        String counts = file("counts.sm", """
                ctmc module m a : int; b : int; [] true -> 1 : (a' = a + 1) + 30 : (b' = b + 1); endmodule
                """);
        double exact = 1 - Math.exp(-1) * (1 + 1 + 1 / 2.0 + 1 / 6.0 + 1 / 24.0);
        Run close = Run.inProcess("check", counts, "--property=P=? [ F<=1 a=5 ]", "--max-states=800", "--format=json");
        JsonNode found = new ObjectMapper().readTree(close.out()).at("/results/0");
        assertTrue(close.err().contains("lies between") && !close.err().contains("bound the time"), close.err());
        assertTrue(
                found.get("lower").asDouble() <= exact
                        && exact <= found.get("upper").asDouble(),
                found.toString());
        Run.inProcess("check", counts, "--property=P=? [ F<=1 a=5 ]", "--max-states=100")
                .assertFailed(4, "lies between");
    }

    @Test
    void explicitFilesGoOutAndComeBack() throws IOException {
        Run.inProcess("export", file("game.pm", GAME), "--as", "tra", "--output", folder.toString())
                .clean();
        JsonNode back = check(
                folder.resolve("model.tra").toString(),
                "P=? [ F x=6 ]; R{\"cost\"}=? [ F \"over\" ]; R{\"lead\"}=? [ I=2 ]; P=? [ X x=2 ]");
        List<Double> exact = List.of(1 / 3.0, -48.0, -1.0, 0.5);
        for (int k = 0; k < exact.size(); k++) {
            assertEquals(exact.get(k), back.at("/results/" + k + "/value").asDouble(), 1e-13);
        }
    }

    @Test
    void transitionsAloneAreAPlainChain() throws IOException {
        String rates = file("rates.tra", "2 3\r\n0 1 1 fail\r\n1 0 3\r\n1 1 5\r\n");
        assertEquals(
                0.75,
                Run.inProcess("solve", rates, "--format=json")
                        .json()
                        .at("/probabilities/0")
                        .asDouble(),
                1e-15);
        assertEquals(
                5 / 8.0,
                check(rates, "P=? [ X x=1 ]", "--start=state=2")
                        .at("/results/0/value")
                        .asDouble(),
                1e-15);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "2 2;0 1 1|expected 2 lines",
                "2 1;0 2 1|a state from 0 to 1",
                "2 2 2;0 0 1 1|choices",
                "2 1;0 1 -1|not negative",
                "# Transitions (DTMC);2 2;0 1 0.5;1 0 3|sums to"
            })
    void aFaultOfAnExplicitFileIsNamed(String lines, String says) throws IOException {
        Run.inProcess("solve", file("bad.tra", lines.replace(';', '\n'))).assertFailedWith(2, says);
    }
}
