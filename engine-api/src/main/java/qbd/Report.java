package qbd;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import qbd.spi.Findings;
import qbd.spi.Text;

/** How a result was found, and how far it can be trusted. Immutable. */
public final class Report {
    private final Findings findings;
    private final Backend backend;
    private final String backendReason;
    private final double seconds;

    Report(Findings findings, Backend backend, String backendReason) {
        this.findings = findings;
        this.backend = backend;
        this.backendReason = backendReason;
        this.seconds = findings.elapsed();
    }

    /** The method that ran; never {@link Method#AUTO}. */
    public Method method() {
        return findings.method;
    }

    /** Why that method ran, and in which form, in words. */
    public String methodReason() {
        return findings.reason;
    }

    /** The backend that ran; never {@link Backend#AUTO}. */
    public Backend backend() {
        return backend;
    }

    /** Why that backend ran, and on what, in words. */
    public String backendReason() {
        return backendReason;
    }

    /** The steps of the iteration that gave the result. */
    public int iterations() {
        return findings.iterations;
    }

    /** How far the result misses the equations that define it, relative to the size of their terms. */
    public double residual() {
        return findings.residual;
    }

    /**
     * The mean rate up over the mean rate down in the repeating levels. Where the phases fall into several closed
     * classes it is the largest of their loads. Empty where no levels repeat, or they have no way down.
     */
    public OptionalDouble load() {
        return Double.isFinite(findings.load) ? OptionalDouble.of(findings.load) : OptionalDouble.empty();
    }

    /** An estimate of the result's relative error, for the input exactly as given. */
    public double errorEstimate() {
        return findings.error;
    }

    /** An estimate of the relative change in the result that rounding the input to doubles can cause. */
    public double inputSensitivity() {
        return findings.inputSensitivity;
    }

    /** How many states were solved; empty for an infinite model that was not truncated. */
    public OptionalLong states() {
        return findings.states;
    }

    /** The last level that was solved, if an infinite model was truncated. */
    public OptionalLong truncatedAt() {
        return findings.truncatedAt;
    }

    /** An estimate of the probability of the levels that a truncation cut off; 0 without one. */
    public double cutProbability() {
        return findings.cutProbability;
    }

    /**
     * After spectral expansion, the eigenvalues of R, largest first: the factors by which the modes shrink with each
     * level up. Empty after any other method.
     */
    public List<Eigenvalue> eigenvalues() {
        return findings.eigenvalues;
    }

    /** After spectral expansion of a finite model, those of the modes that shrink with each level down from the top. */
    public List<Eigenvalue> topEigenvalues() {
        return findings.topEigenvalues;
    }

    /** The time that the solve took. */
    public double seconds() {
        return seconds;
    }

    /** The time of each stage, in order. The names of the stages depend on the method. */
    public Map<String, Double> secondsByStage() {
        return Collections.unmodifiableMap(findings.stages);
    }

    /** What the user should know before relying on the result, with the model's own warnings. */
    public List<String> warnings() {
        return Collections.unmodifiableList(findings.warnings);
    }

    @Override
    public String toString() {
        return method() + " (" + methodReason() + ") on " + backend + " (" + backendReason + "): " + iterations()
                + " iterations, residual " + Text.number(residual(), 1) + ", estimated error "
                + Text.number(errorEstimate(), 1) + ", " + Text.number(seconds, 3) + " s";
    }
}
