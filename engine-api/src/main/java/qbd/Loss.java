package qbd;

import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.LongBinaryOperator;
import qbd.internal.Distribution;
import qbd.internal.RowSums;

/** What arrives at a finite model, and what of it is lost, in levels for each unit of time. */
record Loss(Model model, long last) {
    /** Empty if the model has no last level, or its blocks do not tell what arrives there. */
    static Optional<Loss> of(Model model) {
        return model.lastLevel().stream()
                .mapToObj(last -> new Loss(model, last))
                .filter(loss ->
                        model instanceof BatchQbd || !loss.arrivals(loss.last).isEmpty())
                .findFirst();
    }

    static OptionalDouble probability(Model model, Distribution pi) {
        if (model.lastLevel().isEmpty()) {
            return model instanceof SparseChain ? OptionalDouble.empty() : OptionalDouble.of(0);
        }
        return of(model).map(loss -> loss.share(pi)).orElse(OptionalDouble.empty());
    }

    private OptionalDouble share(Distribution pi) {
        Reward each = lost();
        double lost = 0;
        int reach = model instanceof BatchQbd batch ? batch.longestJumpUp() : 1;
        for (long level = Math.max(0, last - reach + 1); level <= last; level++) {
            double[] phases = pi.level(level);
            for (int phase = 0; phase < phases.length; phase++) {
                lost += phases[phase] * each.at(level, phase);
            }
        }
        double all = offered().meanUnder(pi);
        return all > 0 ? OptionalDouble.of(Math.min(1, lost / all)) : OptionalDouble.empty();
    }

    private Map<Integer, Matrix> arrivals(long level) {
        return switch (model) {
            case Qbd qbd -> qbd.offered(level).map(up -> Map.of(1, up)).orElse(Map.of());
            case LevelDependentQbd dependent ->
                dependent.offered(level).map(up -> Map.of(1, up)).orElse(Map.of());
            case BatchQbd batch -> batch.given(level).tailMap(1);
            case SparseChain _ -> Map.of();
        };
    }

    Reward offered() {
        return counting((_, jump) -> jump);
    }

    Reward lost() {
        return counting((level, jump) -> level
                + jump
                - (model instanceof BatchQbd batch ? batch.target(level, (int) jump) : Math.min(last, level + jump)));
    }

    /** It is mostly asked level by level, so keeps the last. */
    private Reward counting(LongBinaryOperator levelsOfJump) {
        RowSums sums = new RowSums();
        AtomicReference<Map.Entry<Long, Map<Integer, Matrix>>> kept = new AtomicReference<>(Map.entry(-1L, Map.of()));
        return Reward.polynomial(
                0,
                0,
                (level, phase) -> Objects.requireNonNull(kept.updateAndGet(
                                old -> old.getKey() == level ? old : Map.entry(level, arrivals(level))))
                        .getValue()
                        .entrySet()
                        .stream()
                        .mapToDouble(transition -> (double) levelsOfJump.applyAsLong(level, transition.getKey())
                                * sums.of(transition.getValue())[phase])
                        .sum());
    }
}
