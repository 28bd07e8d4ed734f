package qbd.profiles;

import java.util.Map;
import java.util.Objects;
import qbd.Backend;
import qbd.Method;
import qbd.internal.Kernel;
import qbd.internal.Work;

/** The speed of one backend on one number of threads. */
public record Rates(Backend backend, String description, int threads, Map<Probe, Curve> curves) {
    /** {@return the times of one probe} */
    public Curve curve(Probe probe) {
        return Objects.requireNonNull(curves.get(probe));
    }

    double seconds(Work work) {
        return work.calls().stream()
                .mapToDouble(
                        calls -> calls.times() * curve(Probe.of(calls.kernel())).at(calls.size()))
                .sum();
    }

    /** {@return the multiply-adds a second of the product, at its best size} */
    public double peak() {
        return curve(Probe.PRODUCT).seconds().entrySet().stream()
                .mapToDouble(point -> Math.pow(point.getKey(), 3) / point.getValue())
                .max()
                .orElseThrow();
    }

    /** The time of a typical solve, by which settings are ranked. Beyond the sizes at which one was timed, it grows as its kernels do. */
    double typicalSeconds(int size, Method method) {
        int timed = Math.min(size, curve(Probe.SOLVE).largestSize());
        return curve(Probe.SOLVE).at(timed)
                + 6 * (reductionStep(size) - reductionStep(timed))
                + (method == Method.SPECTRAL_EXPANSION ? curve(Probe.QZ).at(2.0 * size) : 0);
    }

    private double reductionStep(int size) {
        return seconds(Work.NONE
                .and(4, Kernel.PRODUCT, size)
                .and(2, Kernel.SOLVE_LEFT, size)
                .and(1, Kernel.LU, size));
    }
}
