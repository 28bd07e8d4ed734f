package qbd.engine.distribution;

import qbd.engine.kernels.Vectors;

/** Levels without end, of which each is the one before times R. */
public final class GeometricTail implements Stretch {
    private final long first;
    private final double scale;
    private final Recurrence recurrence;
    private final PowerLadder ladder;
    private volatile double decayRate = Double.NaN;

    /** Its first level is scale · start. */
    public GeometricTail(long first, double scale, double[] start, Recurrence recurrence) {
        this.first = first;
        this.recurrence = recurrence;
        // With a total of 1 inside, nothing underflows before the probability itself does.
        double total = Vectors.sum(withAllBeyond(start));
        this.scale = scale * total;
        ladder = new PowerLadder(total == 0 ? start : Vectors.scaled(start, 1 / total), recurrence);
    }

    @Override
    public long first() {
        return first;
    }

    @Override
    public long last() {
        return Long.MAX_VALUE;
    }

    @Override
    public double[] level(long level) {
        return Vectors.scaled(ladder.at(level - first), scale);
    }

    @Override
    public double upTo(long level) {
        return scale * ladder.before(Math.min(level - first, Long.MAX_VALUE - 1) + 1);
    }

    @Override
    public double from(long level) {
        return scale * ladder.from(level - first);
    }

    @Override
    public double[][] binomialSums(long level, int order) {
        double[][] sums = new double[order + 1][];
        sums[0] = Vectors.scaled(withAllBeyond(ladder.at(level - first)), scale);
        for (int i = 1; i <= order; i++) {
            sums[i] = recurrence.beyond(sums[i - 1]);
        }
        return sums;
    }

    @Override
    public double decayRate() {
        if (Double.isNaN(decayRate)) {
            double odds = SpectralRadius.of(recurrence, withAllBeyond(ladder.at(0)));
            decayRate = Math.min(odds / (1 + odds), Math.nextDown(1.0));
        }
        return decayRate;
    }

    private double[] withAllBeyond(double[] x) {
        return Vectors.plus(x, 1, recurrence.beyond(x));
    }
}
