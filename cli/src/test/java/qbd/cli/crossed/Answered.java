package qbd.cli.crossed;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Stream;
import qbd.cli.Run;

/**
 * The JSON of a command, whose figures are held against two limits: a fixed one, and ten times its own estimate.
 *
 * @param promised the relative error that the manual allows for this kind of model and method
 */
record Answered(JsonNode json, double promised, double estimate, String what) {
    /** An estimate says nothing of the rounding of the figure itself, or of the last few operations on it. */
    static final double ROUNDING = 4 * Math.ulp(1.0);

    static Run run(List<?> arguments) {
        return Run.inProcess(Stream.concat(arguments.stream().map(String::valueOf), Stream.of("--format", "json"))
                .toArray(String[]::new));
    }

    static Answered of(Run run, double promised, String what) {
        assertEquals(0, run.status(), () -> what + ": " + run.err());
        try {
            JsonNode json = new ObjectMapper().readTree(run.out());
            return new Answered(
                    json,
                    promised,
                    json.path("errorEstimate").asDouble(Double.NaN),
                    what + "; by " + json.path("method").asText() + " "
                            + json.path("methodReason").asText());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    Answered withEstimate(double other) {
        return new Answered(json, promised, other, what);
    }

    double at(String pointer) {
        assertTrue(json.at(pointer).isNumber(), () -> what + ": no number at " + pointer);
        return json.at(pointer).asDouble();
    }

    void has(String pointer, BigDecimal exact) {
        has(pointer, at(pointer), exact, Math.abs(exact.doubleValue()));
    }

    /** A probability of e⁻ˣ is a product of about x factors, each with the error that the estimate gives. */
    void hasRare(String pointer, BigDecimal exact) {
        // The manual says so of an iteration on a sparse chain, and a method that subtracts warns of it.
        boolean absolute = json.path("method").asText().equals("bicgstab")
                || json.path("warnings").toString().contains("only relative to the larger");
        double size = absolute ? 1 : Math.max(exact.doubleValue(), 1e-280);
        has(pointer, at(pointer), exact, size * Math.max(1, -Math.log(size)));
    }

    /** With the error measured against a scale. */
    void has(String name, double value, BigDecimal exact, double scale) {
        double error = new BigDecimal(value).subtract(exact).abs().doubleValue() / Math.max(scale, Double.MIN_NORMAL);
        assertTrue(
                error <= promised && error <= 10 * estimate + ROUNDING,
                () -> "%s is off by %.2g, with %.2g estimated and %.0g promised (%s for %s); %s"
                        .formatted(name, error, estimate, promised, value, exact.doubleValue(), what));
    }
}
