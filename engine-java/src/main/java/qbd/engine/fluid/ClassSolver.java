package qbd.engine.fluid;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import qbd.ClassQueue;
import qbd.InvalidInputException;
import qbd.Matrix;
import qbd.NoStationaryDistributionException;
import qbd.internal.Diagnostics;
import qbd.internal.Flowing;
import qbd.internal.Indexed;
import qbd.internal.Law;
import qbd.internal.Solved;
import qbd.internal.Text;
import qbd.linalg.factor.Gth;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Runner;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/**
 * Finds the work that a customer of each class meets. It goes from the last class to the first, since without preemption a class
 * has to know in which phases the services of the later ones start.
 */
public record ClassSolver(Workspace work, Runner later, Traffic traffic, ClassQueue.Order order) {
    public Solved<List<Flowing.Served>> solve() {
        int steps = 0;
        double residual = 0;
        double error = 0;
        int count = traffic.classes().size();
        double[] theta =
                Returns.stationary(work, work.copy(traffic.transitions(_ -> true)), "the phases of the arrivals");
        double[] rates = Indexed.doubles(count, k -> Vectors.sum(Vectors.times(theta, traffic.arrivals(k))));
        double[] loads = Indexed.doubles(count, k -> load(k, rates[k]));
        double load = Vectors.sum(loads);
        if (!(load < 1)) {
            throw new NoStationaryDistributionException(
                    "the classes together bring a load of " + Text.number(load, 12)
                            + ", and one server needs less than 1",
                    load);
        }
        work.lap("stability");
        ServedClass[] served = new ServedClass[count];
        double[][] starting = new double[count][];
        double[] idle = new double[0];
        Optional<Returns> shared = Optional.empty();
        for (int k = count - 1; k >= 0; k--) {
            int ahead = order == ClassQueue.Order.FIRST_COME ? count : k + 1;
            int listed = order == ClassQueue.Order.PREEMPTIVE ? ahead : count;
            int p = traffic.rising(listed);
            Dense all = traffic.work(work, listed, ahead, traffic.transitions(other -> other >= ahead));
            Returns returns = shared.orElseGet(() -> Returns.of(work, all, new double[all.rows()], p));
            steps = Math.max(steps, returns.steps());
            residual = Math.max(residual, returns.residual());
            shared = Optional.of(returns).filter(_ -> order == ClassQueue.Order.FIRST_COME);
            if (listed == ahead) {
                idle = Vectors.scaled(
                        Returns.stationary(work, work.copy(returns.u()), "the phases of an idle server"),
                        1 - Arrays.stream(loads, 0, ahead).sum());
            }
            double[] start = all.block(p, 0, traffic.phases(), p).leftMultiply(idle);
            for (int other = ahead; other < listed; other++) {
                double[] own = traffic.entry(other, Matrix.of(starting[other])).toArray()[0];
                System.arraycopy(own, 0, start, traffic.rising(other), own.length);
            }
            double spare = 1 - Arrays.stream(loads, 0, ahead).sum();
            double[] xi = Returns.stationary(work, work.copy(all), "the phases of the work");
            Returns.Integral found = returns.integral(
                    work, all, xi, spare * Arrays.stream(xi, p, xi.length).sum(), start);
            double[] integral = found.row();
            // The arrivals do not depend on the work, so with all of it they must have their own distribution.
            error = Math.max(
                    Math.max(error, found.error()),
                    Vectors.max(Vectors.plus(Vectors.plus(idle, 1, returns.psi().leftMultiply(integral)), -1, theta)));
            Dense seen = work.copy(traffic.arrivals(k)).scale(1 / rates[k]);
            served[k] = new ServedClass(
                    later,
                    traffic,
                    order,
                    k,
                    rates[k],
                    load,
                    theta,
                    seen.leftMultiply(idle),
                    new Draining.Job(
                            Matrix.of(start),
                            returns.k().toMatrix(),
                            work.product(returns.psi(), seen).toMatrix()),
                    integral);
            if (order == ClassQueue.Order.PRIORITY && k > 0) {
                starting[k] = Vectors.scaled(served[k].phasesAfterWaiting(work), rates[k]);
            }
        }
        // The loads are rounded, and the means are in proportion to the inverse of what they leave.
        double sensitivity = Vectors.EPSILON / (1 - load);
        work.lap("iteration");
        Diagnostics all = Returns.diagnostics(
                steps, load, new Diagnostics.Accuracy(residual, error + 8 * sensitivity, sensitivity));
        boolean overtaking = order != ClassQueue.Order.FIRST_COME && count > 1;
        return new Solved<>(
                List.of(served),
                overtaking ? all.warning(OvertakenLaw.warning(load).stream().toList()) : all);
    }

    private double load(int index, double rate) {
        Law.PhaseType service = traffic.classes().get(index).service();
        Gth gth = Gth.of(work, work.copy(service.rates()), service.exits());
        if (rate == 0 || !gth.closed().isEmpty()) {
            throw new InvalidInputException("the " + (rate == 0 ? "customers" : "service") + " of class " + (index + 1)
                    + (rate == 0 ? " never arrive" : " may never end"));
        }
        return -rate * Vectors.sum(gth.lu().solveRow(service.start()));
    }
}
