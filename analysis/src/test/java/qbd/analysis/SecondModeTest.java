package qbd.analysis;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import qbd.Report;
import qbd.Solver;
import qbd.modeling.ModelSource;

/** Chains whose probability lies far beyond where a truncation first settles, against the product form of births and deaths. */
@PropertyDefaults(shrinking = ShrinkingMode.OFF)
class SecondModeTest {
    private static double mean(DoubleUnaryOperator up, DoubleUnaryOperator down) {
        double[] logs = new double[20_000];
        for (int k = 1; k < logs.length; k++) {
            logs[k] = logs[k - 1] + Math.log(up.applyAsDouble(k - 1) / down.applyAsDouble(k));
        }
        double largest = DoubleStream.of(logs).max().orElseThrow();
        double total = 0;
        double moment = 0;
        for (int k = 0; k < logs.length; k++) {
            total += Math.exp(logs[k] - largest);
            moment += k * Math.exp(logs[k] - largest);
        }
        return moment / total;
    }

    /** The overload lies between two powers of 2, and the phase changes nothing. */
    @Property(tries = 12, seed = "1")
    void aNarrowOverloadIsFound(
            @ForAll @IntRange(min = 9, max = 11) int power, @ForAll @IntRange(min = 130, max = 160) int place) {
        int centre = (place << power) / 100;
        int width = centre / 16;
        ModelSource source = ModelSource.parse("m.qbd", """
                TRANSITION (UP, P) RATE 0.9 + 200 * exp(-((L - %d) / %d)^2)
                TRANSITION (DOWN, P) FOR L > 0 RATE 1
                TRANSITION (SAME, 3 - P) RATE P
                """.formatted(centre, width), Map.of());
        double exact = mean(k -> 0.9 + 200 * Math.exp(-Math.pow((k - centre) / width, 2)), _ -> 1);
        assertTrue(exact > centre);
        assertEquals(exact, Solver.best().stationary(source.model()).meanLevel(), 1e-9 * exact);
    }

    @Property(tries = 4, seed = "2")
    void soIsTheSecondModeOfASparseChain(@ForAll @IntRange(min = 25, max = 40) int scale) {
        ModelSource source = ModelSource.parse("m.sm", """
                ctmc
                module m
                  x : int init 0; y : int init 0;
                  [] true -> 0.01 : (y' = y + 1);
                  [] y > 0 -> 1 : (y' = y - 1);
                  [] true -> 0.01 + x * x / %1$d : (x' = x + 1);
                  [] x > 0 -> x + x * x * x / (10 * %1$d * %1$d) : (x' = x - 1);
                endmodule
                """.formatted(scale), Map.of());
        double exact = mean(x -> 0.01 + x * x / scale, x -> x + x * x * x / (10.0 * scale * scale));
        assertTrue(exact > 100);
        assertEquals(
                exact,
                Measures.of(source, Solver.best().stationary(source.model()))
                        .values()
                        .get("x"),
                1e-9 * exact);
    }

    private static Report report(String up) {
        return Solver.best()
                .stationary(ModelSource.parse(
                                "m.qbd",
                                "TRANSITION (UP, 1) RATE " + up
                                        + "\nTRANSITION (DOWN, 1) FOR L > 0 RATE 1 + 1 / (L + 1)",
                                Map.of())
                        .model())
                .report();
    }

    @Test
    void ratesThatOverflowEndTheProofAndDoNotFinishIt() {
        assertTrue(report("0.5 * pow(2.0, L) / (1 + pow(2.0, L))")
                .warnings()
                .getFirst()
                .contains("until the rates failed"));
    }

    @Test
    void onlyADriftThatCannotBeBoundedGetsAWarning() {
        assertEquals(List.of(), report("0.9").warnings());
        // Interval arithmetic cannot see that the two terms cancel.
        assertTrue(report("0.9 * exp(L - L)").warnings().getFirst().contains("could be bounded only"));
    }
}
