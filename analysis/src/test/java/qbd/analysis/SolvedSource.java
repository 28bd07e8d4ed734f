package qbd.analysis;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import qbd.Solver;
import qbd.Stationary;
import qbd.modeling.ModelSource;

/** A source with its solution. */
record SolvedSource(ModelSource source, Stationary pi) {
    static final Path EXAMPLES = Path.of(System.getProperty("qbd.root"), "examples");

    static SolvedSource of(ModelSource source) {
        return new SolvedSource(source, Solver.best().stationary(source.model()));
    }

    static SolvedSource queue(String notation, String arrival, String service) {
        return of(ModelSource.queue(notation, arrival, service));
    }

    static ModelSource written(Path folder, String extension, String text) throws IOException {
        return ModelSource.read(Files.writeString(folder.resolve("model." + extension), text));
    }

    double measure(String name) {
        return Measures.of(source, pi).values().get(name);
    }

    /** Of an expression that the solve was not told of. */
    double mean(String expression) {
        return Measures.of(source.withMeasure("it", expression), pi).values().get("it");
    }

    Delay waiting() {
        return Delay.waiting(source, pi);
    }

    Delay sojourn() {
        return Delay.sojourn(source, pi);
    }

    static void assertClose(double expected, double actual, double tolerance) {
        assertEquals(expected, actual, tolerance * Math.abs(expected));
    }
}
