package qbd.internal;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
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
    /** The sparse factors of a chain mostly work on fronts of about this size. */
    public static final int SMALL_FRONT = 32;

    /** Up to this size, ranking anew would be a noticeable part of a solve. */
    private static final int REMEMBERED = 128;

    private final Map<String, Engine> engines = new TreeMap<>();
    private final Set<String> ambiguous = new HashSet<>();
    private final Map<Question, List<Speed>> rankings = new ConcurrentHashMap<>();
    private final CostModel costs;
    private final List<String> warnings;

    private record Question(int blockSize, Method method, Backend backend, OptionalInt threads) {}

    public Engines(Planner planner) {
        ClassLoader loader = Engines.class.getClassLoader();
        List<Provider> providers = new ArrayList<>();
        ServiceLoader.load(Provider.class, loader).forEach(providers::add);
        String javaKernels = "";
        for (Provider provider : providers) {
            javaKernels = provider.name().equals(Backend.JAVA.toString()) ? provider.description() : javaKernels;
        }
        Optional<CostModel> stored = planner.costs(javaKernels);
        if (stored.isPresent()) {
            costs = stored.get();
        } else {
            costs = javaKernels.startsWith("scalar") ? CostModel.builtIn().withoutVectors() : CostModel.builtIn();
        }
        warnings = planner.warnings();
        for (Engine.Factory factory : ServiceLoader.load(Engine.Factory.class, loader)) {
            for (Provider provider : providers) {
                if (engines.putIfAbsent(provider.name(), factory.on(provider, costs)) != null) {
                    ambiguous.add(provider.name());
                }
            }
        }
    }

    /** Those on the class or module path. */
    public static Engines installed() {
        return Installed.ENGINES;
    }

    /** An engine, with its options. */
    public record Choice(Engine engine, String why, List<String> warnings) {}

    public Choice choose(Options options, Model model) {
        // Finding its states pays on all threads, whatever its fronts do.
        return choose(
                model instanceof SparseChain && options.threads().isEmpty()
                        ? options.withThreads(Runtime.getRuntime().availableProcessors())
                        : options,
                blockSize(model, options.method()));
    }

    public Choice choose(Options options, int blockSize) {
        Backend asked = options.backend();
        if (!options.backendName().equals(asked.toString())) {
            return new Choice(get(options.backendName()).with(options), "asked for", List.of());
        }
        String why = costs.measured() ? "the fastest by the profile" : "the fastest by the built-in profile";
        for (Speed speed : ranked(blockSize, options)) {
            Optional<String> obstacle = obstacle(speed.backend());
            if (obstacle.isEmpty()) {
                int threads = options.threads()
                        .orElse(
                                costs.measured() || speed.threads() == 1
                                        ? speed.threads()
                                        : Runtime.getRuntime().availableProcessors());
                return new Choice(
                        get(speed.backend()).with(options.withThreads(threads)),
                        (asked == Backend.AUTO ? why : "asked for") + ", on " + threads
                                + (threads == 1 ? " thread" : " threads"),
                        warnings);
            }
            why = "the " + speed.backend() + " backend is not available: " + obstacle.get();
        }
        return new Choice(get(asked == Backend.AUTO ? Backend.JAVA : asked).with(options), "asked for", warnings);
    }

    /** The settings that the options allow, best first, whether they can run or not. */
    public List<Speed> ranked(int blockSize, Options options) {
        return blockSize > REMEMBERED
                ? rank(blockSize, options)
                : rankings.computeIfAbsent(
                        new Question(blockSize, options.method(), options.backend(), options.threads()),
                        _ -> rank(blockSize, options));
    }

    private List<Speed> rank(int blockSize, Options options) {
        Runtime runtime = Runtime.getRuntime();
        return costs.ranked(blockSize, options, runtime.availableProcessors(), runtime.maxMemory());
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

            case SparseChain _ -> SMALL_FRONT;
        };
    }

    private static final class Installed {
        static final Engines ENGINES = new Engines(ServiceLoader.load(Planner.class, Engines.class.getClassLoader())
                .findFirst()
                .orElse(_ -> Optional.empty()));
    }
}
