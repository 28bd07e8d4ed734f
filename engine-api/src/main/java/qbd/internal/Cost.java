package qbd.internal;

import java.util.function.Function;

/**
 * What one method takes on one model.
 *
 * @param blockSize of the dense blocks that it works on; 0 if it has none
 * @param step one iteration, fold or level
 * @param solve all of it, with the checks
 */
public record Cost(
        double blockSize,
        Effort.Range effort,
        Function<Effort, Work> step,
        Function<Effort, Work> solve,
        Footprint memory) {
    /**
     * The peak memory.
     *
     * @param bytes of working matrices and results, beyond the model's own
     * @param onHeap the part of those that is on the Java heap with any backend
     * @param largestMatrix in entries
     */
    public record Footprint(double bytes, double onHeap, double modelBytes, double largestMatrix) {}

    /** Phases that mix slowly take about the mean of the steps, where their range is wide. */
    public Work ifSlowlyMixing() {
        return solve.apply(new Effort(
                (effort.least().steps() + effort.most().steps()) / 2,
                effort.likely().doublings()));
    }

    public Work likely() {
        return solve.apply(effort.likely());
    }
}
