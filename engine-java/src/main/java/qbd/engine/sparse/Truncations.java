package qbd.engine.sparse;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import qbd.Method;
import qbd.NotSolvedException;
import qbd.QbdException;
import qbd.SparseChain;
import qbd.internal.Diagnostics;
import qbd.internal.Exploration;
import qbd.internal.Growth;
import qbd.internal.Text;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/** Solves ever larger truncations of an infinite sparse chain, each from the last, until what was asked for has settled. */
final class Truncations implements Growth<OneTruncation.Result> {
    static final long MAX_STATES = 3_000_000;
    private static final long MAX_LEVELS = 5_000_000;

    /** How far it looks for a state in which a quantity is not 0. */
    private static final int HOPEFUL_STATES = 50_000;

    /** A chain that still keeps this much probability in an outer band of so many states is taken as unstable. */
    private static final double CROWDED = 0.25;

    private static final int CROWDED_STATES = 200_000;

    /** An iteration's bound is seldom reached, so a warning comes only where it is this loose. */
    private static final double UNPROVED = 1e-5;

    /** Beside the tolerance, the flows that a beam leaves out, and the probability at its sides that makes it wider. */
    private static final double OUTSIDE_THE_BEAM = 1e-5;

    private static final double AT_THE_SIDES = 1e-2;
    private static final double WIDENING = 1.5;

    private final Workspace work;

    private final double tolerance;
    private final Exploration found;
    private final Region region;
    private final Settling settling;
    private final OneTruncation solver;
    private final Deque<String> history = new ArrayDeque<>();

    /** Whether it is one of the three methods in King (1979), which take whole diagonals in his order. */
    private final boolean wholeDiagonals;

    /** The directions in which the next truncation is larger. */
    private IntPredicate growing = _ -> false;

    private int states;

    /** Empty while all states of the region are taken. */
    private Optional<Beam> beam = Optional.empty();

    /** How far below the peak of its level a flow may lie within the beam, as a logarithm. */
    private double depth;

    private boolean onlyWidening;

    Truncations(Workspace work, SparseChain chain) {
        this.work = work;
        tolerance = work.options().tolerance().orElse(USUAL_TOLERANCE);
        wholeDiagonals = List.of(Method.TWEEDIE, Method.STEWART, Method.BRANDWAJN)
                .contains(work.options().method());
        found = new Exploration(
                chain, work.options().withMaxStates(work.options().maxStates().orElse(MAX_STATES)));
        region = new Region(found, chain);
        settling = new Settling(chain, tolerance);
        solver = new OneTruncation(work, chain);
    }

    Exploration found() {
        return found;
    }

    Region region() {
        return region;
    }

    OneTruncation.Result stationary() {
        try {
            Settled<OneTruncation.Result> settled = settle(tolerance / 2);
            OneTruncation.Result last = settled.result();
            Diagnostics said = last.diagnostics()
                    .withIterations(
                            last.isDirect()
                                    ? settled.rounds()
                                    : last.diagnostics().iterations());
            return last.with(
                    states == found.states().size()
                            ? said
                            : said.warning(warnings(last))
                                    .withError(said.error() + settled.error())
                                    .truncatedAt(region.height(), settling.cut()));
        } catch (NotSolvedException e) {
            throw history.isEmpty()
                    ? e
                    : new NotSolvedException("the truncations did not converge: " + String.join("; ", history)
                            + ". Then " + e.getMessage());
        }
    }

    @Override
    public boolean grow() {
        if (states > 0 && !onlyWidening) {
            region.grow(growing);
        }
        return region.height() <= work.options().maxLevels().orElse(MAX_LEVELS);
    }

    @Override
    public QbdException unsettled(double change) {
        return new NotSolvedException("the next would pass the limit on levels");
    }

    @Override
    public Optional<Round<OneTruncation.Result>> solve() {
        requireHope();
        beam.ifPresentOrElse(each -> each.explore(region::holds, depth), () -> found.explore(region::holds));
        states = found.exploredCount();
        onlyWidening = false;
        growing = _ -> true;
        boolean narrowed = beam.isPresent();
        beam = Optional.empty();
        return core(wholeDiagonals).map(leaky -> solve(leaky, narrowed));
    }

    private Round<OneTruncation.Result> solve(Generator leaky, boolean narrowed) {
        work.lap("states");
        OneTruncation.Result solved = solver.solve(leaky, settling.spread());
        if (states == found.states().size()) {
            return Round.whole(solved);
        }
        double error = solved.diagnostics().error();
        settling.observe(leaky, solved.pi(), region, solved.isComponentwise() ? Vectors.TINY : error);
        work.lap("check");
        boolean searching = settling.hasUnseen() && states < HOPEFUL_STATES;
        IntPredicate towardsThreshold = direction -> region.isShort(direction) && states < CROWDED_STATES;
        boolean beforeThreshold = IntStream.range(0, region.directions()).anyMatch(towardsThreshold);
        if (!wholeDiagonals
                && !searching
                && (beforeThreshold || IntStream.range(0, region.directions()).anyMatch(settling::matters))) {
            growing = towardsThreshold.or(settling::matters);
        }
        if (!wholeDiagonals && !searching && !beforeThreshold && region.directions() > 2 && !settling.isRising()) {
            follow(new Beam(found, leaky, solved.pi()), narrowed);
        }
        history.add("with " + states + " states the mean level is " + Text.number(settling.meanLevel(), 6));
        if (history.size() > 3) {
            history.remove();
        }
        return settling.round(solved, !searching && !beforeThreshold, 4 * error);
    }

    private void follow(Beam next, boolean narrowed) {
        depth = Math.max(depth, Math.log(settling.spread() / tolerance / OUTSIDE_THE_BEAM));
        onlyWidening =
                narrowed && next.probabilityAtTheSides(region::holds) * settling.spread() > AT_THE_SIDES * tolerance;
        depth *= onlyWidening ? WIDENING : 1;
        beam = Optional.of(next).filter(_ -> narrowed || next.pays(depth));
    }

    private List<String> warnings(OneTruncation.Result solved) {
        List<String> warnings = new ArrayList<>();
        double proved = solved.diagnostics().error() * settling.spread();
        if (!solved.isComponentwise() && proved > Math.max(UNPROVED, 100 * tolerance)) {
            warnings.add("the rarest quantity that was asked for is proved only to a relative error of "
                    + Text.number(proved, 1) + "; sparse-lu gives small values componentwise accuracy");
        }
        long threshold = region.unseenThreshold(solved.generator(), solved.pi());
        if (threshold > 0) {
            warnings.add(
                    "the rates change where a variable reaches " + threshold
                            + ", which is further out than the solve can see; the result holds if the chain comes back from there");
        }
        return warnings;
    }

    private void requireHope() {
        if (settling.outerProbability() > CROWDED
                && states > CROWDED_STATES
                && work.options().maxStates().isEmpty()) {
            throw new NotSolvedException(
                    "the outermost states still held " + Text.number(100 * settling.outerProbability(), 2)
                            + "% of the probability, so the chain looks unstable; if it is not, set a limit on states to go on");
        }
    }

    /**
     * The states that communicate, without those that the cut has made a trap. Empty while there are several classes that might
     * yet meet further out.
     */
    private Optional<Generator> core(boolean inKingsOrder) {
        Generator all = Generator.of(found, found.explored().stream().toArray(), true);
        boolean whole = all.size() == found.states().size();
        BitSet returning = all.leadingTo(i -> whole || region.isInner(all.members()[i]));
        Generator kept = returning.cardinality() == all.size() ? all : Generator.of(found, all.select(returning), true);
        int one = kept.closedOutside(new BitSet());
        int another = kept.closedOutside(kept.leadingTo(state -> state == one));
        BitSet closed = kept.reachableFrom(one);
        if (another >= 0) {
            closed.or(kept.reachableFrom(another));
            if (closed.stream().allMatch(i -> kept.leaks()[i] == 0)) {
                throw kept.separate(one, another);
            }
            return Optional.empty();
        }
        if (!inKingsOrder && closed.cardinality() == kept.size()) {
            return Optional.of(kept);
        }
        return Optional.of(
                Generator.of(found, inKingsOrder ? region.inOrder(kept.select(closed)) : kept.select(closed), true));
    }
}
