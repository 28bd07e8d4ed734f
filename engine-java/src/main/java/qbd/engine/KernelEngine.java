package qbd.engine;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Function;
import qbd.BatchQbd;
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
import qbd.engine.batch.BatchMatrices;
import qbd.engine.bias.BiasSolver;
import qbd.engine.derivatives.MeanGradients;
import qbd.engine.derivatives.PassageGradients;
import qbd.engine.distribution.Stretches;
import qbd.engine.fluid.ClassSolver;
import qbd.engine.fluid.Returns;
import qbd.engine.fluid.SolvedFluid;
import qbd.engine.fluid.Traffic;
import qbd.engine.infinite.GivenRate;
import qbd.engine.infinite.MatricesSolver;
import qbd.engine.iterations.SignedReduction;
import qbd.engine.methods.Acceptance;
import qbd.engine.methods.MethodRule;
import qbd.engine.passage.PassageSolver;
import qbd.engine.phases.Blocks;
import qbd.engine.sparse.Absorption;
import qbd.engine.sparse.Evolution;
import qbd.engine.survey.KernelTimer;
import qbd.engine.survey.Surveyor;
import qbd.internal.BiasRule;
import qbd.internal.Distribution;
import qbd.internal.Engine;
import qbd.internal.Findings;
import qbd.internal.Flowing;
import qbd.internal.Gradient;
import qbd.internal.Kernel;
import qbd.internal.Perturbation;
import qbd.internal.Subchain;
import qbd.internal.Survey;
import qbd.internal.Usage;
import qbd.linalg.kernels.FullKernels;
import qbd.linalg.kernels.Runner;
import qbd.linalg.kernels.Workspace;
import qbd.spi.Provider;

/** The algorithms, on the kernels of one provider. */
public record KernelEngine(Provider provider) implements Engine {
    /** The service by which the solver finds the algorithms. */
    public static final class Maker implements Engine.Factory {
        public Maker() {}

        @Override
        public Engine on(Provider provider) {
            return new KernelEngine(provider);
        }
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
        matrices(model, Set.of(Matrices.Kind.R), Options.defaults().withThreads(1), new Findings());
    }

    @Override
    public Distribution stationary(Model model, Options options, Findings findings) {
        Runner later = later(options);
        return checked(options, findings, work -> new StationarySolver(work, later, findings).solve(model));
    }

    @Override
    public Map<Matrices.Kind, Matrix> matrices(
            Qbd model, Set<Matrices.Kind> which, Options options, Findings findings) {
        findings.reason = MethodRule.chooseForMatrices(options.method()).why();
        return checked(
                options,
                findings,
                work -> new MatricesSolver(work, findings).solve(Blocks.of(model), model.isDiscrete(), which));
    }

    @Override
    public Map<Matrices.Kind, Matrix> matrices(
            BatchQbd model, Set<Matrices.Kind> which, Options options, Findings findings) {
        findings.reason = MethodRule.chooseForMatrices(options.method()).why();
        return checked(
                options, findings, work -> new BatchMatrices(work, later(options), findings).solve(model, which));
    }

    @Override
    public Distribution withRate(
            Matrix toFirst, Optional<Matrix> toSecond, Matrix r, Options options, Findings findings) {
        return checked(
                options, findings, work -> new GivenRate(work, later(options), findings, r).solve(toFirst, toSecond));
    }

    @Override
    public double[] passage(Model model, long from, long to, Options options, Findings findings) {
        return checked(options, findings, work -> new PassageSolver(work, findings).solve(model, from, to));
    }

    @Override
    public OptionalDouble meanBy(BiasRule rule, Model model, Options options, Findings findings) {
        Method method = MethodRule.choose(model, options.method()).method();
        if (!MethodRule.hasSteps(method)) {
            return OptionalDouble.empty();
        }
        findings.method = method;
        Stretches pi =
                run(options, findings.usage, work -> new BiasSolver(work, later(options), findings, rule).solve(model));
        findings.lap("check");
        return OptionalDouble.of(pi.moment(1));
    }

    @Override
    public List<Gradient> gradients(
            Model model, Stationary pi, List<Reward> rewards, Perturbation slopes, Options options) {
        return run(options, new Usage(), work -> new MeanGradients(work, model, pi, slopes).of(rewards));
    }

    @Override
    public List<Gradient> gradients(
            Model model,
            long from,
            long to,
            Passage passage,
            Optional<Stationary> pi,
            Perturbation slopes,
            Options options) {
        return run(options, new Usage(), work -> new PassageGradients(work, from, to, slopes).of(model, passage, pi));
    }

    @Override
    public Survey survey(Model model, Options options) {
        return run(
                options,
                new Usage(),
                work -> new Surveyor(work)
                        .survey(
                                model,
                                model instanceof Qbd qbd
                                        ? new StructuredRoutes(work, later(options), new Findings()).survey(qbd)
                                        : Optional.empty()));
    }

    @Override
    public Map<Kernel, Double> time(Set<Kernel> kernels, int size, double seconds, Options options) {
        return run(options, new Usage(), work -> {
            KernelTimer timer = new KernelTimer(work, size, seconds);
            Map<Kernel, Double> times = new EnumMap<>(Kernel.class);
            kernels.forEach(kernel -> times.put(kernel, timer.time(kernel)));
            return times;
        });
    }

    @Override
    public Subchain.Numbers earned(Subchain chain, Subchain.Numbers rates, boolean forward, Options options) {
        return run(options, new Usage(), work -> new Absorption(work, chain, forward).earned(rates));
    }

    @Override
    public Subchain.Evolved longRun(Subchain chain, boolean patient, Options options) {
        Findings findings = new Findings();
        return checked(options, findings, work -> Absorption.longRun(work, findings, chain, patient));
    }

    @Override
    public Subchain.Evolved evolve(
            Subchain chain,
            double[] start,
            Subchain.Flow flow,
            double time,
            boolean discrete,
            double implicitStep,
            Options options) {
        return run(
                options,
                new Usage(),
                work -> new Evolution(work, chain, flow, discrete).run(start, time, implicitStep));
    }

    /** Every result with a report leaves through here. */
    private <T> T checked(Options options, Findings findings, Function<Workspace, T> job) {
        T result = run(options, findings.usage, job);
        Acceptance.conclude(findings, options);
        return result;
    }

    private <T> T run(Options options, Usage usage, Function<Workspace, T> job) {
        int cores = Runtime.getRuntime().availableProcessors();
        return provider.withKernels(Math.min(cores, options.threads().orElse(cores)), kernels -> {
            try (Workspace work = new Workspace(FullKernels.of(kernels), options, usage)) {
                return job.apply(work);
            }
        });
    }

    /** For later queries of a result, which are no part of the solve's progress or usage. */
    private Runner later(Options options) {
        Options silent = options.withProgress((_, _, _) -> {});
        return new Runner() {
            @Override
            public <T> T run(Function<Workspace, T> job) {
                return KernelEngine.this.run(silent, new Usage(), job);
            }
        };
    }

    @Override
    public Flowing.Fundamental fluidMatrices(
            Matrix generator, double[] exits, int rising, Options options, Findings findings) {
        return checked(
                options,
                findings,
                work -> Returns.of(work, work.copy(generator), exits, rising, findings)
                        .kept());
    }

    @Override
    public Flowing.Fluid fluid(
            Matrix generator, Matrix atZero, double[] in, double[] out, Options options, Findings findings) {
        return checked(
                options,
                findings,
                work -> SolvedFluid.solve(work, later(options), generator, atZero, in, out, findings));
    }

    @Override
    public List<Flowing.Served> classes(
            Matrix hidden,
            List<Flowing.Customers> classes,
            ClassQueue.Order order,
            Options options,
            Findings findings) {
        return checked(
                options,
                findings,
                work -> new ClassSolver(work, later(options), new Traffic(hidden, classes), order, findings).solve());
    }

    @Override
    public Map<Matrices.Kind, Matrix> signedMatrices(
            Matrix down, Matrix local, Matrix up, Options options, Findings findings) {
        return checked(options, findings, work -> SignedReduction.solve(work, down, local, up, findings));
    }

    @Override
    public double[] fluidUpTo(Flowing.Density density, double level, Options options) {
        return run(options, new Usage(), work -> SolvedFluid.upTo(work, density, level));
    }
}
