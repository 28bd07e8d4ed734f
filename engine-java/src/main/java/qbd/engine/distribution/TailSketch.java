package qbd.engine.distribution;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;
import qbd.Matrix;
import qbd.internal.Indexed;
import qbd.internal.Interruption;
import qbd.linalg.factor.Lu;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/**
 * The mass from any level on, to a few digits and without a power of R. The levels span few directions, which Arnoldi's
 * method finds from S = R + R² + …, and on them R = S(I + S)⁻¹ is small. Sketches with more and more directions are
 * compared, and their difference is taken as the error.
 *
 * <p>A rare phase can lead to a long stay, so R may have huge entries. Each phase is therefore scaled by √(h / m), where m
 * is its probability over all levels and h the mass that it leads to. As mR ≤ m and Rh ≤ h, the scaled R has a norm of at
 * most 1 (Schur's test), and no rounding error grows.
 */
final class TailSketch {
    /** Smaller blocks are squared sooner than they are sketched. */
    static final int MIN_SIZE = 96;

    private static final int STRIDE = 4;

    /** How many times their difference the error is taken to be. */
    private static final double MARGIN = 30;

    /** The sketches' own relative rounding error, for each level that they cross. */
    private static final double ROUNDING = 16 * Vectors.EPSILON;

    private final Recurrence recurrence;
    private final double length;
    private final double[] scale;

    /** Takes a scaled state to the mass from its level on. */
    private final double[] toMass;

    private final List<double[]> basis = new ArrayList<>();
    private final List<double[]> images = new ArrayList<>();
    private final List<Small> sketches = new ArrayList<>();
    private boolean complete;

    /** The norm of S. The rounding of a product with S grows with it, and can swamp the modes that decay quickly. */
    private double amplification = 1;

    /** The powers R, R², R⁴ and so on of one sketch, and the mass from each direction on. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Small(List<Matrix> powers, double[] toMass) {}

    TailSketch(double[] start, double[] overAllLevels, Recurrence recurrence) {
        this.recurrence = recurrence;
        double[] ahead = recurrence.toMass();
        scale = Indexed.doubles(
                start.length,
                i -> overAllLevels[i] > Vectors.TINY ? Math.sqrt(ahead[i]) / Math.sqrt(overAllLevels[i]) : 0);
        toMass = unscaled(ahead);
        double[] first = scaled(start);
        length = Math.sqrt(Vectors.dot(first, first));
        basis.add(Vectors.scaled(first, 1 / length));
    }

    private double[] scaled(double[] state) {
        double[] scaled = new double[state.length];
        Vectors.addProducts(scaled, state, scale);
        return scaled;
    }

    private double[] unscaled(double[] scaled) {
        return Indexed.doubles(scaled.length, i -> scale[i] == 0 ? 0 : scaled[i] / scale[i]);
    }

    /** The mass from this offset on, if it can be found to within the error that is allowed for such a value. */
    synchronized OptionalDouble mass(long offset, DoubleUnaryOperator allowed) {
        int most = Math.min(recurrence.phases() / 4, 96) / STRIDE;
        for (int index = 2; index < most && length > 0; index++) {
            double finest = mass(index, offset);
            double finer = mass(index - 1, offset);
            double spread = Math.max(Math.abs(finest - finer), Math.abs(finer - mass(index - 2, offset)) / MARGIN);
            double scaledMass = length * Math.sqrt(Vectors.dot(toMass, toMass));
            double rounding = ROUNDING * (64 * amplification * scaledMass + (double) offset * Math.abs(finest));
            if (allowed.applyAsDouble(finest) > MARGIN * spread + rounding) {
                return OptionalDouble.of(finest);
            }
            if (spread < rounding / MARGIN) {
                break;
            }
        }
        return OptionalDouble.empty();
    }

    private double mass(int index, long offset) {
        while (sketches.size() <= index) {
            sketches.add(sketch(STRIDE * (sketches.size() + 1)));
        }
        Small small = sketches.get(index);
        double[] x = new double[small.toMass().length];
        x[0] = length;
        for (int order = 0; offset >> order != 0; order++) {
            if (order == small.powers().size()) {
                small.powers().add(Workspace.small(work -> {
                    Dense last = work.copy(small.powers().getLast());
                    return work.product(last, last).toMatrix();
                }));
            }
            x = (offset >> order & 1) == 0 ? x : Vectors.times(x, small.powers().get(order));
        }
        return Vectors.dot(x, small.toMass());
    }

    private Small sketch(int wanted) {
        while (images.size() < wanted && !complete) {
            extend();
        }
        int size = Math.min(wanted, images.size());
        Matrix sum = Matrix.of(size, size, (i, j) -> j < images.get(i).length ? images.get(i)[j] : 0);
        List<Matrix> powers = new ArrayList<>();
        powers.add(Workspace.small(work -> Lu.pivoted(work, work.copy(sum).addToDiagonal(1))
                .solveLeft(work.copy(sum))
                .toMatrix()));
        return new Small(
                powers,
                basis.stream()
                        .limit(size)
                        .mapToDouble(each -> Vectors.dot(each, toMass))
                        .toArray());
    }

    private void extend() {
        Interruption.check();
        double[] x = scaled(recurrence.beyond(unscaled(basis.getLast())));
        double[] image = new double[basis.size() + 1];
        double before = Math.sqrt(Vectors.dot(x, x));
        amplification = Math.max(amplification, before);
        // The second pass restores the orthogonality that cancellation costs the first.
        for (int pass = 0; pass < 2; pass++) {
            for (int i = 0; i < basis.size(); i++) {
                double part = Vectors.dot(x, basis.get(i));
                image[i] += part;
                Vectors.addTo(x, -part, basis.get(i));
            }
        }
        double rest = Math.sqrt(Vectors.dot(x, x));
        image[basis.size()] = rest;
        images.add(image);
        complete = !(rest > 4 * Vectors.EPSILON * before);
        basis.add(Vectors.scaled(x, 1 / rest));
    }
}
