package qbd.internal;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.ToDoubleFunction;
import qbd.Eigenvalue;
import qbd.Method;

/** What one solve writes down as it goes. Once the solve is over, a {@link qbd.Report} shows it. */
public final class Findings {
    public Method method = Method.AUTO;
    public String reason = "";
    public int iterations;
    public double residual;
    public double load = Double.NaN;
    public double error;
    public double inputSensitivity;
    public OptionalLong states = OptionalLong.empty();
    public OptionalLong truncatedAt = OptionalLong.empty();
    public double cutProbability;
    public List<Eigenvalue> eigenvalues = List.of();
    public List<Eigenvalue> topEigenvalues = List.of();
    public Optional<States> sparseStates = Optional.empty();
    public Optional<Ratios> ratios = Optional.empty();
    public final Usage usage = new Usage();
    public final List<String> warnings = new ArrayList<>();
    public final Map<String, Double> stages = new LinkedHashMap<>();

    private final long start = System.nanoTime();
    private long lap = start;

    /** The states of a sparse chain's solution. */
    public interface States {
        /** The one that a phase of a level stands for. */
        int[] get(long level, int phase);

        double probability(int[] state);
    }

    /** See {@link qbd.Bounds}. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    public record Ratios(int[] reference, ToDoubleFunction<int[]> lower, ToDoubleFunction<int[]> upper) {}

    public Findings() {}

    /** Books the time since the last call to this stage. */
    public void lap(String stage) {
        long now = System.nanoTime();
        stages.put(stage, stages.getOrDefault(stage, 0.0) + (now - lap) / 1e9);
        lap = now;
    }

    /** Forgets an attempt that failed, all but its time. */
    public void forgetResult() {
        iterations = 0;
        residual = 0;
        error = 0;
        warnings.clear();
    }

    public double elapsed() {
        return (System.nanoTime() - start) / 1e9;
    }
}
