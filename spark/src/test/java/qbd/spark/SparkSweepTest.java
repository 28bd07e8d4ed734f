package qbd.spark;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import qbd.analysis.SweepRow;
import qbd.commands.Journal;

/** The jar on a standalone cluster on loopback: a master, two workers, and an executor process for each. */
class SparkSweepTest {
    private static final Path ROOT = Path.of(System.getProperty("qbd.root"));

    @TempDir
    Path folder;

    private void run(ProcessBuilder command, String output) throws Exception {
        command.command()
                .addAll(List.of(
                        "model/m.json",
                        "--vary",
                        "service=1,2",
                        "--vary",
                        "arrival=-0.1:0.05:1.2",
                        "--backend",
                        "native",
                        "--format",
                        "csv",
                        "--output",
                        output));
        Path log = folder.resolve(output + ".log");
        int status = command.directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start()
                .waitFor();
        assertEquals(0, status, Files.readString(log));
    }

    @Test
    void executorsGiveTheRowsOfALocalRunOnTheNativeBackend() throws Exception {
        Files.writeString(Files.createDirectory(folder.resolve("model")).resolve("m.json"), """
                {"time": "continuous", "constants": {"arrival": 1, "service": 1}, "local": "../switching.csv",
                 "down": [["service", 0], [0, "service"]], "up": [["arrival", 0], [0, "arrival"]]}""");
        Files.writeString(folder.resolve("switching.csv"), "0,1\n2,0\n");
        Path home = Files.createDirectory(folder.resolve("spark"));
        Files.createSymbolicLink(home.resolve("jars"), ROOT.resolve("spark/cluster/target/jars"));
        String java = System.getProperty("java.home");
        ProcessBuilder submit = new ProcessBuilder(
                java + "/bin/java",
                "-cp",
                home + "/jars/*",
                // The script spark-submit opens these.
                "--add-opens=java.base/sun.nio.ch=ALL-UNNAMED",
                "--add-opens=java.base/java.nio=ALL-UNNAMED",
                "--add-opens=java.base/java.lang.invoke=ALL-UNNAMED",
                "--add-opens=java.base/java.lang=ALL-UNNAMED",
                "--add-opens=java.base/java.util=ALL-UNNAMED",
                "--add-opens=java.base/java.util.concurrent=ALL-UNNAMED",
                "org.apache.spark.deploy.SparkSubmit",
                "--master",
                "local-cluster[2,1,1024]",
                "--conf",
                "spark.ui.enabled=false",
                "--conf",
                "spark.serializer=org.apache.spark.serializer.KryoSerializer",
                "--conf",
                "spark.scheduler.minRegisteredResourcesRatio=1",
                "--conf",
                "spark.cores.max=2",
                "--conf",
                "spark.driver.host=127.0.0.1",
                ROOT.resolve("spark/target/qbd-spark.jar").toString());
        submit.environment()
                .putAll(Map.of(
                        "SPARK_HOME",
                        home.toString(),
                        "SPARK_SCALA_VERSION",
                        "2.13",
                        "SPARK_LOCAL_IP",
                        "127.0.0.1",
                        "JAVA_HOME",
                        java,
                        // Spark's three processes are short, and the optimising compiler would take a third of their
                        // time.
                        "JAVA_TOOL_OPTIONS",
                        "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"));
        run(submit, "spark.csv");
        run(new ProcessBuilder(ROOT.resolve("qbd").toString(), "sweep"), "local.csv");

        List<String> rows = Files.readAllLines(folder.resolve("spark.csv"));
        assertEquals(Files.readAllLines(folder.resolve("local.csv")), rows);
        assertEquals(
                1,
                Double.parseDouble(rows.stream()
                        .filter(row -> row.startsWith("1.0,0.5,solved"))
                        .findFirst()
                        .orElseThrow()
                        .split(",", -1)[3]),
                1e-14);
        try (Stream<Path> files = Files.walk(home.resolve("work"))) {
            List<Path> logs = files.filter(file -> file.endsWith("stderr")).toList();
            assertEquals(2, logs.size());
            for (Path log : logs) {
                assertTrue(Files.readString(log).contains("Finished task"), log.toString());
            }
        }
    }

    @Test
    void anOctaveModelTravelsWithItsHelpers() throws Exception {
        Path model = Files.writeString(folder.resolve("queue.m"), """
                function [down, local, up] = queue(level)
                  global arrival = 0.5;
                  down = service(); local = 0; up = arrival;
                end""");
        Path helper = Files.writeString(folder.resolve("service.m"), "function r = service() r = hidden(); end");
        Files.writeString(
                Files.createDirectory(folder.resolve("private")).resolve("hidden.m"),
                "function r = hidden() r = 1; end");
        byte[] sent = Shipment.of(List.of(model.toString(), "--vary", "arrival=0.5,0.75"), List.of(model))
                .encode();
        Files.delete(helper);
        SweepRow row = Journal.decode(Shipment.decode(sent).rows(1, 2).getFirst());
        assertEquals(SweepRow.Status.SOLVED, row.status(), row.message());
        assertEquals(3, row.values().getFirst(), 1e-9);
    }

    @Test
    void theCommandItselfHasNoSpark() throws IOException {
        try (Stream<Path> jars = Files.list(ROOT.resolve(".build/lib"))) {
            assertEquals(
                    List.of(),
                    jars.filter(jar -> jar.getFileName().toString().matches(".*(spark|scala).*"))
                            .toList());
        }
    }
}
