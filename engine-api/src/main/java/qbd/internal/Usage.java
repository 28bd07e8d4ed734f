package qbd.internal;

import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/** The time, the cubic-time work and the memory of one solve, counted as it goes. */
public final class Usage {
    private final double[] cubes = new double[Kernel.values().length];
    private long copiedOut;
    private long peakBytes;

    private final Map<String, Double> stages = new LinkedHashMap<>();
    private final long start = System.nanoTime();
    private long lap = start;

    public Usage() {}

    /** Books the time since the last call to this stage. */
    public void lap(String stage) {
        long now = System.nanoTime();
        stages.put(stage, stages.getOrDefault(stage, 0.0) + (now - lap) / 1e9);
        lap = now;
    }

    public Map<String, Double> stages() {
        return Collections.unmodifiableMap(stages);
    }

    public double elapsed() {
        return (System.nanoTime() - start) / 1e9;
    }

    /** Counts work, of which a call on square blocks of size n has n³. */
    public void add(Kernel kernel, double work) {
        cubes[index(kernel)] += work;
    }

    public double cubes(Kernel kernel) {
        return cubes[index(kernel)];
    }

    @SuppressWarnings("EnumOrdinal") // A map would box on every call of a kernel.
    private static int index(Kernel kernel) {
        return kernel.ordinal();
    }

    /** Not a number once QZ has run. */
    public double multiplyAdds() {
        return Arrays.stream(Kernel.values())
                .filter(kernel -> cubes(kernel) > 0)
                .mapToDouble(kernel -> cubes(kernel) * kernel.multiplyAdds())
                .sum();
    }

    /** Hears of the working memory now held, and of bytes just copied from it into results. */
    public void hold(long workingBytes, long copiedBytes) {
        copiedOut += copiedBytes;
        peakBytes = Math.max(peakBytes, workingBytes + copiedOut);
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
        double[] before = cubes.clone();
        long copiedBefore = copiedOut;
        return () -> {
            System.arraycopy(before, 0, cubes, 0, cubes.length);
            copiedOut = copiedBefore;
        };
    }
}
