package qbd.engine.projection;

import java.util.Arrays;
import java.util.List;
import qbd.internal.Interruption;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.rows.Rows;

/**
 * What turns coefficients into probabilities.
 *
 * @param basis in coordinates that are weighted by the scale
 * @param masses the probability in each direction, as a row
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Directions(Rows basis, double[] scale, Rows masses) {
    double mass(Rows coefficients) {
        return coefficients.dot(masses);
    }

    double[] phases(Rows coefficients) {
        double[] weighted = new double[scale.length];
        for (int k = basis.count() - 1; k >= 0; k--) {
            Interruption.check();
            Vectors.addTo(weighted, coefficients.row(0)[k], basis.row(k));
        }
        double[] phases = new double[scale.length];
        Vectors.addProducts(phases, weighted, scale);
        return phases;
    }

    /** With all phases taken as one, which is enough for the figures of the levels. */
    Directions lumped() {
        return new Directions(masses.transposed(), new double[] {1}, masses);
    }

    /** With a trace in every phase, so that a check cannot agree on those that were too rare to be weighed. */
    Directions blurred() {
        double[] first = basis.row(0).clone();
        Arrays.setAll(first, i -> first[i] + 100 * PhaseWeights.RAREST / scale[i]);
        return new Directions(Rows.stack(List.of(Rows.ofOne(first), basis.range(1, basis.count() - 1))), scale, masses);
    }
}
