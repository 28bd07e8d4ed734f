package qbd.engine;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import qbd.ClassQueue;
import qbd.Matrices;
import qbd.Matrix;
import qbd.Method;
import qbd.Model;
import qbd.Options;
import qbd.Passage;
import qbd.Qbd;
import qbd.Reward;
import qbd.Stationary;
import qbd.engine.checks.Acceptance;
import qbd.engine.derivatives.MeanGradients;
import qbd.engine.derivatives.PassageGradients;
import qbd.engine.fluid.ClassSolver;
import qbd.engine.fluid.Returns;
import qbd.engine.fluid.SolvedFluid;
import qbd.engine.fluid.Traffic;
import qbd.engine.infinite.GivenRate;
import qbd.engine.infinite.Representations;
import qbd.engine.iterations.SignedReduction;
import qbd.engine.methods.Methods;
import qbd.engine.methods.Problem;
import qbd.engine.passage.PassageSolver;
import qbd.engine.phases.Blocks;
import qbd.engine.sparse.Evolution;
import qbd.engine.sparse.FiniteMethods;
import qbd.engine.survey.KernelTimer;
import qbd.internal.BiasRule;
import qbd.internal.Cost;
import qbd.internal.CostModel;
import qbd.internal.Distribution;
import qbd.internal.Engine;
import qbd.internal.Flowing;
import qbd.internal.Gradient;
import qbd.internal.Kernel;
import qbd.internal.Perturbation;
import qbd.internal.Representation;
import qbd.internal.Solved;
import qbd.internal.Speed;
import qbd.internal.Subchain;
import qbd.internal.Survey;
import qbd.internal.Usage;
import qbd.linalg.kernels.FullKernels;
import qbd.linalg.kernels.Runner;
import qbd.linalg.kernels.Workspace;
import qbd.spi.Provider;

/** The algorithms, on the kernels of one provider. */
public record KernelEngine(Provider provider, CostModel costs, Options options, Usage usage) implements Engine {
    private KernelEngine(Provider provider, CostModel costs, Options options) {
        this(
                provider,
                costs,
                options,
                new Usage(() -> costs.of(
                        Engine.backendOf(provider),
                        options.threads().orElse(Runtime.getRuntime().availableProcessors()))));
    }

    /** The service by which the solver finds the algorithms. */
    public static final class Maker implements Engine.Factory {
        public Maker() {}

        @Override
        public Engine on(Provider provider, CostModel costs) {
            return new KernelEngine(provider, costs, Options.defaults());
        }
    }

    @Override
    public KernelEngine with(Options other) {
        return new KernelEngine(provider, costs, other);
    }

    @Override
    public KernelEngine with(Speed speed) {
        return new KernelEngine(provider, costs, options, new Usage(() -> speed));
    }

    @Override
    public void prepare() {
        // A solve of this size calls the kernels that a large one does.
        int n = 40;
        Qbd model = Qbd.continuous()
                .down(Matrix.of(n, n, (_, _) -> 1))
                .local(Matrix.diagonal(new double[n]))
                .up(Matrix.of(n, n, (_, _) -> 0.5))
                .build();
        with(Options.defaults().withThreads(1)).matrices(model, Set.of(Matrices.Kind.R));
    }

    @Override
    public Solved<Distribution> stationary(Model model) {
        return run(work -> Methods.stationary(new Problem(model, work, later())));
    }

    @Override
    public Solved<Map<Matrices.Kind, Matrix>> matrices(Model model, Set<Matrices.Kind> which) {
        return run(work -> Methods.matrices(Problem.ofRepeatingLevels(model, work, later()), which));
    }

    @Override
    public Solved<Distribution> withRate(Matrix toFirst, Optional<Matrix> toSecond, Matrix r, boolean signed) {
        return checked(work -> new GivenRate(work, later(), r, signed).solve(toFirst, toSecond));
    }

    @Override
    public Solved<double[]> passage(Model model, long from, long to) {
        return checked(work -> new PassageSolver(work).solve(model, from, to));
    }

    @Override
    public Optional<Solved<Double>> meanBy(BiasRule rule, Model model) {
        Optional<Solved<Double>> mean = run(work -> Methods.meanBy(rule, new Problem(model, work, later())));
        usage.lap("check");
        return mean;
    }

    @Override
    public List<Gradient> gradients(Model model, Stationary pi, List<Reward> rewards, Perturbation derivatives) {
        return run(work -> new MeanGradients(work, later(), model, pi, derivatives).of(rewards));
    }

    @Override
    public List<Gradient> gradients(
            Model model, long from, long to, Passage passage, Optional<Stationary> pi, Perturbation derivatives) {
        return run(work -> new PassageGradients(work, from, to, derivatives).of(model, passage, pi));
    }

    @Override
    public Survey survey(Model model) {
        return run(work -> Methods.survey(new Problem(model, work, later())));
    }

    @Override
    public List<Method> methods(Survey model) {
        return Methods.applicable(model);
    }

    @Override
    public Method chosen(Survey model) {
        return Methods.chosen(model, usage);
    }

    @Override
    public Cost cost(Method method, Survey model) {
        return Methods.cost(method, model, options);
    }

    @Override
    public double time(Kernel kernel, int size, double seconds) {
        return run(work -> new KernelTimer(work, size, seconds).time(kernel));
    }

    @Override
    public Subchain.Numbers accumulated(Subchain chain, Subchain.Numbers rates, boolean forward) {
        return run(work -> new FiniteMethods(work, false).accumulated(chain, rates, forward));
    }

    @Override
    public Subchain.Evolved longRun(Subchain chain, boolean componentwise) {
        return run(work -> new FiniteMethods(work, false).longRun(chain, componentwise));
    }

    @Override
    public Subchain.Evolved evolve(
            Subchain chain, double[] start, Subchain.Flow flow, double time, boolean discrete, double implicitStep) {
        return run(work -> new Evolution(work, chain, flow, discrete).run(start, time, implicitStep));
    }

    @Override
    public Solved<Flowing.Fundamental> fluidMatrices(Matrix generator, double[] exits, int rising) {
        return checked(work ->
                Returns.of(work, work.copy(generator), exits, rising).solved().map(Returns::kept));
    }

    @Override
    public Solved<Flowing.Fluid> fluid(Matrix generator, Matrix atZero, double[] in, double[] out) {
        return checked(work -> SolvedFluid.solve(work, later(), generator, atZero, in, out));
    }

    @Override
    public Solved<List<Flowing.Served>> classes(Matrix d0, List<Flowing.Customers> classes, ClassQueue.Order order) {
        return checked(work -> new ClassSolver(work, later(), new Traffic(d0, classes), order).solve());
    }

    @Override
    public Solved<Map<Matrices.Kind, Matrix>> signedMatrices(Matrix down, Matrix local, Matrix up) {
        return checked(work -> SignedReduction.solve(work, down, local, up));
    }

    @Override
    public double[] fluidUpTo(Flowing.Density density, double level) {
        return run(work -> SolvedFluid.upTo(work, density, level));
    }

    @Override
    public Representation representation(
            Qbd model, Stationary pi, Representation.Kind kind, Optional<Matrix> serviceD0) {
        Matrix r = Objects.requireNonNull(
                matrices(model, Set.of(Matrices.Kind.R)).value().get(Matrices.Kind.R));
        return run(work -> new Representations(work, Blocks.of(model), pi, r).of(kind, serviceD0));
    }

    /** For a result that only one method can give. */
    private <T> Solved<T> checked(Function<Workspace, Solved<T>> job) {
        return Acceptance.conclude(run(job), options, false);
    }

    private <T> T run(Function<Workspace, T> job) {
        int cores = Runtime.getRuntime().availableProcessors();
        return provider.withKernels(Math.min(cores, options.threads().orElse(cores)), kernels -> {
            try (Workspace work = new Workspace(FullKernels.of(kernels), options, usage)) {
                return job.apply(work);
            }
        });
    }

    /** For later queries of a result, which are no part of the solve's progress or usage. */
    private Runner later() {
        return new Runner() {
            @Override
            public <T> T run(Function<Workspace, T> job) {
                return with(options.withProgress((_, _, _) -> {})).run(job);
            }
        };
    }
}
