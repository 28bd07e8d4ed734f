package qbd.profiles;

import java.nio.file.Path;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import qbd.Backend;
import qbd.InvalidInputException;
import qbd.internal.CostModel;
import qbd.internal.Kernel;
import qbd.internal.Speed;

/** A {@link Profile} as JSON. */
final class ProfileFormat {
    private static final String FORMAT = "qbd-profile";
    private static final int VERSION = 2;

    /** Version 1 did not measure it. */
    private static final double UNKNOWN_SPREAD = 0.1;

    private ProfileFormat() {}

    static String write(Profile profile) {
        return JsonTree.write(toTree(profile));
    }

    static Map<String, Object> toTree(Profile profile) {
        return JsonTree.ordered(
                "format", FORMAT,
                "version", VERSION,
                "date", profile.date(),
                "machine", JsonTree.of(profile.machine()),
                "otherLoad", profile.otherLoad(),
                "rates", profile.rates().stream().map(ProfileFormat::toTree).toList());
    }

    private static Map<String, Object> toTree(Rates rates) {
        Map<String, Object> seconds = new LinkedHashMap<>();
        rates.seconds()
                .forEach((kernel, times) -> seconds.put(
                        kernel,
                        times.entrySet().stream()
                                .map(point -> List.of(point.getKey(), point.getValue()))
                                .toList()));
        return JsonTree.ordered(
                "backend", rates.backend().toString(),
                "description", rates.description(),
                "threads", rates.threads(),
                "spread", rates.spread(),
                "seconds", seconds);
    }

    static Profile read(Path file) {
        return JsonTree.read(
                file,
                "profile",
                root -> fromTree(root.hasFormat(BenchmarkFormat.FORMAT) ? root.object("profile") : root));
    }

    static Profile fromTree(JsonTree root) {
        if (!root.hasFormat(FORMAT)) {
            throw new InvalidInputException("it is not a qbd profile");
        }
        boolean first = root.version(VERSION) == 1;
        JsonTree machine = root.object("machine");
        Profile profile = new Profile(
                new Machine(
                        machine.text("processor"),
                        machine.text("system"),
                        machine.count("cores"),
                        (long) machine.positive("memoryBytes"),
                        (long) machine.positive("heapBytes")),
                root.text("date"),
                first ? 0 : root.notNegative("otherLoad"),
                root.list("rates").stream().map(each -> rates(each, first)).toList());
        if (profile.rates().stream().noneMatch(each -> each.threads() == 1)) {
            throw new InvalidInputException("it has no rates for one thread");
        }
        return profile;
    }

    private static Rates rates(JsonTree tree, boolean first) {
        Backend backend = backend(tree);
        JsonTree seconds = tree.object("seconds");
        Map<Kernel, NavigableMap<Integer, Double>> times = new EnumMap<>(Kernel.class);
        for (Kernel kernel : Kernel.values()) {
            if (!first || kernel.compareTo(Kernel.SPARSE) < 0 || seconds.has(kernel.key())) {
                times.put(kernel, times(kernel.key(), seconds.list(kernel.key())));
            }
        }
        int threads = tree.count("threads");
        double spread = first ? UNKNOWN_SPREAD : tree.notNegative("spread");
        return new Rates(new Speed(backend, tree.text("description"), threads, spread, times)
                .completedFrom(CostModel.builtIn().of(backend, threads)));
    }

    static Backend backend(JsonTree tree) {
        String name = tree.text("backend");
        return Stream.of(Backend.JAVA, Backend.NATIVE)
                .filter(each -> each.toString().equals(name))
                .findFirst()
                .orElseThrow(() -> new InvalidInputException("there is no backend " + name));
    }

    private static NavigableMap<Integer, Double> times(String key, List<JsonTree> points) {
        NavigableMap<Integer, Double> seconds = new TreeMap<>();
        for (JsonTree point : points) {
            if (!(point.value() instanceof List<?> pair && pair.size() == 2)) {
                throw new InvalidInputException(key + " needs pairs of a size and a time");
            }
            seconds.put(
                    JsonTree.count(pair.getFirst(), "a size of " + key),
                    JsonTree.positive(pair.getLast(), "a time of " + key));
        }
        if (seconds.isEmpty()) {
            throw new InvalidInputException(key + " has no times");
        }
        return seconds;
    }
}
