package qbd.analysis.delay;

import java.util.List;
import java.util.Optional;
import qbd.Matrix;

/**
 * The chain that one customer sees, from its arrival through the stages down to the end.
 *
 * @param starts the probability of starting in each state of each stage
 * @param atOnce the probability of taking no time, which is what the starts lack of 1
 * @param beyond the stages above those, if they go on without end
 */
public record TaggedChain(
        List<Stage> stages, List<double[]> starts, double atOnce, Optional<TaggedChain.Beyond> beyond) {
    /**
     * Equal stages, of which the i-th starts with head·Rⁱ·entry.
     *
     * @param sum of head·Rⁱ over all i
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    public record Beyond(Stage stage, double[] head, Matrix r, double[] sum, double[][] entry) {}
}
