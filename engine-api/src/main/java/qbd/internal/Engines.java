package qbd.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import qbd.Backend;
import qbd.BatchQbd;
import qbd.InvalidInputException;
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

    private static final List<String> OWN_PROVIDERS =
            List.of("qbd.linalg.kernels.JavaProvider", "qbd.openblas.NativeProvider");

    private final Map<String, Engine> engines = new ConcurrentHashMap<>();
    private final Set<String> ambiguous = ConcurrentHashMap.newKeySet();
    private boolean searched;
    private final Optional<Engine.Factory> factory;
    private final Map<List<Object>, List<Speed>> rankings = new ConcurrentHashMap<>();
    private final CostModel costs;
    private final List<String> warnings;

    public Engines(Planner planner) {
        factory = own(Engine.Factory.class, List.of("qbd.engine.KernelEngine$Maker")).stream()
                .findFirst();
        List<Provider> providers = own(Provider.class, OWN_PROVIDERS);
        String javaKernels = "";
        for (Provider provider : providers) {
            javaKernels = provider.name().equals(Backend.JAVA.toString()) ? provider.description() : javaKernels;
        }
        boolean scalar = javaKernels.startsWith("scalar");
        costs = planner.costs(javaKernels)
                .orElseGet(() -> scalar ? CostModel.builtIn().withoutVectors() : CostModel.builtIn());
        warnings = planner.warnings();
        providers.forEach(this::add);
    }

    /** Those of our own services that are there. A search of the class path would open every jar, which outlasts a small solve. */
    private static <T> List<T> own(Class<T> service, List<String> names) {
        List<T> found = new ArrayList<>();
        if (Engines.class.getModule().isNamed()) {
            ServiceLoader.load(service, Engines.class.getClassLoader()).stream()
                    .filter(each -> names.contains(each.type().getName()))
                    .forEach(each -> found.add(each.get()));
            return found;
        }
        for (String name : names) {
            try {
                found.add(
                        Class.forName(name).asSubclass(service).getConstructor().newInstance());
            } catch (ClassNotFoundException _) {
                // Its module is optional, or else the solve says that it is missing.
            } catch (ReflectiveOperationException e) {
                throw new IllegalStateException(e);
            }
        }
        return found;
    }

    private synchronized void addOutsideProviders() {
        if (!searched) {
            ServiceLoader.load(Provider.class, Engines.class.getClassLoader()).stream()
                    .filter(each -> !OWN_PROVIDERS.contains(each.type().getName()))
                    .forEach(each -> add(each.get()));
            searched = true;
        }
    }

    private void add(Provider provider) {
        if (factory.isPresent()
                && engines.putIfAbsent(provider.name(), factory.get().on(provider, costs)) != null) {
            ambiguous.add(provider.name());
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
                        List.of(blockSize, options.method(), options.backend(), options.threads()),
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
        if (!engines.containsKey(name)) {
            addOutsideProviders();
        }
        Engine engine = engines.get(name);
        if (engine == null) {
            return Optional.of(
                    name.matches("java|native")
                            ? "qbd-engine-" + name + " is not on the class or module path"
                            : "it is not one of auto, " + String.join(", ", new TreeSet<>(engines.keySet())));
        }
        return ambiguous.contains(name)
                ? Optional.of("two providers have that name")
                : engine.provider().obstacle();
    }

    /** The size of the matrices that a solve will mostly work on. */
    public static int blockSize(Model model, Method method) {
        long last = model.lastLevel().orElse(Long.MAX_VALUE);
        // A switch on types is linked at its first use, which takes longer than a small solve.
        if (model instanceof Qbd qbd) {
            int widest = qbd.phases();
            for (long level = Math.min(last, qbd.boundaryLevels() - 1); level >= 0; level--) {
                widest = Math.max(widest, qbd.phases(level));
            }
            return widest;
        }
        if (model instanceof BatchQbd batch) {
            boolean structured = model.lastLevel().isEmpty() && (method == Method.AUTO || method == Method.NEWTON);
            int up = batch.longestJumpUp();
            int down = batch.longestJumpDown();
            return Math.clamp(
                    (long) batch.phases() * (structured ? Math.min(up, down) : Math.max(up, down)),
                    1,
                    Integer.MAX_VALUE);
        }
        return model instanceof SparseChain ? SMALL_FRONT : model.phases(Math.min(last, 64));
    }

    private static final class Installed {
        static final Engines ENGINES = new Engines(own(Planner.class, List.of("qbd.profiles.ProfilePlanner")).stream()
                .findFirst()
                .orElse(_ -> Optional.empty()));
    }
}
