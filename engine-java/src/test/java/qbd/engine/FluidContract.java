package qbd.engine;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import qbd.ClassQueue;
import qbd.ClassSolution;
import qbd.ContinuousDistribution;
import qbd.FluidQueue;
import qbd.FluidSolution;
import qbd.InvalidInputException;
import qbd.Level;
import qbd.Matrices;
import qbd.Matrix;
import qbd.NoStationaryDistributionException;
import qbd.Qbd;
import qbd.Reward;
import qbd.Solver;
import qbd.SparseChain;
import qbd.Stationary;
import qbd.internal.RowSums;

/** Fluid queues and queues with classes, against closed forms and other chains. */
public abstract class FluidContract extends Contract {
    private static final Matrix ON_OFF = Models.square(-2, 2, 1, -1);

    private Solver solver() {
        return solver(options());
    }

    /** On a third of the time: the level is exponential with the rate 2 / rise − 1 / fall. */
    @ParameterizedTest
    @ValueSource(doubles = {2.5, 1.5, 1.0009765625})
    void anOnOffSourceHasAnExponentialLevel(double out) {
        FluidSolution found = solver().fluid(FluidQueue.of(ON_OFF, new double[] {3, 0}, new double[] {out, out}));
        double decay = 2 / (3 - out) - 1 / out;
        // A digit is lost for each factor of 10 by which the load, 1 / out, nears 1.
        double allowed = Math.max(1e-13, 1e-15 / (1 - 1 / out));
        assertClose(1 / out / decay, found.level().mean(), allowed);
        assertClose(Math.exp(-20) / out, found.level().tail(20 / decay), 30 * allowed);
        assertClose(Math.log(100 / out) / decay, found.level().quantile(0.99), 1e-9);
        assertClose((1 - Math.exp(-1)) / 3, found.cumulative(1 / decay)[0], 10 * allowed);
        assertClose(Math.exp(-3), found.sojourn().tail(3 / decay / out), 10 * allowed);
    }

    /** The rising phase pauses for as long again, and an empty buffer waits twice as long. */
    @Test
    void stillPhasesAndAnotherGeneratorAtZeroAreTimedRight() {
        Matrix generator = Models.square(0, 2, 5, 1, 0, 0, 5, 0, 0);
        FluidSolution found = solver().fluid(FluidQueue.of(generator, new double[] {1, 0, 0}, new double[] {0, 1, 0})
                .whenEmpty(Models.square(0, 2, 5, 0.5, 0, 0, 5, 0, 0)));
        assertArrayEquals(new double[] {0, 0.4, 0}, found.empty(), 1e-15);
        assertArrayEquals(new double[] {0.2, 0.6, 0.2}, found.cumulative(1e3), 1e-15);
        assertClose(0.6, found.level().mean(), 1e-14);
    }

    /** Ramaswami (1999): Ψ is a block of the G of a QBD. */
    @Property(tries = 30, seed = "1")
    void psiIsTheGOfAQbdAtAnyLoad(
            @ForAll long seed, @ForAll @IntRange(min = 1, max = 40) int p, @ForAll @IntRange(min = 1, max = 40) int m) {
        int n = p + m;
        Matrix transitions = Models.offDiagonal(Models.random(new SplittableRandom(seed), n, n));
        double[] sums = RowSums.sum(transitions);
        Matrix generator = Matrix.of(n, n, (i, j) -> i == j ? -sums[i] : transitions.get(i, j));
        Matrix steps = Matrix.of(n, n, (i, j) -> generator.get(i, j) / (10 * n) + (i == j ? 1 : 0));
        Matrix g = solver().matrices(
                        Qbd.discrete()
                                .down(Matrix.of(n, n, (i, j) -> j < p ? 0 : steps.get(i, j) / (i < p ? 2 : 1)))
                                .local(Matrix.of(n, n, (i, j) -> j < p ? steps.get(i, j) / (i < p ? 2 : 1) : 0))
                                .up(Matrix.of(n, n, (i, j) -> i == j && i < p ? 0.5 : 0))
                                .boundary(Level.empty()
                                        .withLocal(Matrix.of(n, n, (i, j) -> steps.get(i, j) / (i < p ? 2 : 1))))
                                .build(),
                        Matrices.Kind.G)
                .get(Matrices.Kind.G);
        Matrix psi = solver().fluidMatrices(generator, p).psi();
        psi.forEachNonzero((i, j, value) -> assertClose(g.get(i, p + j), value, 1e-10));
    }

    private ClassSolution twoClasses(ClassQueue.Order order, Matrix second) {
        double[] start = new double[second.rows()];
        start[0] = 1;
        return solver().classes(ClassQueue.of(order, Matrix.diagonal(0))
                .withClass(Matrix.diagonal(0.25), new double[] {1}, Matrix.diagonal(-1))
                .withClass(Matrix.diagonal(0.5), start, second));
    }

    /** The mean residual service is 0.25 · 2 / 2 + 0.5 · 1.5 / 2 (Pollaczek and Khinchine; Cobham, 1954). */
    @ParameterizedTest
    @CsvSource({
        "FIRST_COME, 3.5, 3.5",
        "PRIORITY, 1.8333333333333333, 4.333333333333333",
        "PREEMPTIVE, 1.3333333333333333, 4.666666666666667"
    })
    void theMeansAreThoseOfTheClassicalFormulas(ClassQueue.Order order, double first, double second) {
        List<ClassSolution.OfClass> found =
                twoClasses(order, Models.square(-2, 2, 0, -2)).classes();
        assertClose(first, found.get(0).sojourn().mean(), 1e-13);
        assertClose(second, found.get(1).sojourn().mean(), 1e-13);
        assertClose(0.5 * second, found.get(1).numberMoment(1), 1e-13);
    }

    /** With equal services the second class waits for a birth-death chain to empty. */
    @Test
    void aClassThatIsOvertakenHasTheTailOfABusyPeriod() {
        ContinuousDistribution wait = twoClasses(ClassQueue.Order.PRIORITY, Matrix.diagonal(-1))
                .classes()
                .get(1)
                .waiting();
        for (double time : new double[] {0.1, 3, 40}) {
            double[] ahead = IntStream.range(0, 400)
                    .mapToDouble(k -> k == 0 ? 0 : 0.25 * Math.pow(0.75, k))
                    .toArray();
            double tail = 0;
            double weight = Math.exp(-1.25 * time);
            for (int step = 1; step < 200; weight *= 1.25 * time / step++) {
                double[] old = ahead.clone();
                tail += weight * Arrays.stream(old).sum();
                Arrays.setAll(ahead, k -> k == 0 || k == 399 ? 0 : 0.2 * old[k - 1] + 0.8 * old[k + 1]);
            }
            assertEquals(tail, wait.tail(time), 1e-9);
        }
        assertEquals(0.1, wait.tail(wait.quantile(0.9)), 1e-8);
    }

    /** The state is each class's number, the class in service, and the arrivals' phase. */
    @ParameterizedTest
    @EnumSource(names = {"PRIORITY", "PREEMPTIVE"})
    void correlatedClassesHaveTheNumbersOfTheWholeChain(ClassQueue.Order order) {
        Matrix[] arrivals = {
            Models.square(0.2, 0.1, 0, 0.05), Models.square(0, 0.1, 0.2, 0), Models.square(0.02, 0, 0.1, 0.1)
        };
        double[] speeds = {3, 2, 4};
        ClassQueue queue = ClassQueue.of(order, Models.square(0, 0.3, 0.1, 0));
        for (int k = 0; k < 3; k++) {
            queue = queue.withClass(arrivals[k], new double[] {1}, Matrix.diagonal(-speeds[k]));
        }
        Stationary pi = solve(SparseChain.finite(new int[5], (state, sink) -> {
            int served = order == ClassQueue.Order.PREEMPTIVE ? first(state) : state[3];
            sink.to(state[4] == 0 ? 0.3 : 0.1, state[0], state[1], state[2], state[3], 1 - state[4]);
            for (int transition = 0; transition < 7; transition++) {
                int[] next = state.clone();
                int k = transition < 6 ? transition / 2 : served;
                next[k] += transition < 6 ? 1 : -1;
                next[4] = transition < 6 ? transition % 2 : state[4];
                next[3] = order == ClassQueue.Order.PREEMPTIVE
                        ? 0
                        : transition == 6 || state[served] == 0 ? first(next) : served;
                if (next[k] >= 0 && next[0] + next[1] + next[2] < 22) {
                    sink.to(transition < 6 ? arrivals[k].get(state[4], transition % 2) : speeds[k], next);
                }
            }
        }));
        List<ClassSolution.OfClass> found = solver().classes(queue).classes();
        for (int k = 0; k < 3; k++) {
            int own = k;
            assertClose(
                    pi.mean(Reward.polynomial(0, 99, (level, phase) -> Math.pow(pi.state(level, phase)[own], 2))),
                    found.get(k).numberMoment(2),
                    1e-9);
            assertClose(
                    pi.mean(Reward.polynomial(0, 99, (level, phase) -> pi.state(level, phase)[own] == 2 ? 1 : 0)),
                    found.get(k).numberProbabilities(4)[2],
                    1e-9);
        }
    }

    private static int first(int[] state) {
        return IntStream.range(0, 3).filter(k -> state[k] > 0).findFirst().orElse(0);
    }

    @Test
    void overloadAndBadRatesAreRefused() {
        assertRefused(
                NoStationaryDistributionException.class,
                "grows without end",
                () -> solver().fluid(FluidQueue.of(ON_OFF, new double[] {3, 0}, new double[] {0.9, 0.9})));
        assertRefused(
                NoStationaryDistributionException.class,
                "load of 1.25",
                () -> twoClasses(ClassQueue.Order.PRIORITY, Matrix.diagonal(-0.5)));
        assertRefused(
                InvalidInputException.class,
                "may never end",
                () -> twoClasses(ClassQueue.Order.PRIORITY, Models.square(-1, 1, 1, -1)));
        assertRefused(
                InvalidInputException.class,
                "row 1",
                () -> FluidQueue.of(Models.square(-1, 2, 1, -1), new double[2], new double[2]));
    }
}
