package qbd.engine.derivatives;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.LongPredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import qbd.LevelDependentQbd;
import qbd.Matrix;
import qbd.Method;
import qbd.Model;
import qbd.NotSolvedException;
import qbd.Qbd;
import qbd.Reward;
import qbd.SparseChain;
import qbd.Stationary;
import qbd.engine.graded.GradedSolver;
import qbd.engine.levels.PinnedChain;
import qbd.engine.sparse.PinnedStates;
import qbd.internal.Engines;
import qbd.internal.Gradient;
import qbd.internal.Perturbation;
import qbd.internal.StateTable;
import qbd.linalg.kernels.Runner;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/** The derivatives of stationary means, from one solution of Poisson's equation for each mean, whatever the number of parameters. */
public final class MeanGradients {
    /** A finite model of more levels loses those whose probability underflows. */
    private static final long ALWAYS_LISTED = 2_000;

    private static final int LARGEST_DENSE = 2_500;

    /** With this many phases, derivatives on dense blocks take about as long as one projection. */
    private static final double PHASES_OF_A_SOLVE = 250;

    /** About the time of a projection, for each phase. */
    private static final double SECONDS_OF_A_PHASE = 2e-4;

    private final Workspace work;
    private final Runner later;
    private final Model model;
    private final Stationary pi;
    private final Perturbation derivatives;
    private final List<Gradient> gradients = new ArrayList<>();

    public MeanGradients(Workspace work, Runner later, Model model, Stationary pi, Perturbation derivatives) {
        this.later = later;
        this.work = work;
        this.model = model;
        this.pi = pi;
        this.derivatives = derivatives;
    }

    public List<Gradient> of(List<Reward> rewards) {
        if (pi.report().method() == Method.PROJECTION) {
            Optional<List<Gradient>> found = withoutDenseBlocks(rewards);
            if (found.isPresent()) {
                return found.get();
            }
        }
        if (model instanceof SparseChain sparse) {
            ofStates(sparse, rewards);
        } else if (model.lastLevel().isEmpty() && !(model instanceof LevelDependentQbd)) {
            Method method = pi.report().method();
            if (method == Method.GRADED_LEVELS
                    || (method == Method.LOW_RANK_CORE
                            && Engines.blockSize(model, Method.CYCLIC_REDUCTION) > LARGEST_DENSE)) {
                return new GradedGradients(work, model, pi).of(rewards, derivatives);
            }
            ofEndlessLevels(rewards);
        } else {
            ofLevels(rewards);
        }
        return gradients;
    }

    /** After a projection. Graded levels and dense blocks give more digits than differences do, and serve all parameters at once. */
    private Optional<List<Gradient>> withoutDenseBlocks(List<Reward> rewards) {
        int phases = Engines.blockSize(model, Method.CYCLIC_REDUCTION);
        double solves = (double) ProjectedGradients.SOLVES * derivatives.parameters();
        try {
            if (model instanceof Qbd qbd && qbd.lastLevel().isEmpty() && GradedSolver.isSparseEnough(qbd)) {
                GradedSolver.survey(work, qbd, solves * SECONDS_OF_A_PHASE * phases);
                return Optional.of(new GradedGradients(work, model, pi).of(rewards, derivatives));
            }
        } catch (NotSolvedException _) {
            // Its factors would fill, or its phases are too slow.
        }
        if (phases <= LARGEST_DENSE && Math.pow(phases / PHASES_OF_A_SOLVE, 2) <= solves) {
            return Optional.empty();
        }
        try {
            return Optional.of(new ProjectedGradients(work, later, model, pi, derivatives).of(rewards));
        } catch (NotSolvedException e) {
            if (phases > LARGEST_DENSE) {
                throw e;
            }
            return Optional.empty();
        }
    }

    private void ofStates(SparseChain sparse, List<Reward> rewards) {
        List<double[]> levels = new ArrayList<>();
        do {
            levels.add(pi.level(levels.size()));
        } while (pi.tail(levels.size() - 1L) > 0);
        double[] weights = levels.stream().flatMapToDouble(Arrays::stream).toArray();
        StateTable table = new StateTable(sparse.start().length);
        for (int level = 0; level < levels.size(); level++) {
            for (int phase = 0; phase < levels.get(level).length; phase++) {
                table.add(pi.state(level, phase));
            }
        }
        PinnedChain chain =
                PinnedStates.among(work, sparse, table, state -> weights[state] > 0, Vectors.indexOfMax(weights));
        Stream<double[]> rates = rewards.stream()
                .map(reward -> IntStream.range(0, levels.size())
                        .mapToObj(level -> IntStream.range(0, levels.get(level).length)
                                .mapToDouble(phase -> levels.get(level)[phase] > 0 ? reward.at(level, phase) : 0))
                        .flatMapToDouble(each -> each)
                        .toArray());
        sum(chain, weights, rates, Vectors.ones(weights.length));
    }

    private void ofLevels(List<Reward> rewards) {
        Window window = new Window(model, 0);
        long last = model.lastLevel().orElseGet(() -> pi.report().truncatedAt().orElseThrow());
        long likely = pi.quantile(0.5);
        long lowest = last <= ALWAYS_LISTED ? 0 : reach(likely, 0, level -> pi.cumulative(level) > 0);
        long highest = last <= ALWAYS_LISTED ? last : reach(likely, last, level -> pi.tail(level) > 0);
        window.over(window.groupOf(lowest), window.groupOf(highest));
        double[] weights = window.probabilities(pi, window.first(window.groups()));
        PinnedChain chain = new PinnedLevels(work, window, Vectors.indexOfMax(weights), _ -> false, Optional.empty());
        sum(
                chain,
                weights,
                rewards.stream().map(reward -> window.rates(reward, weights.length)),
                Vectors.ones(weights.length));
    }

    /** Goes from a level towards an end until a little past where a condition fails. */
    static long reach(long from, long end, LongPredicate matters) {
        long distance = 16;
        while (distance < Math.abs(end - from) && matters.test(from + Long.signum(end - from) * distance)) {
            distance += distance / 8;
        }
        return from + Long.signum(end - from) * Math.min(distance, Math.abs(end - from));
    }

    private void ofEndlessLevels(List<Reward> rewards) {
        Window window = new Window(model, 0);
        EndlessLevels endless = new EndlessLevels(work, (Qbd) window.grouped);
        long steady = Math.max(
                derivatives.steadyFrom(),
                rewards.stream().mapToLong(Reward::fromLevel).max().orElse(0));
        long top = Math.max(endless.firstRepeating(), window.groupOf(steady)) + 1;
        window.over(0, top + 1);
        int first = window.first((int) top);
        int n = window.first((int) top + 1) - first;
        double[] all = window.probabilities(pi, first + n);
        double[] weights = Arrays.copyOf(all, first);
        PinnedChain chain =
                new PinnedLevels(work, window, Vectors.indexOfMax(weights), _ -> false, Optional.of(endless));

        Function<Reward, double[][]> totalsOf = reward -> {
            double[][] byPhase = window.polynomials(reward, (int) top, pi);
            return endless.withAllAbove(
                    Matrix.of(reward.degree() + 1, n, (j, i) -> byPhase[i][j]).toArray());
        };
        Function<Reward, double[]> ratesOf = reward -> DoubleStream.concat(
                        Arrays.stream(window.rates(reward, first)), Arrays.stream(totalsOf.apply(reward)[0]))
                .toArray();
        Reward time = Reward.polynomial(0, 0, (_, _) -> 1);
        List<Potential> potentials = sum(chain, weights, rewards.stream().map(ratesOf), ratesOf.apply(time));

        double[] timeTotal = totalsOf.apply(time)[0];
        List<EndlessLevels.Sums> sums = new ArrayList<>();
        for (Potential potential : potentials) {
            double[][] totals = totalsOf.apply(rewards.get(sums.size()));
            double[][] sizes = totals.clone();
            sizes[0] = Vectors.plus(
                    Arrays.stream(totals[0]).map(Math::abs).toArray(), Math.abs(potential.value), timeTotal);
            totals[0] = Vectors.plus(totals[0], -potential.value, timeTotal);
            sums.add(endless.sums(
                    Arrays.copyOfRange(all, first, first + n),
                    totals,
                    sizes,
                    Arrays.copyOfRange(potential.h, first - n, first)));
        }
        addEndless(chain, first, n, sums);
    }

    private void addEndless(PinnedChain chain, int first, int n, List<EndlessLevels.Sums> sums) {
        for (int i = 0; i < n; i++) {
            int phase = i;
            chain.derivatives(first + phase, derivatives, (parameter, derivative, target) -> {
                for (int k = 0; k < sums.size(); k++) {
                    Matrix table = sums.get(k).table();
                    double effect = target < 0
                            ? Double.NaN
                            : table.get(target - first + n, phase) - table.get(n + phase, phase);
                    add(
                            k,
                            parameter,
                            derivative,
                            effect,
                            chain.error() * sums.get(k).sizes()[phase]);
                }
            });
        }
    }

    /** Starts each gradient with the transitions out of the states that have a weight. */
    private List<Potential> sum(PinnedChain chain, double[] weights, Stream<double[]> rewards, double[] time) {
        double[] per = chain.accumulated(time);
        List<Potential> potentials = rewards.map(rates -> new Potential(chain, chain.accumulated(rates), per))
                .toList();
        potentials.forEach(each -> gradients.add(
                new Gradient(each.value, new double[derivatives.parameters()], new double[derivatives.parameters()])));
        for (int i = 0; i < weights.length; i++) {
            int state = i;
            if (weights[state] > 0) {
                chain.derivatives(state, derivatives, (parameter, derivative, target) -> {
                    for (int k = 0; k < potentials.size(); k++) {
                        Potential potential = potentials.get(k);
                        add(
                                k,
                                parameter,
                                weights[state] * derivative,
                                potential.difference(state, target),
                                potential.error(state, target));
                    }
                });
            }
            if (state % 1024 == 0) {
                work.step("derivatives", state, weights.length);
            }
        }
        return potentials;
    }

    private void add(int quantity, int parameter, double derivative, double effect, double error) {
        Gradient gradient = gradients.get(quantity);
        gradient.derivatives()[parameter] += derivative * effect;
        gradient.errors()[parameter] +=
                Math.abs(derivative) * (error + pi.report().errorEstimate() * Math.abs(effect));
    }
}
