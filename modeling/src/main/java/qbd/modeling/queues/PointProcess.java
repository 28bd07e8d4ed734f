package qbd.modeling.queues;

import java.util.Optional;
import qbd.Level;
import qbd.LevelDependentQbd;
import qbd.Matrix;
import qbd.Solver;
import qbd.internal.Entrywise;
import qbd.internal.Indexed;
import qbd.internal.RowSums;

/**
 * Arrivals, or the completions of a busy server, as a Markovian arrival process.
 *
 * @param d0 the rates of transitions without an event; its diagonal is 0
 * @param d1 those of transitions with one
 * @param start for a renewal process, the phases in which each interval starts
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record PointProcess(Matrix d0, Matrix d1, Optional<double[]> start) {
    public static PointProcess renewal(double[] start, Matrix d0, double[] exits) {
        return new PointProcess(
                d0,
                Matrix.lowRank(Matrix.of(exits.length, 1, (i, _) -> exits[i]), Matrix.of(start)),
                Optional.of(start));
    }

    public static PointProcess poisson(double rate) {
        return renewal(new double[] {1}, Matrix.diagonal(0), new double[] {rate});
    }

    public int phases() {
        return d0.rows();
    }

    public double eventRate(int phase) {
        double[] sum = new double[1];
        d1.storage().row(phase, (_, rate) -> sum[0] += rate);
        return sum[0];
    }

    /** D0 with its diagonal; for a renewal process, the generator of one interval. */
    public Matrix generator() {
        double[] moving = RowSums.sum(d0);
        return Entrywise.withDiagonal(d0, Indexed.doubles(phases(), i -> -moving[i] - eventRate(i)));
    }

    /** The events in a unit of time, in the long run. */
    public double rate() {
        if (phases() == 1) {
            return eventRate(0);
        }
        double[] shares = longRun(d0.plus(d1));
        return Indexed.sum(shares.length, i -> shares[i] * eventRate(i));
    }

    /** A change of nothing, for a process of this shape. */
    public PointProcess unchanged() {
        Matrix none = Matrix.diagonal(new double[phases()]);
        return new PointProcess(none, none, start.map(each -> new double[each.length]));
    }

    /** The stationary distribution of a small chain, whose diagonal does not count. */
    public static double[] longRun(Matrix transitions) {
        Level only = Level.empty()
                .withLocal(Matrix.of(
                        transitions.rows(), transitions.rows(), (i, j) -> i == j ? 0 : transitions.get(i, j)));
        return Solver.best()
                .stationary(LevelDependentQbd.continuous(_ -> only).withLastLevel(0))
                .level(0);
    }
}
