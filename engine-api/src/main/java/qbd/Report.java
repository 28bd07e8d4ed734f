package qbd;

import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import qbd.internal.Diagnostics;
import qbd.internal.Engine;
import qbd.internal.Engines;
import qbd.internal.Text;

/** How a result was found, and how far it can be trusted. Immutable. */
public final class Report {
    final Diagnostics found;
    private final Backend backend;
    private final String backendName;
    private final String backendReason;
    private final double seconds;
    private final Map<String, Double> stages;
    private final Map<String, Long> peaks;

    Report(Diagnostics found, Engines.Choice choice) {
        this.found = found.warning(choice.warnings());
        Engine engine = choice.engine();
        backend = engine.backend();
        backendName = engine.provider().name();
        backendReason = choice.why() + "; " + engine.provider().description();
        seconds = engine.usage().elapsed();
        stages = engine.usage().stages();
        peaks = engine.usage().peaks();
    }

    /** {@return the method that ran; never {@link Method#AUTO}} */
    public Method method() {
        return found.method();
    }

    /** {@return why that method ran, and in which form, in words} */
    public String methodReason() {
        return found.reason();
    }

    /** {@return the backend that ran; never {@link Backend#AUTO}, and {@link Backend#JAVA} for an outside provider} */
    public Backend backend() {
        return backend;
    }

    /** {@return the name of the backend that ran} */
    public String backendName() {
        return backendName;
    }

    /** {@return why that backend ran, and on what, in words} */
    public String backendReason() {
        return backendReason;
    }

    /** {@return the steps of the iteration that gave the result} */
    public int iterations() {
        return found.iterations();
    }

    /** {@return how far the result misses the equations that define it, relative to the size of their terms} */
    public double residual() {
        return found.residual();
    }

    /**
     * {@return the mean rate up over the mean rate down in the repeating levels} Where the phases fall into several
     * closed classes it is the largest of their loads. Empty where no levels repeat, or they have no way down.
     */
    public OptionalDouble load() {
        return Double.isFinite(found.load()) ? OptionalDouble.of(found.load()) : OptionalDouble.empty();
    }

    /** {@return an estimate of the result's relative error, for the input exactly as given} */
    public double errorEstimate() {
        return found.error();
    }

    /**
     * {@return whether that error is beside the total probability, and so says little of a rare event} Only iterations
     * on a sparse chain have such an error.
     */
    public boolean isErrorAbsolute() {
        return found.accuracy().absolute();
    }

    /** {@return an estimate of the relative change in the result that rounding the input to doubles can cause} */
    public double inputSensitivity() {
        return found.accuracy().inputSensitivity();
    }

    /** {@return how many states were solved; empty for an infinite model that was not truncated} */
    public OptionalLong states() {
        return found.extent().states();
    }

    /** {@return the last level that was solved, if an infinite model was truncated} */
    public OptionalLong truncatedAt() {
        return found.extent().truncatedAt();
    }

    /** {@return an estimate of the probability of the levels that a truncation cut off; 0 without one} */
    public double cutProbability() {
        return found.extent().cutProbability();
    }

    /**
     * {@return after spectral expansion, the eigenvalues of R, largest first: the factors by which the modes shrink
     * with each level up} Empty after any other method.
     */
    public List<Eigenvalue> eigenvalues() {
        return found.modes().fromBottom();
    }

    /**
     * {@return after spectral expansion of a finite model, those of the modes that shrink with each level down from
     * the top}
     */
    public List<Eigenvalue> topEigenvalues() {
        return found.modes().fromTop();
    }

    /** {@return the time that the solve took} */
    public double seconds() {
        return seconds;
    }

    /** {@return the time of each stage, in order} The names of the stages depend on the method. */
    public Map<String, Double> secondsByStage() {
        return stages;
    }

    /** {@return the most memory that working matrices and results took in each stage} The model's own is not counted. */
    public Map<String, Long> bytesByStage() {
        return peaks;
    }

    /** {@return what the user should know before relying on the result, with the model's own warnings} */
    public List<String> warnings() {
        return found.warnings();
    }

    @Override
    public String toString() {
        return method() + " (" + methodReason() + ") on " + backendName + " (" + backendReason + "): " + iterations()
                + " iterations, residual " + Text.number(residual(), 1) + ", estimated error "
                + Text.number(errorEstimate(), 1) + ", " + Text.number(seconds, 3) + " s";
    }
}
