package qbd.engine.distribution;

import java.util.Arrays;
import java.util.BitSet;
import qbd.Matrix;
import qbd.internal.Interruption;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Runner;
import qbd.linalg.kernels.Vectors;

/**
 * The largest eigenvalue of R + R² + …, over the phases that are visited. That matrix is positive on each communicating
 * class, so the power method works class by class, whether R is periodic, reducible or defective.
 */
final class SpectralRadius {
    private static final int STEPS_PER_SQUARING = 24;
    private static final int MAX_SQUARINGS = 64;
    private static final double SETTLED = 1e-14;

    private SpectralRadius() {}

    static double of(Recurrence recurrence, double[] visits) {
        // Usually one class dominates, and soon. That needs no explicit matrix.
        double[] x = Vectors.normalised(visits);
        for (long step = 0; step < 4 * STEPS_PER_SQUARING + recurrence.mostSteps() / 8; step++) {
            Interruption.check();
            double[] image = recurrence.beyond(x);
            if (isSettled(x, image)) {
                return Vectors.sum(image);
            }
            x = Vectors.normalised(image);
        }
        Matrix sum = recurrence.sum();
        BitSet left = Vectors.support(visits);
        double largest = 0;
        for (int i = left.nextSetBit(0); i >= 0; i = left.nextSetBit(i + 1)) {
            int first = i;
            int[] members = left.stream()
                    .filter(j -> sum.get(first, j) > 0 && sum.get(j, first) > 0)
                    .toArray();
            Arrays.stream(members).forEach(left::clear);
            if (members.length > 0) {
                int size = members.length;
                Matrix block =
                        size == sum.rows() ? sum : Matrix.of(size, size, (a, b) -> sum.get(members[a], members[b]));
                double[] start =
                        Arrays.stream(members).mapToDouble(j -> visits[j]).toArray();
                largest = Math.max(largest, ofPositive(block, Vectors.normalised(start), recurrence.runner()));
            }
        }
        return largest;
    }

    private static double ofPositive(Matrix block, double[] start, Runner runner) {
        Matrix power = block;
        double[] x = start;
        for (int step = 1; ; step++) {
            Interruption.check();
            double[] image = Vectors.times(x, block);
            if (isSettled(x, image) || step > STEPS_PER_SQUARING * MAX_SQUARINGS) {
                return Vectors.sum(image);
            }
            if (step % STEPS_PER_SQUARING == 0) {
                Matrix last = power;
                power = runner.run(work -> {
                    Dense unit = work.copy(last);
                    unit.scale(1 / unit.norm());
                    return work.product(unit, unit).toMatrix();
                });
            }
            x = Vectors.normalised(step < STEPS_PER_SQUARING ? image : Vectors.times(x, power));
        }
    }

    /** The ratios of the entries bound the eigenvalue from both sides (Collatz and Wielandt). x sums to 1. */
    private static boolean isSettled(double[] x, double[] image) {
        double radius = Vectors.sum(image);
        return Vectors.maxRatio(Vectors.plus(image, -radius, x), Vectors.plus(image, radius, x)) <= SETTLED / 2;
    }
}
