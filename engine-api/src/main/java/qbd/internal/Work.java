package qbd.internal;

import java.util.ArrayList;
import java.util.List;

/** A count of kernel calls, which the rates of a machine turn into seconds. Immutable. */
public record Work(List<Work.Calls> calls) {
    public static final Work NONE = new Work(List.of());

    /** A typical machine's multiply-adds a second, and its seconds for an entry of a block and for an unknown of sparse factors. */
    private static final double TYPICAL_RATE = 2e10;

    private static final double QZ_MULTIPLY_ADDS = 100;
    private static final double ENTRY_SECONDS = 1e-9;
    private static final double UNKNOWN_SECONDS = 1e-6;

    /** So many calls of a kernel on blocks of this size; a fraction stands for a call on part of them. */
    public record Calls(Kernel kernel, double size, double times) {
        double cubes() {
            return times * size * size * size;
        }
    }

    /** Calls on blocks of size 1, for {@link #onBlocksOf} to scale. */
    public static Work of(double times, Kernel kernel) {
        return NONE.and(times, kernel);
    }

    public Work and(double times, Kernel kernel) {
        return and(times, kernel, 1);
    }

    public Work and(double times, Kernel kernel, double size) {
        return and(new Work(List.of(new Calls(kernel, size, times))));
    }

    public Work and(Work more) {
        List<Calls> all = new ArrayList<>(calls);
        all.addAll(more.calls);
        return new Work(all);
    }

    public Work onBlocksOf(double size) {
        return new Work(calls.stream()
                .map(each -> new Calls(each.kernel, size * each.size, each.times))
                .toList());
    }

    /** Good enough to rank methods by. */
    public double typicalSeconds() {
        return calls.stream()
                .mapToDouble(each -> each.kernel == Kernel.SPARSE
                        ? each.times * each.size * Survey.Structured.PROBE_NODES * UNKNOWN_SECONDS
                        : each.cubes()
                                * ((each.kernel == Kernel.QZ ? QZ_MULTIPLY_ADDS : each.kernel.multiplyAdds())
                                                / TYPICAL_RATE
                                        + ENTRY_SECONDS / each.size))
                .sum();
    }

    public Work times(double factor) {
        return new Work(calls.stream()
                .map(each -> new Calls(each.kernel, each.size, factor * each.times))
                .toList());
    }

    /** As {@link qbd.internal.Usage} counts them. */
    public double cubes(Kernel kernel) {
        return calls.stream()
                .filter(each -> each.kernel == kernel)
                .mapToDouble(Calls::cubes)
                .sum();
    }

    /** Not a number if QZ is among the calls. */
    public double multiplyAdds() {
        return calls.stream()
                .mapToDouble(each -> each.cubes() * each.kernel.multiplyAdds())
                .sum();
    }
}
