package qbd.engine.iterations;

import java.util.BitSet;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import qbd.engine.kernels.Dense;
import qbd.engine.kernels.Gth;
import qbd.engine.kernels.Lu;
import qbd.engine.kernels.Vectors;
import qbd.engine.kernels.Workspace;
import qbd.engine.structure.Compressor;
import qbd.engine.structure.Full;
import qbd.engine.structure.Operand;
import qbd.engine.structure.Thin;

/**
 * Cyclic reduction (Bini and Meini, 1996): each step censors every other level. Naoumov's method (Tran and Do, 2000,
 * Fig. 3) is the same recurrence with another stopping rule. The part of a step that only prepares the next one is put
 * off until that comes.
 */
public final class CyclicReduction implements Iteration {
    /** What a probe with one vector may fall short of a norm by. */
    private static final double PROBE_MARGIN = 8;

    private final Workspace work;
    private final Shift blocks;
    private final Form form;
    private final Dense censored;
    private final Dense local;
    private final double[] ones;
    private final double[] probe;
    private final @Nullable Compressor compressor;
    private Operand up;
    private Operand down;
    private @Nullable Pending pending;
    private @Nullable ThinCore core;
    private @Nullable Thin firstUp;
    private int lastRanks = Integer.MAX_VALUE;
    private boolean skipSearch;
    private int steps;

    /** How it factors and stops. */
    public enum Form {
        /** Full steps, until the blocks up and down no longer matter. */
        PLAIN,
        /** Full steps, until the increment is small. */
        NAOUMOV,
        /** Keeps the blocks up and down in factors once they lose rank, and stops when the next step would not matter. */
        ADAPTIVE,
        /** Never subtracts, and stops when no entry can change, however small it is. Takes no shift. */
        SUBTRACTION_FREE
    }

    private record Pending(Lu lu, Operand fall) {}

    public CyclicReduction(Workspace work, Shift blocks, Form form) {
        this.work = work;
        this.blocks = blocks;
        this.form = form;
        local = blocks.local();
        censored = work.copy(local);
        int n = local.rows();
        boolean structured = form == Form.ADAPTIVE || form == Form.SUBTRACTION_FREE;
        up = structured ? blocks.structuredUp() : new Full(work, blocks.up());
        down = structured ? blocks.structuredDown() : new Full(work, blocks.down());
        compressor = form == Form.ADAPTIVE && n >= Thin.LEAST_SIZE
                ? new Compressor(work, n, 4 * Vectors.EPSILON * blocks.typicalRate())
                : null;
        ones = Vectors.ones(n);
        probe = new double[n];
        Vectors.fillWithNoise(probe, 0);
    }

    @Override
    public double step() {
        steps++;
        if (core != null) {
            return PROBE_MARGIN * core.step();
        }
        if (pending != null) {
            halve(pending.lu(), pending.fall());
            pending = null;
        }
        boolean thinEnough = compressor != null && compress(compressor);
        Lu lu = factor();
        if (thinEnough) {
            core = new ThinCore(work, lu, (Thin) up, (Thin) down, 1 / blocks.typicalRate());
            lu.free();
            return PROBE_MARGIN * core.step();
        }
        Operand fall = down.solvedBy(lu);
        pending = new Pending(lu, fall);
        up.subtractTimes(fall, censored, local);
        return left(lu, fall);
    }

    /** Says whether the rest is best done on the core, whose ranks stay as they are. */
    private boolean compress(Compressor with) {
        if (skipSearch) {
            skipSearch = false;
            return false;
        }
        down = with.compress(down);
        skipSearch = down instanceof Full && with.isFarFromThin();
        up = with.compress(up);
        skipSearch &= up instanceof Full && with.isFarFromThin();
        if (steps == 1 && !blocks.movesR() && up instanceof Thin thin) {
            firstUp = new Thin(work, work.copy(thin.left()), work.copy(thin.right()));
        }
        if (!(up instanceof Thin rising && down instanceof Thin falling) || rising.rank() == 0 || falling.rank() == 0) {
            return false;
        }
        int ranks = rising.rank() + falling.rank();
        boolean stalled = ranks > 0.7 * lastRanks;
        lastRanks = ranks;
        return stalled || ranks <= up.size() / 4;
    }

    private Lu factor() {
        if (form != Form.SUBTRACTION_FREE) {
            return Lu.pivoted(work, work.copy(local));
        }
        Gth gth = Gth.of(work, work.copy(local), Vectors.plus(up.times(ones), 1, down.times(ones)));
        if (!gth.closed().isEmpty()) {
            throw Censored.trapped(gth);
        }
        return gth.lu();
    }

    private void halve(Lu lu, Operand fall) {
        Operand rise = up.solvedBy(lu);
        lu.free();
        down.subtractTimes(rise, local);
        Operand nextUp = up.minusTimes(rise);
        up.free();
        rise.free();
        Operand nextDown = down.minusTimes(fall);
        down.free();
        fall.free();
        up = nextUp;
        down = nextDown;
        if (form == Form.SUBTRACTION_FREE) {
            flushSubnormals(up);
            flushSubnormals(down);
        }
    }

    /** They are slow on many processors, and far below what any result is promised to. */
    private static void flushSubnormals(Operand block) {
        if (block instanceof Full full && full.size() >= Thin.LEAST_SIZE) {
            full.entries().update((_, column) -> Vectors.flush(column));
        }
    }

    private double left(Lu lu, Operand fall) {
        if (form == Form.ADAPTIVE) {
            double[] positive = Vectors.plus(ones, 1, probe);
            return PROBE_MARGIN
                    * blocks.relative(up.times(lu.solveColumn(up.times(positive))))
                    * Vectors.max(fall.times(fall.times(probe)));
        }
        if (form == Form.SUBTRACTION_FREE) {
            double[] increment = up.times(fall.times(ones));
            if (!Shift.isBelowLoadOne(blocks.phases())) {
                return blocks.normsDecide(steps)
                        ? blocks.relative(up.times(ones)) * Vectors.max(fall.times(ones))
                        : blocks.relative(increment);
            }
            // Within rounding of load 1 the chain may act as if overloaded, and then only the increments vanish.
            double[] escape = escape();
            return !blocks.early(steps) && Vectors.max(increment) == 0
                    ? 0
                    : blocks.relative(escape) > 1e-4
                            ? blocks.relative(escape)
                            : Vectors.maxRatio(escape, leastEntries());
        }
        Dense rises = ((Full) up).entries();
        Dense falls = ((Full) fall).entries();
        return (form == Form.NAOUMOV ? blocks.early(steps) : blocks.normsDecide(steps))
                ? blocks.relative(rises.absoluteRowSums()) * falls.norm()
                : blocks.relative(Vectors.largest(rises.times(falls.times(ones)), rises.times(falls.times(probe))));
    }

    /** For each row, its least entry that a later step could add to. */
    private double[] leastEntries() {
        double[] least = blocks.phases().upRates().clone();
        double[] column = new double[least.length];
        BitSet entered = blocks.enteredFromAbove();
        for (int j = entered.nextSetBit(0); j >= 0; j = entered.nextSetBit(j + 1)) {
            censored.read(j, column);
            column[j] = Double.POSITIVE_INFINITY;
            for (int i = 0; i < least.length; i++) {
                least[i] = Math.min(least[i], column[i]);
            }
        }
        for (int i = 0; i < least.length; i++) {
            least[i] = Math.max(least[i], 2 * Vectors.TINY);
        }
        return least;
    }

    /** The rate at which each phase rises for good, without subtraction. Only for that form, after a step. */
    public double[] escape() {
        return Vectors.scaled(up.times(Objects.requireNonNull(pending).lu().solveColumn(up.times(ones))), -1);
    }

    /** The factors of the model's own block up, if it was found to be thin. They outlive this iteration. */
    Optional<Thin> thinUp() {
        return Optional.ofNullable(firstUp);
    }

    /** How it came by the result, for the report. */
    String shortcuts() {
        return core != null
                ? "; finished at ranks " + ((Thin) down).rank() + " and " + ((Thin) up).rank()
                : up instanceof Thin || down instanceof Thin ? "; with a thin block" : "";
    }

    @Override
    public Dense censored() {
        return core == null ? work.copy(censored) : core.addTo(work.copy(censored));
    }

    @Override
    public boolean doubles() {
        return true;
    }

    @Override
    public void free() {
        work.free(censored, local);
        up.free();
        down.free();
        if (pending != null) {
            pending.lu().free();
            pending.fall().free();
        }
        if (core != null) {
            core.free();
        }
        if (compressor != null) {
            compressor.free();
        }
    }
}
