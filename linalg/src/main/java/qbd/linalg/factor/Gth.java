package qbd.linalg.factor;

import java.util.Arrays;
import java.util.BitSet;
import qbd.internal.Kernel;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;
import qbd.spi.Kernels.Side;
import qbd.spi.Kernels.Triangle;

/**
 * Elimination without subtraction (Grassmann, Taksar and Heyman, 1985), blocked so that it runs at the speed of a
 * product. It factors a generator A whose states may also leave it: each pivot is minus the sum of its row's other
 * rates, so that every entry of the factors, and of A⁻¹, has a small relative error.
 *
 * <p>The last state of a closed class has no other rate. It is recorded, and then treated as if it left at rate 1.
 */
public final class Gth {
    private static final int PANEL = 24;

    private final Workspace work;
    private final Dense a;
    private final double[] weights;
    private final double[] addedExits;
    private final BitSet closed = new BitSet();

    private Gth(Workspace work, Dense a, double[] exits, double[] weights) {
        this.work = work;
        this.a = a;
        this.weights = weights;
        this.addedExits = new double[a.rows()];
        work.asOne(Kernel.GTH, a, () -> eliminate(0, exits.clone()));
    }

    /** Factors a in place. Its diagonal is ignored: {@code exits} has the rate at which each state leaves. */
    public static Gth of(Workspace work, Dense a, double[] exits) {
        return new Gth(work, a, exits, Vectors.ones(a.rows()));
    }

    /**
     * Factors a in place, given that a·weights = −exits. Only a row whose weight has underflowed uses its diagonal.
     */
    public static Gth weighted(Workspace work, Dense a, double[] exits, double[] weights) {
        return new Gth(work, a, exits, weights);
    }

    public Lu lu() {
        return new Lu(work, a, new int[0]);
    }

    /** The last state of each closed class. */
    public BitSet closed() {
        return closed;
    }

    /** The rate 1 for each of the {@link #closed} states. */
    public double[] addedExits() {
        return addedExits;
    }

    /** That of the first closed class. */
    public double[] stationary() {
        return stationary(closed.nextSetBit(0));
    }

    /** The stationary distribution of the closed class that ends with this state. */
    public double[] stationary(int last) {
        double[] pi = new double[a.rows()];
        double[] column = new double[a.rows()];
        pi[last] = 1;
        for (int j = last - 1; j >= 0; j--) {
            a.read(j, column);
            pi[j] = 0 - Vectors.dot(pi, column);
            if (pi[j] > 0x1p16) {
                // The probabilities may span more than a double's range.
                Vectors.scale(pi, Math.scalb(1.0, -Math.getExponent(pi[j])));
            }
        }
        return Vectors.normalised(pi);
    }

    /** Factors the diagonal block at {@code first}, whose rates to all later states are counted in the exits. */
    private void eliminate(int first, double[] exits) {
        int size = exits.length;
        if (size <= PANEL) {
            eliminatePanel(first, exits);
            return;
        }
        int head = (size / 2 + 7) & ~7;
        int rest = size - head;
        Dense corner = a.block(first, first, head, head);
        Dense right = a.block(first, first + head, head, rest);
        Dense below = a.block(first + head, first, rest, head);
        double[] headExits = Arrays.copyOf(exits, head);
        double[] toRest = right.times(Arrays.copyOfRange(weights, first + head, first + size));
        eliminate(first, Vectors.plus(headExits, 1, toRest));

        work.solve(Side.LEFT, Triangle.UNIT_LOWER, corner, right);
        work.solve(Side.RIGHT, Triangle.UPPER, corner, below);
        work.multiplyAdd(-1, below, right, a.block(first + head, first + head, rest, rest));

        Vectors.addTo(headExits, 1, Arrays.copyOfRange(addedExits, first, first + head));
        double[] column = new double[size];
        double[] passed = new double[size];
        System.arraycopy(headExits, 0, passed, 0, head);
        System.arraycopy(exits, head, passed, head, rest);
        for (int j = 0; j < head; j++) {
            a.buffer().read(a.at(first, first + j), column, size);
            double through = passed[j];
            for (int i = j + 1; i < size; i++) {
                passed[i] -= column[i] * through;
            }
        }
        eliminate(first + head, Arrays.copyOfRange(passed, head, size));
    }

    private void eliminatePanel(int first, double[] exits) {
        int size = exits.length;
        Dense block = a.block(first, first, size, size);
        double[][] columns = new double[size][size];
        for (int j = 0; j < size; j++) {
            block.read(j, columns[j]);
        }
        for (int k = 0; k < size; k++) {
            double[] multipliers = columns[k];
            double out = exits[k];
            for (int j = k + 1; j < size; j++) {
                out += columns[j][k] * weights[first + j];
            }
            double weight = weights[first + k];
            double pivot = weight > Vectors.TINY ? -out / weight : multipliers[k];
            if (pivot > -Double.MIN_NORMAL) {
                closed.set(first + k);
                addedExits[first + k] = 1;
                exits[k] = 1;
                pivot = -1;
            }
            multipliers[k] = pivot;
            for (int i = k + 1; i < size; i++) {
                multipliers[i] /= pivot;
                exits[i] -= multipliers[i] * exits[k];
            }
            passOn(columns, k);
        }
        for (int j = 0; j < size; j++) {
            block.write(j, columns[j]);
        }
    }

    /** Adds the ways through state k to the later columns. Such short loops cost more to start than to run, so each takes four. */
    private static void passOn(double[][] columns, int k) {
        double[] multipliers = columns[k];
        int size = columns.length;
        int j = k + 1;
        for (; j + 4 <= size; j += 4) {
            double[] a = columns[j], b = columns[j + 1], c = columns[j + 2], d = columns[j + 3];
            double toA = a[k], toB = b[k], toC = c[k], toD = d[k];
            for (int i = k + 1; i < size; i++) {
                double share = multipliers[i];
                a[i] -= toA == 0 ? 0 : share * toA;
                b[i] -= toB == 0 ? 0 : share * toB;
                c[i] -= toC == 0 ? 0 : share * toC;
                d[i] -= toD == 0 ? 0 : share * toD;
            }
        }
        for (; j < size; j++) {
            double rate = columns[j][k];
            Vectors.addTo(columns[j], -rate, multipliers, rate == 0 ? size : k + 1, size);
        }
    }
}
