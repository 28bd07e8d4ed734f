package qbd.analysis;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.PoissonDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import qbd.InvalidInputException;
import qbd.NotSolvedException;
import qbd.Options;
import qbd.Solver;
import qbd.modeling.ModelSource;

class WalksTest {
    private static final Options ONE_THREAD = Options.defaults().withThreads(1);

    private static ModelSource queue(String notation, String arrival) {
        return ModelSource.queue(notation, arrival, "1");
    }

    private static ModelSource example(String name) {
        return ModelSource.read(Path.of(System.getProperty("qbd.root"), "examples", name));
    }

    private static Simulation simulate(ModelSource source, String start, double time, long seed, Options options) {
        return Simulation.of(
                source,
                new Simulation.Plan(start, time, OptionalDouble.empty(), 40, seed, 0.95, true),
                Solver.best().with(options));
    }

    private static int covers(Estimate estimate, double exact) {
        return estimate.low() <= exact && exact <= estimate.high() ? 1 : 0;
    }

    @Test
    void intervalsCoverAbout95TimesIn100() {
        ModelSource source = queue("M/M/1", "0.5");
        int runs = 600;
        int[] covered = new int[5];
        for (int seed = 0; seed < runs; seed++) {
            Simulation run = simulate(source, "", 3e5, seed, Options.defaults());
            covered[0] += covers(run.figures().get("meanLevel"), 1);
            covered[1] += covers(run.figures().get("meanSojourn"), 2);
            covered[2] += covers(run.levels().get(2L), 0.125);
            covered[3] += covers(run.levelVariance(), 2);
            covered[4] += covers(run.passages().get(3L), 22);
        }
        // Three standard deviations of a share of 600 runs are 0.027. Passage times are skewed, and each batch gives
        // just one.
        for (int i = 0; i < covered.length; i++) {
            assertEquals(i == 4 ? 0.93 : 0.95, covered[i] / (double) runs, 0.03, "quantity " + i);
        }
    }

    @Test
    void theThreadsDoNotChangeTheResultButTheSeedDoes() {
        ModelSource source = example("breakdown.qbd");
        Simulation one = simulate(source, "L=20,P=4", 2e4, 5, ONE_THREAD);
        Simulation many =
                simulate(source, "L=20,P=4", 2e4, 5, Options.defaults().withThreads(8));
        assertEquals(
                List.of(one.figures(), one.levels(), one.passages(), one.events()),
                List.of(many.figures(), many.levels(), many.passages(), many.events()));
        assertNotEquals(
                one.figures(), simulate(source, "L=20,P=4", 2e4, 6, ONE_THREAD).figures());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "coxian-service.qbd",
                "priority.sm",
                "slotted-server.json",
                "packets.json",
                "shared-queue.qbd",
                "impatient.m"
            })
    void bothComeToTheStationaryMeansOfEveryKindOfModel(String name) {
        ModelSource source = example(name);
        Evaluation exact = Evaluation.of(source, Solver.best());
        Simulation run = simulate(source, "", 1e6, 1, Options.defaults());
        Map<String, Double> late =
                Transient.of(source, "", Solver.best()).at(1e9, false).figures();
        assertEquals(late.keySet(), run.figures().keySet());
        run.figures().forEach((figure, estimate) -> {
            double value = exact.figure(figure).value();
            assertEquals(value, estimate.value(), 2 * estimate.halfWidth(), figure);
            assertEquals(value, late.get(figure), 1e-8 * value, figure);
        });
        assertEquals(
                1, run.states().values().stream().mapToDouble(Estimate::value).sum(), 1e-12);
    }

    @Test
    void aTrendOrARareEventGetsAWarning() {
        assertTrue(simulate(queue("M/M/1", "1.2"), "", 1e5, 1, ONE_THREAD)
                .warnings()
                .getLast()
                .contains("still rises"));
        assertTrue(simulate(queue("M/M/1/60", "0.5"), "", 1e5, 1, ONE_THREAD)
                .warnings()
                .getFirst()
                .startsWith("loss was 0"));
        assertEquals(
                List.of(),
                simulate(queue("M/M/1", "0.5"), "", 1e5, 1, ONE_THREAD).warnings());
    }

    @Test
    void passagesGoDownToo() {
        Simulation run = simulate(queue("M/M/1", "0.5"), "L=30", 1e5, 1, ONE_THREAD);
        assertEquals(
                40, run.passages().get(10L).value(), 2 * run.passages().get(10L).halfWidth());
        assertEquals(0, run.lowestLevel());
    }

    /** From empty, M/M/∞ is Poisson with the mean a(1 − e^−t), and its rates have no bound. */
    @Test
    void theStatedErrorHoldsOfTheTransientDistribution() {
        Transient chain = Transient.of(queue("M/M/inf", "200"), "", Solver.best());
        for (double time : new double[] {1e-9, 0.3, 2, 40}) {
            Transient.Moment moment = chain.at(time, false);
            PoissonDistribution exact = PoissonDistribution.of(-200 * Math.expm1(-time));
            double distance = IntStream.range(0, 600)
                    .mapToDouble(
                            k -> Math.abs(exact.probability(k) - moment.levels().getOrDefault((long) k, 0.0)))
                    .sum();
            assertTrue(distance <= moment.error() && moment.error() < 1e-11, distance + " against " + moment.error());
        }
    }

    @Test
    void discreteStepsAreExact() {
        ModelSource walk = ModelSource.parse(
                "m.json",
                "{\"time\": \"discrete\", \"down\": 0.5, \"local\": 0, \"up\": 0.5, \"boundary\": [{\"local\": 0.5}]}",
                Map.of());
        Transient chain = Transient.of(walk, "L=1000000000000", Solver.best());
        assertEquals(252.0 / 1024, chain.at(10, false).levels().get(1_000_000_000_000L));
        assertThrows(InvalidInputException.class, () -> chain.at(10.5, false));
    }

    @Test
    void whatCannotBeDoneIsRefused() {
        assertThrows(
                NotSolvedException.class,
                () -> Transient.of(queue("M/M/1", "2"), "", Solver.best()).at(1e12, false));
        assertThrows(
                NotSolvedException.class,
                () -> simulate(
                        queue("M/M/1", "2"), "", 1e9, 1, Options.defaults().withMaxStates(1000)));
        assertThrows(InvalidInputException.class, () -> Transient.of(queue("M/M/1/5", "2"), "L=6", Solver.best()));
        assertThrows(
                InvalidInputException.class,
                () -> Transient.of(example("repairable.sm"), "checked=3,broken=4", Solver.best()));
    }
}
