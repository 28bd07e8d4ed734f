package qbd.engine.sparse;

import java.util.Arrays;
import java.util.Set;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import qbd.internal.Diagnostics;
import qbd.internal.Indexed;
import qbd.internal.StateTable;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;
import qbd.linalg.sparse.Dissection;
import qbd.linalg.sparse.SparseLu;

/**
 * Tweedie's bounds (King, 1979, eq. 3.1). With Z the inverse of minus a truncation's generator, the ratio of state i to the
 * reference r lies between Z(r, i) / Z(r, r) and Z(i, i) / Z(i, r). Z itself may overflow, so r is kept out of the inverse.
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Tweedie(int reference, double[] lower, double[] upper) {
    private static final int MAX_REFERENCES = 4;

    /** The generator's states must all lead to each other. A reference that is too rare for a double is given up. */
    static Tweedie of(Workspace work, Generator leaky, int preferred) {
        int reference = preferred;
        for (int tries = 1; ; tries++) {
            Dissection tree = leaky.order(work, Set.of(reference), Double.MAX_VALUE);
            work.lap("ordering");
            try {
                return of(work, leaky, tree, reference);
            } catch (SparseLu.Singular e) {
                if (tries == MAX_REFERENCES) {
                    throw FiniteMethods.tooRare(leaky, e);
                }
                reference = e.vertex;
            } finally {
                work.lap("factoring");
            }
        }
    }

    private static Tweedie of(Workspace work, Generator leaky, Dissection tree, int reference) {
        SparseLu lu = new SparseLu(work, leaky.links(), tree, SparseLu.Keep.BOTH_FACTORS);
        double[] lower = lu.spread(work, Vectors.ones(1)).inRange().values();
        double[] returns = lu.solveColumn(new double[lower.length], 1);
        double[] stays = lu.inverseDiagonal();
        double escape = lu.restLeaks()[0];
        double[] upper = Indexed.doubles(
                lower.length,
                i -> returns[i] > Vectors.TINY ? lower[i] + stays[i] * escape / returns[i] : Double.POSITIVE_INFINITY);
        return new Tweedie(reference, lower, upper);
    }

    /** The bounds by state, widened for rounding. */
    Diagnostics.Ratios ratios(Generator generator) {
        StateTable table = generator.table();
        int[] index = new int[table.size()];
        Arrays.fill(index, -1);
        IntStream.range(0, generator.size()).forEach(i -> index[generator.members()[i]] = i);
        ToIntFunction<int[]> find = state -> table.find(state) < 0 ? -1 : index[table.find(state)];
        double rounding = Vectors.EPSILON * (64 + 16 * Math.sqrt(generator.size()));
        return new Diagnostics.Ratios(
                generator.state(reference),
                state -> find.applyAsInt(state) < 0
                        ? 0
                        : Math.max(0, lower[find.applyAsInt(state)] * (1 - rounding) - Vectors.TINY),
                state -> find.applyAsInt(state) < 0
                        ? Double.POSITIVE_INFINITY
                        : upper[find.applyAsInt(state)] * (1 + rounding) + Vectors.TINY);
    }
}
