package qbd.engine.sparse;

import java.util.Arrays;
import java.util.Optional;
import java.util.Set;
import qbd.internal.Subchain;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;
import qbd.linalg.sparse.Dissection;
import qbd.linalg.sparse.Links;
import qbd.linalg.sparse.SparseLu;

/**
 * The exponential of a stiff generator as a Chebyshev series in M = (I − γQ)⁻¹, whose one real pole needs one set of
 * factors for a step of any length (Andersson, 1981). The series' last terms tell whether the step was too long for
 * an oscillation. Steps start short and grow, so that none can jump past one unseen.
 */
record StiffSteps(Workspace work, Generator generator, Subchain.Flow flow) {
    private static final int DEGREE = 40;
    private static final double POLE = 28;
    private static final double GROWTH = 4;
    private static final double TOLERANCE = 1e-11;

    /** A multiply-add of the factors beside one of a sparse product. */
    private static final double DENSE_COST = 0.15;

    private static final double[] SERIES = series();

    /** Of exp(POLE·(1 − 1/z)) on 0 to 1, with the sum 1, so that what does not move is kept exactly. */
    private static double[] series() {
        int points = 4 * DEGREE;
        double[] series = new double[DEGREE + 1];
        for (int j = 0; j < points; j++) {
            double angle = Math.PI * (j + 0.5) / points;
            double value = Math.exp(-POLE * Math.pow(Math.tan(angle / 2), 2));
            for (int k = 0; k <= DEGREE; k++) {
                series[k] += (k == 0 ? 1 : 2) * value * Math.cos(k * angle);
            }
        }
        return Vectors.scaled(series, 1 / Vectors.sum(series));
    }

    /** Empty if it would cost more than so many multiply-adds. */
    Optional<Subchain.Evolved> run(double[] start, double time, double known, double budget) {
        double shortest = 16 / Vectors.max(generator.exits());
        double length = Math.max(shortest, GROWTH * known);
        double lengths = 1 + Math.max(0, Math.ceil(Math.log(time / length) / Math.log(GROWTH)));
        Dissection order = generator.order(work, Set.of(), Math.min(1e12, budget / lengths / DENSE_COST));
        double factoring = DENSE_COST * order.multiplyAdds() + 20 * order.entries();
        double stepping = DEGREE * (3 * order.entries() + 30.0 * start.length);
        if (!order.isComplete()
                || lengths * (factoring + stepping) > budget
                || SparseLu.bytes(order, SparseLu.Keep.BOTH_FACTORS)
                        > 0.3 * (double) Runtime.getRuntime().maxMemory()) {
            return Optional.empty();
        }
        boolean integral = flow == Subchain.Flow.INTEGRAL;
        double[] x = integral ? new double[start.length] : start;
        double[] source = integral ? start : new double[start.length];
        double error = 0;
        double spent = 0;
        long steps = 0;
        double longest = 0;
        Resolvent resolvent = null;
        for (double now = 0, hold = 0; now < time; steps += DEGREE) {
            double h = Math.min(length, time - now);
            if (resolvent == null || resolvent.length != h) {
                resolvent = new Resolvent(order, h);
                spent += factoring;
            }
            spent += stepping;
            work.step("implicit steps", steps, 0);
            double[] last = new double[2];
            double[] next = resolvent.step(x, source, last);
            double size = Evolution.size(flow, next);
            if (last[0] <= TOLERANCE * Math.max(size, Evolution.size(flow, x))) {
                error += last[0] + 2e-13 * last[1];
                x = next;
                longest = Math.max(longest, h);
                now = h < length ? time : now + h;
                length *= now >= hold ? GROWTH : 1;
            } else {
                length = h / 2;
                hold = 2 * now;
            }
            if (spent > budget || length < shortest / 64) {
                return Optional.empty();
            }
        }
        Vectors.clip(x);
        return Optional.of(new Subchain.Evolved(x, 0, error, steps, longest));
    }

    private final class Resolvent {
        final double length;
        final SparseLu lu;

        Resolvent(Dissection order, double length) {
            this.length = length;
            double[] leaks = Arrays.stream(generator.leaks())
                    .map(leak -> leak + POLE / length)
                    .toArray();
            lu = new SparseLu(
                    work, Links.of(generator.out(), generator.in(), leaks), order, SparseLu.Keep.BOTH_FACTORS);
        }

        /** Notes the size of the series' last terms, and of the largest vector in it. */
        double[] step(double[] x, double[] source, double[] sizes) {
            double[] sum = Vectors.scaled(x, SERIES[0]);
            double[] before = new double[x.length];
            double[] now = x;
            for (int k = 1; k <= DEGREE; k++) {
                double[] right = Vectors.scaled(now, POLE / length);
                Vectors.addTo(right, 1, source);
                double[] next = flow == Subchain.Flow.FORWARD ? lu.solveRow(right) : lu.solveColumn(right, 0);
                for (int i = 0; i < next.length; i++) {
                    next[i] = (k == 1 ? 1 : 2) * (2 * next[i] - now[i]) - before[i];
                }
                Vectors.addTo(sum, SERIES[k], next);
                double size = Evolution.size(flow, next);
                sizes[0] += k > DEGREE - 4 ? (Math.abs(SERIES[k]) + 1e-16) * size : 0;
                sizes[1] = Math.max(sizes[1], Math.abs(SERIES[k]) * size);
                before = now;
                now = next;
            }
            return sum;
        }
    }
}
