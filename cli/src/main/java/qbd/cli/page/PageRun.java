package qbd.cli.page;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import qbd.NoStationaryDistributionException;
import qbd.QbdException;
import qbd.commands.QbdCommand;
import qbd.modeling.description.Description;
import qbd.modeling.recipes.Recipe;
import qbd.modeling.text.Fields;
import qbd.modeling.text.Json;
import qbd.modeling.text.Source;
import qbd.output.Caller;
import qbd.output.Console;
import qbd.output.Outline;
import qbd.output.Result;
import qbd.output.charts.Chart;

/** One command for the web page: it runs as on the command line, and its result comes back in every form as one line of JSON. */
public final class PageRun {
    private final Recipe model;
    private final Optional<String> perturbation;
    private final Optional<String> schedule;
    private final List<String> messages = new ArrayList<>();
    private final Collection<Runnable> releases = new ConcurrentLinkedQueue<>();
    private final Fields reply = new Fields();
    private boolean narrow;
    private volatile String progress = "{}";

    /** With the texts of a perturbation and a schedule, if the arguments name them. */
    public PageRun(Recipe model, Optional<String> perturbation, Optional<String> schedule) {
        this.schedule = schedule;
        this.model = model;
        this.perturbation = perturbation;
    }

    /** Maps, lists, text and numbers as one line of JSON. */
    public static String json(Object tree) {
        return Json.line(tree);
    }

    public String progress() {
        return progress;
    }

    private Recipe released(Recipe recipe) {
        return recipe.then(source -> {
            releases.add(source.description().origin().release());
            return source;
        });
    }

    /** Its chart is then for a narrow screen. */
    void narrow() {
        narrow = true;
    }

    /** The reply then has the text of the served file, which may have changed since the page got it. */
    void tellText(String text) {
        reply.with("text", text);
    }

    /** What the page needs to know of the model. Values for constants that it no longer has are passed over. */
    public String constants(Map<String, String> settings) {
        try {
            Description source = released(model.with(settings).withSpare(settings.keySet()))
                    .read()
                    .description();
            reply.with("seconds", source.inSeconds())
                    .with("matrix", source.origin().chain().isMatrix())
                    .with("states", source.origin().chain().stateCount())
                    .with("variables", source.scope().variables())
                    .with(
                            "constants",
                            source.scope().constants().entrySet().stream()
                                    .filter(each -> source.queue().isEmpty()
                                            || !each.getKey().matches("servers|places|population"))
                                    .map(each -> new Fields()
                                            .with("name", each.getKey())
                                            .with("value", each.getValue())
                                            .with(
                                                    "unit",
                                                    source.origin()
                                                            .input()
                                                            .units()
                                                            .getOrDefault(each.getKey(), ""))
                                            .with("whole", source.scope().isWhole(each.getKey())))
                                    .toList());
            return json(reply.with("status", 0));
        } catch (NoStationaryDistributionException _) {
            // The task may well be to find enough servers.
            return json(reply.with("status", 0).with("constants", List.of()));
        } catch (QbdException e) {
            return json(reply.with("status", 2).with("messages", List.of(e.getMessage())));
        } finally {
            releases.forEach(Runnable::run);
        }
    }

    public String run(List<String> args) {
        try {
            int status = QbdCommand.run(new PageConsole(), List.of(), args.toArray(String[]::new));
            return json(reply.with("status", status).with("messages", messages));
        } finally {
            releases.forEach(Runnable::run);
        }
    }

    private void collect(Result result) {
        Outline outline = new Outline();
        try {
            result.text().writeTo(outline);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        reply.with("outline", outline.parts())
                .with("json", result.json().asText())
                .with("csv", result.csv().asText());
        try {
            reply.with("svg", new Chart(result.chart().get().panels(), narrow).svg());
        } catch (QbdException e) {
            messages.add("there is no chart: " + e.getMessage());
        }
    }

    /** The arguments name the model only for show: it is always the one that was posted or given. */
    private final class PostedModel implements Caller {
        @Override
        public Recipe model(Recipe named) {
            return released(model.with(named.settings()));
        }

        @Override
        public Source attachment(Path file) {
            return new Source(file.toString(), schedule.orElse(""));
        }

        @Override
        public Recipe perturbation(Recipe named) {
            return named.withText(perturbation.orElse(""));
        }
    }

    private final class PageConsole extends Console {
        private long next;

        PageConsole() {
            super(OutputStream.nullOutputStream(), OutputStream.nullOutputStream(), false, new PostedModel());
        }

        @Override
        public Optional<Consumer<Result>> collector() {
            return Optional.of(PageRun.this::collect);
        }

        @Override
        public void say(String message) {
            messages.add(message);
        }

        @Override
        public synchronized void step(String stage, long done, long total) {
            if (next == 0 || System.nanoTime() - next >= 0) {
                next = System.nanoTime() + 50_000_000;
                progress = json(Map.of("stage", stage, "done", done, "total", total));
            }
        }
    }
}
