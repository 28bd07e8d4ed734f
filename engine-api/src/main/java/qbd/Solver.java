package qbd;

import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.ServiceLoader;
import java.util.Set;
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
        Findings findings = new Findings(model.warnings());
        EngineChoice.Choice choice = engines.choose(options.backend(), blockSize(model));
        Distribution distribution = choice.engine().stationary(model, options, findings);
        return new Stationary(distribution, choice.report(findings));
    }

    /** The named matrices of the repeating levels, or all three if none is named. Works at any load. */
    public Matrices matrices(Qbd model, Matrices.Kind... which) {
        Findings findings = new Findings(model.warnings());
        EngineChoice.Choice choice = engines.choose(options.backend(), model.phases());
        Set<Matrices.Kind> kinds = EnumSet.copyOf(List.of(which.length == 0 ? Matrices.Kind.values() : which));
        Map<Matrices.Kind, Matrix> matrices = choice.engine().matrices(model, kinds, options, findings);
        return new Matrices(matrices, choice.report(findings));
    }

    private static int blockSize(Model model) {
        Qbd qbd = (Qbd) model;
        int widest = qbd.phases();
        for (int level = 0; level < qbd.boundaryLevels(); level++) {
            widest = Math.max(widest, qbd.phases(level));
        }
        return widest;
    }

    private static final class Installed {
        static final EngineChoice ENGINES =
                new EngineChoice(ServiceLoader.load(Engine.class, Solver.class.getClassLoader()));
    }
}
