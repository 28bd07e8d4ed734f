package qbd.cli.page;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import qbd.modeling.recipes.Recipe;

/** The guards, on a server of the test's own. */
class PageServerTest {
    private static final Path EXAMPLES = Path.of(System.getProperty("qbd.root"), "examples");

    private PageServer server;

    @BeforeEach
    void start() throws IOException {
        server = new PageServer(
                0, Optional.of(Recipe.of(EXAMPLES.resolve("impatient.m").toString(), "", "")), 60);
    }

    @AfterEach
    void stop() {
        server.close();
    }

    private HttpResponse<String> post(String origin, String... fields) throws Exception {
        String form = Stream.of(fields)
                .map(field -> URLEncoder.encode(field, StandardCharsets.UTF_8).replaceFirst("%3D", "="))
                .collect(Collectors.joining("&"));
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(server.address() + "run"))
                .POST(HttpRequest.BodyPublishers.ofString(form));
        try (HttpClient client =
                HttpClient.newBuilder().proxy(HttpClient.Builder.NO_PROXY).build()) {
            return client.send(
                    (origin.isEmpty() ? request : request.header("Origin", origin)).build(),
                    HttpResponse.BodyHandlers.ofString());
        }
    }

    private String own() {
        return server.address().replaceFirst("/$", "");
    }

    private JsonNode reply(String... fields) throws Exception {
        return new ObjectMapper()
                .readTree(post(own(), fields).body().lines().toList().getLast());
    }

    private String statusLine(String path, String host) throws IOException {
        URI address = URI.create(server.address());
        try (Socket socket = new Socket(address.getHost(), address.getPort())) {
            socket.getOutputStream()
                    .write(("GET " + path + " HTTP/1.1\r\nHost: " + host + "\r\n\r\n")
                            .getBytes(StandardCharsets.UTF_8));
            return new BufferedReader(new InputStreamReader(socket.getInputStream(), StandardCharsets.UTF_8))
                    .readLine();
        }
    }

    @Test
    void onlyThePageItselfMayAsk() throws Exception {
        assertTrue(statusLine("/", "localhost:1").contains("200"));
        assertTrue(statusLine("/", "localhost.example").contains("403"));
        assertTrue(statusLine("/../Main.class", "localhost").contains("404"));
        for (String origin : List.of("", "null", "http://site.example", "http://127.0.0.1:1")) {
            assertEquals(403, post(origin, "command=solve", "given=").statusCode());
        }
    }

    @Test
    void aPostedModelReadsNoFileAndRunsNoOctave(@TempDir Path folder) throws Exception {
        Path block = Files.writeString(folder.resolve("block.csv"), "2");
        String model = "{\"time\": \"continuous\", \"down\": \"" + block + "\", \"local\": 0, \"up\": 1}";
        Path saved = Files.writeString(folder.resolve("model.json"), model);
        assertTrue(reply("command=solve", "name=model.json", "text=" + model)
                .at("/messages/0")
                .asText()
                .contains("cannot read files"));
        assertTrue(reply("command=solve", "name=" + saved)
                .at("/messages/0")
                .asText()
                .contains("empty"));
        Path octave = EXAMPLES.resolve("impatient.m");
        assertTrue(reply("command=solve", "name=" + octave, "text=" + Files.readString(octave))
                .at("/messages/0")
                .asText()
                .contains("is a program"));
        assertTrue(reply(
                        "command=sensitivity",
                        "name=M/M/1",
                        "arrival=1",
                        "service=2",
                        "epsilon=0",
                        "perturbation=" + octave)
                .at("/messages/0")
                .asText()
                .contains("is a program"));
        assertEquals(0, reply("command=solve", "given=").get("status").asInt());
    }

    @Test
    void noFieldNamesAFileOrAnotherCommand(@TempDir Path folder) throws Exception {
        Path target = folder.resolve("x.svg");
        for (String field : List.of(
                "output=" + target,
                "plot=" + target,
                "start-from=" + target,
                "command=calibrate",
                "start=@" + target)) {
            assertEquals(400, post(own(), "command=solve", "given=", field).statusCode());
        }
        assertEquals(
                2,
                reply("command=solve", "given=", "tail=1 --plot " + target)
                        .get("status")
                        .asInt());
        assertFalse(Files.exists(target));
    }

    @Test
    void aRequestHasLimitsOfSizeAndTime() throws Exception {
        assertEquals(
                413,
                post(own(), "command=solve", "text=" + "x".repeat(64_100_000)).statusCode());
        server.close();
        server = new PageServer(0, Optional.empty(), 0.3);
        assertTrue(reply("command=simulate", "name=M/M/1", "arrival=1", "service=2", "time=1e15")
                .at("/messages/0")
                .asText()
                .contains("limit of 0.3 s"));
    }
}
