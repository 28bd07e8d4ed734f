package qbd;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import qbd.internal.Diagnostics;
import qbd.internal.Distribution;
import qbd.internal.Engine;
import qbd.internal.Engines;
import qbd.internal.Flowing;
import qbd.internal.InOrder;
import qbd.internal.Solved;
import qbd.internal.Text;

/**
 * Solves models. Immutable and safe to share between threads. Every result is checked before it is returned.
 *
 * <p>A solve ends with a {@link QbdException} if it has no answer to give, and with a {@code CancellationException},
 * the thread's interrupt status kept, if the thread is interrupted.
 */
public final class Solver {
    private final Options options;

    private Solver(Options options) {
        this.options = options;
    }

    /** {@return the solver with the default options, on the backends found on the class or module path} */
    public static Solver best() {
        return new Solver(Options.defaults());
    }

    /** {@return a solver with these options} */
    public Solver with(Options options) {
        return new Solver(Objects.requireNonNull(options));
    }

    /** {@return its options} */
    public Options options() {
        return options;
    }

    /** For qbd's own modules; its type is not exported, and may change. */
    @SuppressWarnings("exports")
    public Engines engines() {
        return Engines.installed();
    }

    /** For qbd's own modules: the engine for this model. */
    @SuppressWarnings("exports")
    public Engine engineFor(Model model) {
        return engines().choose(options, model).engine();
    }

    /** For qbd's own modules: the engine for blocks of this size. */
    @SuppressWarnings("exports")
    public Engine engineFor(int blockSize) {
        return engines().choose(options, blockSize).engine();
    }

    /**
     * {@return the stationary distribution}
     *
     * @throws InvalidInputException if the method or the backend does not apply, or a level is invalid
     * @throws NoStationaryDistributionException if the model is overloaded, or has several closed classes
     * @throws NotSolvedException if the solve does not converge, loses its accuracy, or passes a limit
     */
    public Stationary stationary(Model model) {
        requireNoStart();
        Engines.Choice choice = engines().choose(options, model);
        Solved<Distribution> pi = choice.engine().stationary(model);
        Diagnostics found = model instanceof Qbd qbd ? qbd.inherit(pi.diagnostics()) : pi.diagnostics();
        return new Stationary(model, pi.value(), new Report(found.warning(model.warnings()), choice));
    }

    /**
     * Solves many models at once, each on one of the threads, which suits small ones. It returns when all are done. A
     * model that has no solution does not stop the others: its future has failed with the {@link QbdException}.
     *
     * @return a finished future for each model, in their order
     */
    public List<Future<Stationary>> stationaryOfEach(List<? extends Model> models) {
        Solver oneThread = with(options.withThreads(1).withProgress((_, _, _) -> {}));
        List<? extends Model> all = List.copyOf(models);
        List<Future<Stationary>> results = new ArrayList<>();
        InOrder.run(0, all.size(), options, "models", index -> oneThread.attempt(all.get((int) index)), results::add);
        return List.copyOf(results);
    }

    private Future<Stationary> attempt(Model model) {
        try {
            return CompletableFuture.completedFuture(stationary(model));
        } catch (QbdException e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    /**
     * {@return the named matrices of the repeating levels, or all three if none is named} Works at any load.
     *
     * @throws InvalidInputException if the method or the backend does not apply, or a level is invalid
     * @throws NotSolvedException if the solve does not converge, loses its accuracy, or passes a limit
     */
    public Matrices matrices(Qbd model, Matrices.Kind... which) {
        model.requirePaths();
        if (options.start()
                .filter(g -> g.rows() != model.phases() || options.method() != Method.SUBSTITUTION)
                .isPresent()) {
            throw new InvalidInputException(
                    "a starting G needs the method substitution, and " + model.phases() + " rows");
        }
        Engines.Choice choice = engines().choose(options, model.phases());
        Set<Matrices.Kind> kinds = EnumSet.copyOf(List.of(which.length == 0 ? Matrices.Kind.values() : which));
        return matrices(choice, model, kinds, model.warnings());
    }

    private static Matrices matrices(
            Engines.Choice choice, Model model, Set<Matrices.Kind> kinds, List<String> warnings) {
        Solved<Map<Matrices.Kind, Matrix>> found = choice.engine().matrices(model, kinds);
        return new Matrices(found.value(), new Report(found.diagnostics().warning(warnings), choice));
    }

    /**
     * {@return the matrices of repeating levels with jumps, at any load: G if the level falls by one at a time (M/G/1
     * type), and R if it rises so (GI/M/1 type)} With none named it gives those that the model has.
     *
     * @throws InvalidInputException if the method or the backend does not apply, or a level is invalid
     * @throws NotSolvedException if the solve does not converge, loses its accuracy, or passes a limit
     */
    public Matrices matrices(BatchQbd model, Matrices.Kind... which) {
        requireNoStart();
        List<Matrices.Kind> there = Matrices.kindsOf(model);
        if (there.isEmpty() || !there.containsAll(List.of(which))) {
            throw new InvalidInputException(
                    "with jumps there is G if none goes down by more than 1, and R if none goes up by more than 1; this model has "
                            + (there.isEmpty() ? "neither" : "only " + Text.joined(there, " and ")));
        }
        BatchQbd repeating = BatchQbd.continuous().jumps(model.jumps()).build();
        Engines.Choice choice = engines().choose(options, repeating);
        Set<Matrices.Kind> kinds = EnumSet.copyOf(which.length == 0 ? there : List.of(which));
        return matrices(choice, repeating, kinds, model.warnings());
    }

    /**
     * {@return the stationary state of a fluid queue}
     *
     * @throws InvalidInputException if a method is named, or the level never rises
     * @throws NoStationaryDistributionException if more flows in than out, or the phases have several closed classes
     * @throws NotSolvedException if the solve loses its accuracy, or passes a limit
     */
    public FluidSolution fluid(FluidQueue queue) {
        Engines.Choice choice = forFluid(queue.phases());
        Solved<Flowing.Fluid> found = choice.engine().fluid(queue.generator, queue.atZero, queue.in, queue.out);
        return new FluidSolution(queue, found.value(), new Report(found.diagnostics(), choice));
    }

    /**
     * {@return the matrices of a fluid that rises at rate 1 in the first so many phases, and falls at rate 1 in the others} It works at any load,
     * and for rows that sum to less than 0.
     *
     * @throws InvalidInputException if a method is named, the matrix is no generator, or either kind of phase is missing
     * @throws NotSolvedException if the solve loses its accuracy, or passes a limit
     */
    public FluidMatrices fluidMatrices(Matrix generator, int rising) {
        int n = generator.rows();
        double[] exits = Flowing.exits(
                "the generator", Flowing.rates("the generator", generator, n, n, true), new double[n], false);
        if (rising < 1 || rising >= n) {
            throw new InvalidInputException("of " + n + " phases, 1 to " + (n - 1) + " can rise, not " + rising);
        }
        Engines.Choice choice = forFluid(n);
        Solved<Flowing.Fundamental> solved = choice.engine().fluidMatrices(generator, exits, rising);
        Flowing.Fundamental found = solved.value();
        return new FluidMatrices(found.psi(), found.k(), found.u(), new Report(solved.diagnostics(), choice));
    }

    /**
     * {@return the stationary state of a queue with classes}
     *
     * @throws InvalidInputException if a method is named, the arrivals' rows do not sum to 0, or a class never arrives or leaves
     * @throws NoStationaryDistributionException if the classes together overload the server
     * @throws NotSolvedException if the solve loses its accuracy, or passes a limit
     */
    public ClassSolution classes(ClassQueue queue) {
        Matrix d0 = queue.checkedD0();
        int servicePhases = queue.classes.stream()
                .mapToInt(each -> each.service().exits().length)
                .sum();
        Engines.Choice choice = forFluid(d0.rows() * servicePhases);
        Solved<List<Flowing.Served>> found = choice.engine().classes(d0, queue.classes, queue.order);
        return new ClassSolution(
                found.value().stream().map(ClassSolution.OfClass::new).toList(),
                new Report(found.diagnostics(), choice));
    }

    private Engines.Choice forFluid(int phases) {
        requireNoStart();
        if (options.method() != Method.AUTO && options.method() != Method.RICCATI_DOUBLING) {
            throw new InvalidInputException(options.method() + " does not apply to a fluid or to classes. This does: "
                    + Method.RICCATI_DOUBLING);
        }

        return engines().choose(options, phases);
    }

    private void requireNoStart() {
        if (options.start().isPresent()) {
            throw new InvalidInputException("a starting G is only for the matrices of a QBD without jumps");
        }
    }

    /**
     * {@return the mean time from one level until another is first reached, or jumped past}
     *
     * @throws InvalidInputException if the method or the backend does not apply, or a level is invalid
     * @throws NoStationaryDistributionException if the model is overloaded, or has several closed classes
     * @throws NotSolvedException if the solve does not converge, loses its accuracy, or passes a limit
     */
    public Passage passage(Model model, long from, long to) {
        if (model instanceof Qbd qbd) {
            qbd.requirePaths();
        }
        requireNoStart();
        long last = model.lastLevel().orElse(Edges.MAX_LEVELS);
        if (Edges.existing(from, last) == Edges.existing(to, last)) {
            throw new InvalidInputException("a passage needs two different levels, but both are " + from);
        }
        Engines.Choice choice = engines().choose(options, model);
        Solved<double[]> times = choice.engine().passage(model, from, to);
        return new Passage(times.value(), new Report(times.diagnostics().warning(model.warnings()), choice));
    }
}
