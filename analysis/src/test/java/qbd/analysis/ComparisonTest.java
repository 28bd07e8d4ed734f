package qbd.analysis;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import qbd.Level;
import qbd.LevelDependentQbd;
import qbd.Matrix;
import qbd.Method;
import qbd.Model;
import qbd.Options;
import qbd.Qbd;
import qbd.Solver;
import qbd.modeling.ModelSource;
import qbd.profiles.Profile;

class ComparisonTest {
    private static final Path EXAMPLES = Path.of(System.getProperty("qbd.root"), "examples");
    private static final Options AS_PRINTED = Options.defaults().withShift(false);

    private static Model example(String name) {
        return ModelSource.read(EXAMPLES.resolve(name + ".json")).model();
    }

    private static Comparison of(Model model, Options options, double seconds) {
        return new Comparison(
                model,
                Solver.best().with(options),
                () -> Profile.read(EXAMPLES.resolve("profiles/epyc.json")),
                seconds);
    }

    private static Qbd.Builder queue(double load) {
        return Qbd.continuous()
                .down(Matrix.diagonal(1))
                .local(Matrix.diagonal(0))
                .up(Matrix.diagonal(load));
    }

    /** Tran and Do's Table 1 prints 8, 9 and 629. The last two here are from a separate computation in NumPy. */
    @ParameterizedTest
    @CsvSource({"LOGARITHMIC_REDUCTION, 8", "NAOUMOV, 9", "SUBSTITUTION_R, 630", "SUBSTITUTION, 370"})
    void theBreakdownModelTakesThePapersIterations(Method method, int iterations) {
        MethodOutcome.Solved solved =
                (MethodOutcome.Solved) of(example("breakdown"), AS_PRINTED, 600).toBias(method, 1e-3);
        assertEquals(iterations, solved.iterations());
        assertEquals(Math.abs(solved.meanLevel() / 50.40582055725799 - 1), solved.relativeBias(), 1e-12);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.5, 0.999})
    void theMeanIsThatOfRAsItStands(double load) {
        int steps = 0;
        double r = 0;
        for (; Math.abs(r / (1 - r) * (1 - load) / load - 1) > 1e-4; steps++) {
            r = (load + r * r) / (1 + load);
        }
        // Level 1 follows from level 0 by one more step.
        MethodOutcome.Solved solved =
                (MethodOutcome.Solved) of(queue(load).build(), AS_PRINTED, 600).toBias(Method.SUBSTITUTION_R, 1e-4);
        assertEquals(steps, solved.iterations(), 1 + steps / 10_000.0);
    }

    @ParameterizedTest
    @ValueSource(strings = {"erlang-service", "slotted-server", "finite-buffer", "packets"})
    void everyMethodReachesTheBiasInFewerStepsThanItsOwnRule(String name) {
        Comparison comparison = of(example(name), Options.defaults(), 600);
        for (Method method : comparison.methods()) {
            if (!method.toString().endsWith("recursion")) {
                MethodOutcome.Solved early =
                        assertInstanceOf(MethodOutcome.Solved.class, comparison.toBias(method, 1e-5));
                MethodOutcome.Solved late = assertInstanceOf(MethodOutcome.Solved.class, comparison.byOwnRule(method));
                assertTrue(
                        early.withinBias() && early.relativeBias() <= 1e-5 && late.relativeBias() < 1e-10,
                        early + " " + late);
                assertTrue(
                        early.iterations() <= late.iterations() && early.bytes() > 0 && late.residual() < 1e-10,
                        early + " " + late);
            }
        }
    }

    @Test
    void aBiasThatRoundingHidesIsReportedAsMissed() {
        MethodOutcome.Solved solved = (MethodOutcome.Solved)
                of(queue(1 - 1e-7).build(), AS_PRINTED, 600).toBias(Method.NAOUMOV, 1e-15);
        assertTrue(!solved.withinBias()
                && solved.relativeBias() > 1e-15
                && solved.remark().contains("converged"));
    }

    @Test
    void aMethodThatFailsOrRunsOutOfTimeSaysSo() {
        Comparison comparison = of(queue(1 - 1e-9).build(), AS_PRINTED, 0.05);
        assertTrue(((MethodOutcome.Unsolved) comparison.toBias(Method.SUBSTITUTION_R, 1e-6))
                .why()
                .contains("stopped at the limit"));
        assertTrue(((MethodOutcome.Unsolved) comparison.byOwnRule(Method.SUBSTITUTION_R))
                .why()
                .contains("not started"));
        MethodOutcome.Unsolved wrong = (MethodOutcome.Unsolved) comparison.byOwnRule(Method.FOLDING);
        assertTrue(!wrong.outOfTime() && wrong.why().contains("does not apply"));
    }

    @Test
    void aLevelDependentModelIsComparedToo() {
        Model servers = LevelDependentQbd.continuous(level -> Level.empty()
                .withDown(Matrix.diagonal((double) level))
                .withLocal(Matrix.diagonal(0))
                .withUp(Matrix.diagonal(50)));
        assertEquals(
                50,
                ((MethodOutcome.Solved) of(servers, Options.defaults(), 600).toBias(Method.AUTO, 1e-3)).meanLevel(),
                1e-8);
    }
}
