package qbd.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProfileCommandsTest {
    private static final String PROFILE =
            Run.ROOT.resolve("examples/profiles/epyc.json").toString();

    @TempDir
    Path folder;

    private Run launch(String javaOptions, String... args) throws Exception {
        ProcessBuilder command = new ProcessBuilder(
                Stream.concat(Stream.of(Run.ROOT.resolve("qbd").toString()), Stream.of(args))
                        .toList());
        command.environment().put("QBD_PROFILE", folder.resolve("profile.json").toString());
        command.environment().put("QBD_JAVA_OPTS", javaOptions);
        return Run.of(command);
    }

    @Test
    void aDamagedProfileIsSetAsideAndThenReplacedWithoutLoss() throws Exception {
        Files.writeString(folder.resolve("profile.json"), "{\"form");
        Run without = launch("", "solve", Run.example("breakdown"));
        assertTrue(without.out().contains("50.4058") && without.err().contains("set aside"), without.err());
        assertEquals(0, launch("", "calibrate", "--seconds", "1").status());
        assertEquals("{\"form", Files.readString(folder.resolve("profile.json.aside-1")));
        assertTrue(launch("", "solve", Run.example("breakdown")).clean().contains("by the profile"));

        JsonNode limited = launch("-XX:ActiveProcessorCount=1 -Xmx200m", "plan", "4000", "--format", "json")
                .json();
        assertTrue(limited.get("threads").asInt() == 1
                && !limited.get("fits").asBoolean()
                && limited.get("largestBlock").asInt() < 2000);
    }

    @Test
    void aPlanForAnotherMachineGivesARange() throws IOException {
        JsonNode plan = Run.inProcess("plan", "1000", "--profile", PROFILE, "--method", "naoumov", "--format", "json")
                .json();
        assertEquals(19e9 / 3, plan.at("/predicted/stepMultiplyAdds").asDouble(), 1);
        assertEquals(8e7, plan.at("/printed/bytes").asDouble());
        assertTrue(plan.at("/predicted/leastSeconds").asDouble()
                        < plan.at("/predicted/seconds").asDouble()
                && plan.at("/predicted/seconds").asDouble()
                        < plan.at("/predicted/mostSeconds").asDouble());
        assertEquals(20, plan.get("methods").size());
    }

    @Test
    void aComparisonHasARowForEachMethodInOrder() {
        List<String> lines = Run.inProcess(
                        "compare",
                        Run.example("breakdown"),
                        "--bias",
                        "1e-3",
                        "--no-shift",
                        "--methods",
                        "folding,naoumov",
                        "--format",
                        "csv")
                .clean()
                .lines()
                .toList();
        assertTrue(lines.get(0).startsWith("method,backend,threads,status,iterations,seconds"), lines.get(0));
        assertTrue(lines.get(1).matches("folding,\\w+,\\d+,failed,,.*does not apply.*"), lines.get(1));
        assertTrue(lines.get(2).matches("naoumov,\\w+,\\d+,solved,9,.*"), lines.get(2));
    }

    @ParameterizedTest
    @CsvSource({
        "plan 0, between 1",
        "plan 8 --load 1.5, below 1",
        "plan MODEL --load 0.5, block size",
        "plan 8 --profile MODEL, not a qbd profile",
        "plan 8 --profile PROFILE --method folding, does not apply",
        "compare MODEL --bias 2, between 0 and 1",
        "compare MODEL --bias 0.1 --tolerance 0.1, give one",
        "compare MODEL --time-limit 0, positive",
        "calibrate --seconds 0, between 1"
    })
    void wrongOptionsAreRefused(String line, String says) {
        Run.inProcess(Stream.of(line.split(" "))
                        .map(word -> word.equals("MODEL")
                                ? Run.example("breakdown")
                                : word.equals("PROFILE") ? PROFILE : word)
                        .toArray(String[]::new))
                .assertFailed(2, says);
    }

    @Test
    void aBenchmarkIsStoredAndComparedWithAnother() throws Exception {
        Path here = folder.resolve("here.json");
        JsonNode run = launch(
                        "",
                        "bench",
                        "--cases",
                        "full-200,steps",
                        "--seconds",
                        "0.05",
                        "--save",
                        here.toString(),
                        "--format",
                        "json")
                .json();
        assertEquals(19.0 / 3, run.at("/steps/2/counted").asDouble(), 1e-9);
        assertEquals(7.0 / 3, run.at("/steps/0/printed").asDouble(), 1e-9);
        assertEquals(
                1,
                run.at("/solves/0/bytes").asDouble()
                        / run.at("/solves/0/predictedBytes").asDouble(),
                0.15);
        assertEquals(
                run, Run.inProcess("bench", here.toString(), "--format", "json").json());

        ((ObjectNode) run.at("/solves/0"))
                .put("seconds", 100 * run.at("/solves/0/seconds").asDouble());
        Path slow = Files.writeString(folder.resolve("slow.json"), run.toString());
        List<String> marked = Run.inProcess("bench", here.toString(), slow.toString())
                .clean()
                .lines()
                .filter(line -> line.contains("*)"))
                .toList();
        assertTrue(marked.size() == 1 && marked.getFirst().matches("full-200 .*\\(0.01 \\*\\)"), marked.toString());
        JsonNode plans = Run.inProcess(
                        "plan", "300", "--profile", here.toString(), "--profile", slow.toString(), "--format", "json")
                .json();
        assertEquals(
                1,
                plans.at("/figures/" + (plans.get("figures").size() - 1) + "/speedUp")
                        .asDouble());
    }

    @Test
    void aSolveShowsItsStages() {
        List<String> words = List.of("solve", Run.example("breakdown"), "--stages");
        assertTrue(Run.inProcess(words.toArray(String[]::new))
                .clean()
                .lines()
                .anyMatch(line -> line.matches("iteration +[\\d.]+ \\w+ +\\d+% +[\\d.]+ \\w*B")));
    }
}
