package qbd.engine.graded;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import qbd.engine.phases.DecayRate;
import qbd.internal.Bisection;
import qbd.internal.CsrMatrix;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;
import qbd.linalg.sparse.Dissection;
import qbd.linalg.sparse.Links;
import qbd.linalg.sparse.Neighbours;
import qbd.linalg.sparse.SparseLu;

/** What the phases alone tell, from sparse factors: the load, and the rate at which the tail decays. */
final class SparsePhases {
    private static final int MAX_TRIES = 6;

    private static final double WIDEST_GAINS = 1e8;

    final SparseBlocks blocks;
    final List<int[]> coordinates;
    final Dissection order;

    /** The stationary distributions of all closed classes, added up. */
    final double[] theta;

    /** The least and the largest load of a closed class. */
    final double leastLoad;

    final double load;

    SparsePhases(Workspace work, SparseBlocks blocks) {
        this.blocks = blocks;
        Links links = blocks.at(1);
        coordinates = new Neighbours(links).coordinates();
        order = new Dissection(work, links, coordinates, new BitSet(), Double.MAX_VALUE);
        theta = new double[blocks.size];
        List<BitSet> classes = closedClasses(blocks.rows.places(), blocks.columns.places());
        double[] weights = weights(work, classes);
        double[] loads = new double[classes.size()];
        for (int k = 0; k < loads.length; k++) {
            double[] own = Vectors.normalised(Vectors.restricted(weights, classes.get(k)));
            Vectors.addTo(theta, 1, own);
            loads[k] = Vectors.dot(own, blocks.rising) / Vectors.dot(own, blocks.falling);
        }
        leastLoad = Arrays.stream(loads).min().orElseThrow();
        load = Arrays.stream(loads).max().orElseThrow();
    }

    /** Searching backwards from one vertex after another, the last that no search has met lies in a closed class. */
    static List<BitSet> closedClasses(CsrMatrix out, CsrMatrix in) {
        int n = out.rows();
        int[] queue = new int[n];
        BitSet met = new BitSet();
        List<Integer> starts = new ArrayList<>();
        for (int vertex = 0; vertex < n; vertex = met.nextClearBit(vertex)) {
            in.spread(vertex, met, queue);
            starts.add(vertex);
        }
        List<BitSet> classes = new ArrayList<>();
        BitSet leadsToOne = new BitSet();
        for (int start : starts.reversed()) {
            if (!leadsToOne.get(start)) {
                if (classes.size() == 64) {
                    throw GradedSolver.notFor("the phases fall into more than 64 closed classes");
                }
                classes.add(out.spread(start, new BitSet(), queue));
                in.spread(start, leadsToOne, queue);
            }
        }
        return classes;
    }

    /** One phase of each class is held at 1. If it is too rare for that, a likelier one takes its place. */
    private double[] weights(Workspace work, List<BitSet> classes) {
        BitSet held = new BitSet();
        classes.forEach(each -> held.set(each.nextSetBit(0)));
        for (int tries = 0; tries < MAX_TRIES; tries++) {
            try {
                Links links = blocks.at(1);
                SparseLu lu = new SparseLu(
                        work,
                        links,
                        new Dissection(work, links, coordinates, held, Double.MAX_VALUE),
                        SparseLu.Keep.LEAST);
                SparseLu.Spread found =
                        lu.spread(work, Vectors.ones(classes.size())).inRange();
                if (found.doubt() < 1e-18) {
                    return found.values();
                }
                break;
            } catch (SparseLu.Singular e) {
                classes.stream().filter(each -> each.get(e.vertex)).forEach(each -> {
                    held.andNot(each);
                    held.set(e.vertex);
                });
            }
        }
        throw GradedSolver.notFor("some phases meet at a rate too small for a double");
    }

    /** The least z at which these factors of up / z + local + z · down have positive pivots. Along a long line it lies above R's largest eigenvalue. */
    double decayBound(Workspace work, double within) {
        return DecayRate.search(z -> isAboveDecay(work, z), within);
    }

    /**
     * The scale of the levels that is nearest to this one and keeps the factors in range. Along a long line of phases, scaled levels
     * can gain a little with each phase, and then the far end of the line counts more than a double can say.
     */
    double safeScale(Workspace work, double wanted) {
        return isInRange(work, wanted)
                ? wanted
                : Bisection.edge(
                        wanted, 1, each -> isInRange(work, each), (unsafe, safe) -> safe - unsafe > (1 - wanted) / 200);
    }

    private boolean isInRange(Workspace work, double z) {
        try {
            double[] gains = new SparseLu(work, blocks.at(z), order, SparseLu.Keep.BOTH_FACTORS)
                    .solveColumn(Vectors.ones(blocks.size), 0);
            double least = Arrays.stream(gains).min().orElseThrow();
            return least > 0 && Vectors.max(gains) < WIDEST_GAINS * least;
        } catch (SparseLu.Singular _) {
            return false;
        }
    }

    private boolean isAboveDecay(Workspace work, double z) {
        try {
            return new SparseLu(work, blocks.at(z), order, SparseLu.Keep.BOTH_FACTORS).hasPositivePivots();
        } catch (SparseLu.Singular _) {
            return false;
        }
    }
}
