package qbd.engine.fluid;

import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import qbd.ClassQueue;
import qbd.Matrix;
import qbd.NotSolvedException;
import qbd.internal.Flowing;
import qbd.internal.Law;
import qbd.internal.Text;
import qbd.linalg.factor.Gth;
import qbd.linalg.factor.Lu;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Runner;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/**
 * A customer of one class drains the work that it meets, and then its own.
 *
 * @param theta the stationary distribution of the arrivals' phase
 * @param atOnce the probability of meeting no work, by that phase just after its arrival
 * @param integral of the start of the work met, times exp(rates · x)
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record ServedClass(
        Runner later,
        Traffic traffic,
        ClassQueue.Order order,
        int index,
        double rate,
        double load,
        double[] theta,
        double[] atOnce,
        Draining.Job met,
        double[] integral)
        implements Flowing.Served {
    private int pushing() {
        return order == ClassQueue.Order.FIRST_COME ? 0 : index;
    }

    /** A series that counts Poisson events of this rate, or at rate 0 has the moments of the time. */
    private double[][] ofTime(Workspace work, boolean withService, double events, int count) {
        Matrix mark = Matrix.diagonal(Vectors.scaled(Vectors.ones(traffic.phases()), events == 0 ? 1 : events));
        return series(work, withService, mark, events > 0, _ -> true, count);
    }

    private double[][] series(
            Workspace work, boolean withService, Matrix mark, boolean stops, IntPredicate unmarked, int count) {
        return work.thenFree(() -> {
            IntFunction<Draining> draining = pushing -> new Draining(
                    work,
                    traffic,
                    pushing,
                    new Draining.Mark(mark, traffic.transitions(k -> k >= pushing && unmarked.test(k)), stops),
                    count);
            int n = traffic.phases();
            Draining waiting = draining.apply(pushing());
            double[] terms = waiting.of(met).leftMultiply(Vectors.ones(1));
            Vectors.addTo(terms, 1, atOnce);
            if (withService) {
                Dense own = work.copy(traffic.service(index)).asGenerator(Vectors.rowSums(traffic.ends(index)));
                Dense service = (order == ClassQueue.Order.PRIORITY && index > 0 ? draining.apply(0) : waiting)
                        .of(new Draining.Job(
                                traffic.entry(index, Matrix.identity(n)), own.toMatrix(), traffic.ends(index)));
                terms = product(terms, service, n);
            }
            double[] all = terms;
            return IntStream.range(0, count)
                    .mapToObj(k -> Arrays.copyOfRange(all, n * k, n * (k + 1)))
                    .toArray(double[][]::new);
        });
    }

    private static double[] product(double[] rows, Dense matrices, int n) {
        double[] product = new double[rows.length];
        for (int at = 0; at < rows.length; at += n) {
            double[] more =
                    matrices.columnRange(0, rows.length - at).leftMultiply(Arrays.copyOfRange(rows, at, at + n));
            for (int i = 0; i < more.length; i++) {
                product[at + i] += more[i];
            }
        }
        return product;
    }

    double[] phasesAfterWaiting(Workspace work) {
        return ofTime(work, false, 0, 1)[0];
    }

    private Law.OfFluid delay(boolean withService) {
        if (pushing() > 0) {
            return new OvertakenLaw(
                    withService ? 0 : Vectors.sum(atOnce),
                    load,
                    (events, count) -> later.run(work -> Arrays.stream(ofTime(work, withService, events, count))
                            .mapToDouble(Vectors::sum)
                            .toArray()));
        }
        PhaseTypeLaw wait = new PhaseTypeLaw(
                later,
                PhaseTypeLaw.reversed(met.start().toArray()[0], met.rates(), integral, Vectors.rowSums(met.ends())),
                Vectors.sum(atOnce));
        return withService ? wait.then(traffic.classes().get(index).service()) : wait;
    }

    @Override
    public Law.OfFluid waiting() {
        return delay(false);
    }

    @Override
    public Law.OfFluid sojourn() {
        return delay(true);
    }

    /** A customer leaves behind those who came during its stay, and each number is entered as often as it is left. */
    @Override
    public double[] numberProbabilities(int count) {
        return later.run(work -> {
            Matrix arrivals = traffic.arrivals(index);
            double[][] left = series(work, true, arrivals, true, k -> k != index, count);
            Lu lu = Gth.of(work, work.copy(traffic.transitions(k -> k != index)), Vectors.rowSums(arrivals))
                    .lu();
            double[] probabilities = new double[count];
            double[] phases = new double[theta.length];
            for (int k = 0; k < count; k++) {
                double[] flow = Vectors.plus(
                        Vectors.times(phases, arrivals),
                        rate,
                        k == 0 ? left[0] : Vectors.plus(left[k], -1, left[k - 1]));
                phases = Vectors.scaled(lu.solveRow(flow), -1);
                // The rate up from this number is known without the subtraction.
                double rising = Vectors.sum(Vectors.times(phases, arrivals));
                Vectors.addTo(phases, Vectors.sum(left[k]) - rising / rate, theta);
                probabilities[k] = Math.max(0, Vectors.sum(phases));
            }
            return probabilities;
        });
    }

    @Override
    public double[] binomialMoments(int order) {
        return later.run(work -> {
            Matrix arrivals = traffic.arrivals(index);
            double[][] left = series(work, true, arrivals, false, _ -> true, order + 1);
            Lu lu = Gth.of(work, work.copy(traffic.transitions(_ -> true)), new double[theta.length])
                    .lu();
            double[] moments = Vectors.ones(order + 1);
            double[] phases = theta;
            for (int k = 1; k <= order; k++) {
                phases = lu.solveRow(
                        Vectors.plus(Vectors.scaled(left[k - 1], rate), -1, Vectors.times(phases, arrivals)));
                Vectors.addTo(
                        phases, Vectors.sum(left[k]) - Vectors.sum(Vectors.times(phases, arrivals)) / rate, theta);
                moments[k] = Vectors.sum(phases);
            }
            double little = rate * Vectors.sum(ofTime(work, true, 0, 2)[1]);
            if (!(Math.abs(moments[1] / little - 1) < 1e-7)) {
                throw new NotSolvedException("the number in the system lost its accuracy: its mean is "
                        + Text.number(moments[1], 12) + ", but Little's law gives " + Text.number(little, 12));
            }
            return moments;
        });
    }
}
