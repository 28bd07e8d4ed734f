package qbd.cli.page;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import qbd.modeling.recipes.Recipe;
import qbd.modeling.text.TextFiles;

/** The models that the page offers. */
final class Catalogue {
    private static final long MAX_SHOWN = 200_000;
    private static final List<List<String>> EXAMPLES = List.of(
            List.of("breakdown.qbd", "Processors that break down"),
            List.of("repairable.sm", "Repairable system with inspections"),
            List.of("coxian-service.qbd", "Coxian service"),
            List.of("shared-queue.qbd", "Shared queue"),
            List.of("priority.sm", "Two classes with priority"),
            List.of("tandem.sm", "Two stations in tandem"),
            List.of("machine.sm", "A machine that wears out"),
            List.of("weather.csv", "The weather, as one matrix"),
            List.of("erlang-service.json", "Erlang service, as blocks"),
            List.of("finite-buffer.json", "Finite buffer, as blocks"),
            List.of("packets.json", "Batches of packets"),
            List.of("slotted-server.json", "Slotted server, in discrete time"));

    private Catalogue() {}

    static byte[] resource(String name) throws IOException {
        try (InputStream in = Objects.requireNonNull(Catalogue.class.getResourceAsStream(name), name)) {
            return in.readAllBytes();
        }
    }

    static String json(Optional<Recipe> given) throws IOException {
        List<Map<String, Object>> models = new ArrayList<>();
        given.ifPresent(recipe -> models.add(Map.of(
                "given",
                true,
                "title",
                recipe.name(),
                "name",
                recipe.name(),
                "text",
                text(Path.of(recipe.name())),
                "arrival",
                recipe.arrival(),
                "service",
                recipe.service(),
                "settings",
                recipe.settings())));
        for (List<String> example : EXAMPLES) {
            String name = "examples/" + example.getFirst();
            models.add(Map.of(
                    "title",
                    example.getLast(),
                    "name",
                    name,
                    "text",
                    new String(resource(name), StandardCharsets.UTF_8)));
        }
        return PageRun.json(models);
    }

    static String text(Path file) {
        return Files.isRegularFile(file) && file.toFile().length() <= MAX_SHOWN
                ? TextFiles.source(file).text()
                : "";
    }
}
