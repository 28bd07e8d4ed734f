package qbd.cli.page;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.regex.Pattern;
import qbd.internal.Text;
import qbd.modeling.recipes.Recipe;
import qbd.modeling.text.TextFiles;

/** The web page and its commands, for browsers on this machine only. */
public final class PageServer implements AutoCloseable {
    private static final int MAX_BYTES = 64_000_000;
    private static final int MAX_JOBS = 4;
    private static final long BEAT_MILLIS = 100;
    private static final Map<String, String> TYPES =
            Map.of("html", "text/html", "css", "text/css", "js", "text/javascript");
    private static final Pattern FILES = Pattern.compile(
            "index\\.html|style\\.css|(app|api|dom|fields|messages|models|question|state|queue|results|sliders|tasks)\\.js");
    private static final String POLICY =
            "default-src 'none'; script-src 'self'; style-src 'self'; img-src blob: data:; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    private final HttpServer server;
    private final ExecutorService threads = Executors.newCachedThreadPool(
            Thread.ofPlatform().name("qbd-page-", 1).daemon().factory());
    private final Semaphore jobs = new Semaphore(MAX_JOBS);
    private final Optional<Recipe> given;
    private final double timeLimit;

    /** @param given the one model that may read files and run Octave */
    public PageServer(int port, Optional<Recipe> given, double timeLimit) throws IOException {
        this.given = given;
        this.timeLimit = timeLimit;
        // The JDK's server takes its limits only from properties.
        Map.of(
                        "sun.net.httpserver.maxReqTime",
                        "10",
                        "jdk.httpserver.maxConnections",
                        "64",
                        "sun.net.httpserver.nodelay",
                        "true")
                .forEach(System.getProperties()::putIfAbsent);
        server = HttpServer.create(new InetSocketAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), port), 0);
        server.createContext("/", exchange -> {
            try (exchange) {
                handle(exchange);
            }
        });
        server.setExecutor(threads);
        server.start();
    }

    public String address() {
        return "http://127.0.0.1:" + server.getAddress().getPort() + "/";
    }

    private void handle(HttpExchange exchange) throws IOException {
        Headers headers = exchange.getResponseHeaders();
        headers.set("Content-Security-Policy", POLICY);
        headers.set("X-Content-Type-Options", "nosniff");
        headers.set("Cross-Origin-Resource-Policy", "same-origin");
        headers.set("Cache-Control", "no-store");
        String host = String.valueOf(exchange.getRequestHeaders().getFirst("Host"));
        String origin = exchange.getRequestHeaders().getFirst("Origin");
        String path = String.valueOf(exchange.getRequestURI().getPath());
        String file = path.equals("/") ? "index.html" : path.replaceFirst("/", "");
        boolean posted = exchange.getRequestMethod().equals("POST");
        // Any port is let through, for a tunnel. Another name would be a site that has been pointed at this machine.
        if (!host.matches("(127\\.0\\.0\\.1|localhost)(:\\d{1,5})?")
                || (origin == null ? posted : !origin.equals("http://" + host))) {
            send(exchange, 403, "text/plain", "Only the page itself may ask.");
        } else if (posted && file.equals("run")) {
            run(exchange);
        } else if (!exchange.getRequestMethod().equals("GET")) {
            send(exchange, 405, "text/plain", "No such method here.");
        } else if (file.equals("models")) {
            send(exchange, 200, "application/json", Catalogue.json(given));
        } else if (FILES.matcher(file).matches()) {
            send(
                    exchange,
                    200,
                    Objects.requireNonNull(TYPES.get(TextFiles.extension(Path.of(file)))),
                    new String(Catalogue.resource(file), StandardCharsets.UTF_8));
        } else {
            send(exchange, 404, "text/plain", "No such page.");
        }
    }

    private static void send(HttpExchange exchange, int status, String type, String text) throws IOException {
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        exchange.getResponseHeaders().set("Content-Type", type + "; charset=utf-8");
        exchange.sendResponseHeaders(status, bytes.length);
        exchange.getResponseBody().write(bytes);
    }

    private void run(HttpExchange exchange) throws IOException {
        byte[] body = exchange.getRequestBody().readNBytes(MAX_BYTES + 1);
        if (body.length > MAX_BYTES) {
            // A browser shows no answer to a request that was not read to its end.
            exchange.getRequestBody().transferTo(OutputStream.nullOutputStream());
            send(
                    exchange,
                    413,
                    "text/plain",
                    "The model or its logs pass the page's limit of 64 MB; name them on the command line instead.");
            return;
        }
        Request request;
        try {
            request = Request.parse(new String(body, StandardCharsets.UTF_8));
        } catch (IllegalArgumentException e) {
            send(exchange, 400, "text/plain", String.valueOf(e.getMessage()));
            return;
        }
        Recipe model = request.model(given);
        PageRun run = new PageRun(model, request.one("perturbation-text"), request.one("schedule-text"));
        request.one("narrow").ifPresent(_ -> run.narrow());
        given.filter(_ -> request.one("given").isPresent())
                .ifPresent(recipe -> run.tellText(Catalogue.text(Path.of(recipe.name()))));
        exchange.getResponseHeaders().set("Content-Type", "application/x-ndjson; charset=utf-8");
        exchange.sendResponseHeaders(200, 0);
        Future<String> job = threads.submit(() -> {
            jobs.acquire();
            try {
                return request.command().equals("constants")
                        ? run.constants(request.settings())
                        : run.run(request.arguments(model));
            } finally {
                jobs.release();
            }
        });
        try {
            writeLine(exchange, await(job, exchange, run));
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
        } finally {
            job.cancel(true);
        }
    }

    /** Progress goes out at a steady beat. A browser that has cancelled makes that write fail, which ends the job. */
    private String await(Future<String> job, HttpExchange exchange, PageRun run)
            throws IOException, InterruptedException {
        long start = System.nanoTime();
        while (System.nanoTime() - start < timeLimit * 1e9) {
            try {
                return job.get(BEAT_MILLIS, TimeUnit.MILLISECONDS);
            } catch (TimeoutException _) {
                writeLine(exchange, run.progress());
            } catch (ExecutionException e) {
                return failure(
                        e.getCause() instanceof OutOfMemoryError
                                ? "out of memory"
                                : "internal error, please report it with the model: " + e.getCause());
            }
        }
        return failure("stopped at the limit of " + Text.number(timeLimit, 3)
                + " s; run the command in a shell, or serve with a longer --time-limit");
    }

    private static String failure(String message) {
        return PageRun.json(Map.of("status", 4, "messages", List.of(message)));
    }

    private static void writeLine(HttpExchange exchange, String line) throws IOException {
        exchange.getResponseBody().write((line + "\n").getBytes(StandardCharsets.UTF_8));
        exchange.getResponseBody().flush();
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdownNow();
        // Leaving while OpenBLAS computes can crash the JVM.
        threads.close();
    }
}
