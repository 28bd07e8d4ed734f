package qbd.engine;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.function.Executable;
import qbd.Backend;
import qbd.Method;
import qbd.Model;
import qbd.Options;
import qbd.QbdException;
import qbd.Solver;
import qbd.Stationary;

/** What the contract suites share. Each backend extends every suite, and names itself. */
public abstract class Contract {
    protected abstract Backend backend();

    protected Options options() {
        return Options.defaults().withBackend(backend());
    }

    protected Solver solver(Options options) {
        return Solver.best().with(options);
    }

    protected Stationary solve(Model model) {
        return solve(model, Method.AUTO);
    }

    protected Stationary solve(Model model, Method method) {
        Stationary pi = solver(options().withMethod(method)).stationary(model);
        assertEquals(backend(), pi.report().backend());
        assertTrue(method == Method.AUTO || method == pi.report().method());
        return pi;
    }

    protected Stationary dense(Model model) {
        return solve(model, model.lastLevel().isPresent() ? Method.FOLDING : Method.CYCLIC_REDUCTION);
    }

    /** Every kind of figure, down to rare levels. A state is measured by its level. */
    protected static void assertAlike(Stationary exact, Stationary pi, long last, double allowed) {
        assertClose(exact.meanLevel(), pi.meanLevel(), allowed);
        assertClose(exact.levelVariance(), pi.levelVariance(), allowed);
        assertClose(exact.moment(3), pi.moment(3), allowed);
        assertEquals(exact.decayRate(), pi.decayRate(), 1e-9);
        assertEquals((double) exact.quantile(0.99), (double) pi.quantile(0.99), allowed * pi.meanLevel());
        assertArrayEquals(exact.phaseMarginal(), pi.phaseMarginal(), allowed);
        for (long level = 0; level <= last && exact.tail(level) > 1e-60; level = 3 * level + 1) {
            assertClose(exact.probability(level), pi.probability(level), allowed);
            assertClose(exact.tail(level), pi.tail(level), allowed);
            assertClose(exact.cumulative(level), pi.cumulative(level), allowed);
            assertArrayEquals(exact.level(level), pi.level(level), allowed * exact.probability(level) + 1e-290);
        }
        if (last < Long.MAX_VALUE) {
            assertEquals(
                    exact.probability(last), pi.probability(last), 20 * allowed * exact.probability(last) + 1e-280);
        }
    }

    /** Equal to a relative tolerance, down to the end of the normal doubles. */
    protected static void assertClose(double expected, double actual, double tolerance) {
        assertEquals(
                expected,
                actual,
                tolerance * Math.abs(expected) + 1e-300,
                () -> "relative error " + (actual / expected - 1));
    }

    protected static void assertClose(double[] expected, double[] actual, double tolerance) {
        assertEquals(expected.length, actual.length);
        for (int i = 0; i < expected.length; i++) {
            assertClose(expected[i], actual[i], tolerance);
        }
    }

    protected static void assertRefused(Class<? extends QbdException> kind, String says, Executable action) {
        String message = assertThrows(kind, action).getMessage();
        assertTrue(message.contains(says), message);
    }
}
