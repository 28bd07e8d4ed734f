package qbd.engine.dependent;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import qbd.LevelDependentQbd;
import qbd.Method;
import qbd.NoStationaryDistributionException;
import qbd.QbdException;
import qbd.engine.checks.Acceptance;
import qbd.engine.distribution.ListedLevels;
import qbd.engine.distribution.Stretches;
import qbd.engine.levels.Balance;
import qbd.engine.levels.LevelReduction;
import qbd.internal.Diagnostics;
import qbd.internal.Distribution;
import qbd.internal.Growth;
import qbd.internal.Solved;
import qbd.internal.Text;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/** An infinite level-dependent QBD, by truncations that double. Each goes on from the elimination of the last. */
public final class DependentSolver extends Truncation<Stretches> {
    private final Workspace work;
    private final LevelDependentQbd model;
    private final LevelReduction reduction;
    private Supplier<QbdException> failure = () -> unsettled("no truncation fits");

    public DependentSolver(Workspace work, LevelDependentQbd model) {
        super(work, model, 0);
        this.work = work;
        this.model = model;
        reduction = new LevelReduction(work, model::level);
    }

    public Solved<Distribution> stationary() {
        Settled<Stretches> settled = settle();
        Stretches pi = settled.result();
        Diagnostics.Accuracy accuracy = new Diagnostics.Accuracy(
                Balance.ofQbd(pi, model::level, height()).residual(0, height() - 1L, true),
                settled.error() + Vectors.EPSILON * (16 + height() / 2.0),
                Vectors.EPSILON * Math.max(1, Math.sqrt(pi.variance())));
        work.lap("check");
        Diagnostics found = Diagnostics.of(Method.LEVEL_REDUCTION, settled.rounds(), Double.NaN, accuracy)
                .withStates(pi.states())
                .truncatedAt(height(), cut(pi))
                .warning(Acceptance.ofUnderflow(reduction.isDoubtful()));
        return new Solved<>(pi, reduction.isClosedBelow() ? found : withDrift(found));
    }

    @Override
    public Optional<Round<Stretches>> solve() {
        LevelReduction.require(
                work, height() / 2.0, reduction.current().local().orElseThrow().rows(), 3);
        reduction.eliminateBelow(height());
        Dense local = work.copy(closedLocal(height()));
        try {
            Stretches pi = new Stretches(List.of(
                    new ListedLevels(0, reduction.descend(reduction.top(local)).normalised())));
            failure = () -> unsettled("the mean level is " + Text.number(pi.moment(1), 6)
                    + ", and the upper half holds " + Text.number(pi.above(height() / 2), 2) + " of the probability");
            return Optional.of(
                    reduction.isClosedBelow()
                            ? Round.whole(pi)
                            : Round.of(pi, new double[] {pi.moment(1), pi.variance()}, cut(pi)));
        } catch (NoStationaryDistributionException e) {
            // The classes may yet meet higher up.
            failure = () -> new NoStationaryDistributionException("up to level " + height() + ", " + e.getMessage());
            return Optional.empty();
        } finally {
            work.free(local);
            work.lap("levels");
        }
    }

    private double cut(Stretches pi) {
        double upperHalf = pi.above(height() / 2);
        return Growth.remainder(pi.above(height() / 4) - upperHalf, upperHalf);
    }

    @Override
    public boolean confirms(Stretches pi) {
        return reduction.isClosedBelow() || super.confirms(pi);
    }

    @Override
    public QbdException unsettled(double change) {
        return failure.get();
    }
}
