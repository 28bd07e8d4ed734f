package qbd.modeling;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import qbd.InvalidInputException;
import qbd.Level;
import qbd.Matrix;
import qbd.Model;
import qbd.Qbd;

/** The keys of a JSON model, and the model that they make. */
final class JsonModel {
    private static final List<String> BLOCKS = List.of("down", "local", "up");
    private static final List<String> KEYS = List.of("time", "down", "local", "up", "boundary");

    private final JsonSource source;
    private String time = "";
    private Level repeating = Level.empty();
    private List<Level> boundary = List.of();

    JsonModel(JsonSource source) {
        this.source = source;
    }

    Model read() throws IOException {
        source.object("the model", KEYS, key -> {
            switch (key) {
                case "time" -> time = source.choice(key, List.of("continuous", "discrete"));
                case "boundary" -> boundary = levels(key);
                default -> repeating = withBlock(repeating, "", key);
            }
        });
        if (time.isEmpty()) {
            throw source.faultOfFile(
                    "time is missing; add \"time\": \"continuous\" for rates, or \"discrete\" for probabilities");
        }
        try {
            return build();
        } catch (InvalidInputException e) {
            throw source.faultOfFile(e.getMessage());
        }
    }

    private Model build() {
        Qbd.Builder builder = time.equals("discrete") ? Qbd.discrete() : Qbd.continuous();
        repeating.down().ifPresent(builder::down);
        repeating.local().ifPresent(builder::local);
        repeating.up().ifPresent(builder::up);
        return builder.boundary(boundary).build();
    }

    private List<Level> levels(String name) throws IOException {
        List<Level> levels = new ArrayList<>();
        source.list(name, index -> {
            String entry = name + "[" + index + "]";
            levels.add(Level.empty());
            source.object(entry, BLOCKS, key -> levels.set(index, withBlock(levels.get(index), entry + ".", key)));
        });
        return levels;
    }

    private Level withBlock(Level level, String prefix, String key) throws IOException {
        Matrix block = source.matrix(prefix + key);
        return switch (key) {
            case "down" -> level.withDown(block);
            case "local" -> level.withLocal(block);
            default -> level.withUp(block);
        };
    }
}
