package qbd.internal;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import qbd.Backend;

/** The time, the work and the memory of one solve, counted as it goes. */
public final class Usage {
    private static final List<Kernel> KERNELS = List.of(Kernel.values());

    private final Supplier<Speed> speed;
    private final double[] units = new double[KERNELS.size()];
    private Work booked = Work.NONE;
    private long copiedOut;
    private long peakBytes;
    private long heldBytes;
    private long stageBytes;
    private final Map<String, Double> stages = new LinkedHashMap<>();
    private final Map<String, Long> peaks = new LinkedHashMap<>();
    private final long start = System.nanoTime();
    private long lap = start;

    public Usage() {
        this(() -> CostModel.builtIn().of(Backend.JAVA, 1));
    }

    public Usage(Supplier<Speed> speed) {
        this.speed = speed;
    }

    /** What some work would take on the backend of this solve. */
    public double seconds(Work work) {
        return speed.get().seconds(work);
    }

    /** Books the time and the most memory since the last call to this stage. */
    public void lap(String stage) {
        long now = System.nanoTime();
        stages.put(stage, stages.getOrDefault(stage, 0.0) + (now - lap) / 1e9);
        peaks.put(stage, Math.max(peaks.getOrDefault(stage, 0L), stageBytes));
        stageBytes = heldBytes;
        lap = now;
    }

    public Map<String, Long> peaks() {
        return Collections.unmodifiableMap(peaks);
    }

    /** Counts work that no kernel counts by itself. */
    public void book(Work work) {
        booked = booked.and(work);
        work.calls().forEach(calls -> add(calls.kernel(), calls.units()));
    }

    public Work booked() {
        return booked;
    }

    public Map<String, Double> stages() {
        return Collections.unmodifiableMap(stages);
    }

    public double elapsed() {
        return (System.nanoTime() - start) / 1e9;
    }

    /** Counts work, in units of the kernel's {@link Kernel#power}. */
    public void add(Kernel kernel, double work) {
        units[index(kernel)] += work;
    }

    public double units(Kernel kernel) {
        return units[index(kernel)];
    }

    @SuppressWarnings("EnumOrdinal") // A map would box on every call of a kernel.
    private static int index(Kernel kernel) {
        return kernel.ordinal();
    }

    /** Not a number once QZ has run. */
    public double multiplyAdds() {
        return total(Kernel::multiplyAdds);
    }

    /** The least bytes that it has read and written outside the cubic kernels. */
    public double traffic() {
        return total(Kernel::bytes);
    }

    private double total(ToDoubleFunction<Kernel> ofUnit) {
        return KERNELS.stream()
                .filter(kernel -> units(kernel) > 0)
                .mapToDouble(kernel -> units(kernel) * ofUnit.applyAsDouble(kernel))
                .sum();
    }

    /** Hears of the working memory now held, and of bytes just copied from it into results. */
    public void hold(long workingBytes, long copiedBytes) {
        copiedOut += copiedBytes;
        heldBytes = workingBytes + copiedOut;
        stageBytes = Math.max(stageBytes, heldBytes);
        peakBytes = Math.max(peakBytes, heldBytes);
    }

    /** Hears that the results so far are no longer held. */
    public void forgetCopies() {
        copiedOut = 0;
    }

    /** The most that working matrices and results took at once. */
    public long peakBytes() {
        return peakBytes;
    }

    /** An action that forgets the work done and the results copied from now until it runs. */
    public Runnable checkpoint() {
        double[] before = units.clone();
        long copiedBefore = copiedOut;
        return () -> {
            System.arraycopy(before, 0, units, 0, units.length);
            copiedOut = copiedBefore;
        };
    }
}
