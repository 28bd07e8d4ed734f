package qbd.engine.phases;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import qbd.NotSolvedException;
import qbd.linalg.factor.Gth;
import qbd.linalg.factor.Lu;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/** The chain that the phase follows in the repeating levels, whatever the level does. */
public final class PhaseProcess {
    private static final double WORST_ERROR = 1e-6;

    private final List<Jump> jumps;
    private final List<PhaseClass> classes = new ArrayList<>();
    private final BitSet transients = new BitSet();
    private final double[] timeInTransients;
    private final double[] upRates;
    private final double[] downRates;
    private final double[] totalRates;
    private final double condition;

    /**
     * The factors of the generator, with an exit added to its last phase.
     *
     * @param error the relative error of a solve with them, at most
     */
    public record Factors(Lu lu, double error) {}

    public PhaseProcess(Workspace work, List<Jump> jumps) {
        this(work, jumps, factors -> factors.lu().free());
    }

    /** The same for a caller that has a use for the factors. If they are accurate it gets them, and must free them. */
    public PhaseProcess(Workspace work, List<Jump> jumps, Consumer<Factors> heir) {
        this.jumps = jumps;
        int n = jumps.getFirst().block().rows();
        upRates = new double[n];
        downRates = new double[n];
        totalRates = new double[n];
        Dense generator = work.copy(jumps.getFirst().block());
        for (Jump jump : jumps) {
            if (jump.levels() != jumps.getFirst().levels()) {
                generator.add(1, jump.block());
            }
            if (jump.levels() == 0) {
                Vectors.addTo(totalRates, -1, Vectors.diagonal(jump.block()));
            } else {
                Vectors.addTo(
                        jump.levels() > 0 ? upRates : downRates,
                        Math.abs(jump.levels()),
                        Vectors.rowSums(jump.block()));
            }
        }
        Gth gth = Gth.of(work, generator, new double[n]);
        transients.set(0, n);
        BitSet closed = gth.closed();
        for (int last = closed.nextSetBit(0); last >= 0; last = closed.nextSetBit(last + 1)) {
            addClass(last, gth.stationary(last));
        }
        timeInTransients = transients.isEmpty()
                ? new double[n]
                : Vectors.restricted(gth.lu().solveRow(Vectors.scaled(transientStart(), -1)), transients);
        condition = classes.size() == 1 ? condition(generator) : Double.POSITIVE_INFINITY;
        double[] theta = classes.getFirst().theta();
        double visitsPerLast = Vectors.dot(theta, totalRates) / (theta[n - 1] * totalRates[n - 1]);
        double error = n * Vectors.EPSILON * Math.max(condition, visitsPerLast);
        if (isIrreducible() && error <= WORST_ERROR) {
            heir.accept(new Factors(gth.lu(), error));
        } else {
            work.free(generator);
        }
    }

    private void addClass(int last, double[] theta) {
        // A probability may have underflowed, so the members come from the transitions.
        BitSet members = Reachability.closure(Vectors.support(theta), jumps);
        if (!Double.isFinite(Vectors.sum(theta)) || !transients.get(last)) {
            throw new NotSolvedException(
                    "the solve lost its accuracy: some phases meet at a rate too small for a double;"
                            + " use a smaller range of rates");
        }
        transients.andNot(members);
        classes.add(new PhaseClass(members, theta, Vectors.dot(theta, upRates), Vectors.dot(theta, downRates)));
    }

    /**
     * The factors give the flow across the cut between earlier and later phases. Rounding errors scale with the flow on
     * the lighter side of the cut, and an answer depends on them relative to the flow across it, or to the next level.
     */
    private double condition(Dense factors) {
        PhaseClass only = classes.getFirst();
        double[] theta = only.theta();
        double[] later = new double[theta.length + 1];
        for (int k = theta.length - 1; k >= 0; k--) {
            later[k] = later[k + 1] + theta[k] * totalRates[k];
        }
        double worst = later[0] / Math.max(only.down(), only.up());
        // Transient phases count by the transitions that it takes to leave them.
        worst = Math.max(worst, Vectors.dot(timeInTransients, totalRates));
        double earlier = 0;
        double across = 0;
        double[] column = new double[theta.length];
        for (int k = 0; k < theta.length - 1; k++) {
            factors.read(k, column);
            double onward = theta[k] * -column[k];
            earlier += theta[k] * totalRates[k];
            across += onward - Vectors.dot(theta, column, 0, k);
            if (theta[k] > Vectors.TINY) {
                double lighter = Math.min(earlier, later[k + 1]);
                // The first term sees a narrow cut, and the second a group of phases that is scattered among the
                // others.
                worst = Math.max(
                        worst,
                        Math.max(
                                lighter / Math.max(across, onward),
                                Math.min(lighter, theta[k] * totalRates[k]) / onward));
            }
        }
        return worst;
    }

    public List<Jump> jumps() {
        return jumps;
    }

    public List<PhaseClass> classes() {
        return classes;
    }

    /** The phases that are in no closed class. */
    public BitSet transients() {
        return transients;
    }

    /** One unit of mass on each transient phase. */
    public double[] transientStart() {
        return Vectors.restricted(Vectors.ones(upRates.length), transients);
    }

    /** The time that {@link #transientStart} spends in each transient phase. */
    public double[] timeInTransients() {
        return timeInTransients;
    }

    /** The rate at which each phase raises the level. */
    public double[] upRates() {
        return upRates;
    }

    /** The rate at which each phase lowers it. */
    public double[] downRates() {
        return downRates;
    }

    /** The rate at which each state is left. */
    public double[] totalRates() {
        return totalRates;
    }

    public boolean isIrreducible() {
        return classes.size() == 1 && transients.isEmpty();
    }

    /** The factor by which subtracting rates from each other would enlarge the rounding error; an estimate. */
    public double condition() {
        return condition;
    }

    /** The largest load of a closed class. */
    public double load() {
        double load = 0;
        for (PhaseClass each : classes) {
            load = Math.max(load, each.load());
        }
        return load;
    }

    /** Whether periodic phases give R further eigenvalues near the unit circle, which no shift moves. */
    public boolean isPeriodicNearLoadOne() {
        return Math.abs(1 - load()) < 0.05 && Period.of(jumps()) > 1;
    }

    /** Whether some class has a load above 1 by more than rounding. */
    public boolean isOverloaded() {
        return load() > 1 + 8 * Vectors.EPSILON;
    }

    /** Zeroes the transitions out of each closed class, which only rounding can have made. */
    public void confine(Dense transitions) {
        if (!isIrreducible()) {
            transitions.update((j, column) -> {
                for (PhaseClass each : classes) {
                    if (!each.phases().get(j)) {
                        each.phases().stream().forEach(i -> column[i] = 0);
                    }
                }
            });
        }
    }
}
