package qbd.engine.infinite;

import java.util.Comparator;
import java.util.Optional;
import java.util.stream.IntStream;
import qbd.Matrix;
import qbd.NotSolvedException;
import qbd.Stationary;
import qbd.engine.phases.Blocks;
import qbd.engine.phases.PhaseProcess;
import qbd.internal.Indexed;
import qbd.internal.Representation;
import qbd.internal.Text;
import qbd.linalg.factor.Lu;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/**
 * The number in a first-come queue and its sojourn time, each as a vector and a matrix (Ozawa, 2006; Sengupta, 1989). The
 * levels repeat from level 1 on.
 */
public record Representations(Workspace work, Blocks blocks, Stationary pi, Matrix r) {
    /** They subtract, so they have fewer digits than the means that they are checked against. */
    private static final double AGREEMENT = 1e-7;

    /** The form of this kind. The service's D0 is for arrivals that are independent of it, whose sojourn has a smaller form. */
    public Representation of(Representation.Kind kind, Optional<Matrix> serviceD0) {
        double[] busy = pi.phaseMarginal(1);
        double sojourn = pi.meanLevel() / Vectors.dot(busy, Vectors.rowSums(blocks.down()));
        return switch (kind) {
            case NUMBER_GEOMETRIC ->
                checked(closingWithOnes(pi.level(0), r, less(1, r).solveColumn(Vectors.rowSums(r))), 1, pi.meanLevel());
            case NUMBER_PHASE_TYPE ->
                checked(new Representation(positive(busy, busy), reversed(r, busy)), 1, pi.meanLevel());
            default -> {
                boolean phaseType = kind == Representation.Kind.SOJOURN_PHASE_TYPE;
                yield checked(
                        serviceD0.map(serving -> age(serving, phaseType)).orElseGet(() -> sojourn(phaseType)),
                        0,
                        sojourn);
            }
        };
    }

    /** The phases just after an arrival, and the matrix by which they depend on the level. */
    private Representation arrivals() {
        Dense censored = work.multiplyAdd(1, work.copy(r), work.copy(blocks.down()), work.copy(blocks.local()));
        Matrix rate = Lu.pivoted(work, censored.negate())
                .solveLeft(work.copy(blocks.up()))
                .clip()
                .toMatrix();
        return new Representation(Vectors.normalised(Vectors.times(pi.phaseMarginal(), blocks.up())), rate);
    }

    private Representation sojourn(boolean phaseType) {
        Representation seen = arrivals();
        int n = blocks.size();
        Matrix staying = blocks.local().plus(blocks.up());
        if (!phaseType) {
            return closingWithOnes(
                    Indexed.doubles(n * n, k -> seen.start()[k % n]),
                    Matrix.kronecker(Matrix.of(n, n, (i, j) -> staying.get(j, i)), Matrix.identity(n))
                            .plus(Matrix.kronecker(
                                    Matrix.of(n, n, (i, j) -> blocks.down().get(j, i)), seen.matrix())),
                    Indexed.doubles(n * n, k -> k / n == k % n ? 1 : 0));
        }
        Matrix back = reversed(seen.matrix(), seen.start());
        int[] kept = Vectors.support(seen.start()).stream().toArray();
        double[] start = new double[n * kept.length];
        IntStream.range(0, kept.length).forEach(k -> start[kept[k] * kept.length + k] = seen.start()[kept[k]]);
        return new Representation(
                start,
                Matrix.kronecker(staying, Matrix.identity(kept.length)).plus(Matrix.kronecker(blocks.down(), back)));
    }

    private Representation age(Matrix serving, boolean phaseType) {
        Representation seen = arrivals();
        Matrix ageing = work.multiplyAdd(1, work.copy(seen.matrix()), work.copy(blocks.down()), work.copy(serving))
                .toMatrix();
        if (!phaseType) {
            return new Representation(seen.start(), ageing);
        }
        // The arrivals' phase just after one, with that of a server that is always busy.
        double[] weights = Vectors.times(
                new PhaseProcess(work, blocks.jumps()).classes().getFirst().theta(), blocks.up());
        double[] leaving = new double[weights.length];
        Vectors.addProducts(leaving, weights, Vectors.rowSums(blocks.down()));
        return new Representation(Vectors.normalised(positive(leaving, weights)), reversed(ageing, weights));
    }

    private static double[] positive(double[] values, double[] weights) {
        return Vectors.support(weights).stream().mapToDouble(i -> values[i]).toArray();
    }

    /** Time reversal, on the phases that have any weight. */
    private static Matrix reversed(Matrix matrix, double[] weights) {
        int[] kept = Vectors.support(weights).stream().toArray();
        return Matrix.of(
                kept.length, kept.length, (i, j) -> matrix.get(kept[j], kept[i]) * weights[kept[j]] / weights[kept[i]]);
    }

    /** The similar pair whose closing vector is all ones. With the largest entry first, no partial sum is 0. */
    private Representation closingWithOnes(double[] start, Matrix matrix, double[] closing) {
        int n = closing.length;
        int[] order = IntStream.range(0, n)
                .boxed()
                .sorted(Comparator.comparingDouble(i -> -closing[i]))
                .mapToInt(i -> i)
                .toArray();
        Dense change = work.take(n, n).clear();
        double sum = 0;
        for (int i = 0; i < n; i++) {
            sum += closing[order[i]];
            for (int k = 0; k <= i; k++) {
                change.set(i, order[k], 1 / sum);
            }
        }
        Dense similar = work.product(change, work.copy(matrix));
        Lu lu = Lu.pivoted(work, change);
        return new Representation(lu.solveRow(start), lu.solveRight(similar).toMatrix());
    }

    private Lu less(double diagonal, Matrix matrix) {
        return Lu.pivoted(work, work.copy(matrix).negate().addToDiagonal(diagonal));
    }

    /** @param diagonal 1 for a count, and 0 for a time */
    private Representation checked(Representation found, double diagonal, double mean) {
        double own = Vectors.sum(less(diagonal, found.matrix()).solveRow(found.start()));
        if (!(Math.abs(own - mean) <= AGREEMENT * mean)) {
            throw new NotSolvedException("the representation lost its accuracy: its mean is " + Text.number(own, 12)
                    + ", not " + Text.number(mean, 12));
        }
        return found;
    }
}
