package qbd.engine.iterations;

import qbd.engine.kernels.Dense;
import qbd.engine.kernels.Vectors;
import qbd.engine.kernels.Workspace;
import qbd.engine.phases.Blocks;
import qbd.engine.phases.PhaseClass;
import qbd.engine.phases.PhaseProcess;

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
        OF_R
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
        return !phases.isIrreducible() ? Kind.NONE : phases.load() <= 1 ? Kind.OF_G : Kind.OF_R;
    }

    public Kind kind() {
        return kind;
    }

    public PhaseProcess phases() {
        return phases;
    }

    public Dense down() {
        Dense down = work.copy(blocks.down());
        return kind == Kind.OF_G ? down.addOuter(-1 / only().down(), phases.downRates(), flowDown) : down;
    }

    public Dense local() {
        Dense local = work.copy(blocks.local());
        return switch (kind) {
            case NONE -> local;
            case OF_G -> local.addOuter(1 / only().down(), phases.upRates(), flowDown);
            case OF_R -> local.addOuter(1 / only().up(), phases.upRates(), flowDown);
        };
    }

    public Dense up() {
        Dense up = work.copy(blocks.up());
        return kind == Kind.OF_R
                ? up.addOuter(-1 / only().up(), phases.upRates(), Vectors.times(only().theta(), blocks.up()))
                : up;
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
        return phases.load() <= 1 || phases.isIrreducible() || early(steps);
    }

    boolean early(int steps) {
        return Math.scalb(1.0, steps) <= 2.0 * blocks.size();
    }

    private PhaseClass only() {
        return phases.classes().getFirst();
    }
}
