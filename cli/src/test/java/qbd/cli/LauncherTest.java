package qbd.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import qbd.Matrix;
import qbd.modeling.matrices.Npy;

/** The whole process, through {@code ./qbd}. */
class LauncherTest {
    @TempDir
    Path folder;

    private ProcessBuilder qbd(String... args) {
        return new ProcessBuilder(
                        Stream.concat(Stream.of(Run.ROOT.resolve("qbd").toString()), Stream.of(args))
                                .toList())
                .directory(folder.toFile());
    }

    /** M/M/1 at load 1/2, under a cycle of phases that is too long for the small-block rule. */
    private String largeModel() throws IOException {
        int n = 100;
        Map<String, Matrix> blocks = Map.of(
                "down",
                Matrix.of(n, n, (i, j) -> j == (i + 1) % n ? 2 : 0),
                "local",
                Matrix.of(n, n, (i, j) -> i == j ? 0 : 1),
                "up",
                Matrix.of(n, n, (i, j) -> i == j ? 1 : 0));
        for (Map.Entry<String, Matrix> block : blocks.entrySet()) {
            try (OutputStream out = Files.newOutputStream(folder.resolve(block.getKey() + ".npy"))) {
                Npy.write(block.getValue(), out);
            }
        }
        return Files.writeString(
                        folder.resolve("large.json"),
                        "{\"time\": \"continuous\", \"down\": \"down.npy\", \"local\": \"local.npy\", \"up\": \"up.npy\"}")
                .toString();
    }

    @Test
    void largeBlocksRunOnOpenBlasFromAnEmptyCache() throws Exception {
        ProcessBuilder command = qbd("solve", largeModel(), "--format", "json");
        command.environment().put("XDG_CACHE_HOME", folder.resolve("cache").toString());
        JsonNode result = Run.of(command).json();
        assertEquals("native", result.get("backend").asText());
        assertEquals(1, result.get("meanLevel").asDouble(), 1e-13);
    }

    @Test
    void withoutOpenBlasAutoTakesJavaAndSaysWhy() throws Exception {
        ProcessBuilder command = qbd("solve", largeModel(), "--format", "json");
        command.environment().put("QBD_JAVA_OPTS", "-Dqbd.openblas=missing.so");
        JsonNode result = Run.of(command).json();
        assertEquals("java", result.get("backend").asText());
        assertTrue(result.get("backendReason").asText().contains("missing.so"));

        Run.of(command.command(qbd("solve", "large.json", "--backend", "native").command()))
                .assertFailed(2, "missing.so");
    }

    @ParameterizedTest
    @CsvSource({
        "_JAVA_OPTIONS, -Xmx128m",
        "JAVA_TOOL_OPTIONS, -Xmx1g -Xmx64m",
        "QBD_JAVA_OPTS, -Xmx32m",
        "QBD_JAVA_OPTS, -XX:MaxRAM=192m"
    })
    void theCommandAndTheWorkerStartInLittleMemory(String variable, String flags) throws Exception {
        ProcessBuilder command = qbd("solve", "M/M/1", "--arrival", "1", "--service", "2", "--format", "json");
        command.environment().put(variable, flags);
        Run run = Run.of(command);
        assertEquals(
                1, new Run(run.status(), run.out(), "").json().get("meanLevel").asDouble(), 1e-13);
        assertEquals(0, Run.of(command.command(qbd("worker").command())).status());
    }

    /** Such code would be that of the processor that made the cache, and an older one dies of it. */
    @Test
    void theStartUpCacheHoldsNoMachineCode() throws Exception {
        ProcessBuilder command = qbd("--version");
        Path log = folder.resolve("cache.log");
        command.environment().put("QBD_JAVA_OPTS", "-XX:+AOTAdapterCaching -Xlog:aot*=info:file=" + log);
        Run.of(command).clean();
        assertTrue(Files.readString(log).contains("AOT Code Cache is empty"));
    }

    @Test
    void withoutFlagsTheJvmRunsScalarCode() throws Exception {
        Run run = Run.of(new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                Run.ROOT.resolve(".build/lib") + "/*",
                "qbd.cli.Main",
                "solve",
                largeModel(),
                "--format",
                "json",
                "--backend",
                "java"));
        assertTrue(run.json().get("backendReason").asText().contains("scalar"));
        assertEquals(1, run.json().get("meanLevel").asDouble(), 1e-13);
    }

    @Test
    void progressShowsOnATerminalAndASignalStopsItCleanly() throws Exception {
        Files.writeString(
                folder.resolve("m.json"), "{\"time\": \"continuous\", \"down\": 1, \"local\": 0, \"up\": 0.999999999}");
        ProcessBuilder command = qbd(
                "solve",
                "m.json",
                "--method",
                "substitution-r",
                "--max-iterations",
                "2000000000",
                "--backend",
                "native",
                "--output",
                "out.txt");
        command.environment().put("QBD_JAVA_OPTS", "-Dqbd.terminal=true");
        Process process = command.start();
        try {
            // On a slow machine an earlier stage shows first.
            for (StringBuilder shown = new StringBuilder(); shown.indexOf("substitution-r: step") < 0; ) {
                int next = process.getErrorStream().read();
                assertTrue(next >= 0, shown.toString());
                shown.append((char) next);
            }
            process.toHandle().destroy();
            assertTrue(new String(process.getErrorStream().readAllBytes(), StandardCharsets.UTF_8)
                    .endsWith("qbd: interrupted\n"));
            assertTrue(process.waitFor() > 128);
            assertFalse(Files.exists(folder.resolve("out.txt")));
        } finally {
            process.destroyForcibly();
        }
    }

    @Test
    void aMissingJdkOrMavenGetsOneLine() throws Exception {
        Path bare = Files.createDirectories(folder.resolve("scripts")).getParent();
        for (String script : List.of("qbd", "scripts/toolchain.sh", "scripts/launch.sh", "scripts/build.sh")) {
            Files.copy(Run.ROOT.resolve(script), bare.resolve(script));
        }
        ProcessBuilder command = new ProcessBuilder("bash", bare.resolve("qbd").toString());
        command.environment()
                .putAll(Map.of("PATH", bare.toString(), "QBD_JDK_FOLDERS", bare.toString(), "JAVA_HOME", ""));
        Run.of(command).assertFailed(1, "no JDK 25");
        command.environment().put("JAVA_HOME", System.getProperty("java.home"));
        Run.of(command).assertFailed(1, "Maven is needed");
    }

    @Test
    void theVectorApiLoadsLateAndTheStartUpCacheHoldsTheParser() throws Exception {
        ProcessBuilder command = qbd("solve", largeModel(), "--backend", "java", "--format", "json");
        Path log = folder.resolve("classes.log");
        command.environment().put("QBD_JAVA_OPTS", "-Xlog:class+load:file=" + log);
        JsonNode result = Run.of(command).json();
        assertEquals(1, result.get("meanLevel").asDouble(), 1e-13);
        assertTrue(result.get("backendReason").asText().endsWith("Vector API"), result.toString());
        String classes = Files.readString(log);
        assertTrue(classes.contains("jdk.incubator.vector.DoubleVector source"));
        assertTrue(classes.contains("picocli.CommandLine source: shared objects file"));
    }

    @Test
    void anotherCollectorAndAPathWithAccentsWorkWithoutALocale() throws Exception {
        ProcessBuilder command = qbd().command(
                        "bash",
                        "-c",
                        "f=$'caf\\xc3\\xa9.json'; cp \"$1\" \"$f\"; exec \"$0\" solve \"$f\"",
                        Run.ROOT.resolve("qbd").toString(),
                        Run.example("erlang-service"));
        command.environment().putAll(Map.of("LC_ALL", "C", "JAVA_TOOL_OPTIONS", "-XX:+UseG1GC"));
        Run run = Run.of(command);
        assertEquals(0, run.status(), run.err());
        assertTrue(run.out().contains("Mean level"));
    }

    @Test
    void aMillionServersAreRefusedBeforeTheyFillASmallHeap() throws Exception {
        ProcessBuilder command = qbd("solve", "M/M/1000000", "--arrival", "5", "--service", "1", "--exact");
        command.environment().put("QBD_JAVA_OPTS", "-Xmx256m");
        Run.of(command).assertFailed(4, "a queue of 1000000 servers needs");
    }
}
