package qbd.internal;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.TreeMap;
import qbd.Backend;
import qbd.BatchQbd;
import qbd.InvalidInputException;
import qbd.LevelDependentQbd;
import qbd.Method;
import qbd.Model;
import qbd.Options;
import qbd.Qbd;
import qbd.SparseChain;
import qbd.spi.Provider;

/** Picks the engine and the threads for a solve, and says why. */
public final class Engines {
    /** Up to this size, calling OpenBLAS costs more than it gains. */
    public static final int SMALL_BLOCK = 64;

    private final Map<String, Engine> engines = new TreeMap<>();
    private final Set<String> ambiguous = new HashSet<>();
    private final Planner planner;

    public Engines(Planner planner) {
        ClassLoader loader = Engines.class.getClassLoader();
        for (Engine.Factory factory : ServiceLoader.load(Engine.Factory.class, loader)) {
            for (Provider provider : ServiceLoader.load(Provider.class, loader)) {
                if (engines.putIfAbsent(provider.name(), factory.on(provider)) != null) {
                    ambiguous.add(provider.name());
                }
            }
        }
        this.planner = planner;
    }

    /** Those on the class or module path. */
    public static Engines installed() {
        return Installed.ENGINES;
    }

    /** An engine, with its options. */
    public record Choice(Engine engine, String why, List<String> warnings) {}

    public Choice choose(Options options, Model model) {
        if (model instanceof SparseChain && options.backend() == Backend.AUTO) {
            return use(Backend.JAVA, options, "mostly small fronts");
        }
        return choose(options, blockSize(model, options.method()));
    }

    public Choice choose(Options options, int blockSize) {
        Backend asked = options.backend();
        if (!options.backendName().equals(asked.toString())) {
            return new Choice(get(options.backendName()).with(options), "asked for", List.of());
        }
        for (Planner.Setting setting : planner.ranked(blockSize, options)) {
            if (obstacle(setting.backend()).isEmpty()) {
                int threads = options.threads().orElse(setting.threads());
                String how = (asked == Backend.AUTO ? "the fastest by the profile" : "asked for") + ", on " + threads
                        + (threads == 1 ? " thread" : " threads");
                return use(setting.backend(), options.withThreads(threads), how);
            }
        }
        if (asked != Backend.AUTO) {
            return use(asked, options, "asked for");
        }
        if (blockSize <= SMALL_BLOCK) {
            return use(Backend.JAVA, options, "small blocks");
        }
        return obstacle(Backend.NATIVE)
                .map(why -> use(Backend.JAVA, options, "the native backend is not available: " + why))
                .orElseGet(() -> use(Backend.NATIVE, options, "large blocks"));
    }

    private Choice use(Backend backend, Options options, String why) {
        return new Choice(get(backend).with(options), why, planner.warnings());
    }

    /** The engine of a backend, which must be able to run. */
    public Engine get(Backend backend) {
        return get(backend.toString());
    }

    private Engine get(String name) {
        obstacle(name).ifPresent(obstacle -> {
            throw new InvalidInputException("the " + name + " backend is not available: " + obstacle);
        });
        return Objects.requireNonNull(engines.get(name));
    }

    /** Why a backend cannot run here. */
    public Optional<String> obstacle(Backend backend) {
        return obstacle(backend.toString());
    }

    private Optional<String> obstacle(String name) {
        Engine engine = engines.get(name);
        if (engine == null) {
            return Optional.of(
                    name.matches("java|native")
                            ? "qbd-engine-" + name + " is not on the class or module path"
                            : "it is not one of auto, " + String.join(", ", engines.keySet()));
        }
        return ambiguous.contains(name)
                ? Optional.of("two providers have that name")
                : engine.provider().obstacle();
    }

    /** The size of the matrices that a solve will mostly work on. */
    public static int blockSize(Model model, Method method) {
        long last = model.lastLevel().orElse(Long.MAX_VALUE);
        return switch (model) {
            case Qbd qbd -> {
                int widest = qbd.phases();
                for (long level = Math.min(last, qbd.boundaryLevels() - 1); level >= 0; level--) {
                    widest = Math.max(widest, qbd.phases(level));
                }
                yield widest;
            }
            case BatchQbd batch -> {
                boolean structured = model.lastLevel().isEmpty() && (method == Method.AUTO || method == Method.NEWTON);
                int up = batch.longestJumpUp();
                int down = batch.longestJumpDown();
                yield Math.clamp(
                        (long) batch.phases() * (structured ? Math.min(up, down) : Math.max(up, down)),
                        1,
                        Integer.MAX_VALUE);
            }
            case LevelDependentQbd dependent -> dependent.phases(Math.min(last, 64));

            case SparseChain _ -> SMALL_BLOCK;
        };
    }

    private static final class Installed {
        static final Engines ENGINES = new Engines(ServiceLoader.load(Planner.class, Engines.class.getClassLoader())
                .findFirst()
                .orElse((_, _) -> List.of()));
    }
}
