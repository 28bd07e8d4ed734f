package qbd.engine.distribution;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import qbd.Matrix;
import qbd.engine.kernels.Dense;
import qbd.engine.kernels.Vectors;

/**
 * start·Rᵏ for any k, with an error that does not grow with k.
 *
 * <p>R is squared as far as needed. Plain squaring would double the error each time, so each power is rescaled until
 * it carries exactly the mass that the levels before it leave over. Once only the dominant mode is left, a closed form
 * takes over. Answers do not depend on the order of the questions.
 */
final class PowerLadder {
    /** How far from an eigenvector the dominant mode may be, in any entry. */
    private static final double ALIGNED = 3e-14;

    /** Down to a factor of e to minus this, the rate of decay needs no more digits than R gives it. */
    private static final double SHALLOW = 8;

    private static final int REMEMBERED = 256;

    private final double[] start;
    private final double[] total;
    private final Recurrence recurrence;
    private final List<Rung> rungs = new ArrayList<>();
    private final Map<Long, double[]> remembered = new HashMap<>();
    private double @Nullable [] massFrom;
    private @Nullable Mode mode;
    private double refinedLogRate = Double.NaN;

    /**
     * For k a power of two: Rᵏ, the first k levels summed, and the sum of the first k powers times ones.
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Rung(Matrix power, double[] levelsBefore, double[] massBefore) {}

    /** From this offset on each level is the last times odds / (1 + odds). */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Mode(long offset, double[] vector, double odds) {}

    PowerLadder(double[] start, Recurrence recurrence) {
        this.start = start;
        this.recurrence = recurrence;
        total = Vectors.plus(start, 1, recurrence.beyond(start));
    }

    synchronized double[] at(long k) {
        if (k == 0) {
            return start;
        }
        Mode closed = modeAt(k);
        if (closed != null) {
            return Vectors.scaled(closed.vector(), Math.exp(exponent(closed, k)));
        }
        double[] vector = remembered.get(k);
        if (vector == null) {
            vector = Vectors.times(at(k & (k - 1)), lowestRung(k).power());
            if (remembered.size() >= REMEMBERED) {
                remembered.clear();
            }
            remembered.put(k, vector);
        }
        return vector;
    }

    /** The mass at offset k and beyond. */
    synchronized double from(long k) {
        if (massFrom == null) {
            massFrom = Vectors.plus(Vectors.rowSums(recurrence.sum()), 1, Vectors.ones(start.length));
        }
        return Vectors.dot(at(k), massFrom);
    }

    /** The mass before offset k. */
    synchronized double before(long k) {
        if (k == 0) {
            return 0;
        }
        Mode closed = modeAt(k);
        if (closed != null && k > closed.offset()) {
            return before(closed.offset())
                    - Vectors.sum(closed.vector()) * (1 + closed.odds()) * Math.expm1(exponent(closed, k));
        }
        return before(k & (k - 1)) + Vectors.dot(at(k & (k - 1)), lowestRung(k).massBefore());
    }

    private Rung lowestRung(long k) {
        return rungs.get(Long.numberOfTrailingZeros(k));
    }

    private double exponent(Mode closed, long k) {
        double steps = (double) (k - closed.offset());
        double exponent = steps == 0 ? 0 : -steps * Math.log1p(1 / closed.odds());
        if (exponent > -SHALLOW || exponent < -800) {
            return exponent;
        }
        if (Double.isNaN(refinedLogRate)) {
            refinedLogRate = recurrence.refinedLogRate(closed.vector(), closed.odds());
        }
        return steps * refinedLogRate;
    }

    /** Climbs until there is a rung for each bit of k, or a closed form that holds at k. */
    private @Nullable Mode modeAt(long k) {
        while (mode == null && rungs.size() < 64 - Long.numberOfLeadingZeros(k)) {
            Rung rung = rungs.isEmpty()
                    ? new Rung(recurrence.matrix(), start, Vectors.ones(start.length))
                    : above(rungs.getLast());
            double[] vector = Vectors.times(start, rung.power());
            double[] unit = Vectors.normalised(vector);
            double[] beyond = recurrence.beyond(unit);
            double odds = Vectors.sum(beyond);
            double[] scale = Vectors.plus(beyond, odds, unit);
            if (Vectors.maxRatio(Vectors.plus(beyond, -odds, unit), scale) <= ALIGNED / 2) {
                mode = new Mode(1L << rungs.size(), vector, odds);
            }
            rungs.add(rung);
        }
        return mode != null && k >= mode.offset() ? mode : null;
    }

    private Rung above(Rung rung) {
        double[] levelsBefore = Vectors.plus(rung.levelsBefore(), 1, Vectors.times(rung.levelsBefore(), rung.power()));
        Matrix power = recurrence.runner().run(work -> {
            Dense last = work.copy(rung.power());
            return work.product(last, last)
                    .update((j, column) -> {
                        double carried = Vectors.dot(total, column) + levelsBefore[j];
                        Vectors.scale(column, carried > Vectors.TINY ? total[j] / carried : 1);
                    })
                    .toMatrix();
        });
        return new Rung(
                power,
                levelsBefore,
                Vectors.plus(rung.massBefore(), 1, Vectors.times(rung.power(), rung.massBefore())));
    }
}
