package qbd;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import qbd.spi.Engine;
import qbd.spi.Findings;

/** Picks the engine for a solve, and says why. */
final class EngineChoice {
    /** Up to this size, calling OpenBLAS costs more than it gains. */
    private static final int SMALL_BLOCK = 64;

    private final Map<Backend, Engine> engines = new HashMap<>();

    EngineChoice(Iterable<Engine> found) {
        for (Engine engine : found) {
            engines.putIfAbsent(engine.backend(), engine);
        }
    }

    record Choice(Engine engine, String why) {
        Report report(Model model, Findings findings) {
            findings.warnings.addAll(0, model.warnings());
            return new Report(findings, engine.backend(), why + "; " + engine.description());
        }
    }

    Choice choose(Backend asked, int blockSize) {
        if (asked != Backend.AUTO) {
            return use(asked, "asked for");
        }
        if (blockSize <= SMALL_BLOCK) {
            return use(Backend.JAVA, "small blocks");
        }
        return obstacle(Backend.NATIVE)
                .map(why -> use(Backend.JAVA, "the native backend is not available: " + why))
                .orElseGet(() -> use(Backend.NATIVE, "large blocks"));
    }

    private Choice use(Backend backend, String why) {
        obstacle(backend).ifPresent(obstacle -> {
            throw new InvalidInputException("the " + backend + " backend is not available: " + obstacle);
        });
        return new Choice(Objects.requireNonNull(engines.get(backend)), why);
    }

    private Optional<String> obstacle(Backend backend) {
        Engine engine = engines.get(backend);
        return engine == null
                ? Optional.of("qbd-engine-" + backend + " is not on the class or module path")
                : engine.obstacle();
    }
}
