package qbd.profiles;

import qbd.Backend;
import qbd.Method;
import qbd.internal.Cost;
import qbd.internal.Effort;
import qbd.internal.Engine;
import qbd.internal.Survey;
import qbd.internal.Work;

/** Turns a method's {@link Cost} into a {@link Prediction}. */
record Forecast(Engine engine, Method method, Survey model, Rates rates, Machine machine) {
    /** The part of a machine's memory that the native backend counts on. */
    private static final double USABLE = 0.95;

    /** The part of the heap that the collector leaves for matrices that last. */
    private static final double USABLE_HEAP = 0.9;

    /** What a first solve loses to linking its code, and on the Java backend to loading the Vector API. */
    private static final double LINKING_SECONDS = 0.1;

    /** Beyond a solve of this length the JIT has nothing left to compile. */
    private static final double LONGEST_WARM_UP = 4;

    Prediction prediction() {
        Cost cost = engine.cost(method, model);
        Effort.Range effort = cost.effort();
        int largest = 0;
        for (int bit = 1 << 16; bit > 0 && cost.blockSize() > 0; bit >>= 1) {
            largest += fits(engine.cost(method, model.withPhases(largest + bit)).memory()) ? bit : 0;
        }
        // The size of a truncation, and the cost of a model's transitions, are known only roughly.
        double doubt = model.sparse().map(_ -> model.isFinite() ? 2 : 4).orElse(1);
        Work step = cost.step().apply(effort.likely());
        return new Prediction(
                method,
                rates,
                new Prediction.Range(
                        effort.least().steps(),
                        effort.likely().steps(),
                        effort.most().steps()),
                rates.seconds(step),
                step.multiplyAdds(),
                new Prediction.Range(
                        cold(cost, effort.least()) / doubt,
                        cold(cost, effort.likely()),
                        cold(cost, effort.most()) * doubt),
                cost.memory().bytes(),
                cost.memory().modelBytes(),
                fits(cost.memory()),
                largest,
                PrintedCosts.step(method, model),
                PrintedCosts.bytes(method, model));
    }

    /**
     * A calibration times warm code. A first solve also waits for the JIT and for fresh memory, by a time that is fitted as
     * the root of its length. The factors of a sparse chain's costs include that.
     */
    private double cold(Cost cost, Effort effort) {
        double warm = warm(cost, effort);
        boolean compiled = cost.blockSize() > 0 && rates.backend() == Backend.NATIVE;
        return model.sparse().isPresent()
                ? warm
                : warm + LINKING_SECONDS + (compiled ? 0.45 : 1) * Math.sqrt(Math.min(warm, LONGEST_WARM_UP));
    }

    double secondsAfter(int iterations) {
        Cost cost = engine.cost(method, model);
        Effort likely = cost.effort().likely();
        return warm(
                cost,
                iterations > 0 && cost.effort().isIterations()
                        ? new Effort(iterations, likely.doublings(), 0)
                        : likely);
    }

    private double warm(Cost cost, Effort effort) {
        return rates.seconds(cost.solve().apply(effort))
                + (cost.blockSize() > 0 ? rates.curve(Probe.OVERHEAD).at(cost.blockSize()) : 0);
    }

    private boolean fits(Cost.Footprint memory) {
        double onHeap = memory.modelBytes() + (rates.backend() == Backend.JAVA ? memory.bytes() : memory.onHeap());
        return memory.largestMatrix() < Integer.MAX_VALUE
                && onHeap <= USABLE_HEAP * (double) machine.heapBytes()
                && memory.modelBytes() + memory.bytes() <= USABLE * (double) machine.memoryBytes()
                && memory.bytes() - memory.onHeap()
                        <= (double) engine.options().maxMemory().orElse(Long.MAX_VALUE);
    }
}
