package qbd.engine;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import qbd.Backend;
import qbd.Method;
import qbd.SparseChain;
import qbd.Stationary;

/** The choice of a method by trial, and the iterations, against closed forms. */
class LargeChainsTest extends Contract {
    @Override
    protected Backend backend() {
        return Backend.JAVA;
    }

    /** Each state must be within the estimate, which must promise 12 digits. */
    private static void assertProportional(Stationary pi, ToDoubleFunction<int[]> weight, int[]... states) {
        double estimate = pi.report().errorEstimate();
        assertFalse(pi.report().isErrorAbsolute());
        assertTrue(estimate < 2e-12, pi.report().toString());
        for (int[] state : states) {
            double exact = weight.applyAsDouble(state) / weight.applyAsDouble(states[0]);
            double error = Math.abs(pi.probabilityOf(state) / pi.probabilityOf(states[0]) / exact - 1);
            assertTrue(error <= 2 * estimate + 2e-15, error + " beside " + estimate);
        }
    }

    /** Two permutations keep the flows through all states equal, so a state's probability is its mean stay. */
    @Test
    void aRandomGraphHasNoSmallCutAndIsIterated() {
        int n = 30_011;
        SparseChain chain = SparseChain.finite(new int[1], (state, sink) -> {
                    double rate = 1 + state[0] % 7;
                    sink.to(rate, (int) ((state[0] * 1_237L + 1) % n));
                    sink.to(rate, (int) ((state[0] * 20_011L + 5) % n));
                })
                .withLevel();
        Stationary pi = solve(chain);
        assertEquals(Method.BICGSTAB, pi.report().method());
        assertProportional(
                pi,
                state -> 1.0 / (1 + state[0] % 7),
                IntStream.range(0, 500).mapToObj(k -> new int[] {60 * k}).toArray(int[][]::new));
    }

    @Test
    void anOrderForARandomGraphDoesNotNestDeeply() {
        int[] targets = new SplittableRandom(1).ints(12_000, 0, 6_000).toArray();
        SparseChain chain = SparseChain.finite(new int[1], (state, sink) -> {
            sink.to(1, targets[2 * state[0]]);
            sink.to(1, targets[2 * state[0] + 1]);
        });
        assertClose(solve(chain, Method.SPARSE_LU).meanLevel(), solve(chain).meanLevel(), 1e-12);
    }

    /** Two cubes, whose corners meet at this rate one way and at three times it the other. */
    @ParameterizedTest
    @CsvSource({"MULTILEVEL, 1e-7", "AUTO, 1e-10", "AUTO, 1e-40"})
    void aWeakLinkGetsItsShareRight(Method method, double link) {
        SparseChain chain = SparseChain.finite(new int[4], (state, sink) -> {
            for (int axis = 1; axis < 4; axis++) {
                for (int step = -1; step <= 1; step += 2) {
                    int[] next = state.clone();
                    next[axis] += step;
                    sink.to(next[axis] < 0 || next[axis] > 14 ? 0 : step > 0 ? 1 : 1.125, next);
                }
            }
            sink.to(state[1] + state[2] + state[3] == 0 ? link * (1 + 2 * state[0]) : 0, 1 - state[0], 0, 0, 0);
        });
        assertProportional(
                solve(chain, method),
                state -> Math.pow(1.125, -state[1] - state[2] - state[3]) / (1 + 2 * state[0]),
                new int[4],
                new int[] {1, 0, 0, 0},
                new int[] {1, 14, 3, 14});
    }

    @Test
    void cyclesOfVeryDifferentSpeedsGoToTheMultilevelMethod() {
        int side = 40;
        SparseChain chain = SparseChain.finite(new int[3], (state, sink) -> {
            for (int axis = 0; axis < 3; axis++) {
                int[] next = state.clone();
                next[axis] = (next[axis] + 1) % side;
                sink.to(Math.pow(128, axis) * (1 + 7 * state[axis] % side), next);
            }
        });
        Stationary pi = solve(chain);
        assertEquals(Method.MULTILEVEL, pi.report().method());
        assertProportional(
                pi,
                state -> IntStream.of(state)
                        .mapToDouble(at -> 1.0 / (1 + 7 * at % side))
                        .reduce(1, (x, y) -> x * y),
                new int[3],
                new int[] {17, 0, 3},
                new int[] {39, 39, 39});
    }

    @ParameterizedTest
    @EnumSource(names = {"AUTO", "BICGSTAB", "MULTILEVEL"})
    void anIterationGivesRareStatesTheirDigits(Method method) {
        SparseChain chain = SparseChain.finite(new int[4], (state, sink) -> {
            for (int axis = 0; axis < 4; axis++) {
                int[] next = state.clone();
                next[axis]++;
                sink.to(state[axis] < 11 ? 1 : 0, next);
                next[axis] -= 2;
                sink.to(state[axis] > 0 ? 32 : 0, next);
            }
        });
        assertProportional(
                solve(chain, method),
                state -> Math.pow(32, -IntStream.of(state).sum()),
                new int[4],
                new int[] {11, 0, 2, 5},
                new int[] {11, 11, 11, 11});
    }

    /** Both servers together are busy for twice the load, however the customers choose. */
    @Test
    void aTruncationFollowsTheShortestQueueAlongItsDiagonal() {
        SparseChain chain = SparseChain.infinite(new int[2], (state, sink) -> {
            int a = state[0];
            int b = state[1];
            sink.to(a < b ? 1.9 : a == b ? 0.95 : 0, a + 1, b);
            sink.to(b < a ? 1.9 : a == b ? 0.95 : 0, a, b + 1);
            sink.to(Math.min(a, 1), a - 1, b);
            sink.to(Math.min(b, 1), a, b - 1);
        });
        Stationary pi = solver(options().withMaxStates(60_000)).stationary(chain);
        assertClose(0.05, pi.meanOf(state -> state[0] == 0 ? 1 : 0), 1e-10);
        // Far out, each step along the diagonal takes the square of the load (Kingman, 1961).
        assertClose(0.95 * 0.95, pi.probabilityOf(61, 61) / pi.probabilityOf(60, 60), 1e-10);
    }
}
