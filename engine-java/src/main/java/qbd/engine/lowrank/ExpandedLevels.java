package qbd.engine.lowrank;

import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;
import qbd.engine.distribution.Stretch;

/** Repeating levels of a core, with their phases in place of their channels. Both have the same probabilities. */
record ExpandedLevels(Stretch core, Visit visit) implements Stretch {
    @Override
    public long first() {
        return core.first();
    }

    @Override
    public long last() {
        return core.last();
    }

    @Override
    public double[] level(long level) {
        return visit.phases(core.level(level));
    }

    @Override
    public double probability(long level) {
        return core.probability(level);
    }

    @Override
    public double upTo(long level) {
        return core.upTo(level);
    }

    @Override
    public double from(long level) {
        return core.from(level);
    }

    @Override
    public OptionalDouble roughlyFrom(long level, DoubleUnaryOperator allowed) {
        return core.roughlyFrom(level, allowed);
    }

    @Override
    public double[][] binomialSums(long level, int order) {
        return Arrays.stream(core.binomialSums(level, order)).map(visit::phases).toArray(double[][]::new);
    }

    @Override
    public double[][] about(double centre) {
        // Listed levels give only their totals, from which no phase follows.
        return core.isListed()
                ? Stretch.super.about(centre)
                : Arrays.stream(core.about(centre)).map(visit::phases).toArray(double[][]::new);
    }

    @Override
    public Stretch forTotals() {
        return core;
    }

    @Override
    public double decayRate() {
        return core.decayRate();
    }

    @Override
    public boolean isListed() {
        return core.isListed();
    }
}
