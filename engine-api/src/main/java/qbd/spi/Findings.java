package qbd.spi;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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
    public final List<String> warnings;
    public final Map<String, Double> stages = new LinkedHashMap<>();

    private final long start = System.nanoTime();
    private long lap = start;

    public Findings(List<String> warnings) {
        this.warnings = new ArrayList<>(warnings);
    }

    /** Books the time since the last call to this stage. */
    public void lap(String stage) {
        long now = System.nanoTime();
        stages.put(stage, stages.getOrDefault(stage, 0.0) + (now - lap) / 1e9);
        lap = now;
    }

    public double elapsed() {
        return (System.nanoTime() - start) / 1e9;
    }
}
