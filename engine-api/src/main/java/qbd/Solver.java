package qbd;

import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.concurrent.Future;
import qbd.spi.Distribution;
import qbd.spi.Engine;
import qbd.spi.Findings;

/**
 * Solves models. Immutable and safe to share between threads. Every result is checked before it is returned.
 *
 * <p>A solve ends with a {@link QbdException} if it has no answer to give, and with a {@link CancellationException},
 * the thread's interrupt status kept, if the thread is interrupted.
 */
public final class Solver {
    private final EngineChoice engines;
    private final Options options;

    Solver(EngineChoice engines, Options options) {
        this.engines = engines;
        this.options = options;
    }

    /** The solver with the default options, on the backends found on the class or module path. */
    public static Solver best() {
        return new Solver(Installed.ENGINES, Options.defaults());
    }

    /** A solver with these options. */
    public Solver with(Options options) {
        return new Solver(engines, Objects.requireNonNull(options));
    }

    /** The stationary distribution. */
    public Stationary stationary(Model model) {
        Findings findings = new Findings();
        EngineChoice.Choice choice = engines.choose(options.backend(), blockSize(model));
        Distribution distribution = choice.engine().stationary(model, options, findings);
        return new Stationary(model, distribution, choice.report(model, findings));
    }

    /**
     * Solves many models at once, each on one of the threads, which suits small ones. It returns when all are done. A
     * model that has no solution does not stop the others: its future has failed with the {@link QbdException}.
     */
    public List<Future<Stationary>> stationaryOfEach(List<? extends Model> models) {
        int threads = Math.clamp(
                options.threads().orElse(Integer.MAX_VALUE),
                1,
                Runtime.getRuntime().availableProcessors());
        return ManySolves.run(
                with(options.withThreads(1).withProgress((_, _, _) -> {})),
                List.copyOf(models),
                threads,
                options.progress());
    }

    /** The named matrices of the repeating levels, or all three if none is named. Works at any load. */
    public Matrices matrices(Qbd model, Matrices.Kind... which) {
        Findings findings = new Findings();
        EngineChoice.Choice choice = engines.choose(options.backend(), model.phases());
        Set<Matrices.Kind> kinds = EnumSet.copyOf(List.of(which.length == 0 ? Matrices.Kind.values() : which));
        Map<Matrices.Kind, Matrix> matrices = choice.engine().matrices(model, kinds, options, findings);
        return new Matrices(matrices, choice.report(model, findings));
    }

    /** The mean time from one level until another is first reached, or jumped past. */
    public Passage passage(Model model, long from, long to) {
        long last = model.lastLevel().orElse(Edges.MOST_LEVELS);
        if (Edges.existing(from, last) == Edges.existing(to, last)) {
            throw new InvalidInputException("a passage needs two different levels, but both are " + from);
        }
        Findings findings = new Findings();
        EngineChoice.Choice choice = engines.choose(options.backend(), blockSize(model));
        double[] times = choice.engine().passage(model, from, to, options, findings);
        return new Passage(times, choice.report(model, findings));
    }

    /** The size of the matrices that a solve will mostly work on. */
    private int blockSize(Model model) {
        long last = model.lastLevel().orElse(Edges.NONE);
        return switch (model) {
            case Qbd qbd -> {
                int widest = qbd.phases();
                for (long level = Math.min(last, qbd.boundaryLevels() - 1); level >= 0; level--) {
                    widest = Math.max(widest, qbd.phases(level));
                }
                yield widest;
            }
            case BatchQbd batch -> {
                boolean structured =
                        last == Edges.NONE && (options.method() == Method.AUTO || options.method() == Method.NEWTON);
                int up = batch.longestJumpUp();
                int down = batch.longestJumpDown();
                yield Math.clamp(
                        (long) batch.phases() * (structured ? Math.min(up, down) : Math.max(up, down)),
                        1,
                        Integer.MAX_VALUE);
            }
            case LevelDependentQbd dependent -> dependent.phases(Math.min(last, 64));
        };
    }

    private static final class Installed {
        static final EngineChoice ENGINES =
                new EngineChoice(ServiceLoader.load(Engine.class, Solver.class.getClassLoader()));
    }
}
