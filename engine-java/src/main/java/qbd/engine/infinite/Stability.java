package qbd.engine.infinite;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Supplier;
import qbd.Matrix;
import qbd.NoStationaryDistributionException;
import qbd.engine.iterations.Censored;
import qbd.engine.phases.Blocks;
import qbd.engine.phases.Drift;
import qbd.engine.phases.PhaseClass;
import qbd.engine.phases.PhaseProcess;
import qbd.internal.Text;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Workspace;

/**
 * Repeating levels that are known to be stable.
 *
 * @param drifts one for each closed class of the phases
 */
public record Stability(Blocks blocks, PhaseProcess phases, List<Drift> drifts) {
    /**
     * Judges each closed class that level 0 leads to. Where another class is unstable, the phases that are never
     * reached are made to fall straight down, which changes no probability.
     */
    public static Stability require(Workspace work, Blocks blocks, Supplier<BitSet> reachable) {
        Stability all = of(work, blocks);
        if (all.drifts.stream().allMatch(Drift::isDownward)) {
            return all;
        }
        BitSet reached = reachable.get();
        for (Drift drift : all.drifts) {
            if (!drift.isDownward() && drift.of().phases().intersects(reached)) {
                throw unstable(drift.of(), all.phases);
            }
        }
        return of(work, blocks.fallingOutside(reached));
    }

    static Stability of(Workspace work, Blocks blocks) {
        List<PhaseProcess.Factors> factors = new ArrayList<>();
        PhaseProcess phases = new PhaseProcess(work, blocks.jumps(), factors::add);
        List<Drift> drifts = new ArrayList<>();
        for (PhaseClass each : phases.classes()) {
            drifts.add(Drift.of(work, phases.jumps(), each, factors.stream().findFirst()));
        }
        factors.forEach(each -> each.lu().free());
        return new Stability(blocks, phases, drifts);
    }

    /** R + R² + …, without subtraction. */
    public Matrix sum(Workspace work, Censored censored) {
        SumFactor m = sumFactor(work, censored);
        Dense up = work.copy(blocks.up());
        Matrix sum = work.release(m.solve(up));
        work.free(up);
        m.free();
        return sum;
    }

    SumFactor sumFactor(Workspace work, Censored censored) {
        return new SumFactor(
                work, phases, drifts, work.copy(censored.block()).add(1, blocks.up()), censored.block(), blocks.down());
    }

    public static NoStationaryDistributionException unstable(PhaseClass overloaded, PhaseProcess phases) {
        String where = phases.isIrreducible() ? "" : " in " + Text.phases(overloaded.phases());
        if (overloaded.up() == 0) {
            return new NoStationaryDistributionException(
                    "the level never changes" + where
                            + ", so there is no load and the repeating levels do not communicate; give up and down a transition");
        }
        String load = overloaded.down() > 0 ? Text.number(overloaded.load(), 15) : "infinite";
        return new NoStationaryDistributionException(
                "the load is " + load + where + " (mean rate up "
                        + Text.number(overloaded.up(), 9) + ", down " + Text.number(overloaded.down(), 9)
                        + "), and a stationary distribution needs one below 1. Check that up and down are not swapped",
                overloaded.load());
    }
}
