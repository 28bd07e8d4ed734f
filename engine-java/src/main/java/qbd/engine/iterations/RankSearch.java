package qbd.engine.iterations;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import qbd.linalg.block.Compressor;
import qbd.linalg.block.Full;
import qbd.linalg.block.LowRank;
import qbd.linalg.factor.Lu;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/** Puts the blocks of a reduction into factors as they lose rank, and finishes on a {@link LowRankCore} once both are of low rank. */
final class RankSearch implements Reduction {
    private final Workspace work;
    private final Shift blocks;
    private final CyclicReduction steps;
    private final Compressor compressor;
    private final @Nullable Noise noise;
    private @Nullable LowRankCore core;
    private @Nullable LowRank firstUp;
    private int lastRanks = Integer.MAX_VALUE;
    private boolean skipSearch;
    private int count;

    /** @param noise counts the errors, if the reduction does not subtract */
    RankSearch(Workspace work, Shift blocks, CyclicReduction steps, @Nullable Noise noise) {
        this.work = work;
        this.blocks = blocks;
        this.steps = steps;
        this.noise = noise;
        compressor = new Compressor(work, blocks.size());
    }

    @Override
    public double step() {
        count++;
        if (noise != null) {
            noise.step();
        }
        if (core == null) {
            steps.finishLastStep();
            if (!compress()) {
                return steps.step();
            }
            Lu lu = noise != null ? shiftAndFactor(noise) : Lu.pivoted(work, work.copy(steps.local));
            core = new LowRankCore(work, lu, (LowRank) steps.up, (LowRank) steps.down, 1 / unit());
            lu.free();
        }
        return ReductionRule.PROBE_MARGIN * core.step();
    }

    /** The rate that a change to the blocks is measured by. */
    private double unit() {
        return noise != null ? noise.flow() : blocks.typicalRate();
    }

    /** Says whether the rest is best done on the core, whose ranks stay as they are. */
    private boolean compress() {
        if (skipSearch || (noise != null && noise.rulesOut(steps.up, steps.down))) {
            skipSearch = false;
            return false;
        }
        double negligible = 4 * Vectors.EPSILON * unit();
        compressor.compressed(steps.down, negligible).ifPresent(lowRank -> {
            boolean admitted = noise == null || noise.admitsDown(steps.down, lowRank);
            (admitted ? steps.down : lowRank).free();
            steps.down = admitted ? lowRank : steps.down;
        });
        skipSearch = steps.down instanceof Full && compressor.isFarFromLowRank();
        compressor.compressed(steps.up, negligible).ifPresent(lowRank -> {
            if (noise != null) {
                noise.addUp(steps.up, lowRank);
            }
            steps.up.free();
            steps.up = lowRank;
        });
        skipSearch &= steps.up instanceof Full && compressor.isFarFromLowRank();
        if (count == 1 && noise == null && !blocks.movesR() && steps.up instanceof LowRank lowRank) {
            firstUp = new LowRank(work, work.copy(lowRank.left()), work.copy(lowRank.right()));
        }
        if (!(steps.up instanceof LowRank rising && steps.down instanceof LowRank falling)
                || rising.rank() == 0
                || falling.rank() == 0) {
            return false;
        }
        int ranks = rising.rank() + falling.rank();
        boolean stalled = ranks > 0.7 * lastRanks;
        lastRanks = ranks;
        return stalled || ranks <= steps.up.size() / 4;
    }

    /** Shifts the levels that are left, as {@link Shift} does all. The local block stays a generator. */
    private Lu shiftAndFactor(Noise counted) {
        counted.addCore();
        double[] ones = Vectors.ones(blocks.size());
        double[] landing = Vectors.normalised(
                steps.down.leftMultiply(blocks.phases().classes().getFirst().theta()));
        double[] rising = steps.up.times(ones);
        double[] falling = steps.down.times(ones);
        steps.returns.addOuter(1, rising, landing);
        steps.local.addOuter(1, rising, landing);
        steps.down = ((LowRank) steps.down).plusOuter(-1, falling, landing);
        return Remainder.factor(work, steps.local, falling);
    }

    @Override
    public Dense returns() {
        return core == null ? steps.returns() : core.addTo(work.copy(steps.returns));
    }

    @Override
    public double[] escape() {
        return steps.escape();
    }

    @Override
    public Dense censored() {
        return blocks.plusLocal(returns());
    }

    @Override
    public Optional<Noise> noise() {
        return Optional.ofNullable(noise).filter(counted -> !counted.isEmpty());
    }

    @Override
    public Optional<LowRank> lowRankUp() {
        return Optional.ofNullable(firstUp);
    }

    @Override
    public String shortcuts() {
        return core != null
                ? "; finished at ranks " + ((LowRank) steps.down).rank() + " and " + ((LowRank) steps.up).rank()
                : steps.up instanceof LowRank || steps.down instanceof LowRank ? "; with a low-rank block" : "";
    }

    @Override
    public void free() {
        steps.free();
        compressor.free();
        if (core != null) {
            core.free();
        }
    }
}
