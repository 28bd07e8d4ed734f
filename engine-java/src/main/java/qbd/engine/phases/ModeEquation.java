package qbd.engine.phases;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.numbers.core.DD;
import qbd.internal.Interruption;
import qbd.linalg.factor.Lu;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/**
 * Newton's method on x Σ Aⱼ (1 + t)ʲ = 0, where Aⱼ moves the level by j. A solution is a mode x (1 + t)⁻ᵏ of the
 * repeating levels, and t = 0 is the phase process's stationary distribution. The sum of the equations, with the root
 * t = 0 divided out, replaces one of them. Only the residual is in extended precision, from the rates exactly as given.
 */
public final class ModeEquation {
    private static final int MAX_STEPS = 8;

    /** A correction this small no longer shows in a drift of a few units of rounding. */
    private static final double SETTLED = 1e-29;

    private final Workspace work;
    private final List<Jump> jumps;
    private final int[] phases;
    private final DD[] x;
    private final DD[][] rowSums;
    /** The rate of the transitions to phases that the mode does not hold. */
    private final double[] leaving;

    private final int anchor;

    /** A value, and as its uncertainty the size of the last relative correction; not finite if the method failed */
    public record Refined(double value, double uncertainty) {}

    /** The equation at a mode that is right to nearly double precision */
    public ModeEquation(Workspace work, List<Jump> jumps, double[] vector) {
        this.work = work;
        this.jumps = jumps;
        phases = IntStream.range(0, vector.length)
                .filter(i -> vector[i] > Vectors.TINY)
                .toArray();
        x = new DD[phases.length];
        Arrays.setAll(x, i -> DD.of(vector[phases[i]]));
        leaving = new double[x.length];
        rowSums = new DD[jumps.size()][];
        double[] flows = new double[x.length];
        for (int b = 0; b < rowSums.length; b++) {
            rowSums[b] = rowSums(jumps.get(b), vector);
            for (int i = 0; i < flows.length; i++) {
                flows[i] += x[i].hi() * rowSums[b][i].hi();
            }
        }
        anchor = Vectors.indexOfMax(flows);
    }

    /**
     * The net rate down, given that the vector is a stationary distribution.
     *
     * @param gap how far the load is from 1, roughly
     * @param known the phase process's own factors, if they will do
     */
    Refined drift(double gap, Optional<PhaseProcess.Factors> known) {
        double enough = Math.clamp(1e-15 * gap, SETTLED, 1e-20);
        Optional<PhaseProcess.Factors> factors =
                known.filter(_ -> x.length == jumps.getFirst().block().rows());
        Lu lu = factors.map(PhaseProcess.Factors::lu).orElseGet(this::anchoredFactors);
        double last = 1;
        for (int step = 0; step < MAX_STEPS && last > enough; step++) {
            double[] residual = residual(DD.ZERO);
            if (factors.isPresent()) {
                double[] change = lu.solveRow(residual);
                double scale = change[anchor] / x[anchor].hi();
                Arrays.setAll(change, i -> change[i] / x[i].hi() - scale);
                last = correct(change) * factors.get().error();
            } else {
                // That equation gave way to the anchor's.
                residual[anchor] = 0;
                last = correct(lu.solveRow(residual));
            }
        }
        if (factors.isEmpty()) {
            lu.free();
        }
        DD mass = Arrays.stream(x).reduce(DD.ZERO, DD::add);
        return new Refined(-summedEquation(DD.ZERO).divide(mass).doubleValue(), last);
    }

    private Lu anchoredFactors() {
        Dense jacobian = jacobian(0);
        for (int j = 0; j < x.length; j++) {
            jacobian.set(anchor, j, j == anchor ? 1 : 0);
        }
        return Lu.pivoted(work, jacobian);
    }

    /** −log(1 + t) for the root t near this one, or for this one if Newton's method cannot better it. */
    public double logRate(double start) {
        Refined root = root(start);
        boolean better = root.uncertainty() <= Vectors.EPSILON && Math.abs(root.value() / start - 1) < 1e-9;
        return -Math.log1p(better ? root.value() : start);
    }

    private Refined root(double start) {
        Dense jacobian = jacobian(start);
        double[] derivative = new double[x.length];
        double[] vector = new double[jumps.getFirst().block().rows()];
        for (int i = 0; i < x.length; i++) {
            vector[phases[i]] = x[i].hi();
        }
        double summedDerivative = 0;
        for (Jump jump : jumps) {
            double[] flow = Vectors.times(vector, jump.block());
            for (int j = 0; j < derivative.length; j++) {
                derivative[j] += jump.levels() * Math.pow(1 + start, jump.levels() - 1) * flow[phases[j]];
            }
            for (int power = Math.min(jump.levels(), 0); power < Math.max(jump.levels(), 0); power++) {
                summedDerivative += Math.abs(power) * Math.pow(1 + start, power - 1) * Vectors.sum(flow);
            }
        }
        for (int j = 0; j < x.length; j++) {
            jacobian.set(anchor, j, start * (j == anchor ? summedDerivative : derivative[j]));
        }
        Lu lu = Lu.pivoted(work, jacobian);
        DD t = DD.of(start);
        double last = 1;
        for (int step = 0; step < MAX_STEPS && last > Vectors.EPSILON / 4; step++) {
            double[] residual = residual(t);
            residual[anchor] = summedEquation(t).doubleValue();
            double[] change = lu.solveRow(residual);
            t = t.subtract(start * change[anchor]);
            last = Math.max(Math.abs(change[anchor]), correct(change));
        }
        lu.free();
        return new Refined(t.doubleValue(), last);
    }

    /** Applies relative corrections to all entries but the anchor, which fixes the scale. */
    private double correct(double[] change) {
        change[anchor] = 0;
        Arrays.setAll(x, i -> x[i].subtract(x[i].hi() * change[i]));
        return Vectors.max(change);
    }

    /** The derivatives by relative changes of x. The caller fills in the anchor's row. */
    private Dense jacobian(double t) {
        Dense jacobian = work.take(x.length, x.length).clear();
        double[] summed = new double[x.length];
        for (int b = 0; b < jumps.size(); b++) {
            Jump jump = jumps.get(b);
            double factor = Math.pow(1 + t, jump.levels());
            double[] weights =
                    Arrays.stream(x).mapToDouble(each -> each.hi() * factor).toArray();
            Columns columns = new Columns(jump);
            jacobian.update((j, column) -> Vectors.addProducts(column, weights, columns.read(phases[j])));
            double weight = dividedPower(DD.of(t), jump.levels()).hi();
            for (int i = 0; i < summed.length; i++) {
                summed[i] += x[i].hi() * weight * rowSums[b][i].hi();
            }
        }
        jacobian.write(anchor, summed);
        return jacobian;
    }

    private double[] residual(DD t) {
        FlowSums sums = new FlowSums(x);
        for (int i = 0; i < x.length; i++) {
            sums.add(i, x[i].multiply(-leaving[i]));
        }
        for (Jump jump : jumps) {
            Interruption.check();
            DD excess = dividedPower(t, jump.levels()).multiply(t);
            Columns columns = new Columns(jump);
            for (int j = 0; j < x.length; j++) {
                sums.add(j, sums.transition(columns.read(phases[j]), j).multiply(excess));
            }
        }
        return sums.values();
    }

    private DD summedEquation(DD t) {
        DD sum = DD.ZERO;
        for (int b = 0; b < jumps.size(); b++) {
            DD weight = dividedPower(t, jumps.get(b).levels());
            for (int i = 0; i < x.length; i++) {
                sum = sum.add(x[i].multiply(rowSums[b][i]).multiply(weight));
            }
        }
        return sum;
    }

    /** ((1 + t)ʲ − 1) / t, without the subtraction. */
    private static DD dividedPower(DD t, int j) {
        DD ratio = j > 0 ? t.add(1) : t.add(1).reciprocal();
        DD term = j > 0 ? DD.ONE : ratio.negate();
        DD sum = DD.ZERO;
        for (int i = 0; i < Math.abs(j); i++) {
            sum = sum.add(term);
            term = term.multiply(ratio);
        }
        return sum;
    }

    /** Leaves out the diagonal of the local block, which is rounded. */
    private DD[] rowSums(Jump jump, double[] vector) {
        double[] high = new double[x.length];
        double[] low = new double[x.length];
        double[] lowest = new double[x.length];
        Columns columns = new Columns(jump);
        for (int j = 0; j < vector.length; j++) {
            double[] rates = columns.read(j);
            Vectors.clip(rates);
            Vectors.addExactly(high, low, lowest, rates);
            if (!(vector[j] > Vectors.TINY)) {
                Vectors.addTo(leaving, 1, rates);
            }
        }
        DD[] sums = new DD[x.length];
        Arrays.setAll(sums, i -> DD.ofSum(high[i], low[i]).add(lowest[i]));
        return sums;
    }

    /** Reads the rows of a block that the mode holds, a column at a time and into the same array. */
    private final class Columns {
        private final DoubleBuffer entries;
        private final double[] whole;
        private final double[] held;

        Columns(Jump jump) {
            entries = jump.block().asBuffer();
            whole = new double[jump.block().rows()];
            held = whole.length == phases.length ? whole : new double[phases.length];
        }

        double[] read(int column) {
            entries.get(column * whole.length, whole);
            for (int i = 0; i < held.length && held.length < whole.length; i++) {
                held[i] = whole[phases[i]];
            }
            return held;
        }
    }
}
