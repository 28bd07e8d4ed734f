package qbd.engine.graded;

import java.util.Arrays;
import java.util.SplittableRandom;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;
import qbd.linalg.sparse.Dissection;
import qbd.linalg.sparse.SparseLu;

/** The factors of one {@link GradedSystem}, and its solutions to the last digit. */
final class GradedEnd {
    private static final int MAX_REFINEMENTS = 12;

    /** A perturbed solve's errors are enlarged by this much, which lifts them well above its own rounding. */
    static final double ENLARGED = 1e3;

    final GradedSystem system;

    private final Workspace work;
    private final SparseLu lu;

    /** The last correction, scaled to the size of what is left. */
    private double[] doubt = new double[0];

    GradedEnd(Workspace work, GradedSystem system, Dissection order) {
        this.work = work;
        this.system = system;
        lu = new SparseLu(work, system, order, SparseLu.Keep.BOTH_FACTORS);
    }

    /** The solution without sources that is 1 at the unknown that was held. */
    double[] free() {
        return lu.spread(work, Vectors.ones(1)).inRange().values();
    }

    /** Improves x until xA + source = 0, at all but the unknown that was held. The source ends where the rest of it is 0. */
    double[] refine(double[] x, double[] source) {
        double before = 1;
        for (int step = 0; step < MAX_REFINEMENTS; step++) {
            double[] residual = GradedResidual.of(work, system, x);
            Vectors.addTo(residual, 1, source);
            double[] correction = lu.solveRow(residual);
            Vectors.addTo(x, 1, correction);
            double size = Vectors.max(correction) / Math.max(Vectors.max(x), Double.MIN_NORMAL);
            // Each step gains about as many digits as the one before, but a rare state may gain fewer.
            double gain = Math.min(1, 1e3 * size / before);
            if (size * gain <= Vectors.EPSILON) {
                doubt = Vectors.scaled(correction, Math.max(gain, 1e-6));
                return x;
            }
            if (step > 1 && !(size < before / 2)) {
                break;
            }
            before = Math.min(1, size);
        }
        throw GradedSolver.notFor("its factors lost too many digits, as they do very near load 1");
    }

    /** The change that a further source makes, to a few digits. */
    double[] response(double[] source) {
        return lu.solveRow(Arrays.copyOf(source, system.size()));
    }

    /** The last solution with a sample of its errors, enlarged: the wave that the last node sends back, the one that it lacks, and rounding. */
    double[] perturbed(double[] x) {
        SplittableRandom random = new SplittableRandom(1);
        SparseBlocks blocks = system.blocks;
        int n = blocks.size;
        double[] last = system.node(x, system.lengths.count());
        double[] flows = new double[n];
        double[] shifted = new double[n];
        for (int i = 0; i < n; i++) {
            flows[i] = Math.abs(last[i]) * (blocks.falling[i] + blocks.rising[i]);
            shifted[i] = last[i] * (blocks.rising[i] - blocks.falling[i]) + flows[i] * random.nextDouble(-1, 1);
        }
        // It moves probability between phases, and makes none.
        Vectors.addTo(shifted, -Vectors.sum(shifted), Vectors.normalised(flows));
        double[] source = new double[x.length];
        System.arraycopy(shifted, 0, source, x.length - n, n);
        double[] perturbed = lu.solveRow(source);
        Vectors.addTo(perturbed, 1, doubt);
        double ofNode = 0;
        for (int i = 0; i < perturbed.length; i++) {
            int phase = Math.floorMod(i - system.start, n);
            ofNode = phase == 0 ? random.nextDouble(-1, 1) : ofNode;
            double lacking = i < system.start ? 0 : ofNode * last[phase];
            perturbed[i] = x[i]
                    + ENLARGED
                            * (perturbed[i] + lacking + Vectors.EPSILON * x[i] * (ofNode + random.nextDouble(-1, 1)));
        }
        return perturbed;
    }
}
