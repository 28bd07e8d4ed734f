package qbd.spi;

import java.util.Map;
import java.util.Optional;
import java.util.Set;
import qbd.Backend;
import qbd.Matrices;
import qbd.Matrix;
import qbd.Model;
import qbd.Options;
import qbd.Qbd;

/** The solver SPI: one backend, found by {@link java.util.ServiceLoader}. Arguments were validated above it. */
public interface Engine {
    Backend backend();

    /** Why this engine cannot run here. The first call may load a library. */
    Optional<String> obstacle();

    /** What the arithmetic runs on, for the report. */
    String description();

    Distribution stationary(Model model, Options options, Findings findings);

    Map<Matrices.Kind, Matrix> matrices(Qbd model, Set<Matrices.Kind> which, Options options, Findings findings);

    double[] passage(Model model, long from, long to, Options options, Findings findings);
}
