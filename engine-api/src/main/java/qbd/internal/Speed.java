package qbd.internal;

import java.util.EnumMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.ToDoubleBiFunction;
import qbd.Backend;

/**
 * The speed of one backend on one number of threads, which turns {@link Work} into seconds.
 *
 * @param spread how far the repeated timings of a kernel lay apart, as a share of their median
 * @param times the seconds of one call by its size; between and beyond those sizes they follow a power law
 */
public record Speed(
        Backend backend,
        String description,
        int threads,
        double spread,
        Map<Kernel, NavigableMap<Integer, Double>> times) {
    /** A solve of this length gives Java's compiler its first share of work. */
    private static final double SHORT_SOLVE = 0.015;

    /** Beyond this length it has nothing left to compile. */
    private static final double LONGEST_WARM_UP = 5;

    /** The steps of the solve that {@link Kernel#SOLVE} times, with the work around them. */
    private static final int USUAL_STEPS = 6;

    public NavigableMap<Integer, Double> times(Kernel kernel) {
        return Objects.requireNonNull(times.get(kernel));
    }

    public double seconds(Kernel kernel, double size) {
        Map.Entry<Integer, Double> below = times(kernel).floorEntry((int) size);
        Map.Entry<Integer, Double> above = times(kernel).higherEntry((int) size);
        if (below == null) {
            // Overhead is all that is left of a call, but not of a single entry.
            return above.getValue() * (kernel.power() == 1 ? size / above.getKey() : 1);
        }
        double exponent = above == null
                ? kernel.power()
                : Math.log(above.getValue() / below.getValue()) / Math.log((double) above.getKey() / below.getKey());
        return below.getValue() * Math.pow(size / below.getKey(), exponent);
    }

    public double seconds(Work work) {
        double sum = 0;
        for (Work.Calls calls : work.calls()) {
            sum += calls.times() * seconds(calls.kernel(), calls.size());
        }
        return sum;
    }

    /** How many times {@link Kernel#WARM_UP} a first solve pays, given its seconds once warm. */
    public static double warmUps(double warm) {
        return Math.log1p(Math.min(warm, LONGEST_WARM_UP) / SHORT_SOLVE);
    }

    /** A whole solve of full blocks. Beyond the sizes at which one was timed, it grows as its kernels do. */
    double usualSeconds(int size) {
        int timed = times(Kernel.SOLVE).lastKey();
        if (size <= timed) {
            return seconds(Kernel.SOLVE, size);
        }
        Work step = Work.of(4, Kernel.PRODUCT).and(2, Kernel.SOLVE_LEFT).and(1, Kernel.LU);
        return seconds(Kernel.SOLVE, timed)
                + USUAL_STEPS * (seconds(step.onBlocksOf(size)) - seconds(step.onBlocksOf(timed)));
    }

    /** The multiply-adds a second of the product, at its best size. */
    public double peak() {
        return times(Kernel.PRODUCT).entrySet().stream()
                .mapToDouble(point -> Math.pow(point.getKey(), 3) / point.getValue())
                .max()
                .orElseThrow();
    }

    /** The bytes a second of a pass over the largest block, which no cache holds. */
    public double bandwidth() {
        Map.Entry<Integer, Double> largest = times(Kernel.PASS).lastEntry();
        return Kernel.PASS.bytes() * Math.pow(largest.getKey(), 2) / largest.getValue();
    }

    /** With the kernels that it lacks taken from another, as much slower as those of their kind that both have. */
    public Speed completedFrom(Speed other) {
        Map<Kernel, NavigableMap<Integer, Double>> all = asScaleOf(other).times;
        all.putAll(times);
        return new Speed(backend, description, threads, spread, all);
    }

    /** All the times of another, as much slower as this one's are. */
    public Speed asScaleOf(Speed other) {
        double arithmetic = slowness(other, kernel -> kernel == Kernel.PRODUCT);
        double rest = slowness(other, kernel -> kernel.power() < 3 && kernel.isOperation());
        Speed scaled = other.scaled((kernel, _) -> kernel.multiplyAdds() > 0 && kernel.power() > 1 ? arithmetic : rest);
        return new Speed(backend, description, threads, other.spread, scaled.times);
    }

    private double slowness(Speed other, Predicate<Kernel> kind) {
        return Math.exp(times.keySet().stream()
                .filter(kind)
                .mapToDouble(kernel -> {
                    int size = times(kernel).lastKey();
                    return Math.log(seconds(kernel, size) / other.seconds(kernel, size));
                })
                .average()
                .orElse(0));
    }

    Speed scaled(ToDoubleBiFunction<Kernel, Integer> factor) {
        Map<Kernel, NavigableMap<Integer, Double>> all = new EnumMap<>(Kernel.class);
        times.forEach((kernel, curve) -> {
            NavigableMap<Integer, Double> scaled = new TreeMap<>(curve);
            scaled.replaceAll((size, seconds) -> seconds * factor.applyAsDouble(kernel, size));
            all.put(kernel, scaled);
        });
        return new Speed(backend, description, threads, spread, all);
    }
}
