package qbd.internal;

import java.util.ArrayList;
import java.util.List;

/** A count of kernel calls, which the rates of a machine turn into seconds. Immutable. */
public record Work(List<Work.Calls> calls) {
    public static final Work NONE = new Work(List.of());

    /** So many calls of a kernel on blocks of this size; a fraction stands for a call on part of them. */
    public record Calls(Kernel kernel, double size, double times) {
        double units() {
            return times * Math.pow(size, kernel.power());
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

    public Work times(double factor) {
        return new Work(calls.stream()
                .map(each -> new Calls(each.kernel, each.size, factor * each.times))
                .toList());
    }

    /** As {@link qbd.internal.Usage} counts them. */
    public double units(Kernel kernel) {
        return calls.stream()
                .filter(each -> each.kernel == kernel)
                .mapToDouble(Calls::units)
                .sum();
    }

    /** Not a number if QZ is among the calls. */
    public double multiplyAdds() {
        return calls.stream()
                .mapToDouble(each -> each.units() * each.kernel.multiplyAdds())
                .sum();
    }
}
