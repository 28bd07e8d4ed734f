package qbd.profiles;

import java.util.List;
import qbd.Method;
import qbd.Model;
import qbd.Solver;
import qbd.Stationary;
import qbd.internal.InOrder;
import qbd.internal.Indexed;

/** So many models of one family and size, to be solved whole: from the blocks to the figures that {@code solve} prints. */
record Workload(Family family, int size, int count, Method method) {
    private static final List<Double> QUANTILES = List.of(0.5, 0.9, 0.99, 0.999);
    private static final int LEVELS = 10;

    Workload(Family family, int size, Method method) {
        this(family, size, 1, method);
    }

    List<Model> models() {
        return Indexed.list(count, seed -> family.model(size, seed));
    }

    /** The solver of each model. Many models get a thread each. */
    Solver solver(Solver given) {
        return given.with((count > 1 ? given.options().withThreads(1) : given.options()).withMethod(method));
    }

    double seconds(List<Model> models, Solver given) {
        Solver solver = solver(given);
        long start = System.nanoTime();
        if (count == 1) {
            figures(solver.stationary(models.getFirst()));
        } else {
            InOrder.run(
                    0, count, given.options(), "models", k -> figures(solver.stationary(models.get((int) k))), _ -> {});
        }
        return (System.nanoTime() - start) / 1e9;
    }

    private static double figures(Stationary pi) {
        double sum = pi.meanLevel() + pi.levelVariance() + pi.tail(LEVELS);
        for (double share : QUANTILES) {
            sum += (double) pi.quantile(share);
        }
        for (int level = 0; level <= LEVELS; level++) {
            sum += pi.probability(level);
        }
        return sum;
    }
}
