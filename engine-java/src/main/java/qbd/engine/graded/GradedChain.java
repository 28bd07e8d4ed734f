package qbd.engine.graded;

import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import qbd.NoStationaryDistributionException;
import qbd.engine.levels.Chain;
import qbd.engine.levels.Levels;
import qbd.engine.levels.SparseLevels;
import qbd.engine.phases.Blocks;
import qbd.engine.phases.DecayRate;
import qbd.internal.CsrMatrix;
import qbd.internal.Text;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;
import qbd.linalg.sparse.ComplexLu;

/** A QBD as graded levels see it. An overloaded buffer is turned upside down, so that the drift is always towards level 0. */
final class GradedChain {
    /** The repeating levels that are listed when the closed classes are sought. All above them count as one. */
    private static final int UNFOLDED = 3;

    /** Nearer to 1, the factors keep no digit. */
    private static final double MIN_GAP = 1e-8;

    /** A wave must fade by this many factors of e across a buffer, for its two ends to be solved in turn. */
    private static final double MIN_FADING = 2;

    final Chain chain;
    final boolean mirrored;
    final Blocks repeating;
    final SparsePhases phases;
    final SparseLevels bottom;
    final double load;

    /** A little less than 1 − η. */
    final double gap;

    /** The phases of the repeating levels that the chain keeps coming back to. */
    private final BitSet recurrent;

    /** The states of the boundary and of the first repeating level that it does. */
    final BitSet recurrentBelow;

    GradedChain(Workspace work, Chain given, SparseBlocks blocks) {
        SparsePhases upright = new SparsePhases(work, blocks);
        load = upright.load;
        mirrored = given.last() < Long.MAX_VALUE && upright.leastLoad > 1;
        if (!(mirrored ? upright.leastLoad > 1 + MIN_GAP : load < 1 - MIN_GAP)) {
            throw given.last() == Long.MAX_VALUE && upright.leastLoad > 1 + MIN_GAP
                    ? new NoStationaryDistributionException(
                            "the load is " + Text.number(load, 12)
                                    + ", and a stationary distribution needs one below 1",
                            load)
                    : GradedSolver.notFor(
                            "the load of some phases is " + Text.number(load, 12) + ", which is 1 or too near it");
        }
        chain = mirrored ? reversed(given) : given;
        repeating = chain.repeating().orElseThrow();
        phases = mirrored ? new SparsePhases(work, new SparseBlocks(repeating)) : upright;
        gap = 1 - Math.max(Vectors.EPSILON, phases.decayBound(work, isFinite() ? 1e-3 : 0.3));
        if (gap < MIN_GAP
                || (isFinite()
                        && (chain.repeatingSpan() <= UNFOLDED || gap * (double) chain.repeatingSpan() < MIN_FADING))) {
            throw GradedSolver.notFor(
                    gap < MIN_GAP ? "the tail decays too slowly" : "the buffer is short beside the length of the tail");
        }
        bottom = SparseLevels.of(chain.levels(), (int) chain.firstRepeating());
        recurrentBelow = closedClass();
        int folded = bottom.lastStart() + UNFOLDED * blocks.size;
        recurrent = recurrentBelow.get(folded, folded + blocks.size);
        recurrentBelow.clear(bottom.lastStart() + blocks.size, Integer.MAX_VALUE);
    }

    private static Chain reversed(Chain chain) {
        long last = chain.last();
        return new Chain(
                Levels.reversed(chain.levels(), last),
                last,
                chain.repeating().map(Blocks::reversed),
                last - chain.lastRepeating(),
                last - chain.firstRepeating());
    }

    boolean isFinite() {
        return chain.last() < Long.MAX_VALUE;
    }

    /** The levels from the last one down to the last repeating one. */
    SparseLevels top() {
        return SparseLevels.of(
                Levels.reversed(chain.levels(), chain.last()), (int) (chain.last() - chain.lastRepeating()));
    }

    /** A buffer's top may add ways between phases, so it is asked to do without them. */
    private BitSet closedClass() {
        SparseLevels listed = SparseLevels.of(chain.levels(), (int) chain.firstRepeating() + UNFOLDED);
        int size = listed.rates().rows();
        CsrMatrix.Builder transitions = new CsrMatrix.Builder(size, size);
        listed.rates().forEach(transitions::add);
        repeating.jumps().forEach(jump -> transitions.addRates(listed.lastStart(), listed.lastStart(), jump.block()));
        CsrMatrix out = transitions.build();
        List<BitSet> classes = SparsePhases.closedClasses(out, out.transposed());
        if (classes.size() > 1) {
            throw GradedSolver.notFor("the states may fall into closed classes that do not communicate");
        }
        return classes.getFirst();
    }

    /** A state that is likely: on the first repeating level if the chain comes back there. */
    int likelyState() {
        int start = bottom.lastStart();
        return recurrentBelow.stream()
                .boxed()
                .max(Comparator.comparingDouble(state -> state < start ? -1 : phases.theta[state - start]))
                .orElseThrow(() -> GradedSolver.notFor("the chain does not come back to its lowest levels"));
    }

    /** η to the last digit, among the phases that have any probability. */
    double decayRate(Workspace work) {
        if (isFinite() || recurrent.isEmpty()) {
            return 0;
        }
        Blocks own = recurrent.cardinality() == repeating.size() ? repeating : repeating.fallingOutside(recurrent);
        List<CsrMatrix> blocks =
                own.jumps().stream().map(jump -> jump.block().storage().toCsr()).toList();
        return DecayRate.byPivots(
                ComplexLu.of(work, blocks, Double.MAX_VALUE),
                blocks.getFirst().rowSums(),
                blocks.getLast().rowSums());
    }

    /** @param gap 1 − η, to a few digits if the levels are scaled by z */
    Grading grading(Workspace work, double gap, double z, double mostSeconds) {
        return new Grading(
                work, bottom, phases.blocks, phases.coordinates, 1 - (1 - gap) / z, z, likelyState(), mostSeconds);
    }

    /** That of a first solve. */
    Grading grading(Workspace work, double mostSeconds) {
        return grading(work, gap, isFinite() ? GradedSolution.flattening(this, gap) : 1, mostSeconds);
    }
}
