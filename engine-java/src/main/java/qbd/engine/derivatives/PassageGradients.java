package qbd.engine.derivatives;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;
import qbd.BatchQbd;
import qbd.LevelDependentQbd;
import qbd.Model;
import qbd.Passage;
import qbd.Qbd;
import qbd.SparseChain;
import qbd.Stationary;
import qbd.engine.levels.PinnedChain;
import qbd.engine.sparse.PinnedStates;
import qbd.internal.Gradient;
import qbd.internal.Memory;
import qbd.internal.Perturbation;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/** The derivatives of mean passage times. The factors are shared, and each parameter takes two solves with them. */
public record PassageGradients(Workspace work, long from, long to, Perturbation derivatives) {
    /** Levels are cut off where the chain is this much less likely to come than to the start. */
    private static final double OUT_OF_REACH = 1e-25;

    public List<Gradient> of(Model model, Passage passage, Optional<Stationary> pi) {
        LongPredicate arrived = level -> to > from ? level >= to : level <= to;
        long likely = pi.map(each -> each.quantile(0.5))
                .filter(level -> !arrived.test(level))
                .orElse(from);
        double[] there = pi.map(each -> each.level(likely)).orElse(new double[0]);
        if (model instanceof SparseChain sparse) {
            long highest = passage.report().truncatedAt().orElse(Long.MAX_VALUE);
            PinnedStates chain = PinnedStates.before(
                    work,
                    sparse,
                    highest,
                    arrived,
                    from,
                    pi.filter(_ -> there.length > 0).map(each -> each.state(likely, Vectors.indexOfMax(there))));
            return of(chain, chain.atLevel(from));
        }
        Window window = new Window(model, to > from ? to : to + 1);
        window.over(
                window.groupOf(to > from ? 0 : to + 1),
                window.groupOf(to > from ? to - 1 : highest(model, passage, pi)));
        int anchor = window.number(likely, there.length == 0 ? 0 : Vectors.indexOfMax(there));
        int first = window.number(from, 0);
        return of(
                new PinnedLevels(work, window, anchor < 0 ? first : anchor, arrived, Optional.empty()),
                IntStream.range(first, first + model.phases(from)).toArray());
    }

    private long highest(Model model, Passage passage, Optional<Stationary> pi) {
        long last = model.lastLevel().orElse(passage.report().truncatedAt().orElse(Long.MAX_VALUE / 4));
        if (model instanceof LevelDependentQbd || pi.isEmpty()) {
            return last;
        }
        Stationary known = pi.get();
        double decay = known.decayRate();
        if (model.lastLevel().isEmpty()) {
            long boundary = model instanceof Qbd qbd ? qbd.boundaryLevels() : ((BatchQbd) model).boundaryLevels();
            double depth = model.phases(boundary) + 16 + Math.log(OUT_OF_REACH) / Math.log(decay);
            return Math.max(from, boundary) + (long) Math.min(1e15, depth);
        }
        return MeanGradients.reach(from, last, level -> known.tail(level) >= OUT_OF_REACH * known.probability(from));
    }

    private List<Gradient> of(PinnedChain chain, int[] starts) {
        double[] time = chain.accumulated(Vectors.ones(chain.size()));
        double[] arriving = chain.accumulated(chain.arriving());
        double[] returning = chain.accumulated(chain.returning());
        int anchor = chain.anchor();
        Function<double[], double[]> untilArrival = accumulated -> Arrays.stream(starts)
                .mapToDouble(start -> (start == anchor ? 0 : accumulated[start])
                        + (start == anchor ? 1 : returning[start]) * accumulated[anchor] / arriving[anchor])
                .toArray();
        Potential potential = new Potential(chain, time, arriving);
        int count = derivatives.parameters();
        Memory.requireHeap(16.0 * count * chain.size(), "the derivatives of a passage");
        double[][] gains = new double[count][chain.size()];
        double[][] errors = new double[count][chain.size()];
        for (int i = 0; i < chain.size(); i++) {
            int state = i;
            chain.derivatives(state, derivatives, (parameter, derivative, target) -> {
                gains[parameter][state] += derivative * potential.difference(state, target);
                errors[parameter][state] += Math.abs(derivative) * potential.error(state, target);
            });
        }
        List<Gradient> gradients = Arrays.stream(untilArrival.apply(time))
                .mapToObj(value -> new Gradient(value, new double[count], new double[count]))
                .toList();
        for (int parameter = 0; parameter < count; parameter++) {
            work.step("derivatives", parameter, count);
            boolean smooth = Arrays.stream(gains[parameter]).allMatch(Double::isFinite);
            double[] derivatives = smooth ? untilArrival.apply(chain.accumulated(gains[parameter])) : new double[0];
            double[] error = smooth ? untilArrival.apply(chain.accumulated(errors[parameter])) : new double[0];
            for (int i = 0; i < starts.length; i++) {
                gradients.get(i).derivatives()[parameter] = smooth ? derivatives[i] : Double.NaN;
                gradients.get(i).errors()[parameter] = smooth ? error[i] : Double.NaN;
            }
        }
        return gradients;
    }
}
