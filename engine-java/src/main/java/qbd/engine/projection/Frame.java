package qbd.engine.projection;

import java.util.List;
import java.util.Optional;
import java.util.function.LongFunction;
import qbd.Level;
import qbd.Qbd;
import qbd.engine.levels.Chain;
import qbd.engine.levels.Levels;
import qbd.engine.projection.Rates.Station;
import qbd.linalg.kernels.Workspace;

/**
 * The levels that a projection solves for, turned so that the drift is not upward.
 *
 * @param bottom the projected levels below the repeating ones, from the lowest on
 * @param top those above them, likewise; none if the levels have no end
 * @param span the steps from the first repeating level to the last, or {@link Long#MAX_VALUE}
 * @param mirrored whether the model was turned upside down
 */
record Frame(
        End lower,
        Optional<End> upper,
        List<Station> bottom,
        Station repeating,
        List<Station> top,
        long span,
        boolean mirrored) {
    /** The cube of the levels whose joint equations take as long as a wave. */
    private static final double LEVELS_OF_A_WAVE = 200;

    static Frame of(Workspace work, Qbd model, LongFunction<Level> levels, Rates rates, boolean mirrored) {
        Chain chain = Chain.of(model);
        End low = End.of(work, levels, model::phases, model.boundaryLevels());
        List<Station> bottom = low.levels().stream().map(rates::of).toList();
        if (model.lastLevel().isEmpty()) {
            return new Frame(low, Optional.empty(), bottom, rates.repeating, List.of(), Long.MAX_VALUE, false);
        }
        End high = End.of(
                work,
                Levels.reversed(model::level, chain.last()),
                k -> model.phases(chain.last() - k),
                model.topLevels());
        List<Station> top = high.levels().stream().map(rates::of).toList();
        long span = chain.repeatingSpan();
        return mirrored
                ? new Frame(high, Optional.of(low), top, rates.repeating.reversed(), upsideDown(bottom), span, true)
                : new Frame(low, Optional.of(high), bottom, rates.repeating, upsideDown(top), span, false);
    }

    private static List<Station> upsideDown(List<Station> stations) {
        return stations.reversed().stream().map(Station::reversed).toList();
    }

    /** The work on its small model, beside that of one wave and one level. */
    double weight() {
        return (isFinite() ? 2 : 1) + Math.pow(bottom.size() + top.size(), 3) / LEVELS_OF_A_WAVE;
    }

    boolean isFinite() {
        return upper.isPresent();
    }
}
