package qbd.engine.distribution;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;
import qbd.engine.levels.ScaledLevels;
import qbd.linalg.kernels.Vectors;

/** Levels without end, of which each follows from the one before by R. */
public final class GeometricTail implements Stretch {
    /** The error of an unrefined rate of decay stays below this as far out as a quantile can lie. */
    private static final double ROUGH = 1e-7;

    private final long first;
    private final double mass;
    private final Recurrence recurrence;
    private final PowerLadder ladder;
    private @Nullable TailSketch sketch;

    /** The states that {@link #binomialSums} gives from the first level, which every moment needs. */
    private final List<double[]> sums = new ArrayList<>();

    private double decayRate = Double.NaN;

    private GeometricTail(long first, double mass, double[] unitStart, Recurrence recurrence) {
        this.first = first;
        this.mass = mass;
        this.recurrence = recurrence;
        ladder = new PowerLadder(unitStart, recurrence);
    }

    /** The distribution of these levels, whose last is replaced by the tail that starts with state · 2^exponent. */
    public static Stretches after(ScaledLevels levels, double[] state, long exponent, Recurrence recurrence) {
        int first = levels.count() - 1;
        double total = recurrence.massFrom(state);
        levels.set(first, new double[] {total}, exponent);
        double[][] probabilities = levels.normalised();
        // With a total of 1 inside the tail, nothing underflows before the probability itself does.
        double[] unitStart = total < Double.MIN_NORMAL ? new double[state.length] : Vectors.scaled(state, 1 / total);
        return new Stretches(List.of(
                new ListedLevels(0, Arrays.copyOf(probabilities, first)),
                new GeometricTail(first, probabilities[first][0], unitStart, recurrence)));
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
        return phasesOf(ladder.at(level - first));
    }

    @Override
    public double upTo(long level) {
        return mass * ladder.before(level - first + 1);
    }

    @Override
    public double from(long level) {
        return mass * recurrence.massFrom(ladder.at(level - first));
    }

    @Override
    public OptionalDouble roughlyFrom(long level, DoubleUnaryOperator allowed) {
        if (allowed.applyAsDouble(0) > 2 * mass) {
            return OptionalDouble.of(0);
        }
        boolean cheap = recurrence.phases() < TailSketch.MIN_SIZE || level - first <= recurrence.mostSteps();
        OptionalDouble share = cheap
                ? OptionalDouble.empty()
                : sketch().mass(level - first, each -> allowed.applyAsDouble(mass * each) / mass);
        if (share.isPresent()) {
            return OptionalDouble.of(mass * share.getAsDouble());
        }
        double near = mass * recurrence.massFrom(ladder.near(level - first));
        return allowed.applyAsDouble(near) > ROUGH * near + Vectors.EPSILON
                ? OptionalDouble.of(near)
                : OptionalDouble.empty();
    }

    private synchronized TailSketch sketch() {
        if (sketch == null) {
            sketch = new TailSketch(ladder.at(0), summed(first, 0).getFirst(), recurrence);
        }
        return sketch;
    }

    @Override
    public synchronized double[][] binomialSums(long level, int order) {
        List<double[]> states = summed(level, order);
        double[][] phases = new double[order + 1][];
        for (int i = 0; i <= order; i++) {
            phases[i] = phasesOf(states.get(i));
        }
        return phases;
    }

    private List<double[]> summed(long level, int order) {
        List<double[]> states = level == first ? sums : new ArrayList<>();
        while (states.size() <= order) {
            states.add(
                    states.isEmpty() ? withAllBeyond(ladder.at(level - first)) : recurrence.beyond(states.getLast()));
        }
        return states;
    }

    @Override
    public synchronized double decayRate() {
        if (Double.isNaN(decayRate)) {
            double odds = SpectralRadius.of(recurrence, summed(first, 0).getFirst());
            decayRate = Math.min(odds / (1 + odds), Math.nextDown(1.0));
        }
        return decayRate;
    }

    private double[] phasesOf(double[] state) {
        return Vectors.scaled(Arrays.copyOf(state, recurrence.phases()), mass);
    }

    private double[] withAllBeyond(double[] x) {
        return Vectors.plus(x, 1, recurrence.beyond(x));
    }
}
