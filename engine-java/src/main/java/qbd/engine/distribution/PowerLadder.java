package qbd.engine.distribution;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.numbers.core.Sum;
import org.jspecify.annotations.Nullable;
import qbd.Matrix;
import qbd.engine.phases.ModeEquation;
import qbd.internal.Interruption;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/**
 * start·Rᵏ for any k, with an error that does not grow with k.
 *
 * <p>Short distances are stepped, and for long ones R is squared as far as needed. Plain squaring would double the error
 * each time, so each power is rescaled until it carries exactly the mass that the levels before it leave over. Once only
 * the dominant mode is left, a closed form takes over. Answers do not depend on the order of the questions.
 */
final class PowerLadder {
    /** How far from an eigenvector the dominant mode may be, in any entry. */
    private static final double ALIGNED = 3e-14;

    /** Down to a factor of e to minus this, the rate of decay needs no more digits than R gives it. */
    private static final double SHALLOW = 8;

    private static final int REMEMBERED = 256;

    private final double[] start;
    private final Recurrence recurrence;
    private final List<Rung> rungs = new ArrayList<>();
    private final Map<Long, Point> remembered = new HashMap<>();

    /** The powers of two below this one have been tried for the dominant mode. */
    private int tried;

    private double @Nullable [] total;
    private @Nullable Mode mode;
    private double refinedLogRate = Double.NaN;
    /** Whether some power has had no negative entry, so that no higher one has. */
    private boolean nonnegative;

    /** For k a power of two: Rᵏ, the first k states summed, and the vector that takes a state to the mass of k levels. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Rung(Matrix power, double[] statesBefore, double[] toMass) {}

    /** A level's state, and the mass of those before it. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Point(double[] state, double before) {}

    /** From this offset on each level is the last times odds / (1 + odds). */
    private record Mode(long offset, Point point, double odds) {}

    PowerLadder(double[] start, Recurrence recurrence) {
        this.start = start;
        this.recurrence = recurrence;
        // A trial costs as much as a step, so a distance that is stepped anyway is not worth one.
        tried = 63 - Long.numberOfLeadingZeros(Math.clamp(recurrence.mostSteps(), 1, 16));
    }

    synchronized double[] at(long k) {
        Mode closed = modeAt(k);
        return closed == null
                ? point(k).state()
                : Vectors.scaled(closed.point().state(), Math.exp(exponent(closed, k)));
    }

    /** The same to about nine digits, which spares the refinement of the rate of decay. */
    synchronized double[] near(long k) {
        Mode closed = modeAt(k);
        return closed == null
                ? point(k).state()
                : Vectors.scaled(closed.point().state(), Math.exp(roughExponent(closed, k)));
    }

    private static double roughExponent(Mode closed, long k) {
        return k == closed.offset() ? 0 : -(double) (k - closed.offset()) * Math.log1p(1 / closed.odds());
    }

    /** The mass before offset k. */
    synchronized double before(long k) {
        Mode closed = modeAt(k);
        return closed == null
                ? point(k).before()
                : closed.point().before()
                        - mass(closed.point().state()) * (1 + closed.odds()) * Math.expm1(exponent(closed, k));
    }

    private double mass(double[] state) {
        return Vectors.sum(Arrays.copyOf(state, recurrence.phases()));
    }

    private Point point(long k) {
        Point point = k == 0 ? new Point(start, 0) : remembered.get(k);
        if (point == null) {
            long distance = Long.lowestOneBit(k);
            if (distance <= recurrence.mostSteps()) {
                // Stepping from halfway passes through the same states, and that point is usually at hand.
                point = step(
                        point(k - Math.max(1, distance / 2)),
                        Math.max(1, distance / 2),
                        k > 2 * recurrence.mostSteps());
            } else {
                Point base = point(k - distance);
                Rung rung = rung(Long.numberOfTrailingZeros(k));
                point = new Point(
                        Vectors.times(base.state(), rung.power()),
                        base.before() + Vectors.dot(base.state(), rung.toMass()));
            }
            if (remembered.size() >= REMEMBERED) {
                remembered
                        .keySet()
                        .removeIf(offset -> Long.bitCount(offset) > 1 && (k & -Long.lowestOneBit(offset)) != offset);
            }
            remembered.put(k, point);
        }
        return point;
    }

    private Point step(Point from, long levels, boolean pastARung) {
        double[] state = from.state();
        Sum before = Sum.of(from.before());
        for (long done = 0; done < levels; done++) {
            Interruption.check();
            before.add(mass(state));
            state = pastARung ? recurrence.nextByMatrix(state) : recurrence.next(state);
        }
        return new Point(state, before.getAsDouble());
    }

    private double exponent(Mode closed, long k) {
        double exponent = roughExponent(closed, k);
        if (exponent > -SHALLOW || exponent < -800 || recurrence.jumps().isEmpty()) {
            return exponent;
        }
        if (Double.isNaN(refinedLogRate)) {
            double[] phases = Vectors.normalised(Arrays.copyOf(closed.point().state(), recurrence.phases()));
            refinedLogRate = recurrence
                    .runner()
                    .run(work -> new ModeEquation(work, recurrence.jumps(), phases).logRate(1 / closed.odds()));
        }
        return (double) (k - closed.offset()) * refinedLogRate;
    }

    /** The closed form, if it holds from some power of two up to k. */
    private @Nullable Mode modeAt(long k) {
        for (; mode == null && tried < 64 - Long.numberOfLeadingZeros(k); tried++) {
            Point point = point(1L << tried);
            double[] unit = Vectors.normalised(point.state());
            double[] beyond = recurrence.beyond(unit);
            double odds = Vectors.sum(beyond);
            if (Vectors.maxRatio(Vectors.plus(beyond, -odds, unit), Vectors.largest(beyond, Vectors.scaled(unit, odds)))
                    <= ALIGNED) {
                mode = new Mode(1L << tried, point, odds);
            }
        }
        return mode != null && k >= mode.offset() ? mode : null;
    }

    private Rung rung(int order) {
        while (rungs.size() <= order) {
            double[] toMass = Arrays.copyOf(Vectors.ones(recurrence.phases()), start.length);
            rungs.add(rungs.isEmpty() ? new Rung(recurrence.matrix(), start, toMass) : above(rungs.getLast()));
        }
        return rungs.get(order);
    }

    private Rung above(Rung rung) {
        double[] statesBefore = Vectors.plus(rung.statesBefore(), 1, Vectors.times(rung.statesBefore(), rung.power()));
        Matrix power = recurrence.runner().run(work -> {
            Dense last = work.copy(rung.power());
            return rescale(work, work.product(last, last), statesBefore).toMatrix();
        });
        return new Rung(
                power, statesBefore, Vectors.plus(rung.toMass(), 1, Vectors.times(rung.power(), rung.toMass())));
    }

    /** A column that carries little of its phase's mass is not to blame for a miss in it. Entries of both signs tell nothing. */
    private Dense rescale(Workspace work, Dense power, double[] statesBefore) {
        if (total == null) {
            total = Vectors.plus(start, 1, recurrence.beyond(start));
        }
        double[] all = total;
        nonnegative = nonnegative || work.copy(power).negate().clip().norm() == 0;
        if (!nonnegative) {
            return power;
        }
        return power.update((j, column) -> {
            double carried = Vectors.dot(all, column);
            if (carried > Vectors.TINY && carried > statesBefore[j] / 4) {
                Vectors.scale(column, all[j] / (carried + statesBefore[j]));
            }
        });
    }
}
