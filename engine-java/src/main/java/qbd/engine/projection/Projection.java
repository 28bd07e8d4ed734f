package qbd.engine.projection;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import qbd.engine.distribution.ListedLevels;
import qbd.engine.distribution.Stretch;
import qbd.engine.distribution.Stretches;
import qbd.engine.levels.ScaledLevels;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.rows.Rows;

/**
 * One round's solution, as its {@link Frame} has the levels.
 *
 * @param bottom the coefficients of the projected levels, from the lowest on
 * @param top likewise from the highest on
 */
record Projection(
        Directions directions, List<Rows> bottom, Wave rising, Optional<Wave> falling, List<Rows> top, long span) {
    /** Only the masses of the levels, and without those that were censored. */
    Stretches outline() {
        return levels(directions.lumped(), End::alone, End::alone, () -> 0);
    }

    /** The model's own levels. */
    Stretches levels(Frame frame, boolean blurred, DoubleSupplier decay) {
        Directions own = blurred ? directions.blurred() : directions;
        Function<double[], ScaledLevels> above = frame.upper().map(End::descent).orElse(End::alone);
        return frame.mirrored()
                ? new Projection(
                                directions,
                                /* bottom= */ top,
                                falling.orElseThrow(),
                                Optional.of(rising),
                                /* top= */ bottom,
                                span)
                        .levels(own, above, frame.lower().descent(), decay)
                : levels(own, frame.lower().descent(), above, decay);
    }

    private Stretches levels(
            Directions own,
            Function<double[], ScaledLevels> below,
            Function<double[], ScaledLevels> above,
            DoubleSupplier decay) {
        ScaledLevels low = listed(own, bottom, below);
        ScaledLevels high = listed(own, top, above);
        long first = low.count();
        long last = falling.isPresent() ? first + span : Long.MAX_VALUE;
        double mass = new ProjectedLevels(first, last, rising, falling, own, 1, decay).from(first);
        ScaledLevels all = new ScaledLevels(low.count() + 1 + high.count());
        for (int k = 0; k < low.count(); k++) {
            all.set(k, low.vector(k), low.exponent(k));
        }
        all.set(low.count(), new double[] {mass}, 0);
        for (int k = 0; k < high.count(); k++) {
            all.set(all.count() - 1 - k, high.vector(k), high.exponent(k));
        }
        double[][] shares = all.normalised();
        List<Stretch> stretches = new ArrayList<>(List.of(
                new ListedLevels(0, Arrays.copyOf(shares, low.count())),
                new ProjectedLevels(first, last, rising, falling, own, shares[low.count()][0] / mass, decay)));
        falling.ifPresent(_ ->
                stretches.add(new ListedLevels(last + 1, Arrays.copyOfRange(shares, low.count() + 1, shares.length))));
        return new Stretches(stretches);
    }

    private static ScaledLevels listed(Directions own, List<Rows> levels, Function<double[], ScaledLevels> descent) {
        ScaledLevels listed = new ScaledLevels(0);
        for (Rows level : levels) {
            double[] phases = own.phases(level);
            Vectors.clip(phases);
            if (listed.count() == 0) {
                listed = descent.apply(phases);
            } else {
                listed = listed.withOneMore();
                listed.set(listed.count() - 1, phases, 0);
            }
        }
        return listed;
    }
}
