package qbd.analysis;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import qbd.ClassQueue;
import qbd.NoStationaryDistributionException;
import qbd.NotSolvedException;
import qbd.Options;
import qbd.Solver;
import qbd.analysis.Evaluation.Figure;
import qbd.modeling.ModelSource;

/** Queues without a small chain: closed forms and simulation, against exact answers. */
class AnyQueueTest {
    private static final List<String> FIGURES = List.of(
            "*",
            "serviceLevel:0.3",
            "waitTail:0.5",
            "sojournTail:2",
            "waitVariance",
            "sojournVariance",
            "probability:2",
            "tail:3");

    private static Sampling always(double precision, long seed) {
        return new Sampling(Sampling.When.ALWAYS, precision, seed, 0.95);
    }

    private static ModelSource impatient(String notation, String arrival, String service, String patience) {
        return ModelSource.queue(notation, arrival, service, Map.of("patience", patience));
    }

    @Test
    void intervalsCoverExactAnswersAsOftenAsTheyClaim() {
        List<String> classes = List.of("a:0.2:1", "b:0.25:0.5");
        List<ModelSource> queues = List.of(
                ModelSource.queue("M/E2/3", "2", "1"),
                ModelSource.queue("M/D/2", "1.4", "1"),
                ModelSource.queue("D/M/2", "1.4", "1"),
                ModelSource.queue("MMPP/H2/2/6", "[-1,1;2,-2];[0.5,4]", "[0.8,0.2];[2,0.4]"),
                ModelSource.queue("M/MAP/2", "0.8", "[-3,1;0,-1];[2,0;0.5,0.5]"),
                ModelSource.queue("M/E2/2/5/7", "0.4", "1"),
                impatient("M/E2/3", "4", "1", "0.7"),
                impatient("M/M/4", "4.5", "1", "lognormal(mean=1,sd=2)"),
                impatient("M/M/2+D", "2", "1", "1.25"),
                ModelSource.classes("M/E2/1", classes, ClassQueue.Order.PRIORITY, Map.of()),
                ModelSource.classes("M/E2/1", classes, ClassQueue.Order.PREEMPTIVE, Map.of()),
                ModelSource.classes("M/M/1", classes, ClassQueue.Order.FIRST_COME, Map.of()));
        int seeds = Integer.getInteger("qbd.coverage.seeds", 3);
        int covered = 0;
        List<String> missed = new ArrayList<>();
        for (ModelSource queue : queues) {
            List<String> names = queue.description().hasClasses() ? FIGURES.subList(0, 6) : FIGURES;
            List<Figure> exact = Evaluation.of(queue, Solver.best(), Sampling.USUAL.with(Sampling.When.NEVER))
                    .figures(names);
            for (int seed = 0; seed < seeds; seed++) {
                List<Figure> found = Evaluation.of(
                                queue, Solver.best(), always(0.05, 100L * seed + queues.indexOf(queue)))
                        .figures(names);
                for (int k = 0; k < exact.size(); k++) {
                    double value = exact.get(k).value();
                    Estimate interval = found.get(k).interval().orElse(new Estimate(0, 0, 0));
                    String what = queues.indexOf(queue) + " " + found.get(k) + " for " + value;
                    assertEquals(value, found.get(k).value(), 2.5 * interval.halfWidth() + 1e-9, what);
                    boolean holds = interval.low() <= value && value <= interval.high();
                    covered += interval.halfWidth() > 0 && holds ? 1 : 0;
                    missed.addAll(interval.halfWidth() > 0 && !holds ? List.of(what) : List.of());
                }
            }
        }
        // The figures of one run miss together, so 36 runs tell the share only to about two points.
        double share = (double) covered / (covered + missed.size());
        System.out.println("the intervals cover " + share + " of " + (covered + missed.size()) + " exact figures");
        assertEquals(0.95, share, 0.08 / Math.sqrt(seeds), missed.toString());
    }

    @ParameterizedTest
    @CsvSource({"3, 2.5", "20, 25", "1, 0.3"})
    void theClosedFormWithAGammaOfShapeOneIsTheChain(int servers, String arrival) {
        List<String> names = new ArrayList<>(FIGURES);
        names.addAll(List.of("waitQuantile:0.95", "sojournQuantile:0.5", "quantile:0.9", "tail:25"));
        List<Figure> chain = Evaluation.of(impatient("M/M/" + servers, arrival, "1", "2"), Solver.best())
                .figures(names);
        Evaluation form = Evaluation.of(impatient("M/M/" + servers, arrival, "1", "gamma(1,0.5)"), Solver.best());
        List<Figure> found = form.figures(names);
        assertTrue(form.method().startsWith("closed-form"));
        for (int k = 0; k < chain.size(); k++) {
            assertEquals(
                    chain.get(k).value(),
                    found.get(k).value(),
                    1e-9 * chain.get(k).value() + 1e-25,
                    chain.get(k).name());
        }
    }

    /** Barrer's (1957) formula for one server and a constant patience. */
    @Test
    void aConstantPatienceHasItsClosedForm() {
        double load = 0.8;
        double fading = Math.exp(-(1 - load) * 2);
        assertEquals(
                (1 - load) * load * fading / (1 - load * load * fading),
                Evaluation.of(impatient("M/M/1+D", "0.8", "1", "0.5"), Solver.best())
                        .figure("abandonment")
                        .value(),
                1e-12);
    }

    @ParameterizedTest
    @CsvSource({"M/D/500/500, 1", "M/E20/500/500, 1", "M/G/500/500, 'lognormal(mean=1,sd=1.5)'"})
    void aLossSystemNeedsOnlyTheMeanService(String notation, String service) {
        double loss = 1;
        for (int servers = 1; servers <= 500; servers++) {
            loss = 480 * loss / (servers + 480 * loss);
        }
        Evaluation found = Evaluation.of(ModelSource.queue(notation, "480", service), Solver.best());
        assertEquals(loss, found.figure("loss").value(), 1e-12);
        assertEquals(
                notation.contains("D") ? 0 : notation.contains("E") ? 0.05 : 2.25,
                found.figure("sojournVariance").value(),
                1e-8);
    }

    /** Cobham's formula holds for several servers if all classes have the same service. */
    @Test
    void classesShareSeveralServers() {
        ModelSource queue =
                ModelSource.classes("M/M/2", List.of("a:0.6:1", "b:0.9:1"), ClassQueue.Order.PRIORITY, Map.of());
        List<Figure> waits =
                Evaluation.of(queue, Solver.best(), always(0.02, 1)).figures(List.of("meanWait"));
        assertEquals(9.0 / 28 / 0.7, waits.getFirst().value(), 0.02 * 0.46);
        assertEquals(9.0 / 28 / 0.7 / 0.25, waits.getLast().value(), 0.04 * 1.84);
    }

    @Test
    void constantTimesThatTieLoseNobody() {
        Evaluation even = Evaluation.of(ModelSource.queue("D/D/3/3", "10", "10/3"), Solver.best());
        assertEquals(0, even.figure("loss").value());
        assertEquals(
                0.5,
                Evaluation.of(ModelSource.queue("D/D/1/1", "10", "5"), Solver.best())
                        .figure("loss")
                        .value(),
                1e-4);
    }

    @Test
    void aSimulationDoesNotDependOnItsThreads() {
        ModelSource queue = ModelSource.queue("M/G/18", "300/h", "mean=3min,sd=1min");
        Sampling rough = new Sampling(Sampling.When.IF_NEEDED, 0.1, 5, 0.95);
        Figure wait = Evaluation.of(queue, Solver.best(), rough).figure("meanWait");
        assertTrue(wait.interval().orElseThrow().halfWidth() <= 0.1 * wait.value());
        assertEquals(
                wait,
                Evaluation.of(queue, Solver.best().with(Options.defaults().withThreads(1)), rough)
                        .figure("meanWait"));
    }

    @Test
    void whoInsistsOnAnExactAnswerHearsTheSize() {
        Evaluation exact = Evaluation.of(
                ModelSource.queue("M/E9/18", "15", "1"), Solver.best(), Sampling.USUAL.with(Sampling.When.NEVER));
        // C(26, 8).
        assertTrue(assertThrows(NotSolvedException.class, () -> exact.figure("meanWait"))
                .getMessage()
                .contains("1562275 states"));
        assertThrows(
                NoStationaryDistributionException.class,
                () -> Evaluation.of(ModelSource.queue("M/E9/18", "18", "1"), Solver.best())
                        .figure("meanWait"));
    }

    @Test
    void aSearchSaysWhenItIsInDoubt() {
        double erlang = Evaluation.of(ModelSource.queue("M/M/3", "2", "1"), Solver.best())
                .figure("serviceLevel:0")
                .value();
        Grid grid = Grid.of(
                        values -> ModelSource.queue("M/M/c", "2", "1", values),
                        List.of(Axis.of("c", "1:9")),
                        Solver.best())
                .sampling(always(0.005, 1));
        assertEquals(
                1,
                grid.seek(List.of("serviceLevel:0>" + erlang), List.of())
                        .doubts()
                        .size());
        GoalSeek clear = grid.seek(List.of("serviceLevel:0>0.7"), List.of());
        assertEquals(List.of(), clear.doubts());
        assertEquals(List.of(4.0), clear.meets().point());
    }
}
