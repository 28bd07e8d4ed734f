package qbd.internal;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import qbd.Backend;
import qbd.Method;
import qbd.Options;

/**
 * The speeds of a machine, from which every choice of a method, a backend and threads follows.
 *
 * @param measured whether they are this machine's own. In the built-in ones two threads stand for all cores
 */
public record CostModel(List<Speed> speeds, boolean measured) {
    /** Fewer threads must be this much faster, or noise would choose them. */
    private static final double MARGIN = 1.06;

    /** The blocks of a solve and its model that the heap must have room for, or else the native backend goes first. */
    private static final int BLOCKS_ON_HEAP = 48;

    private static final double CROWDED = 1e6;

    /** Without the Vector API, the cubic kernels take this many times as long on blocks beyond this size. */
    private static final double SCALAR_SLOWNESS = 4;

    private static final int SCALAR_SIZE = 24;

    /** Those of a virtual machine with two cores of an AMD EPYC. Choices rest on ratios, which carry over. */
    public static CostModel builtIn() {
        return BuiltIn.MODEL;
    }

    /** The same where Java's kernels are scalar code. */
    CostModel withoutVectors() {
        return new CostModel(
                speeds.stream()
                        .map(speed -> speed.backend() != Backend.JAVA
                                ? speed
                                : speed.scaled((kernel, size) -> (kernel.multiplyAdds() > 0 || kernel == Kernel.SOLVE)
                                                && kernel.power() > 1
                                                && size > SCALAR_SIZE
                                        ? SCALAR_SLOWNESS
                                        : 1))
                        .toList(),
                measured);
    }

    /** That on the most threads up to this number. */
    public Speed of(Backend backend, int threads) {
        Speed best = null;
        for (Speed speed : speeds) {
            if (speed.backend() == backend
                    && speed.threads() <= threads
                    && (best == null || speed.threads() > best.threads())) {
                best = speed;
            }
        }
        return best != null ? best : builtIn().of(backend, threads);
    }

    /**
     * The settings that the options allow with so many cores and so much heap, best first. A solve may be the only one of
     * its process or one of many, so its first time and its later ones count alike.
     */
    public List<Speed> ranked(int blockSize, Options options, int cores, long heapBytes) {
        int most = Math.min(cores, options.threads().orElse(cores));
        List<Speed> allowed = new ArrayList<>();
        int widest = 1;
        for (Speed speed : speeds) {
            if (speed.threads() <= most
                    && (options.backend() == Backend.AUTO || options.backend() == speed.backend())) {
                allowed.add(speed);
                widest = Math.max(widest, speed.threads());
            }
        }
        boolean crowded = 8.0 * BLOCKS_ON_HEAP * blockSize * blockSize > (double) heapBytes;
        IdentityHashMap<Speed, Double> seconds = new IdentityHashMap<>();
        for (Speed speed : allowed) {
            double warm = speed.usualSeconds(blockSize)
                    + (options.method() == Method.SPECTRAL_EXPANSION ? speed.seconds(Kernel.QZ, 2.0 * blockSize) : 0);
            if (options.threads().isEmpty() || speed.threads() == widest) {
                seconds.put(
                        speed,
                        Math.sqrt(warm * (warm + speed.seconds(Kernel.COLD_START, blockSize)))
                                * (crowded && speed.backend() == Backend.JAVA ? CROWDED : 1)
                                * (speed.threads() < widest ? MARGIN : 1));
            }
        }
        allowed.removeIf(speed -> !seconds.containsKey(speed));
        allowed.sort((a, b) ->
                Double.compare(Objects.requireNonNull(seconds.get(a)), Objects.requireNonNull(seconds.get(b))));
        return allowed;
    }

    /** Its file is what {@code qbd calibrate --format csv} prints. */
    private static final class BuiltIn {
        private static final double SPREAD = 0.25;
        static final CostModel MODEL = new CostModel(read(), false);

        private static List<Speed> read() {
            List<Speed> speeds = new ArrayList<>();
            Map<Kernel, NavigableMap<Integer, Double>> times = new EnumMap<>(Kernel.class);
            NavigableMap<Integer, Double> curve = new TreeMap<>();
            String[] before = {"", "", ""};
            String[] lines = text().split("\n", -1);
            for (int k = 1; k < lines.length - 1; k++) {
                String[] cells = lines[k].split(",", -1);
                if (!cells[0].equals(before[0]) || !cells[1].equals(before[1])) {
                    times = new EnumMap<>(Kernel.class);
                    speeds.add(
                            new Speed(Backend.valueOf(name(cells[0])), "", Integer.parseInt(cells[1]), SPREAD, times));
                }
                if (!cells[2].equals(before[2])) {
                    curve = new TreeMap<>();
                    times.put(Kernel.valueOf(name(cells[2])), curve);
                }
                curve.put(Integer.valueOf(cells[3]), Double.valueOf(cells[4]));
                before = cells;
            }
            return List.copyOf(speeds);
        }

        private static String name(String key) {
            return key.toUpperCase(Locale.ROOT).replace('-', '_');
        }

        private static String text() {
            try (InputStream in = Objects.requireNonNull(CostModel.class.getResourceAsStream("built-in-speeds.csv"))) {
                return new String(in.readAllBytes(), StandardCharsets.US_ASCII);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }
}
