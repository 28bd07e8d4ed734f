package qbd.engine.lowrank;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import qbd.Matrix;
import qbd.internal.CsrMatrix;
import qbd.internal.KroneckerSum;
import qbd.internal.OtherDiagonal;
import qbd.internal.Storage;
import qbd.linalg.equations.Smith;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Runner;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/**
 * A {@link Visit} to a level whose generator is T ⊗ I + I ⊗ S, as two processes side by side give. The time in its phases, as a matrix X,
 * solves TᵀX + XS = −C. Smith's (1968) doubling finds it on matrices of the factors' size, none of which has a negative entry.
 */
final class KroneckerVisit {
    private static final int MAX_DOUBLINGS = 14;

    private KroneckerVisit() {}

    /** The rates of the two processes, without diagonals, and those at which each leaves the level. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Processes(Matrix outer, double[] outerExits, Matrix inner, double[] innerExits) {
        static Optional<Processes> of(Matrix local, double[] exits) {
            if (!(local.storage() instanceof OtherDiagonal own
                    && own.rest() instanceof KroneckerSum sum
                    && sum.products().size() == 2)) {
                return Optional.empty();
            }
            for (int first = 0; first < 2; first++) {
                KroneckerSum.Product one = sum.products().get(first);
                KroneckerSum.Product other = sum.products().get(1 - first);
                if (one.outer().rows() == other.outer().rows()
                        && isIdentity(one.inner())
                        && isIdentity(other.outer())) {
                    return split(Matrix.ofStorage(one.outer()), Matrix.ofStorage(other.inner()), exits);
                }
            }
            return Optional.empty();
        }

        private static boolean isIdentity(Storage factor) {
            return Matrix.ofStorage(factor).equals(Matrix.identity(factor.rows()));
        }

        /** The slowest phase's rate of leaving is shared out, and each other's must be a sum of the same kind. */
        private static Optional<Processes> split(Matrix outer, Matrix inner, double[] exits) {
            int m = inner.rows();
            int least = Vectors.indexOfMax(Vectors.scaled(exits, -1));
            double[] ofOuter = new double[outer.rows()];
            double[] ofInner = new double[m];
            Arrays.setAll(ofOuter, a -> exits[a * m + least % m] - exits[least] / 2);
            Arrays.setAll(ofInner, b -> exits[least - least % m + b] - exits[least] / 2);
            return IntStream.range(0, exits.length)
                            .allMatch(i -> Math.abs(ofOuter[i / m] + ofInner[i % m] - exits[i])
                                    <= 8 * Vectors.EPSILON * exits[i])
                    ? Optional.of(new Processes(outer, ofOuter, inner, ofInner))
                    : Optional.empty();
        }

        /** The multiply-adds for so many ways in. */
        double work(int entries) {
            return 10.0 * entries * outer.rows() * inner.rows() * (outer.rows() + inner.rows());
        }
    }

    /** Empty if the rates lie so far apart that the doubling would cost digits. */
    static Optional<Visit> of(Workspace work, Runner later, Processes level, CsrMatrix entries, CsrMatrix exits) {
        return solver(work, level).map(solver -> {
            double[][] passes = new double[entries.rows()][];
            double[] times = new double[passes.length];
            for (int k = 0; k < passes.length; k++) {
                double[] start = new double[entries.columns()];
                entries.row(k, (phase, share) -> start[phase] = share);
                double[] spent = spent(work, solver, level, start);
                // Each stay ends, and rounding must not make or lose any.
                passes[k] = Vectors.normalised(exits.leftMultiply(spent));
                times[k] = Vectors.sum(spent);
                work.step("ways through a level", k, passes.length);
            }
            return new Visit(
                    Matrix.of(passes),
                    times,
                    Visit.remembered(stays -> later.run(
                            own -> spent(own, solver(own, level).orElseThrow(), level, entries.leftMultiply(stays)))));
        });
    }

    /** Of the transposed equation, whose columns lie in the order of the phases. */
    private static Optional<Smith> solver(Workspace work, Processes level) {
        return Smith.of(
                work,
                work.transposed(work.copy(level.inner).asGenerator(level.innerExits)),
                work.copy(level.outer).asGenerator(level.outerExits),
                MAX_DOUBLINGS);
    }

    private static double[] spent(Workspace work, Smith solver, Processes level, double[] start) {
        Dense x = solver.solve(
                work.copy(Matrix.ofColumns(level.inner.rows(), level.outer.rows(), DoubleBuffer.wrap(start))));
        double[] spent = new double[start.length];
        x.buffer().read(0, spent, spent.length);
        work.free(x);
        return spent;
    }
}
