package qbd.engine.iterations;

import java.util.BitSet;
import qbd.Matrix;
import qbd.engine.phases.Blocks;
import qbd.engine.phases.PhaseClass;
import qbd.engine.phases.PhaseProcess;
import qbd.linalg.block.Operand;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/**
 * The repeating blocks as an iteration sees them. A shift (He, Meini and Rhee, 2001) moves the eigenvalue 1 of G, or
 * in overload of R, to 0. The censored block stays as it is, and convergence no longer slows as the load nears 1.
 */
public final class Shift {
    private final Workspace work;
    private final Blocks blocks;
    private final PhaseProcess phases;
    private final Kind kind;
    private final double[] flowDown;

    /** Which eigenvalue is moved. */
    public enum Kind {
        NONE,
        OF_G,
        OF_R,
        /** At load 1, both have it. */
        OF_BOTH
    }

    public Shift(Workspace work, Blocks blocks, PhaseProcess phases, Kind kind) {
        this.work = work;
        this.blocks = blocks;
        this.phases = phases;
        this.kind = kind;
        // Shifting along the stationary flow adds least to the rare phases, and nothing to zero columns.
        flowDown = kind == Kind.NONE ? new double[0] : Vectors.times(only().theta(), blocks.down());
    }

    /** The shift that applies to this phase process. */
    public static Kind kindFor(PhaseProcess phases) {
        PhaseClass first = phases.classes().getFirst();
        if (phases.classes().size() > 1 || first.up() + first.down() == 0) {
            return Kind.NONE;
        }
        return phases.isOverloaded() ? Kind.OF_R : isBelowLoadOne(phases) ? Kind.OF_G : Kind.OF_BOTH;
    }

    public static boolean isBelowLoadOne(PhaseProcess phases) {
        return phases.load() < 1 - 8 * Vectors.EPSILON;
    }

    int size() {
        return blocks.size();
    }

    /** Adds the local block to a matrix. */
    Dense plusLocal(Dense sum) {
        Dense local = local();
        sum.add(1, local);
        work.free(local);
        return sum;
    }

    public Kind kind() {
        return kind;
    }

    public PhaseProcess phases() {
        return phases;
    }

    public Dense down() {
        Dense down = work.copy(blocks.down());
        return kind == Kind.OF_G || kind == Kind.OF_BOTH
                ? down.addOuter(-1 / only().down(), phases.downRates(), flowDown)
                : down;
    }

    public Dense local() {
        Dense local = work.copy(blocks.local());
        return switch (kind) {
            case NONE -> local;
            case OF_G, OF_BOTH -> local.addOuter(1 / only().down(), phases.upRates(), flowDown);
            case OF_R -> local.addOuter(1 / only().up(), phases.upRates(), flowDown);
        };
    }

    public Dense up() {
        Dense up = work.copy(blocks.up());
        return movesR()
                ? up.addOuter(-1 / only().up(), phases.upRates(), Vectors.times(only().theta(), blocks.up()))
                : up;
    }

    /** The block down, in the cheapest form that its zeros allow. */
    Operand structuredDown() {
        boolean shifted = kind == Kind.OF_G || kind == Kind.OF_BOTH;
        return Operand.of(work, blocks.down(), shifted ? -1 / only().down() : 0, phases.downRates(), flowDown);
    }

    Operand structuredUp() {
        double[] flowUp = movesR() ? Vectors.times(only().theta(), blocks.up()) : flowDown;
        return Operand.of(work, blocks.up(), movesR() ? -1 / only().up() : 0, phases.upRates(), flowUp);
    }

    /** The phases that a transition down can lead to. */
    BitSet enteredFromAbove() {
        return Vectors.support(Vectors.times(Vectors.ones(blocks.size()), blocks.down()));
    }

    /** The mean rate at which the level changes, in either direction. */
    double typicalRate() {
        return (only().up() + only().down()) / 2;
    }

    boolean movesR() {
        return kind == Kind.OF_R || kind == Kind.OF_BOTH;
    }

    /** A G of the model's own blocks, as one of these. In overload a stochastic one would stay so, which the least solution is not. */
    Dense start(Matrix g) {
        Dense start = work.copy(g).scale(phases.isOverloaded() ? 0.5 : 1);
        return kind == Kind.OF_G || kind == Kind.OF_BOTH
                ? start.addOuter(-1 / only().down(), Vectors.ones(g.rows()), flowDown)
                : start;
    }

    /** The censored block, given the G of these blocks. */
    Dense censored(Dense g) {
        Dense up = up();
        Dense censored = work.multiplyAdd(1, up, g, local());
        work.free(up);
        return censored;
    }

    /** The size of a change to the censored block, each row relative to its phase's rate up. */
    public double relative(double[] rowSums) {
        return Vectors.maxRatio(rowSums, phases.upRates());
    }

    /**
     * Whether the product of the norms of the blocks up and down can end a reduction. It cannot vanish where one
     * class drifts up and another down. The increment then has to do, once no path can still be too long to show in it.
     */
    boolean normsDecide(int steps) {
        return !phases.isOverloaded() || phases.isIrreducible() || early(steps);
    }

    boolean early(int steps) {
        return Math.scalb(1.0, steps) <= 2.0 * blocks.size();
    }

    private PhaseClass only() {
        return phases.classes().getFirst();
    }
}
