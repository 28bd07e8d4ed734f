package qbd.engine.infinite;

import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;
import qbd.Matrix;
import qbd.NotSolvedException;
import qbd.engine.phases.Drift;
import qbd.engine.phases.PhaseProcess;
import qbd.linalg.factor.Gth;
import qbd.linalg.factor.KeptLu;
import qbd.linalg.factor.Lu;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/**
 * Solves with M = censored + up, for which R + R² + … = −up·M⁻¹, and does so without subtraction at any load.
 *
 * <p>The phase process's generator is M(I − G). So θM = −drift·g, where θ and g are stationary for the phases and for
 * G. That fixes each pivot as a sum of positive terms, and the drift is known to full precision. Transient phases have
 * a like relation of their own, and their transitions into the closed classes are applied apart.
 */
public final class SumFactor {
    private final Workspace work;
    private final Lu transposed;
    private final @Nullable Dense intoClasses;

    /**
     * Factors M.
     *
     * @param m its off-diagonal entries are not negative; it is taken over
     * @param censored the censored block
     */
    public SumFactor(Workspace work, PhaseProcess phases, List<Drift> drifts, Dense m, Dense censored, Matrix down) {
        this.work = work;
        BitSet transients = phases.transients();
        double[] weights = phases.timeInTransients().clone();
        double[] exits = new double[weights.length];

        // This chain restarts in the phase in which it fell, so its falls are the steps of G.
        Gth falling = Gth.of(work, work.copy(censored).add(1, down), new double[weights.length]);
        for (Drift drift : drifts) {
            BitSet last = (BitSet) falling.closed().clone();
            last.and(drift.of().phases());
            if (last.cardinality() != 1) {
                throw new NotSolvedException(
                        "the solve lost its accuracy: G does not link the phases that communicate. Try the default method");
            }
            Vectors.addTo(weights, 1, drift.of().theta());
            Vectors.addTo(
                    exits,
                    drift.rate(),
                    Vectors.normalised(Vectors.times(falling.stationary(last.nextSetBit(0)), down)));
        }
        if (transients.isEmpty()) {
            intoClasses = null;
        } else {
            double[] start = phases.transientStart();
            double[] falls = Vectors.times(Vectors.restricted(falling.lu().solveRow(start), transients), down);
            Vectors.addTo(exits, 1, Vectors.restricted(Vectors.plus(start, -1, falls), transients));
            intoClasses = work.copy(m).update((j, column) -> {
                for (int i = 0; i < column.length; i++) {
                    column[i] = transients.get(i) && !transients.get(j) ? column[i] : 0;
                }
            });
            m.add(-1, intoClasses);
        }
        falling.lu().free();
        Gth gth = Gth.weighted(work, work.transposed(m), exits, weights);
        work.free(m);
        if (!gth.closed().isEmpty()) {
            throw new NotSolvedException("the solve lost its accuracy: the mean level is beyond the range of a double");
        }
        transposed = gth.lu();
    }

    /** −b·M⁻¹ as a new matrix. */
    public Dense solve(Dense b) {
        Dense result = withinClasses(b);
        if (intoClasses != null) {
            Dense passed = work.product(result, intoClasses);
            Dense more = withinClasses(passed);
            result.add(1, more);
            work.free(passed, more);
        }
        return result;
    }

    private Dense withinClasses(Dense b) {
        return solve(work, transposed, b);
    }

    /** −b·M⁻¹ as a new matrix, from the factors of M's transpose. */
    static Dense solve(Workspace work, Lu transposed, Dense b) {
        Dense solved = transposed.solveLeft(work.transposed(b));
        Dense result = work.transposed(solved).negate();
        work.free(solved);
        return result;
    }

    /** Those factors, which are all of it where no phase is transient. */
    KeptLu keep() {
        return transposed.keep();
    }

    public void free() {
        transposed.free();
        if (intoClasses != null) {
            work.free(intoClasses);
        }
    }
}
