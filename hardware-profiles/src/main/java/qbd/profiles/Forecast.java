package qbd.profiles;

import qbd.Backend;
import qbd.Method;
import qbd.internal.Cost;
import qbd.internal.Effort;
import qbd.internal.Engine;
import qbd.internal.Kernel;
import qbd.internal.Speed;
import qbd.internal.Survey;
import qbd.internal.Work;

/**
 * Turns a method's {@link Cost} into a {@link Prediction}.
 *
 * @param before the work of a method that the default tries first, and that gives up
 */
record Forecast(Engine engine, Method method, Survey model, Rates rates, Profile profile, Work before) {
    /** The part of a machine's memory that the native backend counts on. */
    private static final double USABLE = 0.95;

    /** The part of the heap that the collector leaves for matrices that last. */
    private static final double USABLE_HEAP = 0.9;

    /** How far the cost models are off, as a logarithm, beyond the machine's own spread. */
    private static final double MODEL_ERROR = 0.29;

    /** What a command's solve pays of the calibrated warm-up, if it runs mostly in the backend's kernels, and if not. */
    private static final double IN_KERNELS = 0.8;

    private static final double IN_OWN_CODE = 1.5;

    /** The size whose cold start is all loading of classes. */
    private static final int TINY = 8;

    Prediction prediction() {
        Cost cost = engine.cost(method, model);
        Effort.Range effort = cost.effort();
        int largest = 0;
        for (int bit = 1 << 16; bit > 0 && cost.blockSize() > 0; bit >>= 1) {
            largest += fits(engine.cost(method, model.withPhases(largest + bit)).memory()) ? bit : 0;
        }
        // The size of a truncation, and the cost of a model's transitions, are known only roughly.
        double doubt =
                Math.log(model.sparse().map(_ -> model.isFinite() ? 2 : 4).orElse(1))
                        + Math.hypot(MODEL_ERROR, rates.spread());
        double least = warm(cost, effort.least());
        double likely = warm(cost, effort.likely());
        double most = warm(cost, effort.most());
        Work step = cost.step().apply(effort.likely());
        return new Prediction(
                method,
                rates,
                new Prediction.Range(
                        effort.least().steps(),
                        effort.likely().steps(),
                        effort.most().steps()),
                rates.speed.seconds(step),
                step.multiplyAdds(),
                range(cold(cost, least), cold(cost, likely), cold(cost, most), doubt),
                range(least, likely, most, doubt),
                cost.memory().bytes(),
                cost.memory().modelBytes(),
                fits(cost.memory()),
                largest,
                PrintedCosts.step(method, model),
                PrintedCosts.bytes(method, model));
    }

    /** The steps and the rates are seldom both at their worst, so their logarithms add up as squares. */
    private static Prediction.Range range(double least, double likely, double most, double doubt) {
        return new Prediction.Range(
                likely / Math.exp(Math.hypot(Math.log(likely / least), doubt)),
                likely,
                likely * Math.exp(Math.hypot(Math.log(most / likely), doubt)));
    }

    /** A first solve also waits for its classes, for Java's compiler and for fresh memory. */
    private double cold(Cost cost, double warm) {
        boolean inJavaKernels = rates.backend() == Backend.JAVA && cost.blockSize() > 0;
        double loading =
                profile.costs().of(Backend.JAVA, 1).seconds(Kernel.COLD_START, inJavaKernels ? cost.blockSize() : TINY);
        double share = cost.blockSize() > 0 || model.sparse().isPresent() ? IN_KERNELS : IN_OWN_CODE;
        return warm + loading + share * rates.speed.seconds(Kernel.WARM_UP, 1) * Speed.warmUps(warm);
    }

    double secondsAfter(int iterations) {
        Cost cost = engine.cost(method, model);
        Effort likely = cost.effort().likely();
        return warm(
                cost,
                iterations > 0 && cost.effort().isIterations() ? new Effort(iterations, likely.doublings()) : likely);
    }

    private double warm(Cost cost, Effort effort) {
        return rates.speed.seconds(before.and(cost.solve().apply(effort)))
                + (cost.blockSize() > 0 ? rates.speed.seconds(Kernel.OVERHEAD, cost.blockSize()) : 0);
    }

    private boolean fits(Cost.Footprint memory) {
        double onHeap = memory.modelBytes() + (rates.backend() == Backend.JAVA ? memory.bytes() : memory.onHeap());
        return memory.largestMatrix() < Integer.MAX_VALUE
                && onHeap <= USABLE_HEAP * (double) profile.machine().heapBytes()
                && memory.modelBytes() + memory.bytes()
                        <= USABLE * (double) profile.machine().memoryBytes()
                && memory.bytes() - memory.onHeap()
                        <= (double) engine.options().maxMemory().orElse(Long.MAX_VALUE);
    }
}
