package qbd.engine.graded;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import qbd.NotSolvedException;
import qbd.engine.levels.SparseLevels;
import qbd.internal.Survey;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;
import qbd.linalg.sparse.Dissection;
import qbd.linalg.sparse.SparseLu;

/** Adds lengths to one end until next to nothing is reflected from the last. A few of them show how many it will take. */
final class Grading {
    /** The moments amplify a reflection up to 100,000 times. */
    static final double GOAL = 1e-18;

    /** A smaller reflection is hidden by the rounding of the factors. */
    private static final double ROUNDING = 1e-11;

    /** A reflection may miss its goal by this factor. */
    static final double SLACK = 200;

    private static final double GROWTH = 1.6;
    private static final int PILOT = 10;
    private static final int MAX_LENGTHS = 1_024;
    private static final int MAX_TRIES = 8;

    /** A held unknown that is rarer than this beside the others would cost digits. */
    private static final double RAREST_HELD = 1e-4;

    /** The multiply-adds of a sparse factorisation that take as long as the rest of the work on one unknown. */
    private static final double WORK_OF_AN_UNKNOWN = 1e4;

    private final Workspace work;
    private final SparseLevels edge;
    private final SparseBlocks blocks;
    private final List<int[]> coordinates;
    private final double gap;
    private final double z;
    private final double mostSeconds;
    private int held;
    private final List<Tried> tried = new ArrayList<>();

    /** The least that an order takes for each count of lengths to the power {@link #GROWTH}. */
    private double leastWork;

    private record Tried(int count, double reflected) {}

    /** Factors, and the solution that they gave. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Solved(GradedEnd end, double[] x) {
        double reflected() {
            return end.system.reflected(x);
        }
    }

    /** What the last attempt will take. */
    record Estimate(int lengths, Dissection order) {}

    /** @param held the unknown that is 1, or −1 for an end that only answers to a source */
    Grading(
            Workspace work,
            SparseLevels edge,
            SparseBlocks blocks,
            List<int[]> coordinates,
            double gap,
            double z,
            int held,
            double mostSeconds) {
        this.work = work;
        this.edge = edge;
        this.blocks = blocks;
        this.coordinates = coordinates;
        this.gap = gap;
        this.z = z;
        this.held = held;
        this.mostSeconds = mostSeconds;
    }

    /** Returns a refined solution. Asked again for a nearer goal, it goes on from where it was. */
    Solved solve(double[] source, double goal) {
        for (int tries = 0; tries < MAX_TRIES; tries++) {
            Solved solved = attempt(next(goal), source);
            boolean hidden = solved.reflected() < Math.max(ROUNDING, SLACK * goal);
            if (hidden) {
                solved.end.refine(solved.x, source);
            }
            tried.add(new Tried(solved.end.system.lengths.count(), solved.reflected()));
            if (hidden && solved.reflected() <= SLACK * goal) {
                return solved;
            }
        }
        throw tooMany();
    }

    Estimate estimate() {
        tried.add(new Tried(PILOT, attempt(PILOT, new double[0]).reflected()));
        int count = tried.getLast().reflected <= SLACK * GOAL ? PILOT : next(GOAL);
        return new Estimate(count, order(new GradedSystem(edge, blocks, Lengths.of(count, gap, z))));
    }

    /** The reflection falls geometrically with their number, at the rate that the last two tries show, or at best that of real modes. */
    private int next(double goal) {
        if (tried.isEmpty()) {
            return PILOT;
        }
        Tried last = tried.getLast();
        if (last.count >= MAX_LENGTHS) {
            throw tooMany();
        }
        Tried before = tried.size() > 1 ? tried.get(tried.size() - 2) : new Tried(0, 1);
        double rate = Math.log(Math.min(last.reflected / before.reflected, 0.9)) / (last.count - before.count);
        double fall = Math.log(goal / last.reflected);
        double more = Math.max(fall / rate * (tried.size() > 1 ? 1.1 : 0.85), 1.08 * fall / Lengths.rate(gap));
        if (tried.size() == 1 && (z != 1 || last.reflected < 12 * Math.exp(last.count * Lengths.rate(gap)))) {
            // The modes look real. Scaled levels hardly fade, and a few lengths tell little of them.
            more = (z == 1 ? 1.06 : 1.2) * fall / Lengths.rate(gap);
        }
        return (int) Math.min(MAX_LENGTHS, Math.clamp(last.count + 1 + more, 1.08 * last.count, 50.0 * last.count));
    }

    private static NotSolvedException tooMany() {
        return GradedSolver.notFor(
                "some modes of R turn or fade in a way that " + MAX_LENGTHS + " lengths do not absorb");
    }

    private static double secondsOfAnUnknown(Workspace work) {
        return work.usage().seconds(Survey.Structured.unknowns(1));
    }

    /** Refuses before any work is done, if even the fewest lengths that may do would take too long. */
    static void requireTime(Workspace work, double boundaryStates, int phases, double mostSeconds) {
        if (secondsOfAnUnknown(work) * (2 * boundaryStates + 5.0 * PILOT * phases) > mostSeconds) {
            throw GradedSolver.notFor("they would take longer");
        }
    }

    private Dissection order(GradedSystem system) {
        int count = system.lengths.count();
        double mostWork = (mostSeconds / secondsOfAnUnknown(work) - system.size()) * WORK_OF_AN_UNKNOWN;
        if (leastWork * Math.pow(count, GROWTH) < mostWork) {
            BitSet last = new BitSet();
            last.set(Math.max(0, held), held >= 0);
            Dissection order = new Dissection(work, system, system.coordinates(coordinates), last, mostWork);
            if (order.isComplete()) {
                leastWork = system.start > blocks.size * PILOT / 4 ? 0 : order.multiplyAdds() / Math.pow(count, GROWTH);
                return order;
            }
        }
        throw GradedSolver.notFor("with " + count + " lengths they would take longer");
    }

    Solved attempt(int count, double[] source) {
        GradedSystem system = new GradedSystem(edge, blocks, Lengths.of(count, gap, z));
        for (int tries = 0; tries < 4; tries++) {
            try {
                GradedEnd end = new GradedEnd(work, system, order(system));
                double[] x = held < 0 ? end.response(source) : end.free();
                int likeliest = Vectors.indexOfMax(Arrays.copyOf(x, system.start + blocks.size));
                if (held < 0 || RAREST_HELD * x[likeliest] <= 1) {
                    return new Solved(end, x);
                }
                held = likeliest;
            } catch (SparseLu.Singular e) {
                if (held < 0) {
                    break;
                }
                held = e.vertex < system.start ? e.vertex : system.start + (e.vertex - system.start) % blocks.size;
            }
        }
        throw GradedSolver.notFor("some states are left at a rate too small for its factors");
    }
}
