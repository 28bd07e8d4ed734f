package qbd.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import qbd.output.Console;

/** What a run of the command left behind. */
public record Run(int status, String out, String err) {
    static final Path ROOT = Path.of(System.getProperty("qbd.root"));

    static String example(String name) {
        return ROOT.resolve("examples").resolve(name + ".json").toString();
    }

    public static Run inProcess(String... args) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        int status = Main.run(new Console(out, err, false), args);
        return new Run(status, out.toString(StandardCharsets.UTF_8), err.toString(StandardCharsets.UTF_8));
    }

    static Run of(ProcessBuilder command) throws IOException, InterruptedException {
        Process process = command.start();
        process.getOutputStream().close();
        String out = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        String err = new String(process.getErrorStream().readAllBytes(), StandardCharsets.UTF_8);
        return new Run(process.waitFor(), out, err);
    }

    /** The output of a run that went cleanly. */
    String clean() {
        assertEquals("", err);
        assertEquals(0, status);
        return out;
    }

    JsonNode json() throws IOException {
        return new ObjectMapper().readTree(clean());
    }

    void assertFailed(int expected, String says) {
        assertFailedWith(expected, says);
        assertEquals(1, err.lines().count(), err);
    }

    /** For a message that may show its place on further lines. */
    void assertFailedWith(int expected, String says) {
        assertEquals(expected, status, err);
        assertEquals("", out);
        assertTrue(err.contains(says), err);
    }
}
