package qbd.commands;

import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import qbd.InvalidInputException;
import qbd.analysis.Simulation;
import qbd.modeling.description.Description;
import qbd.modeling.text.Quantity;

/** The options of a simulation. */
final class SimulationOptions {
    @Option(
            names = "--time",
            paramLabel = "T",
            order = 20,
            description = "The time to simulate and count, over all batches.")
    private @Nullable String time;

    @Option(
            names = "--seed",
            paramLabel = "S",
            order = 21,
            description = "The same seed gives the same result (default: 1).")
    private long seed = 1;

    @Option(
            names = "--start",
            paramLabel = "X=I,Y=J",
            order = 22,
            description = "The state to start in, such as L=5,P=2.")
    private String start = "";

    @Option(
            names = "--batches",
            paramLabel = "N",
            order = 23,
            description = "Independent runs from the start (default: 40).")
    private int batches = 40;

    @Option(
            names = "--warm-up",
            paramLabel = "T",
            order = 24,
            description = "Uncounted time before each batch (default: a tenth of a batch).")
    private @Nullable String warmUp;

    @Option(names = "--confidence", paramLabel = "P", order = 25, description = "Of the intervals (default: 0.95).")
    private double confidence = 0.95;

    boolean hasTime() {
        return time != null;
    }

    long seed() {
        return seed;
    }

    double confidence() {
        return confidence;
    }

    String start() {
        return start;
    }

    Simulation.Plan plan(boolean states, Description source) {
        if (time == null || batches < 2) {
            throw new InvalidInputException("a simulation needs a --time, such as 1e6, and at least 2 batches");
        }
        return new Simulation.Plan(
                start,
                Quantity.time(time, source.inSeconds(), "--time"),
                warmUp == null
                        ? OptionalDouble.empty()
                        : OptionalDouble.of(Quantity.time(warmUp, source.inSeconds(), "--warm-up")),
                batches,
                seed,
                confidence,
                states);
    }
}
